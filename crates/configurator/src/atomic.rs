//! Writing files so that neither a reader nor a power cut meets half of one.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use anyhow::Context;
use rustix::fs::{Mode, OFlags};

/// The part of `st_mode` that `chmod` sets.
pub(crate) const PERMISSION_BITS: u32 = 0o7777;

/// Gives the file at `path` these `contents` and this `mode`, and returns whether it had to write.
///
/// Missing folders are created. The new file is synced and then renamed into place, and is never
/// readable more widely than `mode`. A symbolic link at `path` is replaced, not followed. The
/// owner of the old file is kept where the process may give files away.
pub fn write_atomically(path: &Path, contents: &[u8], mode: u32) -> io::Result<bool> {
    let mode = mode & PERMISSION_BITS;
    let old = open_regular(path).ok();
    if let Some((file, metadata)) = &old
        && metadata.mode() & PERMISSION_BITS == mode
        && holds(file, contents)?
    {
        return Ok(false);
    }

    let folder = folder_of(path);
    create_folder(folder)?;
    // Traefik and systemd pick files by their extension, and must not pick this one.
    let mut new = tempfile::Builder::new()
        .prefix(".bloud-")
        .suffix(".tmp")
        .permissions(Permissions::from_mode(mode & 0o600))
        .tempfile_in(folder)?;
    new.write_all(contents)?;
    if let Some((_, metadata)) = &old {
        // Only a privileged process can do this. Any other becomes the owner, as an editor would.
        let _ = fchown(&new, Some(metadata.uid()), Some(metadata.gid()));
    }
    new.as_file().set_permissions(Permissions::from_mode(mode))?;
    put_in_place(new.as_file(), new.path(), path)?;
    Ok(true)
}

/// Renames a file that something else has written, and returns once it is on disk by its new name.
#[doc(hidden)]
pub fn rename_durably(from: &Path, to: &Path) -> io::Result<()> {
    put_in_place(&File::open(from)?, from, to)
}

fn put_in_place(file: &File, from: &Path, to: &Path) -> io::Result<()> {
    file.sync_all()?;
    fs::rename(from, to)?;
    File::open(folder_of(to))?.sync_all()
}

/// The outcome of deleting `path`, for which it is enough that nothing is there.
pub(crate) fn deleted(path: &Path, outcome: io::Result<()>) -> anyhow::Result<()> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        outcome => outcome.with_context(|| format!("cannot delete {}", path.display())),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Opens a file that a container may have swapped for a link, or for a pipe that never ends.
pub(crate) fn open_regular(path: &Path) -> io::Result<(File, Metadata)> {
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let file = match rustix::fs::open(path, flags, Mode::empty()) {
        Err(rustix::io::Errno::LOOP) => return Err(io::Error::other("it is a symbolic link")),
        opened => File::from(opened?),
    };
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    Ok((file, metadata))
}

fn holds(file: &File, contents: &[u8]) -> io::Result<bool> {
    let mut found = Vec::new();
    file.take(contents.len() as u64 + 1).read_to_end(&mut found)?;
    Ok(found == contents)
}

/// Creates `folder`, and syncs each folder that gained an entry on the way.
fn create_folder(folder: &Path) -> io::Result<()> {
    let missing = folder.ancestors().take_while(|path| !path.exists()).count();
    fs::create_dir_all(folder)?;
    folder
        .ancestors()
        .skip(1)
        .take(missing)
        .filter(|parent| !parent.as_os_str().is_empty())
        .try_for_each(|parent| File::open(parent)?.sync_all())
}
