//! The way back: puts the snapshots of a failed transfer where they came from.

use std::collections::BTreeSet;

use anyhow::Result;
use bloud_catalog::AppName;
use bloud_store::{Failure, Status, Step};

use super::{Mover, Source, advance::SEAL, snapshots::Fate};
use crate::{Action, Request, place::SHARED};

/// How far the run had come.
struct Progress(Vec<Step>);

impl Progress {
    fn steps(&self, name: &str, subject: Option<&str>) -> impl Iterator<Item = &Step> {
        self.0.iter().filter(move |step| step.name == name && step.app.as_deref() == subject)
    }

    fn began(&self, name: &str, subject: &str) -> bool {
        self.steps(name, Some(subject)).next().is_some()
    }

    fn is_sealed(&self) -> bool {
        self.steps(SEAL, None).any(|step| step.status == Status::Succeeded)
    }
}

impl Mover<'_> {
    /// Leaves the data as it was before the run, and the apps ready to be started on it.
    pub(crate) async fn revert(&self) -> Result<(), Failure> {
        self.put_back().await?;
        self.subjects().for_each(|subject| Fate::Spent.mark(&self.snapshot(subject)));
        Ok(())
    }

    /// When the data cannot be put back: keeps the apps from starting and the snapshots from being
    /// deleted, and says where those are.
    pub(crate) async fn abandon(&self) -> String {
        self.subjects().for_each(|subject| Fate::Pinned.mark(&self.snapshot(subject)));
        let installed = self.present.wanted.apps.iter();
        let unsafe_to_start = installed.filter(|(name, app)| {
            self.transfer.apps.contains_key(*name) && !app.metadata.essential
        });
        let stop =
            Request::new(Action::Stop, unsafe_to_start.map(|(name, _)| name.clone()).collect());
        if !stop.apps.is_empty()
            && let Err(error) = self.agent.enqueue(&stop).await
        {
            tracing::error!("cannot keep the apps stopped: {error}");
        }
        let places = self.subjects().map(|subject| self.snapshot(subject).0.display().to_string());
        format!("What was not put back is in {}.", places.collect::<Vec<_>>().join(", "))
    }

    async fn put_back(&self) -> Result<(), Failure> {
        if self.recorder.has_done(SEAL, None).await? {
            return Ok(());
        }
        let progress = Progress(self.recorder.steps().await?);
        let is_changed = |app: &AppName, source: &Source| match source {
            Source::Own => progress.is_sealed(),
            _ => progress.began("swap", app.as_str()),
        };
        let changed: Vec<_> =
            self.transfer.apps.iter().filter(|(app, source)| is_changed(app, source)).collect();
        if changed.is_empty() {
            return Ok(());
        }
        self.pause(&BTreeSet::new()).await?;
        for (app, _) in &changed {
            self.recorder.once("swap", Some(app.as_str()), |_| self.swap_back(app)).await?;
        }
        if progress.began("swap", SHARED) {
            self.recorder.once("swap", Some(SHARED), |_| self.swap_files_back(SHARED)).await?;
        }

        for (app, source) in changed {
            let snapshot = self.snapshot(app.as_str());
            let (wanted, system) = match source {
                Source::Own => (&self.present.wanted, &self.before),
                _ if progress.began("load", app.as_str()) => (&self.target.wanted, &self.after),
                _ => continue,
            };
            let (serving, subject) = (BTreeSet::from_iter(snapshot.dumps()), Some(app.as_str()));
            if !serving.is_empty() && !self.recorder.has_done("load", subject).await? {
                self.provide(wanted, &serving).await?;
                self.recorder.step("load", subject, |_| self.load(system, app, &snapshot)).await?;
            }
        }
        self.recorder.step(SEAL, None, |_| self.sync()).await
    }

    async fn swap_back(&self, app: &AppName) -> Result<()> {
        let snapshot = self.snapshot(app.as_str());
        self.swap_files_back(app.as_str()).await?;
        snapshot.install_state(&self.agent.folders(), &self.agent.lock.dir, app).await?;
        self.sync().await
    }

    async fn swap_files_back(&self, subject: &str) -> Result<()> {
        let (snapshot, discarded) =
            (self.snapshot(subject), self.snapshot(subject).0.join("discarded"));
        self.swap(subject, &snapshot, &discarded).await?;
        // Loading a dump may need the room.
        self.agent.folders().delete(&discarded).await
    }
}
