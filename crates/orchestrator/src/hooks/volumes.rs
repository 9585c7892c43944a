//! Keeps what a container writes to the volumes that only its image names.
//!
//! They are unknown until the image is pulled. So this is settled before each start, and not in the plan.

use anyhow::{Context, Result};
use bloud_catalog::{
    Host,
    system::{App, Container, Mount},
};
use bloud_configurator::write_atomically;
use bloud_nixgen::{VOLUMES_FILE, volumes_file};

use super::{preparation::make_sources, stamps::runtime_folder};
use crate::podman::Podman;

/// Makes the folders for a container's `keepImageVolumes`, and returns their mounts.
pub(super) async fn of_image(host: &Host, app: &App, container: &Container) -> Result<Vec<Mount>> {
    if !container.declared.keep_image_volumes {
        return Ok(Vec::new());
    }
    let declared = Podman::new(host).volumes_of(&container.image).await?;
    let mounts = container.mounts_for(&host.app_dir(&app.name), &declared);
    make_sources(host, &mounts)?;
    Ok(mounts)
}

/// Tells a container's unit of those, and fills each folder that is to start as a copy.
pub(super) async fn fill(host: &Host, app: &App, container: &Container) -> Result<()> {
    let mounts = of_image(host, app, container).await?;
    if container.declared.keep_image_volumes {
        let path = runtime_folder(&container.name).join(VOLUMES_FILE);
        write_atomically(&path, volumes_file(&mounts).as_bytes(), 0o600)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    let mut container = container.clone();
    container.mounts.extend(mounts);
    Podman::new(host).fill_volumes(&container).await
}
