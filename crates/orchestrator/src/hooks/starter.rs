//! The files that an app starts with. What the app or its owner has changed or deleted stays so.

use std::{
    collections::BTreeMap,
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use bloud_catalog::{
    AppName, Host,
    metadata::Preparation,
    system::{App, File, Mount},
};
use bloud_configurator::write_atomically;
use rustix::fs::{Mode, OFlags};
use serde::{Deserialize, Serialize};

use super::preparation::make_source;
use crate::{DataDir, disks::ensure_mounted, formats::STARTER_FILES};

/// More than a starter file can hold, with its references filled in.
const MAX_BYTES: u64 = 1 << 20;

/// The end of the name of a new text that was not let replace a changed file.
const BESIDE: &str = "bloud-new";

/// A digest of the text that each file was last given.
#[derive(Default, Serialize, Deserialize)]
struct Written {
    files: BTreeMap<String, String>,
}

/// In the app's memory, which goes with its data into snapshots and backups.
fn record(dir: &DataDir, app: &AppName) -> PathBuf {
    dir.memory(app).join("starter-files.json")
}

/// Notes that an app has been given none of its files yet.
pub(crate) fn begin(dir: &DataDir, app: &AppName) -> Result<()> {
    STARTER_FILES.save(&record(dir, app), &Written::default())
}

/// Data that has some of the files and no record of them has been given them all.
pub(crate) fn adopt(dir: &DataDir, host: &Host, app: &App) -> Result<()> {
    let record = record(dir, &app.name);
    if app.files.is_empty() || record.exists() {
        return Ok(());
    }
    let mut written = Written::default();
    ensure_mounted(Path::new(&host.app_dir(&app.name)))?;
    if app.files.iter().any(|file| !is_missing(&path(host, app, file))) {
        for file in &app.files {
            written.files.insert(file.path.clone(), digest(&dir.secrets().expand(&file.text)?));
        }
    }
    STARTER_FILES.save(&record, &written)
}

pub(super) fn write(dir: &DataDir, host: &Host, app: &App) -> Result<()> {
    if app.files.is_empty() {
        return Ok(());
    }
    adopt(dir, host, app)?;
    let record = record(dir, &app.name);
    let mut written: Written = STARTER_FILES.load(&record)?.unwrap_or_default();
    for file in &app.files {
        let text = dir.secrets().expand(&file.text)?;
        let last = written.files.insert(file.path.clone(), digest(&text));
        write_one(host, app, file, &text, last.as_deref())
            .with_context(|| format!("cannot write {}", file.path))?;
    }
    STARTER_FILES.save(&record, &written)
}

fn write_one(host: &Host, app: &App, file: &File, text: &str, last: Option<&str>) -> Result<()> {
    let mut path = path(host, app, file);
    let new = digest(text);
    let is_due = if is_missing(&path) {
        // In the place of a file that is mounted by itself, Podman would be given a folder.
        let mut mounts = app.containers.iter().flat_map(|container| &container.mounts);
        last.is_none() || mounts.any(|mount| path == Path::new(&mount.source))
    } else {
        file.replace && last != Some(&new)
    };
    if !is_due {
        return Ok(());
    }
    let parent = file.path.rsplit_once('/').map_or("", |(parent, _)| parent);
    let mut parent = Mount::inside(&host.app_dir(&app.name), parent);
    parent.preparation = Preparation::Open;
    make_source(host, &parent)?;
    let is_untouched = |found: String| found == new || Some(&*found) == last;
    if !is_missing(&path) && !read(&path).is_ok_and(|found| is_untouched(digest(&found))) {
        tracing::warn!("{} was changed, and stays; its new text is in {0}.{BESIDE}", file.path);
        path.add_extension(BESIDE);
    }
    write_atomically(&path, text.as_bytes(), file.mode)?;
    Ok(())
}

fn path(host: &Host, app: &App, file: &File) -> PathBuf {
    Path::new(&host.app_dir(&app.name)).join(&file.path)
}

/// A folder that a container's user has closed to the owner is in use, and had its files.
fn is_missing(path: &Path) -> bool {
    path.symlink_metadata().is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
}

fn read(path: &Path) -> io::Result<String> {
    // The container can leave a pipe or a link there.
    let flags = OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    io::read_to_string(
        fs::File::from(rustix::fs::open(path, flags, Mode::empty())?).take(MAX_BYTES),
    )
}

fn digest(text: &str) -> String {
    bloud_nixgen::digest([text])
}
