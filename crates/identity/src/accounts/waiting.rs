//! Values that wait in memory for a browser to come back.

use std::{collections::VecDeque, sync::Mutex};

use jiff::{SignedDuration, Timestamp};
use secrecy::{ExposeSecret, SecretString};

use super::{Result, lock, secret};

const LIFETIME: SignedDuration = SignedDuration::from_mins(10);
const CAPACITY: usize = 512;

struct Entry<T> {
    hash: String,
    since: Timestamp,
    value: T,
}

/// Each value is handed back once, for its ticket. The oldest gives way when there are too many.
pub(super) struct Waiting<T>(Mutex<VecDeque<Entry<T>>>);

impl<T> Default for Waiting<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Waiting<T> {
    /// Keeps a value, and returns its ticket.
    pub(super) fn put(&self, value: T, now: Timestamp) -> Result<SecretString> {
        let ticket = secret::token()?;
        let mut entries = lock(&self.0);
        if entries.len() == CAPACITY {
            entries.pop_front();
        }
        entries.push_back(Entry { hash: secret::hash(ticket.expose_secret()), since: now, value });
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
    fn a_ticket_works_once_in_time_and_while_there_is_room() {
        let (waiting, now) = (Waiting::default(), Timestamp::UNIX_EPOCH);
        let tickets: Vec<_> = (0..=CAPACITY).map(|n| waiting.put(n, now).unwrap()).collect();
        let take = |n: usize, now| waiting.take(tickets[n].expose_secret(), now);
        assert_eq!([take(0, now), take(1, now), take(1, now)], [None, Some(1), None]);
        assert_eq!(take(2, now + LIFETIME), None);
    }
}
