//! The multicast group on one interface.

use std::{
    io,
    net::{Ipv4Addr, SocketAddr, SocketAddrV4},
};

use socket2::{Domain, InterfaceIndexOrAddress, SockRef, Type};
use tokio::net::UdpSocket;

use crate::links::Link;

pub(crate) const GROUP: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(224, 0, 0, 251), 5353);

/// The largest message that the protocol allows.
const MAX_PACKET: usize = 9000;

/// A packet to send.
pub(crate) struct Outgoing {
    pub(crate) packet: Vec<u8>,
    pub(crate) to: SocketAddrV4,
}

pub(crate) struct Socket {
    socket: UdpSocket,
    buffer: Vec<u8>,
}

impl Socket {
    pub(crate) fn open(index: u32, link: &Link) -> io::Result<Self> {
        let socket = socket2::Socket::new(Domain::IPV4, Type::DGRAM, None)?;
        // Avahi and systemd-resolved share the port in the same way. Bound to the group's address,
        // this socket takes none of their unicast packets, and none from beyond the link.
        socket.set_reuse_address(true)?;
        socket.set_multicast_all_v4(false)?;
        socket.bind(&GROUP.into())?;
        socket.join_multicast_v4_n(GROUP.ip(), &InterfaceIndexOrAddress::Index(index))?;
        socket.set_multicast_if_v4(&link.addresses().next().unwrap_or(Ipv4Addr::UNSPECIFIED))?;
        socket.set_multicast_ttl_v4(255)?;
        socket.set_ttl_v4(255)?;
        socket.set_nonblocking(true)?;
        Ok(Self { socket: UdpSocket::from_std(socket.into())?, buffer: vec![0; MAX_PACKET] })
    }

    pub(crate) async fn receive(&mut self) -> (&[u8], SocketAddrV4) {
        loop {
            match self.socket.recv_from(&mut self.buffer).await {
                Ok((length, SocketAddr::V4(from))) => {
                    return (self.buffer.get(..length).unwrap_or_default(), from);
                }
                Ok(_) => {}
                Err(error) => tracing::debug!("cannot receive by mDNS: {error}"),
            }
        }
    }

    /// Does not wait, so that a goodbye can be sent on the way out. Askers repeat themselves.
    pub(crate) fn send(&self, Outgoing { packet, to }: &Outgoing) {
        if let Err(error) = SockRef::from(&self.socket).send_to(packet, &(*to).into()) {
            tracing::debug!("cannot send by mDNS to {to}: {error}");
        }
    }
}
