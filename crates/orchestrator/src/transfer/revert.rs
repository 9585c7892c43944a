//! The way back: puts the snapshots of a failed transfer where they came from.

use std::{collections::BTreeSet, path::PathBuf};

use anyhow::Result;
use bloud_catalog::AppName;
use bloud_configurator::write_atomically;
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
    /// Returns what is to be said about it.
    pub(crate) async fn revert(&self) -> Result<String, Failure> {
        self.put_back().await?;
        let mut report = vec!["Files and databases are as they were before.".to_owned()];
        for subject in self.subjects() {
            let (snapshot, discarded) = (self.snapshot(subject), self.discarded(subject));
            if discarded.exists() {
                Fate::Pinned.mark(&snapshot);
                let path = discarded.display();
                report.push(format!("What apps wrote to {subject} meanwhile is kept in {path}."));
            } else {
                Fate::Spent.mark(&snapshot);
            }
        }
        for (app, relink) in &self.transfer.relinks {
            self.recorder
                .once("relink", Some(app.as_str()), |_| self.link_back(app, relink))
                .await?;
        }
        Ok(report.join(" "))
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
        for app in &stop.apps {
            if let Err(error) = write_atomically(&self.agent.lock.dir.half_undone(app), b"", 0o600)
            {
                tracing::error!("cannot keep {app} from being started: {error}");
            }
        }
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
            self.recorder
                .once("swap", Some(app.as_str()), |_| self.swap_back(app, &progress))
                .await?;
        }
        if progress.began("swap", SHARED) {
            self.recorder.once("swap", Some(SHARED), |_| self.swap_back_shared()).await?;
        }

        for (app, source) in changed {
            let snapshot = self.snapshot(app.as_str());
            let (wanted, system) = match source {
                Source::Own if self.before.apps.contains_key(app) => {
                    (&self.present.wanted, &self.before)
                }
                Source::Own => (&self.target.wanted, &self.after),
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

    async fn swap_back(&self, app: &AppName, progress: &Progress) -> Result<()> {
        let (folders, subject) = (self.agent.folders(), app.as_str());
        let (snapshot, discarded) = (self.snapshot(subject), self.discarded(subject));
        self.swap(subject, &snapshot, &discarded).await?;
        // One consumer may have served people while another was failing.
        let consumers = self.after.apps.get(app).into_iter().flat_map(|app| &app.consumers);
        let mut tenants = consumers.filter(|one| one.account.is_some()).map(|one| one.app.as_str());
        if !tenants
            .any(|tenant| progress.began("start", tenant) || progress.began("restart", tenant))
        {
            // Loading a dump may need the room.
            folders.delete(&discarded).await?;
        }
        snapshot.install_state(&folders, &self.agent.lock.dir, app).await?;
        self.sync().await
    }

    async fn swap_back_shared(&self) -> Result<()> {
        self.swap(SHARED, &self.snapshot(SHARED), &self.discarded(SHARED)).await?;
        self.agent.folders().delete(&self.discarded(SHARED)).await
    }

    /// Where the folder goes that a snapshot replaces.
    fn discarded(&self, subject: &str) -> PathBuf {
        self.snapshot(subject).0.join("discarded")
    }
}
