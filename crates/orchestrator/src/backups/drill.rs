//! Drills: a backup is restored into a scratch folder, started apart from everything, and deleted.

use anyhow::{Context, Result, anyhow};
use bloud_backup::Backup;
use bloud_catalog::{AppName, Planner, system::System};
use bloud_store::Failure;

use super::{choice::Archive, host};
use crate::{
    Agent, DataDir,
    agent::Present,
    bundle::Bundle,
    data_dir::create_private,
    place::{DRILL, HOST, Place},
    recorder::Recorder,
    run::all_of,
    runtime::Drill,
};

impl Agent {
    /// Proves a backup of each given app, or with none the newest of each that people use, and
    /// that the accounts can be read.
    pub(crate) async fn drill(
        &self,
        recorder: &Recorder<'_>,
        apps: &[AppName],
        id: Option<&str>,
        present: &Present,
    ) -> Result<(), Failure> {
        let open = async |_| {
            let archive = self.archive().await?;
            let used = present.wanted.apps.iter().filter(|(_, app)| !app.metadata.is_system);
            let backups = if apps.is_empty() {
                let subjects = used.map(|(app, _)| app.as_str()).chain([HOST]);
                subjects.filter_map(|subject| archive.newest(subject).cloned()).collect()
            } else {
                let find = |app: &AppName| archive.find(app.as_str(), id).cloned();
                apps.iter().map(find).collect::<Result<Vec<_>, _>>()?
            };
            Ok((archive, backups))
        };
        let (archive, backups) = recorder.step("open", None, open).await?;
        let mut failures = Vec::new();
        for backup in &backups {
            let scratch = Place::of(&self.lock.dir, &backup.subject).scratch(DRILL);
            let prove = async |step| {
                let proven =
                    self.prove(&archive, step, backup, &Bundle(scratch.clone()), present).await;
                proven.and(self.folders().delete(&scratch).await)?;
                self.note_time(&backup.subject, |record| &mut record.proven).await
            };
            failures.extend(recorder.once("drill", Some(&backup.subject), prove).await.err());
        }
        all_of(failures)
    }

    async fn prove(
        &self,
        archive: &Archive,
        step: i64,
        backup: &Backup,
        bundle: &Bundle,
        present: &Present,
    ) -> Result<()> {
        if backup.subject == HOST {
            self.fetch_from(&archive.repository, step, backup, bundle).await?;
            return host::accounts(bundle).map(drop);
        }
        self.runtime.end_drill().await?;
        Place::of(&self.lock.dir, &backup.subject).reach()?;
        self.fetch_from(&archive.repository, step, backup, bundle).await?;
        let mut installed = bundle.manifest().context("cannot read the backup")?.subject;
        let app = installed.metadata.name.clone();
        installed.stopped = false;

        // The host as a restore would leave it, in a data folder of its own.
        let (dir, catalog) = (DataDir::new(&bundle.0.join("host"))?, self.catalog());
        let planner = Planner::new(&catalog, &present.wanted).with_records(&present.records);
        let plan = planner.recover(&[installed], None);
        let mut wanted =
            plan.target().ok_or_else(|| anyhow!(plan.objections().join("; ")))?.clone();
        wanted.host.data_dir = dir.path().try_into()?;
        create_private(dir.path())?;
        self.folders().rename(&bundle.files(), &dir.path().join(app.as_str())).await?;
        bundle.install_state(&self.folders(), &dir, &app).await?;

        let system = System::resolve(&wanted)?;
        let providers = self.databases(&system, &app).into_iter().map(|database| database.provider);
        let dumps =
            providers.clone().map(|provider| (provider.name.clone(), bundle.dump(&provider.name)));
        let dumps = dumps.collect();
        for container in providers.chain(system.apps.get(&app)).flat_map(|app| &app.containers) {
            if !self.runtime.has_image(&container.image).await? {
                self.pull(step, &container.image).await?;
            }
        }
        let outcome = self.runtime.drill(&Drill { dir, wanted, app, dumps }).await;
        outcome.and(self.runtime.end_drill().await)
    }
}
