//! Moves an app's data to another disk, and leaves a link to it in the data folder.
//!
//! The original is deleted only once the app has started on the copy. Until the copy is in place
//! the app's hook refuses to start it, so no reboot can have it write to the wrong one.

mod plan;
mod relocation;

use std::{fs, path::Path, pin::pin, time::Duration};

use anyhow::{Context, Result, ensure};
use bloud_catalog::AppName;
use bloud_store::Failure;
use tokio::time::timeout;

pub(crate) use self::relocation::Relocation;
use self::relocation::{Journal, Phase, is_there};
use crate::{
    Agent, DataDir,
    activation::Activation,
    disks::ensure_mounted,
    folders,
    locations::Locations,
    recorder::Recorder,
    run::{Target, Work, failed},
    runtime::Job,
    space::{Room, ensure_room},
};

/// Refuses while an app's data is on its way, or on a disk that is not mounted.
pub(crate) fn ensure_at_rest(dir: &DataDir, app: &AppName) -> Result<()> {
    let phase = Journal::read(dir, app.as_str())?.map(|journal| journal.phase);
    ensure!(
        matches!(phase, None | Some(Phase::Trying | Phase::Settled)),
        "the data of {app} is being moved"
    );
    ensure_mounted(&dir.path().join(app.as_str()))
}

impl Agent {
    /// Carries a move on from wherever it is.
    pub(crate) async fn relocate(
        &self,
        recorder: &Recorder<'_>,
        relocation: &Relocation,
        target: &Target,
    ) -> Result<(), Failure> {
        let (dir, app) = (&self.lock.dir, Some(relocation.app.as_str()));
        let phase = || relocation.phase(dir).map_err(failed);
        if phase()?.is_none() && !relocation.is_done() {
            let begin = |_| async {
                let bytes = self.folders().size(&relocation.source()?, &[]).await?;
                ensure_room(
                    relocation.folder(),
                    bytes,
                    &format!("move the data of {}", relocation.app),
                )?;
                relocation.begin(dir)
            };
            recorder.step("measure", app, begin).await?;
        }
        if phase()? == Some(Phase::Copying) {
            recorder.step("stop", app, |_| self.halt(&relocation.app)).await?;
            recorder.step("copy", app, |step| self.copy(relocation, step)).await?;
        }
        if phase()? == Some(Phase::Switching) {
            let switch = |_| async {
                relocation.switch()?;
                Locations::forget(dir, relocation.app.as_str())?;
                relocation.enter(dir, Phase::Trying)
            };
            recorder.step("switch", app, switch).await?;
        }
        let Target { wanted, were_running, .. } = target;
        let mut activation = Activation::begin(recorder, wanted, wanted, were_running).await?;
        activation.require(target);
        activation.finish().await?;
        if phase()?.is_some() {
            recorder.step("discard", app, |_| self.settle_move(relocation)).await?;
        }
        Ok(())
    }

    /// If a run is for a move, puts the original back and deletes the copy. Nothing is started.
    pub(crate) async fn take_back(
        &self,
        recorder: &Recorder<'_>,
        target: &Target,
    ) -> Result<(), Failure> {
        let Some(Work::Move(relocation)) = &target.work else { return Ok(()) };
        recorder.step("switch", Some(relocation.app.as_str()), |_| self.put_back(relocation)).await
    }

    async fn put_back(&self, relocation: &Relocation) -> Result<()> {
        let (dir, original) = (&self.lock.dir, relocation.original());
        match relocation.phase(dir)? {
            None => return Ok(()),
            Some(Phase::Settled) => return self.settle_move(relocation).await,
            Some(_) if !is_there(&original) => {}
            Some(_) => {
                // With the original's disk away, the copy may be all that there is.
                ensure_mounted(&original).context("the move cannot be taken back")?;
                relocation.enter(dir, Phase::Returning)?;
                self.halt(&relocation.app).await?;
                relocation.switch_back()?;
            }
        }
        self.discard_or_log(&relocation.draft()).await;
        relocation.end(dir)
    }

    /// Takes back the moves that no run is left for, as after the loss of the database.
    pub(crate) async fn end_stray_moves(&self) -> Result<()> {
        for Journal { relocation, phase } in Journal::all(&self.lock.dir)? {
            match phase {
                // The app has been running on the copy for who knows how long.
                Phase::Trying => relocation.end(&self.lock.dir)?,
                _ => self.put_back(&relocation).await?,
            }
        }
        Ok(())
    }

    async fn halt(&self, app: &AppName) -> Result<()> {
        let live = self.live.borrow().clone();
        match live.system().apps.get(app) {
            Some(app) => self.runtime.control(app, Job::Stop).await,
            None => Ok(()),
        }
    }

    async fn copy(&self, relocation: &Relocation, step: i64) -> Result<()> {
        relocation.ensure_mounted()?;
        let (folders, from, draft) = (self.folders(), relocation.source()?, relocation.draft());
        folders.delete(&draft).await?;
        let (meter, total) = (self.meter(step), folders.size(&from, &[]).await?);
        let room = || Room::of(relocation.folder()).map_or(0, |room| room.available);
        let before = room();
        let mut copy = pin!(folders.copy(&from, &draft, &[]));
        loop {
            match timeout(Duration::from_secs(1), &mut copy).await {
                Ok(outcome) => break outcome?,
                Err(_) => meter.report(before.saturating_sub(room()).min(total), total),
            }
        }
        folders::sync(relocation.folder()).await?;
        relocation.enter(&self.lock.dir, Phase::Switching)
    }

    async fn settle_move(&self, relocation: &Relocation) -> Result<()> {
        // An app that is stopped has not shown that its data is there.
        ensure!(relocation.is_done(), "{} is not there", relocation.to.display());
        relocation.enter(&self.lock.dir, Phase::Settled)?;
        self.discard_or_log(&relocation.original()).await;
        if let Err(error) = self.forsake_snapshots(&relocation.snapshots).await {
            tracing::warn!("old snapshots are left over from a move: {error:#}");
        }
        relocation.end(&self.lock.dir)
    }

    /// A disk that fails is a reason to move data, and no reason for the move to fail.
    async fn discard_or_log(&self, path: &Path) {
        if let Err(error) = self.discard(path).await {
            tracing::warn!("{} is left over from a move: {error:#}", path.display());
        }
    }

    /// Deletes a folder, or a link and the folder that it leads to.
    async fn discard(&self, path: &Path) -> Result<()> {
        if let Ok(folder) = fs::canonicalize(path) {
            self.folders().delete(&folder).await?;
        }
        if path.is_symlink() {
            fs::remove_file(path)?;
        }
        Ok(())
    }
}
