//! The folders that an app uses, each by its key: a path in the data folder, or an absolute one.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use bloud_catalog::{
    AppName, Host,
    system::{App, Binding},
};
use serde::{Deserialize, Serialize};

use crate::{nixos::NixOs, place::SHARED};

/// The host makes these anew at each boot.
const VOLATILE: [&str; 6] = ["/dev", "/proc", "/run", "/sys", "/tmp", "/var/run"];

/// Where a desktop mounts disks.
const REMOVABLE: &str = "/run/media";

/// The folder, in an app's own, of the volumes that only its images declare.
const IMAGE_VOLUMES: &str = "volumes";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Uses {
    pub(super) app: AppName,
    /// Its own folder, and the shared and host folders that it mounts.
    pub(super) roots: BTreeSet<PathBuf>,
    /// What it can write to in its own folder, but for caches.
    volumes: BTreeSet<PathBuf>,
    /// The file that says which version wrote its data.
    format: Option<PathBuf>,
    /// Each provider that it has an account at, with the name of its database there.
    pub(super) databases: BTreeSet<(AppName, String)>,
}

impl Uses {
    /// The proxy has none. It has to start whatever is missing, so that the owner can sign in.
    pub(super) fn of(host: &Host, app: &App) -> Option<Self> {
        let own = PathBuf::from(app.name.as_str());
        let (mut roots, mut volumes) = (BTreeSet::from([own.clone()]), BTreeSet::new());
        let caches = app.metadata.backup.caches.iter().map(|cache| own.join(cache.as_str()));
        let caches: Vec<_> = caches.collect();
        let defined = app.containers.iter().flat_map(|container| &container.mounts);
        let defined =
            defined.map(|it| (it.source.clone().into(), it.read_only, it.within.is_some()));
        let of_module = host.is_nixos.then(|| NixOs::mounts(&app.name)).into_iter().flatten();
        let of_module = of_module.map(|(source, read_only)| {
            let is_ours = source.starts_with(host.data_dir.as_str());
            (source, read_only, is_ours)
        });
        for (source, read_only, is_ours) in of_module.chain(defined) {
            match source.strip_prefix(host.data_dir.as_str()).ok().filter(|_| is_ours) {
                Some(key) if key.starts_with(SHARED) => drop(roots.insert(key.to_owned())),
                Some(key) => {
                    let is_cache = caches.iter().any(|cache| key.starts_with(cache));
                    if key.starts_with(&own) && !read_only && !is_cache {
                        volumes.insert(key.to_owned());
                    }
                }
                None if is_volatile(&source) || is_ours => {}
                None => drop(roots.insert(source)),
            }
        }
        let format = app.metadata.update.format.as_ref().and_then(|format| format.file.as_ref());
        let format = format.map(|file| own.join(file.as_str()));
        let database = |bound: &Binding| {
            Some((bound.provider.clone(), bound.account.as_ref()?.database.clone()))
        };
        let databases = app.bindings.iter().filter_map(database).collect();
        let uses = Self { app: app.name.clone(), roots, volumes, format, databases };
        (!app.metadata.provides.is_proxy()).then_some(uses)
    }

    /// An app that is not installed, of which only its folder is known.
    pub(super) fn of_folder(app: AppName) -> Self {
        let roots = BTreeSet::from([PathBuf::from(app.as_str())]);
        Self { app, roots, volumes: BTreeSet::new(), format: None, databases: BTreeSet::new() }
    }

    pub(super) fn own(&self) -> &Path {
        Path::new(self.app.as_str())
    }

    pub(super) fn image_volumes(&self) -> PathBuf {
        self.own().join(IMAGE_VOLUMES)
    }

    /// The keys that follow from its definition.
    pub(super) fn keys(&self) -> impl Iterator<Item = &PathBuf> {
        self.roots.iter().chain(&self.volumes).chain(&self.format)
    }

    pub(super) fn has_volumes(&self) -> bool {
        !self.volumes.is_empty()
    }

    pub(super) fn is_volume(&self, key: &Path) -> bool {
        self.volumes.contains(key) || key.parent() == Some(&self.image_volumes())
    }

    /// Whether the app would miss that folder.
    pub(super) fn touches(&self, key: &Path) -> bool {
        self.roots.iter().any(|root| key.starts_with(root) || root.starts_with(key))
    }
}

fn is_volatile(path: &Path) -> bool {
    path == "/"
        || (VOLATILE.iter().any(|root| path.starts_with(root)) && !path.starts_with(REMOVABLE))
}
