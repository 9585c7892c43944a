//! Finds out whether a port is free, by binding it for a moment.

use std::{
    io::{self, ErrorKind},
    net::{Ipv4Addr, TcpListener, UdpSocket},
};

use bloud_catalog::Socket;

pub(super) fn probe(socket: Socket) -> Result<(), String> {
    bind(socket).map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => "another program has it".to_owned(),
        ErrorKind::PermissionDenied => {
            "only root may open it; lower the sysctl net.ipv4.ip_unprivileged_port_start".to_owned()
        }
        _ => format!("it cannot be opened: {error}"),
    })
}

fn bind(socket: Socket) -> io::Result<()> {
    let address =
        (if socket.public { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST }, socket.port);
    if socket.protocol.has_tcp() {
        TcpListener::bind(address)?;
    }
    if socket.protocol.has_udp() {
        UdpSocket::bind(address)?;
    }
    Ok(())
}
