//! Which alerts have been sent or dismissed.
//!
//! The agent goes by what it has in memory, so a full disk cannot make it send one over and over.

use std::collections::{BTreeMap, BTreeSet};

use bloud_store::Store;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use tokio::time::Instant;

use super::{Alert, Channel};
use crate::formats::ALERT_LEDGER;

/// An alert that is back within this time is no news, as when a disk hovers at a threshold.
const MEMORY: SignedDuration = SignedDuration::from_hours(1);

#[derive(Default)]
pub(crate) struct Ledger {
    entries: BTreeMap<String, Entry>,
    is_unsaved: bool,
    /// When and why each channel last failed, unless it has worked since.
    pub(super) problems: BTreeMap<Channel, (Instant, String)>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Entry {
    is_dismissed: bool,
    sent: BTreeSet<Channel>,
    ended_at: Option<Timestamp>,
}

impl Ledger {
    pub(crate) async fn load(store: &Store) -> Self {
        // Without it, the worst is an alert that is sent twice.
        let entries = ALERT_LEDGER.get(store).await.unwrap_or_default();
        Self { entries, ..Self::default() }
    }

    pub(super) async fn save(&mut self, store: &Store) -> anyhow::Result<()> {
        if self.is_unsaved {
            ALERT_LEDGER.put(store, &self.entries).await?;
            self.is_unsaved = false;
        }
        Ok(())
    }

    pub(super) fn is_dismissed(&self, id: &str) -> bool {
        self.entries.get(id).is_some_and(|entry| entry.is_dismissed)
    }

    pub(super) fn is_due(&self, id: &str, channel: Channel) -> bool {
        self.entries.get(id).is_none_or(|it| !it.is_dismissed && !it.sent.contains(&channel))
    }

    pub(super) fn dismiss(&mut self, id: &str) {
        self.change(id).is_dismissed = true;
    }

    pub(super) fn note_sent(&mut self, id: &str, channel: Channel) {
        self.change(id).sent.insert(channel);
    }

    fn change(&mut self, id: &str) -> &mut Entry {
        self.is_unsaved = true;
        self.entries.entry(id.to_owned()).or_default()
    }

    /// Forgets the alerts that have been over for a while.
    pub(super) fn follow(&mut self, present: &[Alert], now: Timestamp) {
        self.entries.retain(|id, entry| {
            let is_over = !present.iter().any(|alert| alert.id == *id);
            let ended_at = is_over.then(|| entry.ended_at.unwrap_or(now));
            let stays = ended_at.is_none_or(|at| now.duration_since(at).abs() < MEMORY);
            self.is_unsaved |= !stays || entry.ended_at != ended_at;
            entry.ended_at = ended_at;
            stays
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::doctor::Verdict;

    #[test]
    fn an_alert_is_news_again_only_after_an_hour_without_it() {
        let (title, message, remedy) = Default::default();
        let full = [Alert { id: "full".into(), verdict: Verdict::Failed, title, message, remedy }];
        let mut ledger = Ledger::default();
        ledger.note_sent("full", Channel::Ntfy);
        assert!(ledger.is_due("full", Channel::Webhook));
        for (minute, present, is_due) in [
            (0, &full[..], false),
            (500, &[], false),
            (550, &full, false),
            (600, &[], false),
            (659, &[], false),
            (660, &[], true),
        ] {
            ledger.follow(present, Timestamp::from_second(minute * 60).unwrap());
            assert_eq!(ledger.is_due("full", Channel::Ntfy), is_due, "at minute {minute}");
        }
    }
}
