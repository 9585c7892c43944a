//! Keeps an app from starting on files that another major version wrote.

use std::{fs::File, io::Read, path::Path};

use anyhow::{Context, Result, ensure};
use bloud_catalog::{Host, system::App};
use rustix::fs::{Mode, OFlags};

use crate::data_dir::if_present;

pub(super) fn check(host: &Host, app: &App) -> Result<()> {
    let Some(format) = &app.metadata.update.format else { return Ok(()) };
    let path = Path::new(&host.app_dir(&app.name)).join(format.file.as_str());
    let read = || {
        // The container can leave a pipe or a link there.
        let flags = OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let mut text = String::new();
        File::from(rustix::fs::open(&path, flags, Mode::empty())?)
            .take(16)
            .read_to_string(&mut text)?;
        Ok(text)
    };
    let found = if_present(read()).with_context(|| format!("cannot read {}", path.display()))?;
    let found = found.as_deref().map_or(format.version.as_str(), str::trim);
    ensure!(
        found == format.version.as_str() || found.is_empty(),
        "the data of {} is that of version {}, and this is version {}, so it is not started; \
         install that version and update it, or restore a backup",
        app.name,
        found.escape_debug(),
        format.version
    );
    Ok(())
}
