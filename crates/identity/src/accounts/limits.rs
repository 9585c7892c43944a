//! Limits on guessing passwords.
//!
//! Each try is charged to some buckets before the password is checked, so tries in parallel count,
//! and is paid back if it was right. Buckets drain by themselves: nothing is locked for good.

use std::{
    collections::HashMap,
    net::{IpAddr, Ipv6Addr},
    sync::Mutex,
    time::Duration,
};

use jiff::Timestamp;

use super::{Error, Result, admission::is_private, lock, secret};

const CAPACITY: usize = 4096;

/// What tries are counted by. An account is the hash of the name that was typed, real or not.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Bucket {
    /// One address, at any account.
    Address(IpAddr),
    /// One account, from one address.
    Pair(String, IpAddr),
    /// One account, from all the addresses that it has not signed in from. Those at home are
    /// counted apart, so that the internet cannot keep a new device at home waiting.
    Strangers { account: String, at_home: bool },
    /// One account, through one app, which hides the addresses.
    App(String, String),
}

impl Bucket {
    /// The buckets for a try from an address. `known` are those that the account has used.
    pub(super) fn for_address(username: &str, address: IpAddr, known: &[String]) -> Vec<Self> {
        let (account, network) = (secret::hash(username), network(address));
        let mut buckets = vec![Self::Address(network), Self::Pair(account.clone(), network)];
        if !known.contains(&network.to_string()) {
            buckets.push(Self::Strangers { account, at_home: is_private(address) });
        }
        buckets
    }

    pub(super) fn for_app(username: &str, app: &str) -> Vec<Self> {
        vec![Self::App(secret::hash(username), app.to_owned())]
    }

    /// How many tries it holds, and the seconds in which one drains.
    fn rate(&self) -> (i64, i64) {
        match self {
            Self::Address(_) => (20, 30),
            Self::Pair(..) => (5, 60),
            Self::Strangers { .. } => (20, 300),
            Self::App(..) => (10, 60),
        }
    }

    fn account(&self) -> Option<&String> {
        match self {
            Self::Address(_) => None,
            Self::Pair(account, _) | Self::Strangers { account, .. } | Self::App(account, _) => {
                Some(account)
            }
        }
    }
}

/// The address, or for IPv6 the /64 that one subscriber has all of.
pub(super) fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() & (u128::MAX << 64)).into(),
        address @ IpAddr::V4(_) => address,
    }
}

/// The second at which each bucket will be empty.
#[derive(Default)]
pub(super) struct Limits(Mutex<HashMap<Bucket, i64>>);

impl Limits {
    /// Charges a try to every bucket, or to none if one is full.
    pub(super) fn charge(&self, buckets: &[Bucket], now: Timestamp) -> Result<()> {
        let (mut empty_at, now) = (lock(&self.0), now.as_second());
        empty_at.retain(|_, at| *at > now);
        let waits = buckets.iter().filter_map(|bucket| {
            let (size, interval) = bucket.rate();
            Some(empty_at.get(bucket)? - now - (size - 1) * interval)
        });
        if let Some(wait) = waits.max().filter(|wait| *wait > 0) {
            return Err(Error::Limited(Duration::from_secs(wait.unsigned_abs())));
        }
        for bucket in buckets {
            if empty_at.len() >= CAPACITY && !empty_at.contains_key(bucket) {
                // The emptiest gives way, so a flood of names does not free a full one.
                let emptiest = empty_at.iter().min_by_key(|(_, at)| **at);
                if let Some(emptiest) = emptiest.map(|(bucket, _)| bucket.clone()) {
                    empty_at.remove(&emptiest);
                }
            }
            *empty_at.entry(bucket.clone()).or_insert(now) += bucket.rate().1;
        }
        Ok(())
    }

    /// Pays back one try. Earlier wrong ones still count.
    pub(super) fn refund(&self, buckets: &[Bucket]) {
        let mut empty_at = lock(&self.0);
        for bucket in buckets {
            empty_at.entry(bucket.clone()).and_modify(|at| *at -= bucket.rate().1);
        }
    }

    /// Forgets the tries at an account.
    pub(super) fn pardon(&self, username: &str) {
        let account = secret::hash(username);
        lock(&self.0).retain(|bucket, _| bucket.account() != Some(&account));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allows(limits: &Limits, username: &str, address: &str, second: i64) -> bool {
        let known = ["198.51.100.1".to_owned()];
        let buckets = Bucket::for_address(username, address.parse().unwrap(), &known);
        limits.charge(&buckets, Timestamp::from_second(second).unwrap()).is_ok()
    }

    #[test]
    fn a_full_bucket_drains() {
        let limits = Limits::default();
        let tries = |second| (0..9).filter(|_| allows(&limits, "ada", "192.0.2.1", second)).count();
        assert_eq!([tries(0), tries(59), tries(60), tries(9999)], [5, 0, 1, 5]);
    }

    #[test]
    fn one_network_is_limited_across_accounts() {
        let limits = Limits::default();
        let allowed = |n: &u8| allows(&limits, &format!("user{n}"), &format!("2001:db8::{n}"), 0);
        assert_eq!((0..50).filter(allowed).count(), 20);
    }

    #[test]
    fn a_crowd_is_limited_and_does_not_keep_the_owner_out() {
        let limits = Limits::default();
        let allowed = |n: &u8| allows(&limits, "ada", &format!("192.0.2.{n}"), 0);
        assert_eq!((0..50).filter(allowed).count(), 20);
        assert!(allows(&limits, "ada", "198.51.100.1", 0), "from where she has signed in");
        assert!(allows(&limits, "ada", "192.168.1.7", 0), "from home");
        limits.pardon("ada");
        assert!(allows(&limits, "ada", "192.0.2.99", 0));
    }

    #[test]
    fn a_flood_takes_bounded_memory_and_frees_nobody() {
        let limits = Limits::default();
        while allows(&limits, "ada", "192.0.2.1", 0) {}
        for n in 0..CAPACITY + 50 {
            let buckets = Bucket::for_app(&n.to_string(), "jellyfin");
            limits.charge(&buckets, Timestamp::UNIX_EPOCH).unwrap();
        }
        assert_eq!(lock(&limits.0).len(), CAPACITY);
        assert!(!allows(&limits, "ada", "192.0.2.1", 0));
    }
}
