//! The user's folder of units, which Bloud shares with the owner's own.

use std::{
    collections::BTreeSet,
    env, fs,
    os::unix::fs::symlink,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use bloud_catalog::Host;
use bloud_nixgen::{is_unit_of, wanted_by};

use super::bus::Bus;
use super::files;
use crate::{
    data_dir::{if_present, names_in},
    deployment::Deployment,
    nixos::NixOs,
};

pub(super) struct UnitFiles<'a> {
    host: &'a Host,
    folder: PathBuf,
}

pub(crate) fn units_folder() -> Result<PathBuf> {
    let given = env::var_os("XDG_CONFIG_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let config = given.or_else(|| Some(env::home_dir()?.join(".config")));
    Ok(config.context("the user has no home folder")?.join("systemd/user"))
}

/// The inverse of [`unit_name`](bloud_catalog::system::unit_name).
pub(super) fn container_of(unit: &str) -> Option<&str> {
    unit.strip_prefix("podman-")?.strip_suffix(".service")
}

impl<'a> UnitFiles<'a> {
    pub(super) fn new(host: &'a Host) -> Result<Self> {
        Ok(Self { host, folder: units_folder()? })
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    fn is_ours(&self, unit: &str) -> bool {
        let text = fs::read_to_string(self.folder.join(unit));
        text.map_or_else(|_| self.is_linked(unit), |text| is_unit_of(self.host, &text))
    }

    /// Whether a unit is a link into the NixOS system, which need not have it any more.
    fn is_linked(&self, unit: &str) -> bool {
        fs::read_link(self.folder.join(unit)).is_ok_and(|target| target == NixOs::unit(unit))
    }

    /// The containers that Bloud has a unit for.
    pub(super) fn containers(&self) -> Result<Vec<String>> {
        let units = names_in(&self.folder)?;
        let ours =
            units.iter().filter_map(|unit| container_of(unit).filter(|_| self.is_ours(unit)));
        Ok(ours.map(str::to_owned).collect())
    }

    /// Refuses to replace a unit of the owner's, or to hide one in another of systemd's folders.
    pub(super) async fn check_names(&self, deployment: &Deployment, bus: &Bus) -> Result<()> {
        for (unit, _) in units(deployment).collect::<Vec<_>>() {
            if self.is_ours(unit) {
                continue;
            }
            let here = Some(self.folder.join(unit)).filter(|path| path.symlink_metadata().is_ok());
            if let Some(path) = here.or(bus.unit_file(unit).await?) {
                bail!(
                    "{} exists and was not made for this data folder; move it away first",
                    path.display()
                );
            }
        }
        Ok(())
    }

    pub(super) fn write(&self, deployment: &Deployment) -> Result<()> {
        for (unit, text) in units(deployment) {
            let path = self.folder.join(unit);
            if self.is_linked(unit) != self.host.is_nixos {
                if_present(fs::remove_file(&path))?;
            }
            if !self.host.is_nixos {
                files::write(&path, text)?;
            } else if !self.is_linked(unit) {
                fs::create_dir_all(&self.folder)?;
                symlink(NixOs::unit(unit), &path)
                    .with_context(|| format!("cannot make {}", path.display()))?;
                fs::File::open(&self.folder)?.sync_all()?;
            }
        }
        Ok(())
    }

    /// Replaces a link into the system with a copy, so that systemd still knows how to stop the unit.
    pub(super) fn detach(&self, unit: &str) -> Result<()> {
        let path = self.folder.join(unit);
        if let Some(text) = if_present(fs::read_to_string(&path))?.filter(|_| self.is_linked(unit))
        {
            let copy = path.with_extension("new");
            files::write(&copy, &text)?;
            fs::rename(copy, path)?;
        }
        Ok(())
    }

    /// Whether every unit and every link is as it should be.
    pub(super) fn are_written(&self, deployment: &Deployment) -> bool {
        let is_written = |(unit, text): (&String, &String)| {
            files::holds(&self.folder.join(unit), text)
                && self.is_linked(unit) == self.host.is_nixos
        };
        units(deployment).all(is_written)
            && links(deployment)
                .iter()
                .all(|(wants, unit)| self.folder.join(wants).join(unit).exists())
    }

    pub(super) fn delete(&self, unit: &str) -> Result<()> {
        if_present(fs::remove_file(self.folder.join(unit)))?;
        // It stays if the owner has put links of their own in it.
        drop(fs::remove_dir(self.folder.join(format!("{unit}.wants"))));
        Ok(())
    }

    /// Makes the links that start apps, and says whether any was missing.
    pub(super) fn enable(&self, deployment: &Deployment) -> Result<bool> {
        let mut changed = false;
        for (wants, unit) in links(deployment) {
            let link = self.folder.join(&wants).join(&unit);
            if link.symlink_metadata().is_err() {
                fs::create_dir_all(self.folder.join(&wants))?;
                symlink(format!("../{unit}"), &link)
                    .with_context(|| format!("cannot make {}", link.display()))?;
                fs::File::open(self.folder.join(&wants))?.sync_all()?;
                changed = true;
            }
        }
        Ok(changed)
    }

    /// Deletes the links to Bloud's units that the deployment does not have, and says whether there was any.
    pub(super) fn disable_others(&self, deployment: &Deployment) -> Result<bool> {
        let (wanted, mut changed) = (links(deployment), false);
        let is_managed = |name: &String| {
            let unit = name.strip_suffix(".wants");
            unit.is_some_and(|unit| unit == "default.target" || container_of(unit).is_some())
        };
        for wants in names_in(&self.folder)?.into_iter().filter(is_managed) {
            for unit in names_in(&self.folder.join(&wants))? {
                if !wanted.contains(&(wants.clone(), unit.clone())) && self.is_ours(&unit) {
                    fs::remove_file(self.folder.join(&wants).join(unit))?;
                    // A paused app must not start at the next boot, however soon that comes.
                    fs::File::open(self.folder.join(&wants))?.sync_all()?;
                    changed = true;
                }
            }
        }
        Ok(changed)
    }
}

fn units(deployment: &Deployment) -> impl Iterator<Item = (&String, &String)> {
    deployment.rendered.apps.values().flat_map(|files| &files.units)
}

/// Each link as its folder and its unit.
fn links(deployment: &Deployment) -> BTreeSet<(String, String)> {
    let mut links = BTreeSet::new();
    for app in deployment.system().apps.values() {
        links.extend(wanted_by(app).iter().map(|wanter| (format!("{wanter}.wants"), app.unit())));
    }
    links
}
