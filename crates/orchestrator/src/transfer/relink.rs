//! Gives an app whose disk is lost another place, for a restore to put its data in.

use std::{
    fs,
    os::unix::fs::{DirBuilderExt, symlink},
    path::PathBuf,
};

use anyhow::{Context, Result};
use bloud_catalog::{AppName, Plan};
use serde::{Deserialize, Serialize};

use super::{Mover, Transfer};
use crate::{Agent, Request, data_dir::if_present, folders::sync};

#[derive(Serialize, Deserialize)]
pub(super) struct Relink {
    /// Where the app's link led.
    from: PathBuf,
    /// Its new folder, or none for one in the data folder.
    to: Option<PathBuf>,
}

impl Transfer {
    /// Whether it changes something even before its fetch.
    pub(crate) fn relinks_any(&self) -> bool {
        !self.relinks.is_empty()
    }
}

impl Agent {
    /// Asks where the data of apps whose disk is away is to go, or takes the request's answer.
    pub(crate) async fn plan_relinks(
        &self,
        plan: &mut Plan,
        request: &Request,
        transfer: &mut Transfer,
    ) -> Result<()> {
        let displaced = self.displaced(plan, &Vec::from_iter(transfer.apps())).await?;
        let data = fs::canonicalize(self.lock.dir.path())?;
        if let Some(app) = request.apps.first().filter(|_| request.folder.is_some() && plan.ok)
            && displaced.is_empty()
        {
            let advice = "restore it where it is, and then move it";
            plan.block(app.clone(), format!("the disk of {app} is not missing; {advice}"));
        }
        for missing in displaced {
            let (app, entry) = (missing.app(), data.join(missing.app().as_str()));
            plan.needs_folder.push(app.clone());
            let Some(folder) = &request.folder else {
                let advice = "mount its disk, or choose another folder to restore it into";
                plan.block(app.clone(), format!("{missing}; {advice}, such as {}", data.display()));
                continue;
            };
            match self.destination(app, Some(folder), None) {
                Ok(to) => {
                    plan.notes
                        .push(format!("the data of {app} is in {} from now on", to.display()));
                    let (from, to) = (fs::read_link(&entry)?, Some(to).filter(|to| *to != entry));
                    transfer.relinks.insert(app.clone(), Relink { from, to });
                }
                Err(error) => plan.block(app.clone(), format!("{error:#}")),
            }
        }
        Ok(())
    }
}

impl Mover<'_> {
    pub(super) async fn relink(&self, app: &AppName, Relink { to, .. }: &Relink) -> Result<()> {
        let entry = self.agent.lock.dir.path().join(app.as_str());
        if let Some(to) = to.as_ref().filter(|to| !to.exists()) {
            // The chosen folder above it is never made: it may be gone with its disk.
            let made = fs::DirBuilder::new().mode(0o700).create(to);
            made.with_context(|| format!("cannot make {}", to.display()))?;
            sync(to).await?;
        }
        if entry.is_symlink() {
            fs::remove_file(&entry)?;
        }
        to.iter().try_for_each(|to| symlink(to, &entry))?;
        sync(self.agent.lock.dir.path()).await
    }

    /// Once the restored data has been taken away again, has the app wait for its disk as before.
    pub(super) async fn link_back(&self, app: &AppName, relink: &Relink) -> Result<()> {
        let entry = self.agent.lock.dir.path().join(app.as_str());
        if fs::read_link(&entry).is_ok_and(|target| target == relink.from) {
            return Ok(());
        }
        let place = self.place(app.as_str());
        if place.work.is_dir() {
            self.agent.folders().delete(&self.incoming(app.as_str()).0).await?;
            self.agent.forsake_snapshots(&place.work).await?;
        }
        if_present(fs::remove_dir(&place.folder))
            .with_context(|| format!("cannot delete {}", place.folder.display()))?;
        if_present(fs::remove_file(&entry))?;
        symlink(&relink.from, &entry)?;
        sync(self.agent.lock.dir.path()).await
    }
}
