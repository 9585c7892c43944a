//! The addresses and routes of a network namespace, as `/proc` shows them.
//!
//! Anyone may read these for any process, so Podman's namespace need not be entered.

use std::{
    collections::BTreeSet,
    fs, io,
    net::{Ipv4Addr, Ipv6Addr},
    path::Path,
};

use crate::data_dir::if_present;

/// `RTF_REJECT`, the flag of a route that only refuses.
const REJECT: u32 = 0x200;

/// `IFA_F_TENTATIVE`, the flag of an address that cannot be used yet.
const TENTATIVE: u32 = 0x40;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Routing {
    pub(crate) has_ipv4_gateway: bool,
    pub(crate) has_ipv6_gateway: bool,
    /// All but those of loopback.
    pub(crate) ipv4: BTreeSet<Ipv4Addr>,
    /// Those that lead to other machines.
    ipv6: BTreeSet<Ipv6Addr>,
}

impl Routing {
    pub(crate) fn of_host() -> io::Result<Self> {
        Self::read(Path::new("/proc/self/net"))
    }

    pub(crate) fn of_process(pid: i32) -> io::Result<Self> {
        Self::read(Path::new(&format!("/proc/{pid}/net")))
    }

    fn read(folder: &Path) -> io::Result<Self> {
        let read = |name| fs::read_to_string(folder.join(name));
        // A kernel without IPv6 has no such files.
        let optional = |name| if_present(read(name)).map(Option::unwrap_or_default);
        let ipv6 = [optional("ipv6_route")?, optional("if_inet6")?];
        Ok(Self::parse([&read("route")?, &read("fib_trie")?, &ipv6[0], &ipv6[1]]))
    }

    fn parse([route, fib_trie, ipv6_route, if_inet6]: [&str; 4]) -> Self {
        let has_ipv4_gateway = rows(route).any(
            |row| matches!(row[..], [_, _, _, flags, _, _, _, "00000000", ..] if !has(flags, REJECT)),
        );
        let has_ipv6_gateway = rows(ipv6_route)
            .any(|row| matches!(row[..], [_, "00", .., flags, _] if !has(flags, REJECT)));

        let (mut ipv4, mut leaf) = (BTreeSet::new(), None);
        for row in rows(fib_trie) {
            match row[..] {
                ["|--", address] => leaf = address.parse::<Ipv4Addr>().ok(),
                ["/32", "host", "LOCAL"] => ipv4.extend(leaf.filter(|it| !it.is_loopback())),
                _ => {}
            }
        }

        let ipv6 = rows(if_inet6).filter_map(|row| {
            let [address, _, prefix, "00", flags, interface] = row[..] else { return None };
            // Without a gateway, an address that has no subnet, as a VPN's may, leads nowhere.
            let leads_out = !has(flags, TENTATIVE)
                && !bloud_mdns::is_internal(interface)
                && (has_ipv6_gateway || prefix != "80");
            u128::from_str_radix(address, 16).ok().filter(|_| leads_out).map(Ipv6Addr::from)
        });
        Self { has_ipv4_gateway, has_ipv6_gateway, ipv4, ipv6: ipv6.collect() }
    }

    pub(crate) fn has_ipv6(&self) -> bool {
        !self.ipv6.is_empty()
    }

    /// Whether the host has a way out by IPv4, and this namespace has none.
    pub(crate) fn lacks_ipv4_of(&self, host: &Self) -> bool {
        host.has_ipv4_gateway && !self.has_ipv4_gateway
    }

    /// The same for IPv6, which may also lead to the home network alone.
    pub(crate) fn lacks_ipv6_of(&self, host: &Self) -> bool {
        host.has_ipv6() && (!self.has_ipv6() || (host.has_ipv6_gateway && !self.has_ipv6_gateway))
    }

    /// Whether pasta, which copies the host's addresses and routes once, has to copy them again.
    ///
    /// What the host has lost does not count, so a link that comes back as it was changes nothing.
    pub(crate) fn is_outdated_copy_of(&self, host: &Self) -> bool {
        // Any gateway will do, since pasta answers for them all. So a new prefix, which some
        // providers hand out daily, matters only without one.
        let has_moved_ipv6 =
            host.has_ipv6() && !self.has_ipv6_gateway && self.ipv6.is_disjoint(&host.ipv6);
        let has_moved_ipv4 = !host.ipv4.is_empty() && self.ipv4.is_disjoint(&host.ipv4);
        self.lacks_ipv4_of(host) || self.lacks_ipv6_of(host) || has_moved_ipv4 || has_moved_ipv6
    }
}

fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().map(|line| line.split_whitespace().collect())
}

fn has(flags: &str, flag: u32) -> bool {
    u32::from_str_radix(flags, 16).is_ok_and(|flags| flags & flag != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From words such as `192.0.2.2`, `2001:db8::2`, `gateway4` and `gateway6`.
    fn routing(words: &str) -> Routing {
        Routing {
            has_ipv4_gateway: words.contains("gateway4"),
            has_ipv6_gateway: words.contains("gateway6"),
            ipv4: words.split(' ').filter_map(|word| word.parse().ok()).collect(),
            ipv6: words.split(' ').filter_map(|word| word.parse().ok()).collect(),
        }
    }

    #[test]
    fn only_what_leads_out_is_read() {
        let route = "Iface Destination Gateway Flags RefCnt Use Metric Mask MTU Window IRTT
            * 00000000 00000000 0201 0 0 9 00000000 0 0 0
            tun0 00000000 00000000 0001 0 0 0 00000080 0 0 0
            eth0 000200C0 00000000 0001 0 0 0 00FFFFFF 0 0 0\n";
        let fib_trie = "Local:\n +-- 0.0.0.0/0 3 0 5\n |-- 127.0.0.1\n /32 host LOCAL
            |-- 192.0.2.0\n /24 link UNICAST\n |-- 192.0.2.2\n /32 host LOCAL
            |-- 192.0.2.255\n /32 link BROADCAST";
        let any = "0".repeat(32);
        let refusal = format!("{any} 00 {any} 00 {any} ffffffff 00000001 00000000 00200200 lo\n");
        let if_inet6 = "00000000000000000000000000000001 01 80 10 80 lo
            fe800000000000000000000000000002 02 40 20 80 eth0
            20010db8000000000000000000000001 02 40 00 c0 eth0
            20010db8000000000000000000000002 02 80 00 80 eth0
            fd000000000000000000000000000001 03 40 00 80 podman1";
        assert_eq!(Routing::parse([route, fib_trie, &refusal, if_inet6]), routing("192.0.2.2"));

        let route = format!("{route}eth0 00000000 010200C0 0003 0 0 0 00000000 0 0 0");
        let ipv6_route = format!("{refusal}{any} 00 {any} 00 {any} 00000400 1 0 00450003 eth0");
        assert_eq!(
            Routing::parse([&route, fib_trie, &ipv6_route, if_inet6]),
            routing("192.0.2.2 2001:db8::2 gateway4 gateway6")
        );
    }

    #[test]
    fn a_copy_is_outdated_by_what_the_host_gains_and_not_by_what_it_loses() {
        for (copy, host, expected) in [
            ("192.0.2.2", "192.0.2.2 gateway4", true),
            ("169.254.2.1 gateway4 gateway6", "192.0.2.2 gateway4", true),
            ("192.0.2.2 gateway4", "198.51.100.2 gateway4", true),
            ("192.0.2.2 gateway4", "192.0.2.2 gateway4 2001:db8::2", true),
            ("2001:db8::2 gateway6", "192.0.2.2 gateway4 2001:db8::2 gateway6", true),
            ("2001:db8::2", "2001:db8::2 gateway6", true),
            ("2001:db8::2", "2001:db8:1::2", true),
            ("2001:db8::2 gateway6", "2001:db8:1::2 gateway6", false),
            ("192.0.2.2 gateway4", "192.0.2.2 198.51.100.2 gateway4", false),
            ("192.0.2.2 gateway4", "192.0.2.2 gateway4 gateway6", false),
            ("192.0.2.2 gateway4 2001:db8::2 gateway6", "192.0.2.2", false),
            ("192.0.2.2 gateway4", "", false),
        ] {
            let is_outdated = routing(copy).is_outdated_copy_of(&routing(host));
            assert_eq!(is_outdated, expected, "from {copy} to {host}");
        }
    }
}
