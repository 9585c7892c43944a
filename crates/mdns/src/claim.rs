//! Winning, holding and losing the name on one interface. There is no I/O here, and no clock.

#[cfg(test)]
mod tests;

use std::{
    net::{Ipv4Addr, SocketAddrV4},
    time::{Duration, Instant},
};

use crate::{
    links::Link,
    message::{self, Heard, Records},
    socket::{GROUP, Outgoing},
};

const PROBES: u8 = 3;
const PROBE_GAP: Duration = Duration::from_millis(250);
const ANNOUNCEMENTS: u8 = 2;
/// The least time between two answers to the group, but for the defence against a probe.
const ANSWER_GAP: Duration = Duration::from_secs(1);
/// How often a name that another machine holds is asked for again.
const RETRY: Duration = Duration::from_mins(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    Probing,
    Held,
    Taken(Ipv4Addr),
}

pub(crate) struct Claim {
    link: Link,
    records: Records,
    standing: Standing,
    /// The probes, or once the name is held the announcements, that are still to be sent.
    left: u8,
    due: Option<Instant>,
    answered: Option<Instant>,
}

impl Claim {
    pub(crate) fn new(name: &str, link: Link, now: Instant) -> Self {
        let records = Records { name: name.to_owned(), addresses: link.addresses().collect() };
        let (standing, due) = (Standing::Probing, Some(now + PROBE_GAP));
        Self { link, records, standing, left: PROBES, due, answered: None }
    }

    pub(crate) fn link(&self) -> &Link {
        &self.link
    }

    pub(crate) fn standing(&self) -> Standing {
        self.standing
    }

    /// When to call [`tick`](Self::tick).
    pub(crate) fn due(&self) -> Option<Instant> {
        self.due
    }

    pub(crate) fn tick(&mut self, now: Instant) -> Option<Outgoing> {
        if self.standing != Standing::Held {
            if self.left > 0 {
                (self.left, self.due) = (self.left - 1, Some(now + PROBE_GAP));
                return self.records.probe().map(to_group);
            }
            (self.standing, self.left) = (Standing::Held, ANNOUNCEMENTS);
        }
        self.left = self.left.saturating_sub(1);
        self.due = (self.left > 0).then(|| now + ANSWER_GAP);
        self.answered = Some(now);
        self.records.answer().map(to_group)
    }

    /// `own` are this machine's addresses. Whoever gives the name one of them is no rival: it is
    /// this program on another interface, or Avahi on a host of the same name.
    pub(crate) fn hear(
        &mut self,
        packet: &[u8],
        from: SocketAddrV4,
        own: &[Ipv4Addr],
        now: Instant,
    ) -> Option<Outgoing> {
        let is_held = self.standing == Standing::Held;
        let is_peer = from.port() == GROUP.port();
        let is_rival = |addresses: &[Ipv4Addr]| {
            is_peer && !own.contains(from.ip()) && addresses.iter().any(|one| !own.contains(one))
        };
        match message::read(&self.records.name, packet)? {
            Heard::Answer(addresses) if is_rival(&addresses) => {
                // A rival that turns up later may be stale, so it has to answer a probe first.
                if is_held {
                    self.probe_again(Standing::Probing, now);
                } else {
                    self.probe_again(Standing::Taken(*from.ip()), now + RETRY);
                }
            }
            Heard::Probe(addresses) if is_rival(&addresses) => {
                if is_held {
                    self.answer_after(PROBE_GAP, now);
                } else if self.standing == Standing::Probing && addresses > self.records.addresses {
                    // Of two that probe at once, the one with the later records goes first.
                    self.probe_again(Standing::Probing, now + ANSWER_GAP);
                }
            }
            Heard::Question { .. } if is_held && !is_peer && self.link.is_neighbour(*from.ip()) => {
                return self
                    .records
                    .answer_once(packet)
                    .map(|packet| Outgoing { packet, to: from });
            }
            Heard::Question { known, wants_ipv4_only } if is_held && is_peer => {
                if !wants_ipv4_only || known != self.records.addresses {
                    self.answer_after(ANSWER_GAP, now);
                }
            }
            Heard::Answer(_) | Heard::Probe(_) | Heard::Question { .. } => {}
        }
        None
    }

    pub(crate) fn goodbye(&self) -> Option<Outgoing> {
        self.records.goodbye().filter(|_| self.standing == Standing::Held).map(to_group)
    }

    fn probe_again(&mut self, standing: Standing, at: Instant) {
        (self.standing, self.left, self.due) = (standing, PROBES, Some(at));
    }

    fn answer_after(&mut self, gap: Duration, now: Instant) {
        let at = self.answered.map_or(now, |last| now.max(last + gap));
        self.due = Some(self.due.map_or(at, |due| due.min(at)));
    }
}

fn to_group(packet: Vec<u8>) -> Outgoing {
    Outgoing { packet, to: GROUP }
}
