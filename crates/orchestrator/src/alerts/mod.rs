//! What the owner has to hear of. Alerts follow from the present state; none is stored.

mod delivery;
mod failures;
mod ledger;

use anyhow::Result;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use self::delivery::{Channel, Recipient, RecipientStatus};
pub(crate) use self::ledger::Ledger;
use crate::{
    Agent, Error,
    doctor::{Finding, Verdict, backups, storage},
    locations,
};

/// How long it is news that something was lost and has been replaced.
pub(crate) const NEWS: SignedDuration = SignedDuration::from_hours(7 * 24);

/// Something that went wrong, or is about to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Alert {
    /// The same for as long as the cause is.
    pub id: String,
    /// `warning` or `failed`.
    pub verdict: Verdict,
    /// What happened, in a few words.
    pub title: String,
    /// The particulars.
    pub message: String,
    /// What to do about it.
    pub remedy: String,
}

impl Alert {
    /// The alert for a finding, unless all is well.
    fn of(finding: Finding, id: &str, title: &str) -> Option<Self> {
        let Finding { verdict, message, remedy, .. } = finding;
        let (id, title) = (id.to_owned(), title.to_owned());
        Some(Self { id, verdict, title, message, remedy: remedy? })
    }
}

impl Agent {
    /// The alerts that have not been dismissed, the gravest first.
    pub async fn alerts(&self) -> Result<Vec<Alert>, Error> {
        let mut alerts = self.all_alerts().await?;
        let ledger = self.upkeep.ledger.lock().await;
        alerts.retain(|alert| !ledger.is_dismissed(&alert.id));
        Ok(alerts)
    }

    /// Hides an alert until its cause has ended and comes again.
    pub async fn dismiss_alert(&self, id: &str) -> Result<(), Error> {
        if !self.all_alerts().await?.iter().any(|alert| alert.id == id) {
            return Err(Error::NotFound(format!("there is no alert `{id}`")));
        }
        let mut ledger = self.upkeep.ledger.lock().await;
        ledger.dismiss(id);
        Ok(ledger.save(&self.store).await?)
    }

    async fn all_alerts(&self) -> Result<Vec<Alert>> {
        let live = self.live.borrow().clone();
        let disks = storage::survey(&self.lock.dir, self.image_folder().await).await?;
        let mut alerts: Vec<_> = disks
            .into_iter()
            .filter_map(|disk| {
                let (id, title) = disk.headline();
                Alert::of(disk.finding(), &id, &title)
            })
            .collect();
        let folders = locations::alerts(&self.lock.dir, live.system()).await;
        for (id, losses) in [("folders", folders), ("secrets", self.secret_alerts(live.system()))] {
            alerts.extend(losses.unwrap_or_else(|error| {
                vec![Alert {
                    id: format!("stalled-{id}"),
                    verdict: Verdict::Failed,
                    title: format!("Bloud cannot tell whether {id} are missing"),
                    message: format!("{error:#}"),
                    remedy: "mend the cause, and it goes on by itself".to_owned(),
                }]
            }));
        }
        alerts.extend(self.stalls.alerts());
        alerts.extend(self.network_alerts().await);
        alerts.extend(self.image_alerts());
        alerts.extend(self.recovery_alert());
        alerts.extend(self.backup_alert().await);
        let is_installed = |app: &str| live.system().apps.contains_key(app);
        alerts.extend(failures::unmended(&self.store.outcomes().await?, is_installed));
        alerts.sort_by_key(|alert| std::cmp::Reverse(alert.verdict));
        Ok(alerts)
    }

    /// The alerts that the doctor has no check of its own for.
    pub(crate) async fn alerts_of_events(&self) -> Result<Vec<Alert>, Error> {
        let mut alerts = self.alerts().await?;
        let kinds = ["operation-", "state-", "secret-", "stalled-", "image-"];
        alerts.retain(|alert| kinds.iter().any(|kind| alert.id.starts_with(kind)));
        Ok(alerts)
    }

    /// A timer that no longer fires leaves no failure behind.
    async fn backup_alert(&self) -> Option<Alert> {
        let status = self.backup_status().await.ok()?;
        if status.is_target_lost {
            return Alert::of(backups::lost(), "backups-lost", "No backups are being made");
        }
        let age = backups::age(status.last_backup, status.settings.every, Timestamp::now());
        Alert::of(age, "backups-overdue", "Backups are overdue")
            .filter(|alert| alert.verdict == Verdict::Failed)
    }

    fn recovery_alert(&self) -> Option<Alert> {
        let recovery = self.store.recovery()?;
        (Timestamp::now().duration_since(recovery.at) < NEWS).then(|| Alert {
            id: format!("state-{}", recovery.at.as_second()),
            verdict: Verdict::Warning,
            title: "Bloud's database was damaged, and has been restored".to_owned(),
            message: format!(
                "its copy of {:.0} took its place ({}); what was left of it is in {}",
                recovery.copied_at,
                recovery.reason,
                recovery.remains.display()
            ),
            remedy: "make any later change to accounts or settings again, and look for disk \
                     errors with `sudo dmesg`"
                .to_owned(),
        })
    }
}
