//! The way forward through a transfer.

use std::{collections::BTreeSet, fs, path::PathBuf};

use anyhow::{Context, Result};
use bloud_catalog::{AppName, system::System};
use bloud_store::Failure;

use super::{Mover, Source, snapshots::Fate};
use crate::{
    bundle::{Bundle, Database, Manifest},
    data_dir::{create_private, if_present},
    folders::sync,
    locations::Locations,
    place::{HOST, SHARED},
    runtime::Job,
    space::ensure_room,
};

/// The step after which the data is as the apps are to find it.
pub(super) const SEAL: &str = "sync";

impl Mover<'_> {
    /// Brings the new data next to the old. The apps go on running meanwhile.
    pub(crate) async fn fetch(&self) -> Result<(), Failure> {
        for (app, relink) in &self.transfer.relinks {
            self.recorder.once("relink", Some(app.as_str()), |_| self.relink(app, relink)).await?;
        }
        let apps = self.transfer.apps.iter();
        let backups = apps.clone().filter_map(|(_, source)| match source {
            Source::Backup(backup) => Some(backup),
            _ => None,
        });
        for backup in backups.chain(&self.transfer.shared).chain(&self.transfer.host) {
            let subject = backup.subject.as_str();
            let fetch = |step| async move {
                if subject != HOST {
                    self.place(subject).reach_movable()?;
                }
                self.agent.fetch(step, backup, &self.incoming(subject)).await
            };
            self.recorder.once("fetch", Some(subject), fetch).await?;
        }
        for (app, source) in apps {
            if let Source::Snapshot(folder) = source {
                let copy = |_| self.copy_snapshot(app, Bundle(folder.clone()));
                self.recorder.once("fetch", Some(app.as_str()), copy).await?;
            }
        }
        Ok(())
    }

    /// Leaves the apps paused, with their old data set aside and their new data in place.
    pub(crate) async fn move_data(&self) -> Result<(), Failure> {
        if self.recorder.has_done(SEAL, None).await? {
            return Ok(());
        }
        for app in self.transfer.reloaded() {
            if !self.recorder.has_done("dump-all", Some(app.as_str())).await? {
                self.pause(&BTreeSet::from([app.clone()])).await?;
                self.recorder.step("dump-all", Some(app.as_str()), |_| self.dump_all(app)).await?;
            }
        }
        self.pause(&BTreeSet::new()).await?;
        for (app, source) in &self.transfer.apps {
            let subject = Some(app.as_str());
            self.recorder.once("snapshot", subject, |_| self.take_snapshot(app, source)).await?;
            if !matches!(source, Source::Own) {
                self.recorder.once("swap", subject, |_| self.swap_in(app, source)).await?;
            }
        }
        if self.transfer.shared.is_some() {
            self.recorder.once("swap", Some(SHARED), |_| self.swap_in_shared()).await?;
        }
        if self.transfer.host.is_some() {
            let incoming = self.incoming(HOST);
            self.recorder.once("keys", None, |_| self.agent.install_keys(&incoming)).await?;
        }
        self.load_databases().await?;
        self.recorder.step(SEAL, None, |_| self.sync()).await
    }

    /// What is left to do once the apps are healthy.
    pub(crate) async fn conclude(&self) -> Result<(), Failure> {
        if let Some(backup) = &self.transfer.host {
            let incoming = self.incoming(HOST);
            let install = |_| self.agent.install_accounts(&incoming, backup);
            self.recorder.once("accounts", None, install).await?;
        }
        self.subjects().for_each(|subject| self.fate(subject).mark(&self.snapshot(subject)));
        Ok(())
    }

    fn fate(&self, subject: &str) -> Fate {
        let snapshot = self.snapshot(subject);
        if matches!(self.transfer.apps.get(subject), Some(Source::Own)) {
            let versions = self.present.known(subject).zip(self.target.wanted.apps.get(subject));
            return versions.map_or(Fate::Copy, |(old, new)| Fate::of_copy(old, new));
        }
        // A provider's folder may hold data that nothing has replaced, and no rollback could bring
        // back a folder that was no app's.
        let is_provider = self.after.apps.get(subject).is_some_and(|app| self.agent.exports(app));
        let is_empty = fs::read_dir(snapshot.files()).is_ok_and(|mut all| all.next().is_none());
        if !is_empty && (is_provider || snapshot.manifest().is_err()) {
            Fate::Pinned
        } else {
            Fate::Replaced
        }
    }

    async fn copy_snapshot(&self, app: &AppName, snapshot: Bundle) -> Result<()> {
        let (folders, incoming) = (self.agent.folders(), self.incoming(app.as_str()));
        self.place(app.as_str()).reach_movable()?;
        let untouched = snapshot.manifest()?.subject.metadata.update.untouched.clone();
        let size = folders.size(&snapshot.files(), &untouched).await?;
        ensure_room(&incoming.0, size, &format!("copy the earlier data of {app}"))?;
        incoming.clear(&folders).await?;
        folders.copy(&snapshot.files(), &incoming.files(), &untouched).await?;
        folders.copy(&snapshot.state(), &incoming.state(), &[]).await?;
        sync(&incoming.0).await
    }

    fn dump_of_all(&self, provider: &AppName) -> PathBuf {
        self.incoming(provider.as_str()).0.join("dump")
    }

    async fn dump_all(&self, name: &AppName) -> Result<()> {
        let (place, incoming) = (self.place(name.as_str()), self.incoming(name.as_str()));
        place.reach_movable()?;
        // The dump and the new folder are each about as large as the old one.
        let size = self.agent.folders().size(&place.folder, &[]).await?;
        ensure_room(&incoming.0, 2 * size, &format!("carry the data of {name} over"))?;
        incoming.clear(&self.agent.folders()).await?;
        create_private(&incoming.files())?;
        let provider = self.before.apps.get(name).context("it is not installed")?;
        self.agent.runtime.control(provider, Job::Start).await?;
        self.agent.runtime.export(&self.before, provider, None, &self.dump_of_all(name)).await?;
        sync(&incoming.0).await
    }

    /// Unless the app keeps its own data, its folder comes by a rename and its dumps come later.
    async fn take_snapshot(&self, app: &AppName, source: &Source) -> Result<()> {
        let (folders, place) = (self.agent.folders(), self.place(app.as_str()));
        let snapshot = self.snapshot(app.as_str());
        place.reach_movable()?;
        snapshot.clear(&folders).await?;
        let known = self.present.known(app.as_str());
        let manifest = known.map(|known| Manifest::new(known.clone(), self.present.number));
        snapshot.save_state(self.agent, app, manifest).await?;
        if let (Source::Own, Some(updated)) = (source, self.after.apps.get(app)) {
            let untouched = &updated.metadata.update.untouched;
            let size = folders.size(&place.folder, untouched).await?;
            ensure_room(&place.work, size, &format!("take a snapshot of {app}"))?;
            if let Err(error) = folders.copy(&place.folder, &snapshot.files(), untouched).await {
                // The undo may need the room.
                return folders.delete(&snapshot.0).await.and(Err(error));
            }
            self.dump(&self.before, app).await?;
            // The new version may arrange its folder in another way.
            Locations::forget(&self.agent.lock.dir, app.as_str())?;
        }
        sync(&snapshot.0).await
    }

    /// The app's databases, but for those at a provider whose whole folder is set aside.
    pub(super) fn exposed_databases<'s>(
        &self,
        system: &'s System,
        app: &AppName,
    ) -> Vec<Database<'s>> {
        let mut databases = self.agent.databases(system, app);
        databases.retain(|database| !self.transfer.apps.contains_key(&database.provider.name));
        databases
    }

    async fn dump(&self, system: &System, app: &AppName) -> Result<()> {
        let snapshot = self.snapshot(app.as_str());
        let runtime = &self.agent.runtime;
        let is_replaced = !matches!(self.transfer.apps.get(app), Some(Source::Own));
        for Database { provider, consumer } in self.exposed_databases(system, app) {
            runtime.control(provider, Job::Start).await?;
            let file = snapshot.dump(&provider.name);
            if let Err(error) = runtime.export(system, provider, Some(consumer), &file).await {
                // A database that has been dropped must not stand in the way of its own restore.
                if !is_replaced || runtime.holds(system, provider, consumer).await.unwrap_or(true) {
                    return Err(error);
                }
                if_present(fs::remove_file(file))?;
            }
        }
        Ok(())
    }

    async fn swap_in(&self, app: &AppName, source: &Source) -> Result<()> {
        let (subject, incoming) = (app.as_str(), self.incoming(app.as_str()));
        self.swap(subject, &incoming, &self.snapshot(subject).files()).await?;
        if !matches!(source, Source::Dump) {
            incoming.install_state(&self.agent.folders(), &self.agent.lock.dir, app).await?;
            self.agent.lock.dir.secrets().give_up_all(subject)?;
        }
        Locations::forget(&self.agent.lock.dir, subject)?;
        self.sync().await
    }

    async fn swap_in_shared(&self) -> Result<()> {
        let snapshot = self.snapshot(SHARED);
        create_private(&snapshot.0)?;
        self.swap(SHARED, &self.incoming(SHARED), &snapshot.files()).await?;
        Locations::forget(&self.agent.lock.dir, SHARED)?;
        self.sync().await
    }

    async fn load_databases(&self) -> Result<(), Failure> {
        let mut serving = BTreeSet::new();
        let mut loads = Vec::new();
        for (app, source) in &self.transfer.apps {
            let providers = match source {
                Source::Own if self.before.apps.contains_key(app) => continue,
                // An app that comes back has no account to dump until its providers know of it.
                Source::Own => {
                    let databases = self.exposed_databases(&self.after, app);
                    databases.iter().map(|database| database.provider.name.clone()).collect()
                }
                Source::Dump => vec![app.clone()],
                Source::Backup(_) | Source::Snapshot(_) => self.incoming(app.as_str()).dumps(),
            };
            if !providers.is_empty() {
                loads.push((app, source));
                serving.extend(providers);
            }
        }
        if loads.is_empty() {
            return Ok(());
        }
        self.provide(&self.target.wanted, &serving).await?;
        for (app, source) in loads {
            let subject = Some(app.as_str());
            if matches!(source, Source::Dump) {
                self.recorder.once("load", subject, |_| self.load_all(app)).await?;
                continue;
            }
            let dump = |_| async {
                self.dump(&self.after, app).await?;
                sync(&self.snapshot(app.as_str()).0).await
            };
            self.recorder.once("dump", subject, dump).await?;
            if matches!(source, Source::Own) {
                continue;
            }
            let incoming = self.incoming(app.as_str());
            self.recorder.once("load", subject, |_| self.load(&self.after, app, &incoming)).await?;
        }
        Ok(())
    }

    /// Puts each of a bundle's dumps in place of the app's database.
    pub(super) async fn load(&self, system: &System, app: &AppName, bundle: &Bundle) -> Result<()> {
        let databases = self.agent.databases(system, app);
        for name in bundle.dumps() {
            let database = databases.iter().find(|database| database.provider.name == name);
            let Database { provider, consumer } = database
                .with_context(|| format!("{app} kept data in {name}, and has no account there"))?;
            self.agent
                .runtime
                .import(system, provider, Some(consumer), &bundle.dump(&name))
                .await?;
        }
        Ok(())
    }

    async fn load_all(&self, name: &AppName) -> Result<()> {
        let provider = self.after.apps.get(name).context("it is not installed")?;
        let dump = self.dump_of_all(name);
        fs::metadata(&dump).with_context(|| format!("cannot find {}", dump.display()))?;
        self.agent.runtime.import(&self.after, provider, None, &dump).await?;
        // The dump has replaced what its start set up.
        self.agent.runtime.control(provider, Job::Reload).await
    }

    pub(super) async fn sync(&self) -> Result<()> {
        let works = self.subjects().map(|subject| self.place(subject).work);
        for folder in works.filter(|work| work.exists()).chain([self.agent.lock.dir.agent()]) {
            sync(&folder).await?;
        }
        Ok(())
    }
}
