//! Takes a failed run back.

use bloud_catalog::Plan;
use bloud_store::{Failure, Run};

use crate::{
    Agent,
    activation::Activation,
    agent::Present,
    recorder::Recorder,
    run::{ATTEMPTS, Target, Work, failed},
    transfer::Mover,
};

impl Agent {
    /// Puts the current generation back, and says in a sentence how that went.
    pub(crate) async fn undo(&self, run: &Run, target: &Target, present: &Present) -> String {
        let recorder = Recorder::new(self, run).undoing();
        // The data that comes back is held to what was known of it.
        if let Some(Err(error)) = target.locations.as_ref().map(|it| it.save(&self.lock.dir)) {
            tracing::warn!("{error:#}");
        }
        let mover = match &target.work {
            Some(Work::Transfer(transfer)) => Mover::new(&recorder, transfer, target, present).ok(),
            _ => None,
        };
        let reverted = match &mover {
            _ if run.attempts > 2 * ATTEMPTS => Err("the agent ended at each try".to_owned()),
            Some(mover) => Box::pin(mover.revert()).await.map_err(|failure| failure.message),
            None => self
                .take_back(&recorder, target)
                .await
                .map(|()| String::new())
                .map_err(|failure| failure.message),
        };
        if let Err(reason) = &reverted {
            let verdict = format!("The change could not be undone: {reason}.");
            let Some(mover) = &mover else { return verdict };
            return format!("{verdict} {}", mover.abandon().await);
        }
        let begin =
            Activation::begin(&recorder, &target.wanted, &present.wanted, &target.were_running);
        let mut undone = match begin.await {
            Ok(activation) => activation.finish_regardless().await,
            Err(failure) => vec![failure],
        };
        if undone.is_empty() {
            undone.extend(self.discard_first_data(&recorder, target).await.err());
        }
        undone.extend(self.flush(target).await.err().map(failed));
        if undone.is_empty() {
            return format!("The change was undone. {}", reverted.unwrap_or_default())
                .trim_end()
                .to_owned();
        }
        let reasons: Vec<_> = undone.into_iter().map(|failure| failure.message).collect();
        format!("The change was undone only in part: {}", reasons.join("; "))
    }

    /// Deletes what the apps of a failed install made, so that the next try does not start on it.
    ///
    /// An app stays on record if a provider that is not running has an account for it.
    async fn discard_first_data(
        &self,
        recorder: &Recorder<'_>,
        target: &Target,
    ) -> Result<(), Failure> {
        let present = self.present().await.map_err(failed)?;
        let mut apps: Vec<_> = target.without_data.iter().cloned().collect();
        let blockers = self.plan_clearing(Plan::default(), &apps, &present).blockers;
        apps.retain(|app| blockers.iter().all(|blocker| blocker.app != *app));
        self.clear(recorder, &apps, &present).await
    }
}
