//! Keeps the volumes of a container that a NixOS module runs, and that Bloud knows only from that.

use anyhow::{Context, Result};
use bloud_catalog::{
    AppName,
    metadata::{Image, UserNamespace},
    system::Mount,
};

use super::{Hooks, StampBook, volumes};
use crate::{locations::ensure_present, moving::ensure_at_rest};

/// What a module's unit says of the container that it is about to run.
#[derive(Debug)]
pub struct ModuleContainer {
    /// Its name: the app's, or one that begins with the app's.
    pub name: String,
    /// Its image.
    pub image: Image,
    /// Its user mapping.
    pub userns: UserNamespace,
    /// The paths in it that the module mounts something at.
    pub mounted: Vec<String>,
}

impl Hooks {
    /// Gives the other volumes of its image folders in the app's, and returns Podman's arguments
    /// for them.
    pub async fn keep_volumes(&self, name: &AppName, of: ModuleContainer) -> Result<Vec<String>> {
        let (system, app) = self.load(name)?;
        let mut container = app.main().with_context(|| format!("{name} has no container"))?.clone();
        if of.name != container.name {
            let key = of.name.to_ascii_lowercase().replace(['_', '.'], "-");
            container.key = Some(key.parse()?);
        }
        let mount = |target| {
            let mut mount = Mount::inside("", "");
            mount.target = target;
            mount
        };
        container.mounts = of.mounted.into_iter().map(mount).collect();
        (container.name, container.image, container.userns) = (of.name, of.image, of.userns);
        // The module gives its container none of these.
        container.user = None;
        container.environment.clear();
        container.declared.tmpfs.clear();

        let keep = async {
            ensure_at_rest(&self.dir, name)?;
            ensure_present(&self.dir, &system.host, &app)?;
            let mounts = volumes::of_image(&system.host, &app, &container).await?;
            volumes::copy_into(&system.host, &app, &container, &mounts).await?;
            Ok(mounts.iter().map(bloud_nixgen::volume_argument).collect())
        };
        StampBook::of(name).note(keep.await)
    }
}
