//! Whether an app's data can go where it is asked to.

use std::{
    fs,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use bloud_catalog::{AppName, HostPath, Plan, Wanted};
use rustix::fs::{Access, access};

use super::{Relocation, relocation::is_there};
use crate::{Agent, Request, data_dir::names_in, disks::ensure_mounted, place::Place};

impl Agent {
    /// Settles a move, and adds what speaks against it and what it entails to an empty plan.
    pub(crate) fn plan_move(
        &self,
        plan: &mut Plan,
        request: &Request,
        wanted: &Wanted,
    ) -> Option<Relocation> {
        let app = request.apps.first()?;
        let relocation = self.relocation(app, request, wanted);
        match &relocation {
            Ok(relocation) => plan.notes.extend(notes(relocation, wanted)),
            Err(error) => plan.block(app.clone(), format!("{error:#}")),
        }
        relocation.ok()
    }

    fn relocation(&self, app: &AppName, request: &Request, wanted: &Wanted) -> Result<Relocation> {
        let installed = wanted.apps.get(app).with_context(|| format!("{app} is not installed"))?;
        let provides = &installed.metadata.provides;
        ensure!(
            !provides.is_proxy() && !provides.is_sign_in(),
            "{app} stays in the data folder: signing in has to work while a disk is missing"
        );
        let data = fs::canonicalize(self.lock.dir.path()).context("cannot find the data folder")?;
        let entry = data.join(app.as_str());
        ensure_mounted(&entry)?;
        let from = fs::canonicalize(&entry).with_context(|| format!("{app} has no data yet"))?;
        let place = Place::of(&self.lock.dir, app.as_str());
        // What is mounted there would be copied, and then deleted.
        if let Some(mount) = place.mounts()?.first() {
            bail!("{} is a mount point; unmount it first", mount.display());
        }

        let to = self.destination(app, request.folder.as_ref(), Some(&from))?;
        Relocation::new(app.clone(), entry, to, place.work)
    }

    /// The app's own folder in the one that was asked for, if its data can go there from `from`.
    pub(crate) fn destination(
        &self,
        app: &AppName,
        asked: Option<&HostPath>,
        from: Option<&Path>,
    ) -> Result<PathBuf> {
        let data = fs::canonicalize(self.lock.dir.path()).context("cannot find the data folder")?;
        let asked = asked.map_or(&*data, |folder| Path::new(folder.as_str()));
        let folder = fs::canonicalize(asked).ok().filter(|folder| folder.is_dir());
        let folder = folder.with_context(|| format!("there is no folder {}", asked.display()))?;
        let to = folder.join(app.as_str());
        ensure!(Some(&*to) != from, "the data of {app} is already in {}", to.display());
        access(&folder, Access::WRITE_OK | Access::EXEC_OK).with_context(|| {
            format!("the user that runs Bloud cannot write to {}", folder.display())
        })?;
        if folder != data {
            // There, another app could read it, and clearing that app would delete it.
            let others = names_in(&data)?.into_iter().map(|name| fs::canonicalize(data.join(name)));
            let mut taken = [data.clone()].into_iter().chain(others.flatten());
            if let Some(taken) = taken.find(|taken| folder.starts_with(taken)) {
                bail!("{} is Bloud's own; choose a folder outside it", taken.display());
            }
            let is_empty = !to.is_symlink() && names_in(&to).is_ok_and(|names| names.is_empty());
            ensure!(!is_there(&to) || is_empty, "{} exists; move it away first", to.display());
        }
        Ok(to)
    }
}

fn notes(
    Relocation { app, entry, to, snapshots, .. }: &Relocation,
    wanted: &Wanted,
) -> Vec<String> {
    let mut notes = vec![format!(
        "{app} is down while its data is copied to {}, and so is any app that cannot run without it",
        to.display()
    )];
    let disk = |path: Option<&Path>| Some(path?.metadata().ok()?.dev());
    if disk(to.parent()) == disk(Some(entry)) {
        notes.push("that is on the disk where the data is now; is the other one mounted?".into());
    }
    if names_in(snapshots).is_ok_and(|names| !names.is_empty()) {
        notes.push(format!("a rollback can then no longer bring back the earlier data of {app}"));
    }
    let has_database = |provider: &AppName| {
        wanted.apps.get(provider).is_some_and(|it| it.metadata.provides.has_accounts())
    };
    let bindings = wanted.bindings().into_iter();
    for binding in bindings.filter(|it| it.app == *app && has_database(&it.provider)) {
        notes.push(format!("what {app} keeps in {} does not move with it", binding.provider));
    }
    notes
}
