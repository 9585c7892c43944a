//! What a plan says about data that is missing, and the owner's choice to go on without it.

use std::{collections::BTreeSet, fs, path::Path};

use anyhow::{Context, Result};
use bloud_catalog::{
    AppName, Plan,
    system::{SecretName, System},
};
use bloud_configurator::{Holding, Resource};

use super::{
    Locations, Missing,
    folder::{Absence, Folder},
    uses::Uses,
    waiting::{look, missing},
};
use crate::{Agent, State, bundle::Database, hooks::starter, place::SHARED, runtime::Job};

impl Agent {
    /// Blocks a plan that counts on data of these apps which is missing.
    pub(crate) async fn require_data(&self, plan: &mut Plan, apps: &[AppName]) -> Result<()> {
        let target = plan.target().filter(|_| !apps.is_empty());
        let Some(Ok(system)) = target.map(System::resolve) else { return Ok(()) };
        self.put_back_secrets(&system)?;
        let apps = apps.iter().filter_map(|app| system.apps.get(app));
        for missing in missing(&self.lock.dir, &system, apps.clone()).await? {
            let user = missing.users.get(&missing.app).or(missing.users.first());
            let otherwise = user.map(|app| format!(", or give it up by `bloud accept-data {app}`"));
            let advice = format!("bring it back{}", otherwise.unwrap_or_default());
            plan.block(missing.app.clone(), format!("{missing}; {advice}"));
        }
        for app in apps {
            if let Some(reason) = self.lost_secret(&system, app) {
                plan.block(app.name.clone(), reason);
            }
        }
        Ok(())
    }

    /// Those of the apps whose folder is a link to a disk that is away.
    pub(crate) async fn displaced(&self, plan: &Plan, apps: &[AppName]) -> Result<Vec<Missing>> {
        let Some(Ok(system)) = plan.target().map(System::resolve) else { return Ok(Vec::new()) };
        let apps = apps.iter().filter_map(|app| system.apps.get(app));
        let mut missing = missing(&self.lock.dir, &system, apps).await?;
        missing.retain(|missing| {
            let link = self.lock.dir.path().join(missing.app.as_str());
            missing.key == *missing.app.as_str()
                && link.is_symlink()
                && (missing.absence.mount().is_some() || !link.exists())
        });
        Ok(missing)
    }

    /// The folders and the secrets that an app lacks, whether it is installed or has left data.
    async fn losses(
        &self,
        system: &System,
        name: &AppName,
    ) -> Result<(Vec<Missing>, BTreeSet<SecretName>)> {
        let dir = &self.lock.dir;
        if let Some(app) = system.apps.get(name) {
            return Ok((missing(dir, system, [app]).await?, dir.secrets().lost(system, app)?));
        }
        let uses = Locations::load(dir)?.apps.remove(name);
        let uses = uses.unwrap_or_else(|| Uses::of_folder(name.clone()));
        let record = self.present().await?.records.remove(name);
        let keys = record.iter().flat_map(|record| record.metadata.secrets.keys());
        let secrets = keys.map(|key| SecretName::declared(name, key)).collect();
        Ok((look(dir.clone(), vec![uses]).await?, dir.secrets().lost_of(secrets)?))
    }

    /// Says what these apps will go without, and which others with them.
    pub(crate) async fn plan_acceptance(&self, plan: &mut Plan, apps: &[AppName]) -> Result<()> {
        let Some(Ok(system)) = plan.target().map(System::resolve) else { return Ok(()) };
        for app in apps {
            let (missing, lost) = self.losses(&system, app).await?;
            if missing.is_empty() && lost.is_empty() {
                plan.block(app.clone(), format!("no data of {app} is missing"));
            }
            let consumers = system.apps.get(app).into_iter().flat_map(|app| &app.consumers);
            let tenants = consumers.filter(|consumer| consumer.account.is_some());
            for tenant in tenants.filter(|_| missing.iter().any(Missing::is_own)) {
                plan.notes.push(format!("{} loses what it kept in {app}", tenant.app));
            }
            for missing in missing {
                if matches!(missing.absence, Absence::Silent(_)) {
                    plan.block(app.clone(), format!("{missing}; unmount it first"));
                } else if missing.key.is_absolute() && !missing.key.exists() {
                    let advice = "Bloud makes no folder of the host's, so make it first";
                    plan.block(app.clone(), format!("{missing}; {advice}"));
                } else {
                    plan.notes.push(format!("{missing}; it goes on without what was there"));
                }
                for other in missing.users.iter().filter(|user| !apps.contains(user)) {
                    plan.notes
                        .push(format!("{other} uses that folder too, and goes on without it"));
                }
            }
            for name in lost {
                if name.app() == SecretName::proxy_token().app() {
                    let advice = "enter the DNS credentials again with `bloud address`";
                    plan.block(app.clone(), format!("the secret {name} is lost; {advice}"));
                } else {
                    let risk = "what was protected with the old one may no longer open";
                    plan.notes.push(format!("the lost secret {name} is made anew, and {risk}"));
                }
            }
        }
        let later =
            "later backups are of the data as it is then, and in time replace the present ones";
        plan.notes.push(later.to_owned());
        Ok(())
    }

    /// Takes what an app's folders hold now for its data.
    pub(crate) async fn accept_data(&self, system: &System, app: &AppName) -> Result<()> {
        let (dir, (missing, lost)) = (&self.lock.dir, self.losses(system, app).await?);
        dir.secrets().give_up(&lost)?;
        if missing.iter().any(|missing| missing.is_own() && missing.is_folder()) {
            starter::begin(dir, app)?;
            if system.apps.get(app).is_some_and(|app| self.exports(app)) {
                Holding::forget_all(&dir.path().join(app.as_str()))?;
            }
        }
        if missing.iter().any(Missing::is_own) {
            for memory in [dir.memory(app), dir.program_memory(app)] {
                Resource::forget_writes(&memory)?;
            }
        }
        let mut locations = Locations::load(dir)?;
        for Missing { key, absence, .. } in &missing {
            if let Absence::Dropped { provider, database } = absence {
                dir.holding(provider, database).forget()?;
                continue;
            }
            if key == app.as_str() || key == SHARED {
                unlink_if_dangling(&dir.path().join(key))?;
            }
            locations.folders.retain(|known, _| !known.starts_with(key));
            // A folder of the host's that is on record needs no disk that the host names for it.
            let of_host = key.is_absolute().then(|| Folder::at(key)).flatten();
            locations.folders.extend(of_host.map(|folder| (key.clone(), folder)));
        }
        locations.save(dir)?;
        // A provider makes what it has no note of. Asking each lets this step be taken again.
        for Database { provider, .. } in self.databases(system, app) {
            if self.runtime.state(&provider.name).await? == State::Running {
                self.runtime.control(provider, Job::Reload).await?;
            }
        }
        Ok(())
    }
}

fn unlink_if_dangling(link: &Path) -> Result<()> {
    if link.is_symlink() && !link.exists() {
        fs::remove_file(link).with_context(|| format!("cannot delete {}", link.display()))?;
    }
    Ok(())
}
