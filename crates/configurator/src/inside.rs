//! Paths that stay inside a folder, whatever links an app has planted there.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, bail, ensure};

use crate::Result;

pub(crate) fn file_in(folder: &Path, relative: &Path) -> Result<PathBuf> {
    resolve_inside(folder, relative)
        .with_context(|| format!("cannot use {} in {}", relative.display(), folder.display()))
}

fn resolve_inside(folder: &Path, relative: &Path) -> Result<PathBuf> {
    let mut inside = PathBuf::new();
    for component in relative.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => ensure!(inside.pop(), "`..` leads out of the folder"),
            Component::RootDir | Component::Prefix(_) => bail!("the path is not relative"),
            Component::Normal(name) => {
                inside.push(name);
                match fs::symlink_metadata(folder.join(&inside)) {
                    Ok(found) if found.is_symlink() => inside = follow_link(folder, &inside)?,
                    Err(error) if error.kind() != io::ErrorKind::NotFound => bail!(error),
                    _ => {}
                }
            }
        }
    }
    Ok(folder.join(inside))
}

/// Where `link` leads. Both it and the result are relative to `folder`.
fn follow_link(folder: &Path, link: &Path) -> Result<PathBuf> {
    let name = link.display();
    let target = fs::canonicalize(folder.join(link))
        .with_context(|| format!("{name} is a symbolic link that leads nowhere"))?;
    let inside = target
        .strip_prefix(fs::canonicalize(folder)?)
        .ok()
        .with_context(|| format!("{name} is a symbolic link that leads out of the folder"))?;
    Ok(inside.to_owned())
}
