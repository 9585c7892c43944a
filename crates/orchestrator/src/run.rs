//! Carries a run to its end: committed, or undone.

use std::collections::BTreeSet;

use anyhow::Result;
use bloud_catalog::{AppName, Installed, Wanted};
use bloud_store::{Failure, NewGeneration, Run};
use serde::{Deserialize, Serialize};

use crate::{
    Agent,
    activation::{self, Activation},
    agent::Present,
    moving::Relocation,
    recorder::Recorder,
    transfer::{Mover, Transfer},
};

/// How often a run may be cut short before it is taken for the cause, and undone.
const ATTEMPTS: i64 = 3;

/// Everything that a run is to bring about. It is stored before anything changes.
#[derive(Serialize, Deserialize)]
pub(crate) struct Target {
    pub(crate) wanted: Wanted,
    /// The generation that a rollback from this one will go to.
    pub(crate) parent: Option<i64>,
    pub(crate) summary: Vec<String>,
    /// The apps that have to be running at the end, besides the new ones.
    pub(crate) needed: BTreeSet<AppName>,
    pub(crate) restart: BTreeSet<AppName>,
    /// The apps that are configured again, and whose links then have to work.
    #[serde(default)]
    pub(crate) retry: BTreeSet<AppName>,
    /// The apps that are started if they are down, though the run does not fail with them.
    #[serde(default)]
    pub(crate) visit: BTreeSet<AppName>,
    /// The apps that ran when the run began. After a crash or a failure, the machine cannot tell.
    #[serde(default)]
    pub(crate) were_running: BTreeSet<AppName>,
    /// The apps whose data is to be deleted. A run that does this does nothing else.
    pub(crate) clear: Vec<AppName>,
    /// What it does with data. A run that has this is for one request.
    #[serde(default)]
    pub(crate) work: Option<Work>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Work {
    Transfer(Box<Transfer>),
    Move(Relocation),
    /// Of these apps, or of everything.
    Backup(Vec<AppName>),
    /// Of these apps or of all, and of the backup with this id or of the newest.
    Drill(Vec<AppName>, Option<String>),
}

impl Target {
    pub(crate) fn new(wanted: Wanted, parent: Option<i64>) -> Self {
        let (summary, needed, restart, retry, visit, were_running, clear, work) =
            Default::default();
        Self { wanted, parent, summary, needed, restart, retry, visit, were_running, clear, work }
    }
}

impl Agent {
    /// Returns the operations that went back into the queue because they failed together.
    pub(crate) async fn carry_out(&self, run: Run) -> Result<Vec<i64>> {
        self.announce(&run.operations).await?;
        let present = self.present().await?;
        let target = serde_json::from_value::<Target>(run.target.clone());
        // Another version may have left the run. Undoing it needs only the current generation.
        let unreadable = target.as_ref().err().map(|error| format!("cannot read the run: {error}"));
        let target = target.unwrap_or_else(|_| Target::new(present.wanted.clone(), present.number));
        let recorder = Recorder::new(self, &run);

        let outcome = match run.failure.clone().or(unreadable.map(plain_failure)) {
            Some(failure) => Err(failure),
            None if run.attempts > ATTEMPTS => {
                Err(plain_failure(format!("the agent ended {ATTEMPTS} times while it did this")))
            }
            None if target.clear.is_empty() => self.advance(&recorder, &target, &present).await,
            None => self.clear(&recorder, &target.clear, &present).await,
        };
        let mut again = Vec::new();
        match outcome {
            Ok(()) => self.commit(&recorder, &target, &present).await?,
            Err(mut failure) => {
                let changed_nothing = match (&target.work, failure.step.as_deref()) {
                    (Some(Work::Drill(..)), _) | (_, Some("retry")) => true,
                    (Some(Work::Backup(_)), _) | (_, Some("pull" | "fetch")) => run.attempts == 1,
                    _ => false,
                };
                if target.clear.is_empty() && !changed_nothing {
                    self.store.begin_undo(run.id, &failure).await?;
                    let outcome = self.undo(&run, &target, &present).await;
                    // All that a backup which was cut short can leave is a stopped app.
                    if !matches!(target.work, Some(Work::Backup(_))) {
                        failure.message = format!("{}\n{outcome}", failure.message);
                    }
                }
                tracing::warn!("{} failed: {}", target.summary.join(", "), failure.message);
                if run.operations.len() > 1 {
                    again.clone_from(&run.operations);
                    self.store.requeue_run(run.id).await?;
                } else {
                    self.store.fail_run(run.id, &failure).await?;
                }
            }
        }
        self.announce(&run.operations).await?;
        if target.work.is_some() {
            self.tidy_snapshots().await;
        }
        Ok(again)
    }

    async fn advance(
        &self,
        recorder: &Recorder<'_>,
        target: &Target,
        present: &Present,
    ) -> Result<(), Failure> {
        let mover = match &target.work {
            Some(Work::Backup(apps)) => {
                return Box::pin(self.back_up(recorder, apps, present, &target.were_running)).await;
            }
            Some(Work::Drill(apps, id)) => {
                return Box::pin(self.drill(recorder, apps, id.as_deref(), present)).await;
            }
            Some(Work::Move(relocation)) => {
                return Box::pin(self.relocate(recorder, relocation, target)).await;
            }
            Some(Work::Transfer(transfer)) => {
                Some(Mover::new(recorder, transfer, target, present)?)
            }
            None => None,
        };
        activation::pull(recorder, &present.wanted, target).await?;
        if let Some(mover) = &mover {
            Box::pin(mover.fetch()).await?;
        }
        self.make_way(recorder, target, present).await;
        self.keep_records(target, present)
            .await
            .map_err(|error| plain_failure(format!("{error:#}")))?;
        if let Some(mover) = &mover {
            Box::pin(mover.move_data()).await?;
        }
        let mut activation =
            Activation::begin(recorder, &present.wanted, &target.wanted, &target.were_running)
                .await?;
        activation.require(target);
        activation.finish().await?;
        match &mover {
            Some(mover) => Box::pin(mover.conclude()).await,
            None => Ok(()),
        }
    }

    /// Whichever way the run ends, an app that is not installed then may have left data.
    async fn keep_records(&self, target: &Target, present: &Present) -> Result<()> {
        let (before, after) = (&present.wanted.apps, &target.wanted.apps);
        let leaving = before.iter().filter(|(app, _)| !after.contains_key(*app));
        let unknown =
            |app: &AppName| !before.contains_key(app) && !present.records.contains_key(app);
        // If the install fails, its options may be why: the next try does not inherit them.
        let untried = |installed: &Installed| {
            let mut record = installed.clone();
            record.options.clear();
            record
        };
        let arriving =
            after.iter().filter(|(app, _)| unknown(app)).map(|(app, new)| (app, untried(new)));
        for (app, record) in leaving.map(|(app, old)| (app, old.clone())).chain(arriving) {
            self.store.put_app_record(app.as_str(), &serde_json::to_value(record)?).await?;
        }
        Ok(())
    }

    async fn commit(
        &self,
        recorder: &Recorder<'_>,
        target: &Target,
        present: &Present,
    ) -> Result<()> {
        let summary = target.summary.join(", ");
        let generation = NewGeneration {
            parent: target.parent,
            summary: summary.clone(),
            wanted: serde_json::to_value(&target.wanted)?,
        };
        recorder.crash_point("commit");
        // A rollback to a generation that equals this one changes where the next rollback goes.
        let goes_back = ![present.number, present.parent].contains(&target.parent);
        // Other data makes a generation too, so that a rollback can bring back the snapshot.
        let moves_data = matches!(target.work, Some(Work::Transfer(_)));
        let is_news = goes_back || moves_data || target.wanted != present.wanted;
        self.store.commit_run(recorder.run.id, Some(generation).filter(|_| is_news)).await?;
        tracing::info!("{summary}: done");
        Ok(())
    }

    /// Puts the current generation back, and says in a sentence how that went.
    async fn undo(&self, run: &Run, target: &Target, present: &Present) -> String {
        let recorder = Recorder::new(self, run).undoing();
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
        let undone = match begin.await {
            Ok(activation) => activation.finish_regardless().await,
            Err(failure) => vec![failure],
        };
        if undone.is_empty() {
            return format!("The change was undone. {}", reverted.unwrap_or_default())
                .trim_end()
                .to_owned();
        }
        let reasons: Vec<_> = undone.into_iter().map(|failure| failure.message).collect();
        format!("The change was undone only in part: {}", reasons.join("; "))
    }
}

pub(crate) fn plain_failure(message: String) -> Failure {
    Failure { step: None, app: None, message, log: Vec::new() }
}

/// The first of several failures, with the others' reasons added to its own.
pub(crate) fn all_of(failures: Vec<Failure>) -> Result<(), Failure> {
    let mut failures = failures.into_iter();
    let Some(mut first) = failures.next() else { return Ok(()) };
    for Failure { step, app, message, .. } in failures {
        let label = [step, app].into_iter().flatten().collect::<Vec<_>>().join(" ");
        first.message = format!("{}\nThe step `{label}` failed too: {message}", first.message);
    }
    Err(first)
}
