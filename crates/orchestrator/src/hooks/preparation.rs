//! The folders and networks that containers need.

use std::{
    collections::BTreeSet,
    fs::{self, Permissions},
    io,
    os::unix::fs::PermissionsExt,
    path::Path,
};

use anyhow::{Context, Result, ensure};
use bloud_catalog::{
    Host,
    metadata::Preparation,
    system::{App, Container, Mount},
};
use rustix::fs::{Mode, OFlags};

use super::{Admission, Stamp, StampBook};
use crate::{
    DataDir, data_dir::create_private, disks::ensure_mounted, locations::ensure_present,
    moving::ensure_at_rest, podman::Podman, upkeep::Reserve,
};

pub(super) async fn prepare(dir: &DataDir, host: &Host, app: &App) -> Result<()> {
    ensure_at_rest(dir, &app.name)?;
    ensure_present(dir, host, app)?;
    // Without it nobody can sign in to see that the disk is full.
    if app.metadata.provides.is_proxy() {
        Reserve::of(dir).draw_sparingly();
    }
    create_private(Path::new(&host.app_dir(&app.name)))?;
    super::format::check(host, app)?;
    super::starter::write(dir, host, app)?;
    make_sources(host, app.containers.iter().flat_map(|container| &container.mounts))?;
    app.containers.iter().try_for_each(super::devices::offer)?;
    prepare_podman(host, app).await
}

/// A relay needs none of the app's data. If it waited for that, systemd would give up on the app.
pub(super) async fn prepare_relay(host: &Host, app: &App, relay: &Container) -> Result<()> {
    make_sources(host, &relay.mounts)?;
    prepare_podman(host, app).await
}

async fn prepare_podman(host: &Host, app: &App) -> Result<()> {
    if Admission::is_held(&app.name) {
        return Ok(());
    }
    let podman = Podman::new(host);
    let networks = app.networks();
    let (survey, ()) = tokio::try_join!(podman.survey(), podman.ensure_networks(&networks))?;
    survey.check(app)
}

/// Joins a running provider to the link of each consumer, and leaves those of former ones.
///
/// Doing this beside the unit is what lets a provider gain a consumer without a restart.
pub(super) async fn link_consumers(host: &Host, app: &App) -> Result<()> {
    let links: BTreeSet<_> = app.consumers.iter().filter_map(|one| one.link.as_deref()).collect();
    let book = StampBook::of(&app.name);
    if app.networks().is_empty() || (links.is_empty() && book.get(Stamp::Linked).is_none()) {
        return Ok(());
    }
    book.set(Stamp::Linked, "")?;
    let podman = Podman::new(host);
    podman.ensure_networks(&links).await?;
    podman.set_networks(app.name.as_str(), &(&links | &app.networks())).await
}

pub(super) fn make_sources<'a>(
    host: &Host,
    mounts: impl IntoIterator<Item = &'a Mount>,
) -> Result<()> {
    for mount in mounts {
        make_source(host, mount).with_context(|| format!("cannot mount {}", mount.source))?;
    }
    Ok(())
}

/// Containers can write to Bloud's folders. One could leave a link there that would have the next
/// start mount the agent's secrets, so each step of the way is checked before the next is made.
pub(super) fn make_source(host: &Host, mount: &Mount) -> Result<()> {
    let source = Path::new(&mount.source);
    let Some(folder) = mount.within.as_deref().map(Path::new) else {
        return Ok(fs::metadata(source).map(drop)?);
    };
    ensure_mounted(folder)?;
    fs::create_dir_all(folder)?;
    // The folder itself is out of any container's reach: the owner may link it to another disk.
    let root = fs::canonicalize(folder)?;
    let mut path = root.clone();
    for name in source.strip_prefix(folder)? {
        path.push(name);
        if path.symlink_metadata().is_err() {
            fs::create_dir_all(&path)?;
            if mount.preparation == Preparation::Open {
                open_up(&path)?;
            }
        }
        // An app may have only a part of the shared folder, and a link could lead to the rest.
        ensure!(
            folder != Path::new(&host.shared_dir()) || !path.is_symlink(),
            "{} is a link in the shared folder; use a bind mount instead",
            path.display()
        );
        ensure!(
            fs::canonicalize(&path)?.starts_with(&root),
            "{} is a link that leads out of {}; use a bind mount instead",
            path.display(),
            folder.display()
        );
    }
    Ok(())
}

/// Lets every user write to a folder, unless a running container has made it a link meanwhile.
fn open_up(folder: &Path) -> io::Result<()> {
    let flags = OFlags::DIRECTORY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
    let folder = fs::File::from(rustix::fs::open(folder, flags, Mode::empty())?);
    folder.set_permissions(Permissions::from_mode(0o777))
}
