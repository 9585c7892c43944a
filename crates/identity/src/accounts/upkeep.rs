//! The work that no request asks for.

use std::{convert::Infallible, time::Duration};

use jiff::{SignedDuration, Timestamp};
use tokio::time::sleep;

use super::{Accounts, Result};

const SWEEP_INTERVAL: Duration = Duration::from_mins(10);
const REVALIDATION_INTERVAL: SignedDuration = SignedDuration::from_hours(1);
const FIRST_RETRY: Duration = Duration::from_secs(1);
const LAST_RETRY: Duration = Duration::from_secs(30);
const AUDIT_ENTRIES_PER_ACTION: u32 = 2000;

impl Accounts {
    /// Deletes what has expired, and keeps an upstream provider in step. It may be dropped at any
    /// point.
    pub async fn run(&self) -> Infallible {
        tokio::join!(self.keep_sweeping(), self.keep_in_step()).0
    }

    async fn keep_sweeping(&self) -> Infallible {
        loop {
            if let Err(error) = self.sweep().await {
                tracing::warn!("cannot delete expired sessions: {error}");
            }
            sleep(SWEEP_INTERVAL).await;
        }
    }

    async fn sweep(&self) -> Result<()> {
        self.challenges.sweep(self.now());
        self.store.delete_expired(self.now()).await?;
        Ok(self.store.trim_audit_log(AUDIT_ENTRIES_PER_ACTION).await?)
    }

    async fn keep_in_step(&self) -> Infallible {
        let mut wiring = self.wiring.clone();
        let (mut due, mut retry) = (self.now(), FIRST_RETRY);
        loop {
            wiring.mark_unchanged();
            let pause = match self.step(&mut due).await {
                Ok(()) => {
                    retry = FIRST_RETRY;
                    self.now().duration_until(due).try_into().unwrap_or_default()
                }
                Err(error) => {
                    if retry == FIRST_RETRY {
                        tracing::warn!("cannot update the sign-in provider yet: {error:#}");
                    }
                    retry = LAST_RETRY.min(retry * 2);
                    retry / 2
                }
            };
            tokio::select! {
                Ok(()) = wiring.changed() => {}
                () = self.mirror.stale.notified() => {}
                () = sleep(pause) => {}
            }
        }
    }

    /// Tells the provider of everyone, and asks it about everyone if that is `due`.
    async fn step(&self, due: &mut Timestamp) -> anyhow::Result<()> {
        // One person whom it cannot be told of must not keep the deactivated signed in.
        let told = self.tell_upstream().await;
        if self.now() >= *due {
            self.revalidate().await?;
            *due = self.now() + REVALIDATION_INTERVAL;
        }
        told
    }
}
