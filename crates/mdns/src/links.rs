//! The machine's networks, and when they change.

use std::{
    collections::{BTreeMap, BTreeSet},
    io,
    net::Ipv4Addr,
};

use if_addrs::IfAddr;
use rustix::io::Errno;
use rustix::net::{
    AddressFamily, SocketFlags, SocketType, netlink::SocketAddrNetlink, socket_with,
};
use tokio::net::UdpSocket;

/// How container and virtual machine managers name their interfaces. Nobody's phone is behind
/// one. Not every bridge is such: a server's own address is often on `br0` or `vmbr0`.
const INTERNAL: [&str; 10] =
    ["cali", "cni", "docker", "flannel", "incusbr", "lxcbr", "lxdbr", "podman", "veth", "virbr"];

/// `RTMGRP_LINK` and `RTMGRP_IPV4_IFADDR`.
const LINKS_AND_ADDRESSES: u32 = 0x01 | 0x10;

/// `RTMGRP_IPV4_ROUTE`, `RTMGRP_IPV6_IFADDR` and `RTMGRP_IPV6_ROUTE`.
const ROUTES_AND_IPV6: u32 = 0x40 | 0x100 | 0x400;

/// An interface that leads to other machines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Link {
    pub(crate) name: String,
    /// Addresses with their masks, sorted.
    pub(crate) subnets: Vec<(Ipv4Addr, Ipv4Addr)>,
}

impl Link {
    pub(crate) fn addresses(&self) -> impl Iterator<Item = Ipv4Addr> {
        self.subnets.iter().map(|(address, _)| *address)
    }

    pub(crate) fn is_neighbour(&self, other: Ipv4Addr) -> bool {
        self.subnets.iter().any(|(address, mask)| address & mask == other & mask)
    }
}

pub(crate) struct Network {
    /// By the interface's index.
    pub(crate) links: BTreeMap<u32, Link>,
    /// The addresses of all interfaces, whatever their kind.
    pub(crate) own: Vec<Ipv4Addr>,
}

impl Network {
    pub(crate) fn read(only: Option<Ipv4Addr>) -> io::Result<Self> {
        let (mut links, mut own) = (BTreeMap::new(), Vec::new());
        for interface in if_addrs::get_if_addrs()? {
            let (IfAddr::V4(address), Some(index)) = (&interface.addr, interface.index) else {
                continue;
            };
            own.push(address.ip);
            let is_offered = interface.is_oper_up()
                && !interface.is_p2p()
                && !address.ip.is_loopback()
                && !is_internal(&interface.name)
                && only.is_none_or(|only| only == address.ip);
            if is_offered {
                let link = Link { name: interface.name, subnets: Vec::new() };
                let subnets = &mut links.entry(index).or_insert(link).subnets;
                subnets.push((address.ip, address.netmask));
                subnets.sort_unstable();
            }
        }
        Ok(Self { links, own })
    }
}

/// The machine's addresses on the interfaces that lead to other machines, sorted.
pub fn addresses() -> io::Result<Vec<Ipv4Addr>> {
    let links = Network::read(None)?.links;
    let all: BTreeSet<_> = links.values().flat_map(Link::addresses).collect();
    Ok(all.into_iter().collect())
}

/// Whether an interface leads only to this machine, its containers or its virtual machines.
pub fn is_internal(name: &str) -> bool {
    let is_dockers = |id: &str| id.len() == 12 && id.bytes().all(|byte| byte.is_ascii_hexdigit());
    name == "lo"
        || INTERNAL.iter().any(|prefix| name.starts_with(prefix))
        || name.strip_prefix("br-").is_some_and(is_dockers)
}

/// The kernel's notices about interfaces and their addresses.
///
/// It is a netlink socket, which is read as any socket of datagrams is.
#[derive(Debug)]
pub struct Changes(UdpSocket);

impl Changes {
    /// Every notice of an interface or an IPv4 address from now on.
    pub(crate) fn subscribe() -> io::Result<Self> {
        Self::of_groups(LINKS_AND_ADDRESSES)
    }

    /// Every notice of an interface, an address or a route from now on.
    pub fn subscribe_with_routes() -> io::Result<Self> {
        Self::of_groups(LINKS_AND_ADDRESSES | ROUTES_AND_IPV6)
    }

    fn of_groups(groups: u32) -> io::Result<Self> {
        let flags = SocketFlags::CLOEXEC | SocketFlags::NONBLOCK;
        let socket = socket_with(AddressFamily::NETLINK, SocketType::RAW, flags, None)?;
        rustix::net::bind(&socket, &SocketAddrNetlink::new(0, groups))?;
        Ok(Self(UdpSocket::from_std(socket.into())?))
    }

    /// Waits for a notice. What it says is not read: the interfaces are listed anew.
    pub async fn next(&self) -> io::Result<()> {
        match self.0.recv(&mut [0; 1]).await {
            // Notices were lost, which says as much as one.
            Err(error) if Errno::from_io_error(&error) == Some(Errno::NOBUFS) => Ok(()),
            outcome => outcome.map(drop),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::is_internal;

    #[test]
    fn containers_bridges_are_told_from_the_owners() {
        for name in ["lo", "podman1", "docker0", "br-0123456789ab", "virbr0", "cni-podman0"] {
            assert!(is_internal(name), "{name}");
        }
        for name in ["eth0", "enp3s0", "wlan0", "br0", "br-lan", "vmbr0", "bond0"] {
            assert!(!is_internal(name), "{name}");
        }
    }
}
