//! The user's timers for backups, drills and updates.

use std::{fs, os::unix::fs::symlink, path::Path};

use anyhow::{Result, ensure};
use bloud_catalog::Host;
use bloud_nixgen::{Timer, is_unit_of};

use super::{bus::Bus, files};
use crate::{data_dir::if_present, runtime::Job};

pub(super) async fn set(host: &Host, folder: &Path, bus: &Bus, timers: &[Timer]) -> Result<()> {
    let (wants, mut changed) = (folder.join("timers.target.wants"), Vec::new());
    for timer in timers {
        let [name, service] = timer.names();
        let [link, timer_file, service_file] =
            [wants.join(&name), folder.join(&name), folder.join(service)];
        let present = if_present(fs::read_to_string(&service_file))?;
        ensure!(
            present.as_ref().is_none_or(|text| is_unit_of(host, text)),
            "{} was not made for this data folder; move it away first",
            service_file.display()
        );
        if let Some([timer_text, service_text]) = timer.units(host) {
            if files::holds(&timer_file, &timer_text)
                && present == Some(service_text.clone())
                && link.exists()
            {
                continue;
            }
            files::write(&service_file, &service_text)?;
            files::write(&timer_file, &timer_text)?;
            fs::create_dir_all(&wants)?;
            if_present(fs::remove_file(&link))?;
            symlink(format!("../{name}"), link)?;
            changed.push(name);
        } else if present.is_some() {
            bus.run(Job::Stop, name).await?;
            for file in [link, timer_file, service_file] {
                if_present(fs::remove_file(file))?;
            }
            bus.reload().await?;
        }
    }
    if !changed.is_empty() {
        bus.reload().await?;
    }
    for name in changed {
        bus.run(Job::Restart, name).await?;
    }
    Ok(())
}
