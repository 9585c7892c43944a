//! Keeps an app from starting on data that another major version wrote, or that is not whole.

use std::{fs::File, io::Read, path::Path};

use anyhow::{Context, Result, ensure};
use bloud_catalog::{AppName, Host, system::App};
use rustix::fs::{Mode, OFlags};

use crate::{DataDir, data_dir::if_present};

/// Refuses an app whose files and databases a failed undo may have left at different times.
pub(crate) fn check_whole(dir: &DataDir, app: &AppName) -> Result<()> {
    let marker = dir.half_undone(app);
    ensure!(
        !marker.exists(),
        "the data of {app} was put back only in part; restore a backup, or mend it and delete {}",
        marker.display()
    );
    Ok(())
}

pub(super) fn check(host: &Host, app: &App) -> Result<()> {
    check_whole(&DataDir::new(Path::new(host.data_dir.as_str()))?, &app.name)?;
    let Some(format) = &app.metadata.update.format else { return Ok(()) };
    let Some(file) = &format.file else { return Ok(()) };
    let path = Path::new(&host.app_dir(&app.name)).join(file.as_str());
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
