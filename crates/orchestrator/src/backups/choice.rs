//! Finds the backups that a request means, and reads what they are of.

use std::collections::BTreeSet;

use bloud_backup::{Backup, Repository};
use bloud_catalog::{AppName, Installed, Wanted, system::System};
use serde::de::DeserializeOwned;

use super::host;
use crate::{
    Agent, Error, Request,
    agent::Present,
    bundle::{self, Manifest},
    formats::{APP_MANIFEST, HOST_MANIFEST},
    place::{HOST, Place, SHARED},
    transfer::Recovery,
};

/// A repository's backups, newest first.
pub(super) struct Archive {
    pub(super) repository: Repository,
    backups: Vec<Backup>,
}

impl Archive {
    pub(super) fn newest(&self, subject: &str) -> Option<&Backup> {
        self.backups.iter().find(|backup| backup.subject == subject)
    }

    /// The backup with that id, or else the newest.
    pub(super) fn find(&self, subject: &str, id: Option<&str>) -> Result<&Backup, Error> {
        let name = if subject == HOST { "the host" } else { subject };
        let Some(id) = id.map(|id| id.trim().to_ascii_lowercase()) else {
            let absent = || Error::NotFound(format!("there is no backup of {name}"));
            return self.newest(subject).ok_or_else(absent);
        };
        let mut found = self.backups.iter().filter(|backup| backup.id.starts_with(&id));
        match (found.next(), found.next()) {
            (Some(backup), None) if backup.subject == subject => Ok(backup),
            (Some(backup), None) => Err(Error::Invalid(format!(
                "the backup {id} is of {}, not of {name}",
                backup.subject
            ))),
            (Some(_), Some(_)) => {
                Err(Error::Invalid(format!("several backups' ids begin with `{id}`")))
            }
            (None, _) => Err(Error::NotFound(format!("there is no backup {id}"))),
        }
    }

    /// What a backup is of: an app, or for the host all that was wanted.
    async fn read<T: DeserializeOwned>(&self, backup: &Backup) -> Result<T, Error> {
        let (file, format) = match backup.subject.as_str() {
            HOST => (host::MANIFEST, HOST_MANIFEST),
            _ => (bundle::MANIFEST, APP_MANIFEST),
        };
        let manifest = async {
            format.parse::<Manifest<T>>(self.repository.read(&backup.id, file).await?.as_bytes())
        };
        let refusal = |error| {
            Error::Refused(format!("cannot read the backup of {}: {error:#}", backup.subject))
        };
        Ok(manifest.await.map_err(refusal)?.subject)
    }

    /// Adds an app's backup to a recovery.
    async fn add(
        &self,
        recovery: &mut Recovery,
        app: &AppName,
        backup: &Backup,
    ) -> Result<(), Error> {
        let installed: Installed = self.read(backup).await?;
        if installed.metadata.name != *app {
            return Err(Error::Refused(format!("the backup of {app} holds another app")));
        }
        recovery.apps.push(installed);
        recovery.backups.insert(app.clone(), backup.clone());
        Ok(())
    }

    /// A new machine may have backed itself up, empty, before it was restored.
    async fn newest_host_with_apps(&self) -> Result<(&Backup, Wanted), Error> {
        let mut newest = None;
        for backup in self.backups.iter().filter(|backup| backup.subject == HOST) {
            let wanted: Wanted = self.read(backup).await?;
            if !is_empty(&wanted) {
                return Ok((backup, wanted));
            }
            newest.get_or_insert((backup, wanted));
        }
        newest.ok_or_else(|| Error::NotFound("there is no backup of the host".to_owned()))
    }
}

fn is_empty(wanted: &Wanted) -> bool {
    wanted.apps.values().all(|app| app.metadata.essential)
}

impl Agent {
    pub(super) async fn archive(&self) -> Result<Archive, Error> {
        let none = || Error::NotFound("no backup has been made yet".to_owned());
        let (repository, backups) = self.open_repository().await?.ok_or_else(none)?;
        Ok(Archive { repository, backups })
    }

    /// What restoring these apps, or with none the whole host, would bring back.
    pub(crate) async fn find_recovery(
        &self,
        request: &Request,
        present: &Present,
    ) -> Result<Recovery, Error> {
        let (apps, id) = (&request.apps, request.snapshot.as_deref());
        if apps.is_empty() {
            return self.find_host(id, &request.without, present).await;
        }
        let (archive, mut recovery) = (self.archive().await?, Recovery::default());
        // A provider's own backup holds no data: it starts empty, and each consumer brings its own.
        let system = System::resolve(&present.wanted).map_err(anyhow::Error::from)?;
        let providers =
            apps.iter().filter_map(|app| system.apps.get(app)).filter(|app| self.exports(app));
        let consumers =
            providers.flat_map(|provider| &provider.consumers).map(|consumer| &consumer.app);
        for app in apps.iter().chain(consumers).collect::<BTreeSet<_>>() {
            let backup = archive.find(app.as_str(), id.filter(|_| apps.contains(app)))?;
            archive.add(&mut recovery, app, backup).await?;
        }
        for app in &mut recovery.apps {
            // Only a start shows that it worked.
            app.stopped = false;
        }
        self.note_kept_data(&mut recovery, present);
        Ok(recovery)
    }

    async fn find_host(
        &self,
        id: Option<&str>,
        without: &[AppName],
        present: &Present,
    ) -> Result<Recovery, Error> {
        if !is_empty(&present.wanted) {
            let message = "a whole host is restored only where no app is installed; name the apps";
            return Err(Error::Refused(message.to_owned()));
        }
        let mut archive = self.archive().await?;
        let (backup, wanted) = if id.is_some() {
            let backup = archive.find(HOST, id)?.clone();
            archive.backups.retain(|other| other.time <= backup.time);
            let wanted = archive.read(&backup).await?;
            (backup, wanted)
        } else {
            let (backup, wanted) = archive.newest_host_with_apps().await?;
            // The newer backups of what every host has may be the empty machine's too.
            let (backup, is_essential) =
                (backup.clone(), |app: &str| present.wanted.apps.contains_key(app));
            archive.backups.retain(|other| {
                other.time <= backup.time
                    || !(other.subject == SHARED || is_essential(&other.subject))
            });
            (backup, wanted)
        };
        if let Some(stranger) = without.iter().find(|app| !wanted.apps.contains_key(*app)) {
            return Err(Error::Invalid(format!("that host had no {stranger} to leave out")));
        }
        let mut recovery = Recovery {
            shared: archive.newest(SHARED).cloned(),
            host: Some((backup, wanted.host.address)),
            ..Recovery::default()
        };
        for app in wanted.apps.keys().filter(|app| !without.contains(app)) {
            match archive.newest(app.as_str()) {
                Some(backup) => archive.add(&mut recovery, app, backup).await?,
                None => recovery.notes.push(format!("{app} has no backup, and is left out")),
            }
        }
        self.note_kept_data(&mut recovery, present);
        Ok(recovery)
    }

    /// Uninstalled apps get no backups, and their databases are in the folder that is set aside.
    fn note_kept_data(&self, recovery: &mut Recovery, present: &Present) {
        for (app, record) in
            present.records.iter().filter(|(app, _)| !recovery.backups.contains_key(*app))
        {
            for provider in
                recovery.apps.iter().filter(|provider| self.account(provider, record).is_some())
            {
                let name = &provider.metadata.name;
                let place = Place::of(&self.lock.dir, name.as_str()).work;
                recovery.notes.push(format!(
                    "what {app} left in {name} stays behind, in {}",
                    place.display()
                ));
            }
        }
    }
}
