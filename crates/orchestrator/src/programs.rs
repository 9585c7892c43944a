//! The agent's copies of configurator programs, each named after its contents.
//!
//! Generations refer to them, so they outlast the catalogs that they came from.

use std::{
    fs::{self, File, Permissions},
    io,
    os::unix::fs::PermissionsExt,
    path::Path,
    sync::Arc,
};

use anyhow::{Context, Result, ensure};
use bloud_catalog::{Catalog, ProgramDigest, Wanted};

use crate::{DataDir, data_dir::create_private};

/// Copies each program that is in `after` and not in `before`, unless it is here.
pub(crate) fn pin(
    dir: &DataDir,
    catalog: impl Fn() -> Arc<Catalog>,
    before: &Wanted,
    after: &Wanted,
) -> Result<()> {
    for (app, installed) in &after.apps {
        let is_new =
            |_: &_| before.apps.get(app).is_none_or(|old| old.program != installed.program);
        let Some(digest) = installed.program.as_ref().filter(is_new) else { continue };
        let path = dir.program(digest);
        if !path.exists() {
            let catalog = catalog();
            let source = catalog.program(app.as_str()).context("its catalog no longer has it");
            source
                .and_then(|source| copy(source, &path, digest))
                .with_context(|| format!("cannot keep a copy of {app}'s program"))?;
        }
    }
    Ok(())
}

pub(crate) fn copy(from: &Path, to: &Path, digest: &ProgramDigest) -> Result<()> {
    let folder = to.parent().context("it has no folder")?;
    create_private(folder)?;
    let mut new = tempfile::NamedTempFile::new_in(folder)?;
    io::copy(&mut File::open(from)?, &mut new)?;
    ensure!(ProgramDigest::of(new.path())? == *digest, "it changed after the plan was made");
    fs::set_permissions(&new, Permissions::from_mode(0o500))?;
    new.persist(to)?.sync_all()?;
    Ok(File::open(folder)?.sync_all()?)
}
