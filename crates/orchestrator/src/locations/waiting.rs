//! The agent's part: it keeps the record, tells the owner what apps wait for, and starts them.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

use anyhow::Result;
use bloud_catalog::{
    AppName,
    system::{App, System},
};
use futures_util::future::join_all;
use tokio::{
    task::spawn_blocking,
    time::{sleep, timeout},
};

use super::{Locations, Missing, file, uses::Uses};
use crate::{Agent, Alert, DataDir, State, Verdict, data_dir::names_in, runtime::Job};

/// How often the folders are looked at, and how often while an app waits for one.
const ROUND: Duration = Duration::from_mins(1);
const WHILE_WAITING: Duration = Duration::from_secs(2);

fn uses<'s>(system: &System, apps: impl IntoIterator<Item = &'s App>) -> Vec<Uses> {
    apps.into_iter().filter_map(|app| Uses::of(&system.host, app)).collect()
}

/// What these apps lack. A disk on the network can take long to answer, so it is asked elsewhere.
pub(crate) async fn missing<'s>(
    dir: &DataDir,
    system: &System,
    apps: impl IntoIterator<Item = &'s App>,
) -> Result<Vec<Missing>> {
    look(dir.clone(), uses(system, apps)).await
}

pub(super) async fn look(dir: DataDir, apps: Vec<Uses>) -> Result<Vec<Missing>> {
    if apps.is_empty() {
        return Ok(Vec::new());
    }
    spawn_blocking(move || Locations::load(&dir)?.missing(&dir, &apps)).await?
}

/// One alert for each disk that is away, and one for each app that lacks anything else.
pub(crate) async fn alerts(dir: &DataDir, system: &System) -> Result<Vec<Alert>> {
    let mut causes: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let mut apps = uses(system, system.apps.values());
    let links = names_in(dir.path())?.into_iter().filter(|name| dir.path().join(name).is_symlink());
    let others = links.filter(|name| !system.apps.contains_key(name.as_str()));
    apps.extend(others.filter_map(|name| name.parse().ok()).map(Uses::of_folder));
    for missing in look(dir.clone(), apps).await? {
        let is_link = missing.is_folder()
            && missing.key.iter().count() == 1
            && dir.path().join(&missing.key).is_symlink();
        let disk = missing.absence.mount().or(is_link.then_some(&missing.place));
        let headline = if let Some(disk) = disk {
            let place = bloud_nixgen::digest([&*disk.to_string_lossy()]);
            let id = format!("disk-missing-{}", place.get(..8).unwrap_or_default());
            (id, "A disk is missing".to_owned(), "mount the disk")
        } else {
            let title = format!("Data of {} is missing", missing.app);
            (format!("data-missing-{}", missing.app), title, "put the folder back")
        };
        causes.entry(headline).or_default().push(missing);
    }
    let alert = |((id, title, first), all): ((_, _, &str), Vec<Missing>)| {
        let names = |all: &mut dyn Iterator<Item = &Missing>| {
            Vec::from_iter(all.map(|it| it.app.as_str()).collect::<BTreeSet<_>>()).join(" ")
        };
        let (apps, owners) =
            (names(&mut all.iter()), names(&mut all.iter().filter(|it| it.is_own())));
        let restore = (!owners.is_empty())
            .then(|| format!("restore a backup by `bloud backup restore {owners}`, or "));
        let first = all.iter().any(Missing::is_folder).then(|| {
            format!("{first}, and whatever waits for it starts by itself. If it is lost for good, ")
        });
        let remedy = format!(
            "{}{}go on with what is there now by `bloud accept-data {apps}`",
            first.unwrap_or_default(),
            restore.unwrap_or_default()
        );
        let message = all.iter().map(Missing::to_string).collect::<Vec<_>>().join("; ");
        Alert { id, verdict: Verdict::Failed, title, message, remedy }
    };
    Ok(causes.into_iter().map(alert).collect())
}

impl Agent {
    /// Brings the record up to what these apps have now, and to what some have just had backed up.
    pub(crate) async fn remember_locations(
        &self,
        system: &System,
        backed_up: &[AppName],
    ) -> Result<()> {
        let records = self.store.app_records().await?.into_keys();
        let kept = records.filter(|app| !system.apps.contains_key(app.as_str()));
        let kept: BTreeSet<AppName> = kept.filter_map(|app| app.parse().ok()).collect();
        let (dir, apps) = (self.lock.dir.clone(), uses(system, system.apps.values()));
        let (listen, backed_up) = (system.host.listen, backed_up.to_vec());
        let remember = move || {
            dir.remember(listen)?;
            let known = Locations::load(&dir)?;
            let renewed = known.renewed(&dir, &apps, &kept, &backed_up)?;
            if renewed == known && file(&dir).exists() { Ok(()) } else { renewed.save(&dir) }
        };
        spawn_blocking(remember).await?
    }

    /// The folder or the secret that an app cannot start without, if it lacks one.
    pub(crate) async fn awaited_data(&self, system: &System, app: &App) -> Option<String> {
        let missing = missing(&self.lock.dir, system, [app]).await.ok()?;
        missing.first().map(Missing::to_string).or_else(|| self.lost_secret(system, app))
    }

    /// Keeps the record current, and starts the apps whose data has come. It never returns.
    pub(crate) async fn follow_locations(&self) {
        self.wait_until_equipped().await;
        loop {
            let is_waiting = self.visit_locations().await.unwrap_or_else(|error| {
                tracing::warn!("cannot look at the apps' folders: {error:#}");
                false
            });
            sleep(if is_waiting { WHILE_WAITING } else { ROUND }).await;
        }
    }

    /// Returns whether an app waits for a folder.
    pub(crate) async fn visit_locations(&self) -> Result<bool> {
        let live = self.live.borrow().clone();
        let system = live.system();
        let meant_to_run = || system.apps.values().filter(|app| !app.stopped);
        // Before the turn is taken, so that a disk which hangs does not hold up the queue.
        let missing = missing(&self.lock.dir, system, meant_to_run()).await?;
        let turn = self.upkeep.turn.lock().await;
        if !self.store.is_idle().await? || !Arc::ptr_eq(&live, &self.live.borrow()) {
            // Whatever is missing may have come meanwhile.
            return Ok(meant_to_run().any(|app| self.runtime.last_failure(&app.name).is_some()));
        }
        self.remember_locations(system, &[]).await?;
        self.mend_secrets(system)?;
        drop(turn);

        let is_ready = |app: &&App| missing.iter().all(|missing| missing.app != app.name);
        join_all(meant_to_run().filter(is_ready).map(|app| self.start_if_stranded(app))).await;
        Ok(!missing.is_empty())
    }

    /// systemd starts a failed container again, but not the main one that was waiting for it.
    async fn start_if_stranded(&self, app: &App) {
        if self.runtime.last_failure(&app.name).is_some()
            && self.runtime.state(&app.name).await.is_ok_and(|state| state == State::Stopped)
            // The start goes on without anybody waiting for it.
            && let Ok(Err(error)) = timeout(WHILE_WAITING, self.runtime.control(app, Job::Start)).await
        {
            tracing::warn!("cannot start {}: {error:#}", app.name);
        }
    }
}
