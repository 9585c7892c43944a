//! What a plan says about data that is missing, and the owner's choice to go on without it.

use std::{fs, path::Path};

use anyhow::{Context, Result};
use bloud_catalog::{AppName, Plan, system::System};
use bloud_configurator::Resource;

use super::{
    Locations, Missing,
    folder::{Absence, Folder},
    waiting::missing,
};
use crate::{Agent, disks::ensure_mounted, hooks::starter, place::SHARED};

impl Agent {
    /// Blocks a plan that counts on data of these apps which is missing.
    pub(crate) async fn require_data(&self, plan: &mut Plan, apps: &[AppName]) -> Result<()> {
        let target = plan.target().filter(|_| !apps.is_empty());
        let Some(Ok(system)) = target.map(System::resolve) else { return Ok(()) };
        self.put_back_secrets(&system)?;
        for app in apps.iter().filter_map(|app| system.apps.get(app)) {
            if let Some(reason) = self.awaited_data(&system, app).await {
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
            let is_away = missing.absence.mount().is_some() || !link.exists();
            missing.key == *missing.app.as_str() && link.is_symlink() && is_away
        });
        Ok(missing)
    }

    /// Says what these apps will go without.
    pub(crate) async fn plan_acceptance(&self, plan: &mut Plan, apps: &[AppName]) -> Result<()> {
        let Some(Ok(system)) = plan.target().map(System::resolve) else { return Ok(()) };
        for name in apps {
            let Some(app) = system.apps.get(name) else {
                if let Err(error) = ensure_mounted(&self.lock.dir.path().join(name.as_str())) {
                    plan.notes.push(format!("{name} gives up its disk, though {error}"));
                } else {
                    plan.block(name.clone(), format!("{name} is not installed"));
                }
                continue;
            };
            let missing = missing(&self.lock.dir, &system, [app]).await?;
            let lost = self.lock.dir.secrets().lost(&system, app)?;
            if missing.is_empty() && lost.is_empty() {
                plan.block(app.name.clone(), format!("no data of {} is missing", app.name));
            }
            let tenants = app.consumers.iter().filter(|consumer| consumer.account.is_some());
            for tenant in tenants.filter(|_| missing.iter().any(Missing::is_own)) {
                plan.notes.push(format!("{} loses what it kept in {name}", tenant.app));
            }
            for missing in missing {
                if matches!(missing.absence, Absence::Silent(_)) {
                    plan.block(app.name.clone(), format!("{missing}; unmount it first"));
                } else if missing.key.is_absolute() && !missing.key.exists() {
                    let advice = "Bloud makes no folder of the host's, so make it first";
                    plan.block(app.name.clone(), format!("{missing}; {advice}"));
                } else {
                    plan.notes.push(format!("{missing}; it goes on without what was there"));
                }
            }
            for name in lost {
                if name.app() == &app.name || system.apps.contains_key(name.app()) {
                    let risk = "what was protected with the old one may no longer open";
                    plan.notes.push(format!("the lost secret {name} is made anew, and {risk}"));
                } else {
                    let advice = "enter the DNS credentials again with `bloud address`";
                    plan.block(app.name.clone(), format!("the secret {name} is lost; {advice}"));
                }
            }
        }
        plan.notes.push(
            "later backups are of the data as it is then, and in time replace the \
                         present ones"
                .to_owned(),
        );
        Ok(())
    }

    /// Takes what an app's folders hold now for its data.
    pub(crate) async fn accept_data(&self, system: &System, app: &AppName) -> Result<()> {
        let dir = &self.lock.dir;
        let Some(app) = system.apps.get(app) else {
            unlink_if_dangling(&dir.path().join(app.as_str()))?;
            return Locations::forget(dir, app.as_str());
        };
        dir.secrets().give_up(&dir.secrets().lost(system, app)?)?;
        let missing = missing(dir, system, [app]).await?;
        if missing.iter().any(Missing::is_own) {
            starter::begin(dir, &app.name)?;
            for memory in [dir.memory(&app.name), dir.program_memory(&app.name)] {
                Resource::forget_writes(&memory)?;
            }
        }
        let mut locations = Locations::load(dir)?;
        for Missing { key, .. } in &missing {
            if key == app.name.as_str() || key == SHARED {
                unlink_if_dangling(&dir.path().join(key))?;
            }
            locations.folders.retain(|known, _| !known.starts_with(key));
            // A folder of the host's that is on record needs no disk that the host names for it.
            let of_host = Folder::at(key).filter(|_| key.is_absolute());
            locations.folders.extend(of_host.map(|folder| (key.clone(), folder)));
        }
        locations.save(dir)
    }
}

fn unlink_if_dangling(link: &Path) -> Result<()> {
    if link.is_symlink() && !link.exists() {
        fs::remove_file(link).with_context(|| format!("cannot delete {}", link.display()))?;
    }
    Ok(())
}
