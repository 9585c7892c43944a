//! Finds out whether a port is free, by binding it for a moment.

use std::{
    io::{self, ErrorKind},
    net::{Ipv4Addr, TcpListener, UdpSocket},
};

use bloud_catalog::Socket;

pub(super) fn probe(socket: Socket) -> Result<(), String> {
    let addresses = match socket {
        Socket { lan: true, .. } => {
            crate::lan::addresses().map_err(|error| format!("{error:#}"))?
        }
        Socket { public: true, .. } => vec![Ipv4Addr::UNSPECIFIED],
        _ => vec![Ipv4Addr::LOCALHOST],
    };
    let outcome = addresses.into_iter().try_for_each(|address| bind(address, socket));
    outcome.map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => "another program has it".to_owned(),
        ErrorKind::PermissionDenied => format!(
            "only root may open it; as root, put net.ipv4.ip_unprivileged_port_start={} in \
             /etc/sysctl.d/bloud.conf and run `sysctl --system`",
            socket.port
        ),
        _ => format!("it cannot be opened: {error}"),
    })
}

fn bind(address: Ipv4Addr, socket: Socket) -> io::Result<()> {
    if socket.protocol.has_tcp() {
        TcpListener::bind((address, socket.port))?;
    }
    if socket.protocol.has_udp() {
        UdpSocket::bind((address, socket.port))?;
    }
    Ok(())
}
