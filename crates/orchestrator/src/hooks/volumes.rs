//! Keeps what a container writes to the volumes that only its image names.
//!
//! They are unknown until the image is pulled. So this is settled before each start, and not in the
//! plan. What Podman has told once is remembered, so that a usual start does not call it.

use std::{
    fs,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use bloud_catalog::{
    Host,
    metadata::{ContainerPath, Image, Preparation},
    system::{App, Container, Mount},
};
use bloud_configurator::write_atomically;
use bloud_nixgen::{VOLUMES_FILE, digest, volumes_file};

use super::{preparation::make_sources, stamps::hand_to_unit};
use crate::podman::{self, Podman};

/// Makes the folders for the volumes of a container's image, and returns their mounts.
pub(super) async fn of_image(host: &Host, app: &App, container: &Container) -> Result<Vec<Mount>> {
    let declared = declared_by(host, &container.image).await?;
    let mounts = container.mounts_for(&host.app_dir(&app.name), &declared);
    make_sources(host, &mounts)?;
    Ok(mounts)
}

/// Tells a container's unit of those, and fills each folder that is to start as a copy.
pub(super) async fn fill(host: &Host, app: &App, container: &Container) -> Result<()> {
    let mounts = of_image(host, app, container).await?;
    hand_to_unit(&container.name, VOLUMES_FILE, &volumes_file(&mounts))?;
    copy_into(host, app, container, &[&container.mounts[..], &mounts].concat()).await
}

/// Gives each of these mounts that is to start as a copy, and is new, what the image has there.
pub(super) async fn copy_into(
    host: &Host,
    app: &App,
    container: &Container,
    mounts: &[Mount],
) -> Result<()> {
    for mount in mounts.iter().filter(|mount| mount.preparation == Preparation::Copy) {
        // In the app's folder, so that it goes wherever the half-filled volume does.
        let name = format!(".filling-{}", digest([container.name.as_str(), &mount.target]));
        let unfinished = Path::new(&host.app_dir(&app.name)).join(name);
        // An image may have nothing to put there, which need not be found out at each start.
        let last_fill = memory(host, &digest([mount.source.as_str()]));
        let is_new = |state: String| fs::read_to_string(&last_fill).ok() != Some(state);
        if unfinished.exists() || emptiness(container, mount).is_some_and(is_new) {
            let filled = Podman::new(host).fill_volume(container, mount, &unfinished).await;
            filled.with_context(|| format!("cannot fill {} from its image", mount.target))?;
            if let Some(state) = emptiness(container, mount) {
                write_atomically(&last_fill, state.as_bytes(), 0o600)?;
            }
        }
    }
    Ok(())
}

/// For an empty folder, a text that differs once the folder or the container's image is another.
fn emptiness(container: &Container, mount: &Mount) -> Option<String> {
    let is_empty = fs::read_dir(&mount.source).ok()?.next().is_none();
    let folder = fs::metadata(&mount.source).ok().filter(|_| is_empty)?;
    Some(format!("{} {}.{}", container.image, folder.ctime(), folder.ctime_nsec()))
}

async fn declared_by(host: &Host, image: &Image) -> Result<Vec<ContainerPath>> {
    if *image == Image::of_module() {
        return Ok(Vec::new());
    }
    // By its id, as a name passes to another image whenever the owner pulls it anew.
    let known = podman::image_id(image).and_then(|id| fs::read_to_string(memory(host, &id)).ok());
    if let Some(Ok(paths)) = known.map(|text| text.lines().map(str::parse).collect()) {
        return Ok(paths);
    }
    let (id, paths) = Podman::new(host).volumes_of(image).await?;
    let lines: Vec<_> = paths.iter().map(ContainerPath::as_str).collect();
    // On a full disk, Podman is asked again next time.
    drop(write_atomically(&memory(host, &id), lines.join("\n").as_bytes(), 0o600));
    Ok(paths)
}

/// A file that only saves calls of Podman, and may be deleted.
fn memory(host: &Host, name: &str) -> PathBuf {
    Path::new(&host.agent_dir()).join("volumes").join(name)
}
