//! Carries a run to its end: committed, or undone.

use std::{
    collections::{BTreeMap, BTreeSet},
    os::unix::fs::MetadataExt,
    path::PathBuf,
};

use anyhow::Result;
use bloud_catalog::{AppName, Installed, Wanted, system::System};
use bloud_store::{Failure, NewGeneration, Run};
use serde::{Deserialize, Serialize};

use crate::{
    Agent,
    activation::{self, Activation},
    agent::Present,
    folders::sync,
    formats::{APP_RECORD, GENERATION, RUN},
    hooks::starter,
    locations::Locations,
    moving::Relocation,
    place::Place,
    recorder::Recorder,
    transfer::{Mover, Transfer},
};

/// How often a run may be cut short before it is taken for the cause, and undone.
pub(crate) const ATTEMPTS: i64 = 3;

/// Everything that a run is to bring about. It is stored before anything changes.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Target {
    pub(crate) wanted: Wanted,
    /// The generation that a rollback from this one will go to.
    pub(crate) parent: Option<i64>,
    pub(crate) summary: Vec<String>,
    /// The apps that have to be running at the end, besides the new ones.
    pub(crate) needed: BTreeSet<AppName>,
    pub(crate) restart: BTreeSet<AppName>,
    /// The apps that are configured again, and whose links then have to work.
    pub(crate) retry: BTreeSet<AppName>,
    /// The apps that are started if they are down, though the run does not fail with them.
    pub(crate) visit: BTreeSet<AppName>,
    /// The apps that ran when the run began. After a crash or a failure, the machine cannot tell.
    pub(crate) were_running: BTreeSet<AppName>,
    /// The apps that it installs and that have no data yet. An undo deletes what they made.
    pub(crate) without_data: BTreeSet<AppName>,
    /// What was known of the apps' folders when it began, for an undo to go back to.
    pub(crate) locations: Option<Locations>,
    /// The apps whose data is to be deleted, once they are not installed. That is never undone.
    pub(crate) clear: Vec<AppName>,
    /// What it does with data. A run that has this is for one request.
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
    /// These apps go on without the data that they lack.
    Acceptance(Vec<AppName>),
}

impl Target {
    pub(crate) fn new(wanted: Wanted, parent: Option<i64>) -> Self {
        Self { wanted, parent, ..Self::default() }
    }

    /// Whether all that is left for it to do is to delete data.
    fn is_clearing(&self, present: &Present) -> bool {
        !self.clear.is_empty() && self.wanted == present.wanted
    }

    /// Whether it finds everything as it wants it, and so writes nothing.
    fn is_idle(&self, present: &Present) -> bool {
        self.wanted == present.wanted
            && self.needed.is_subset(&self.were_running)
            && self.work.is_none()
            && self.restart.is_empty()
            && self.visit.is_empty()
            && self.clear.is_empty()
    }

    fn generation(&self) -> Result<NewGeneration> {
        let (parent, summary) = (self.parent, self.summary.join(", "));
        Ok(NewGeneration { parent, summary, wanted: GENERATION.write(&self.wanted)? })
    }
}

impl Agent {
    /// Returns the operations that went back into the queue because they failed together.
    pub(crate) async fn carry_out(&self, run: Run) -> Result<Vec<i64>> {
        self.announce(&run.operations).await?;
        let target: Target = RUN.read(run.target.clone())?;
        let (recorder, mut present) = (Recorder::new(self, &run), self.present().await?);

        let outcome = match run.failure.clone() {
            Some(failure) => Err(failure),
            None if run.attempts > ATTEMPTS => {
                Err(plain_failure(format!("the agent ended {ATTEMPTS} times while it did this")))
            }
            None => self.bring_about(&recorder, &target, &mut present).await,
        };
        let mut again = Vec::new();
        match outcome {
            Ok(()) => self.commit(&recorder, &target, &present).await?,
            Err(mut failure) => {
                let changed_nothing = match (&target.work, failure.step.as_deref()) {
                    (Some(Work::Transfer(transfer)), _) if transfer.relinks_any() => false,
                    (Some(Work::Drill(..)), _) | (_, Some("retry")) => true,
                    (Some(Work::Backup(_)), _) | (_, Some("pull" | "fetch")) => run.attempts == 1,
                    _ => false,
                };
                if !target.is_clearing(&present) && !changed_nothing {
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

    /// Leaves `present` at the generation that is current afterwards.
    async fn bring_about(
        &self,
        recorder: &Recorder<'_>,
        target: &Target,
        present: &mut Present,
    ) -> Result<(), Failure> {
        let is_idle = target.is_idle(present);
        if !target.is_clearing(present) {
            self.advance(recorder, target, present).await?;
        }
        if !target.clear.is_empty() {
            if !target.is_clearing(present) {
                // From here on no undo may bring back an app whose data is half deleted.
                let uninstall = async {
                    self.flush(target).await?;
                    self.store.add_generation(&target.generation()?).await?;
                    self.present().await
                };
                *present = uninstall.await.map_err(failed)?;
            }
            self.clear(recorder, &target.clear, present).await?;
        }
        if is_idle {
            return Ok(());
        }
        self.flush(target).await.map_err(failed)?;
        // Only now: a folder must not be on record with data that a power cut could yet take.
        let live = self.live.borrow().clone();
        if let Err(error) = self.remember_locations(live.system(), &[]).await {
            tracing::warn!("cannot note where the apps' data is: {error:#}");
        }
        Ok(())
    }

    /// Returns once what a run has written is on disk: images, units, and its apps' folders.
    pub(crate) async fn flush(&self, target: &Target) -> Result<()> {
        let dir = &self.lock.dir;
        let started = target.wanted.apps.keys().filter(|app| !target.were_running.contains(*app));
        let apps = started.chain(&target.needed).chain(&target.visit).chain(&target.clear);
        // A container's user may have closed an app's folder, but not the one that it is in.
        let beside = |app: &AppName| Some(Place::of(dir, app.as_str()).folder.parent()?.to_owned());
        let by_disk = |folder: PathBuf| Some((folder.metadata().ok()?.dev(), folder));
        let folders = apps.filter_map(beside).chain([dir.agent()]).filter_map(by_disk);
        for folder in folders.collect::<BTreeMap<_, _>>().values() {
            sync(folder).await?;
        }
        self.runtime.disks().flush().await
    }

    async fn advance(
        &self,
        recorder: &Recorder<'_>,
        target: &Target,
        present: &Present,
    ) -> Result<(), Failure> {
        let system = System::resolve(&target.wanted).map_err(failed)?;
        self.mend_secrets(&system).map_err(failed)?;
        let mover = match &target.work {
            Some(Work::Acceptance(apps)) => {
                for app in apps {
                    let accept = |_| self.accept_data(&system, app);
                    recorder.once("accept", Some(app.as_str()), accept).await?;
                }
                None
            }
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
        self.keep_records(&system, target, present).await.map_err(failed)?;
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
    async fn keep_records(
        &self,
        system: &System,
        target: &Target,
        present: &Present,
    ) -> Result<()> {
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
        for app in system.apps.values().filter(|app| unknown(&app.name) && !app.files.is_empty()) {
            starter::begin(&self.lock.dir, &app.name)?;
        }
        for (app, record) in leaving.map(|(app, old)| (app, old.clone())).chain(arriving) {
            self.store.put_app_record(app.as_str(), &APP_RECORD.write(&record)?).await?;
        }
        Ok(())
    }

    async fn commit(
        &self,
        recorder: &Recorder<'_>,
        target: &Target,
        present: &Present,
    ) -> Result<()> {
        recorder.crash_point("commit");
        // A rollback to a generation that equals this one changes where the next rollback goes.
        let goes_back = ![present.number, present.parent].contains(&target.parent);
        // Other data makes a generation too, so that a rollback can bring back the snapshot.
        let moves_data = matches!(target.work, Some(Work::Transfer(_)));
        let is_news = goes_back || moves_data || target.wanted != present.wanted;
        self.store
            .commit_run(recorder.run.id, is_news.then(|| target.generation()).transpose()?)
            .await?;
        tracing::info!("{}: done", target.summary.join(", "));
        Ok(())
    }
}

pub(crate) fn plain_failure(message: String) -> Failure {
    Failure { step: None, app: None, message, log: Vec::new() }
}

/// The failure for an error that came between two steps.
pub(crate) fn failed(error: impl Into<anyhow::Error>) -> Failure {
    plain_failure(format!("{:#}", error.into()))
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
