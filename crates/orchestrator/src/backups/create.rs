//! Makes backups. An app stops only while its databases are dumped and its changes are read.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};
use bloud_backup::{Backup, FilesId, NewBackup, Repository, Rigour};
use bloud_catalog::{
    AppName,
    metadata::FilePath,
    system::{App, System},
};
use bloud_store::Failure;

use crate::{
    Agent, State,
    agent::Present,
    bundle::{Bundle, Database, Manifest},
    hooks, locations,
    place::{HOST, Place, SHARED},
    recorder::Recorder,
    run::{all_of, failed},
    runtime::Job,
    space::{MIB, ensure_room},
};

/// A larger folder is read once before its app stops, which leaves only the changes to read after.
const READ_AT_ONCE: u64 = 32 * MIB;

struct Saver<'a> {
    agent: &'a Agent,
    recorder: &'a Recorder<'a>,
    present: &'a Present,
    system: System,
    were_running: &'a BTreeSet<AppName>,
    repository: Repository,
    earlier: Vec<Backup>,
}

impl Agent {
    /// Backs up the given apps, or with none everything. One that fails does not hold up the rest.
    pub(crate) async fn back_up(
        &self,
        recorder: &Recorder<'_>,
        apps: &[AppName],
        present: &Present,
        were_running: &BTreeSet<AppName>,
    ) -> Result<(), Failure> {
        let system = System::resolve(&present.wanted).map_err(failed)?;
        let (repository, earlier) =
            recorder.step("open", None, |_| self.repository_to_write()).await?;
        let saver =
            Saver { agent: self, recorder, present, system, were_running, repository, earlier };
        let settings = self.backup_settings().await.map_err(failed)?;

        let (mut failures, mut backed_up) = (Vec::new(), Vec::new());
        for app in
            saver.system.apps.values().filter(|app| apps.is_empty() || apps.contains(&app.name))
        {
            match saver.save_app(app).await {
                Ok(()) => backed_up.push(app.name.clone()),
                Err(failure) => failures.push(failure),
            }
        }
        if let Err(error) = self.remember_locations(&saver.system, &backed_up).await {
            tracing::warn!("cannot note what the apps have: {error:#}");
        }
        if apps.is_empty() {
            if settings.media {
                failures.extend(
                    recorder.once("save", Some(SHARED), |step| saver.save_shared(step)).await.err(),
                );
            }
            let is_complete = failures.is_empty();
            let save = |step| saver.save_host(step, is_complete);
            failures.extend(recorder.once("save", Some(HOST), save).await.err());
        }
        let prune = |_| async {
            Ok(saver.repository.prune(settings.keep, &self.vault()?.predecessors).await?)
        };
        failures.extend(recorder.step("prune", None, prune).await.err());
        all_of(failures)
    }
}

impl Saver<'_> {
    async fn save_app(&self, app: &App) -> Result<(), Failure> {
        let Self { agent, recorder, .. } = self;
        let (name, subject) = (app.name.as_str(), Some(app.name.as_str()));
        if recorder.has_done("save", subject).await? {
            return Ok(());
        }
        let place = Place::of(&agent.lock.dir, name);
        let bundle = Bundle(place.scratch("backup"));
        let databases = agent.databases(&self.system, &app.name);
        let rules = &app.metadata.backup;
        let caches: Vec<_> = rules.caches.iter().map(FilePath::as_str).collect();

        let prepare = async |step| {
            hooks::check_whole(&agent.lock.dir, &app.name)?;
            for whole in databases.iter().map(|database| database.provider).chain([app]) {
                self.ensure_present(whole.name.as_str(), [whole]).await?;
            }
            if let Some(lost) = agent.lost_secret(&self.system, app) {
                bail!(lost);
            }
            place.reach()?;
            bundle.clear(&agent.folders()).await?;
            let has_files = !agent.exports(app) && !place.is_empty();
            if has_files && self.measure(name, &place).await? > READ_AT_ONCE && !rules.live {
                self.read(step, &place, &caches, Rigour::Preliminary).await?;
            }
            // Not once the app is stopped: systemd starts a provider's consumers along with it,
            // even if the provider runs already.
            for database in databases.iter().filter(|database| !database.provider.stopped) {
                agent.runtime.control(database.provider, Job::Start).await?;
            }
            Ok(has_files)
        };
        let has_files = recorder.step("prepare", subject, prepare).await?;

        // One dump is of one moment by itself. Anything more is so only while nothing writes.
        let stops = !app.stopped && !rules.live && (has_files || databases.len() > 1);
        let capture = async {
            if stops {
                recorder.app_step("stop", app, agent.runtime.control(app, Job::Stop)).await?;
            }
            let capture = async |step| {
                self.dump(app, &databases, &bundle).await?;
                let mut files = None;
                if has_files {
                    let rigour = if rules.live { Rigour::Live } else { Rigour::Strict };
                    files = Some(self.read(step, &place, &caches, rigour).await?);
                }
                let has_rested = !stops || agent.runtime.state(&app.name).await? == State::Stopped;
                ensure!(has_rested, "{name} was started while its data was read");
                Ok(files)
            };
            recorder.step("capture", subject, capture).await
        };
        let files = capture.await;
        let mut started = Ok(());
        if stops {
            let mut start = Some(agent.runtime.control(app, Job::Start));
            let recorded = async { start.take().context("it was started twice")?.await };
            started = recorder.app_step("start", app, recorded).await;
            // A step that cannot be recorded is not taken, and a backup must not leave an app down.
            if let Some(start) = start {
                drop(start.await);
            }
        }
        let files = files?;
        let save = |step| self.save(step, name, app.metadata.version(), &bundle, files);
        recorder.step("save", subject, save).await?;
        if self.were_running.contains(&app.name) { started } else { Ok(()) }
    }

    /// Refuses a subject of which these apps miss a part. Its backup would displace a good one.
    async fn ensure_present<'a>(
        &self,
        subject: &str,
        apps: impl IntoIterator<Item = &'a App>,
    ) -> Result<()> {
        let missing = locations::missing(&self.agent.lock.dir, &self.system, apps).await?;
        missing.iter().find(|missing| missing.is_of(subject)).map_or(Ok(()), |it| bail!("{it}"))
    }

    /// The size of a subject's folder, for all of which a local target needs room the first time.
    async fn measure(&self, subject: &str, place: &Place) -> Result<u64> {
        let size = self.agent.folders().size(&place.folder, &[]).await?;
        let last = self.earlier.iter().find(|backup| backup.subject == subject);
        if let Some(folder) = self.agent.target_of(&self.agent.vault()?).folder() {
            let growth = size.saturating_sub(last.map_or(0, |backup| backup.size));
            ensure_room(folder, growth, &format!("back up {subject}"))?;
        }
        Ok(size)
    }

    async fn dump(&self, app: &App, databases: &[Database<'_>], bundle: &Bundle) -> Result<()> {
        let Self { agent, present, system, .. } = self;
        let installed = present.wanted.apps.get(&app.name).context("it is not installed")?;
        let manifest = Manifest::new(installed.clone(), present.number);
        bundle.save_state(agent, &app.name, Some(manifest)).await?;
        for Database { provider, consumer } in databases {
            if provider.stopped {
                agent.runtime.control(provider, Job::Start).await?;
            }
            let file = bundle.dump(&provider.name);
            let dumped = agent.runtime.export(system, provider, Some(consumer), &file).await;
            if provider.stopped {
                agent.runtime.control(provider, Job::Stop).await?;
            }
            dumped?;
        }
        Ok(())
    }

    async fn read(
        &self,
        step: i64,
        place: &Place,
        without: &[&str],
        rigour: Rigour,
    ) -> Result<FilesId> {
        let meter = self.agent.meter(step);
        let report = |done, total| meter.report(done, total);
        Ok(self.repository.save_files(&place.folder, without, rigour, &report).await?)
    }

    async fn save(
        &self,
        step: i64,
        subject: &str,
        version: Option<String>,
        bundle: &Bundle,
        files: Option<FilesId>,
    ) -> Result<()> {
        let (folders, state, meter) =
            (self.agent.folders(), bundle.state(), self.agent.meter(step));
        let state_size = folders.size(&state, &[]).await?;
        let new = NewBackup { subject, version, state: &state, state_size, files };
        self.repository.save(new, &|done, total| meter.report(done, total)).await?;
        folders.delete(&bundle.0).await?;
        if subject != HOST {
            self.agent.note_time(subject, |record| &mut record.saved).await?;
        }
        Ok(())
    }

    /// Apps go on using it meanwhile.
    async fn save_shared(&self, step: i64) -> Result<()> {
        let place = Place::of(&self.agent.lock.dir, SHARED);
        let bundle = Bundle(place.scratch("backup"));
        self.ensure_present(SHARED, self.system.apps.values()).await?;
        place.reach()?;
        bundle.clear(&self.agent.folders()).await?;
        self.measure(SHARED, &place).await?;
        let files = self.read(step, &place, &[], Rigour::Live).await?;
        self.save(step, SHARED, None, &bundle, Some(files)).await
    }

    async fn save_host(&self, step: i64, is_complete: bool) -> Result<()> {
        let bundle = Bundle(Place::of(&self.agent.lock.dir, HOST).scratch("backup"));
        self.agent.describe_host(&bundle, self.present).await?;
        self.save(step, HOST, None, &bundle, None).await?;
        if is_complete {
            self.agent.note_time(HOST, |record| &mut record.saved).await?;
        }
        Ok(())
    }
}
