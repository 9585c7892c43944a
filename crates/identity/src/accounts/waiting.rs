//! Values that wait in memory for a browser to come back.

use std::{
    collections::{HashMap, VecDeque},
    net::IpAddr,
    sync::Mutex,
};

use jiff::{SignedDuration, Timestamp};
use secrecy::{ExposeSecret, SecretString};

use super::{Actor, Result, limits::network, lock, secret};

const LIFETIME: SignedDuration = SignedDuration::from_mins(10);
const CAPACITY: usize = 512;

struct Entry<T> {
    hash: String,
    source: Option<IpAddr>,
    since: Timestamp,
    value: T,
}

/// Each value is handed back once, for its ticket. When there are too many, the source that has
/// the most gives up its oldest, so a flood pushes out only itself.
pub(super) struct Waiting<T>(Mutex<VecDeque<Entry<T>>>);

impl<T> Default for Waiting<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Waiting<T> {
    /// Keeps a value, and returns its ticket.
    pub(super) fn put(&self, actor: &Actor, value: T, now: Timestamp) -> Result<SecretString> {
        let ticket = secret::token()?;
        let mut entries = lock(&self.0);
        if entries.len() == CAPACITY {
            let mut counts = HashMap::new();
            for entry in entries.iter() {
                *counts.entry(entry.source).or_insert(0) += 1;
            }
            let most = counts.values().max();
            let oldest = entries.iter().position(|entry| counts.get(&entry.source) == most);
            entries.remove(oldest.unwrap_or(0));
        }
        let (hash, source) = (secret::hash(ticket.expose_secret()), actor.address.map(network));
        entries.push_back(Entry { hash, source, since: now, value });
        Ok(ticket)
    }

    pub(super) fn take(&self, ticket: &str, now: Timestamp) -> Option<T> {
        self.sweep(now);
        let (hash, mut entries) = (secret::hash(ticket), lock(&self.0));
        let index = entries.iter().position(|entry| entry.hash == hash)?;
        entries.remove(index).map(|entry| entry.value)
    }

    /// Drops what has waited too long.
    pub(super) fn sweep(&self, now: Timestamp) {
        lock(&self.0).retain(|entry| now.duration_since(entry.since) < LIFETIME);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_pushes_out_only_itself() {
        let (waiting, now) = (Waiting::default(), Timestamp::UNIX_EPOCH);
        let [family, stranger] = [1, 2].map(|host| Actor::stranger([192, 0, 2, host].into()));
        let ticket = waiting.put(&family, 0, now).unwrap();
        for n in 1..2 * CAPACITY {
            waiting.put(&stranger, n, now).unwrap();
        }
        assert_eq!(waiting.take(ticket.expose_secret(), now), Some(0));
    }

    #[test]
    fn a_ticket_works_once_in_time_and_while_there_is_room() {
        let (waiting, now) = (Waiting::default(), Timestamp::UNIX_EPOCH);
        let tickets: Vec<_> =
            (0..=CAPACITY).map(|n| waiting.put(&Actor::shell(), n, now).unwrap()).collect();
        let take = |n: usize, now| waiting.take(tickets[n].expose_secret(), now);
        assert_eq!([take(0, now), take(1, now), take(1, now)], [None, Some(1), None]);
        assert_eq!(take(2, now + LIFETIME), None);
    }
}
