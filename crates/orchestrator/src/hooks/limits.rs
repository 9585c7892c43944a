//! Tells a container's unit which of its limits this host can enforce.

use std::{fs, path::Path};

use anyhow::{Context, Result};
use bloud_catalog::system::Container;
use bloud_configurator::write_atomically;
use bloud_nixgen::{LIMITS_FILE, limits_file};

use super::stamps::runtime_folder;

pub(super) fn offer(container: &Container) -> Result<()> {
    let has = |controller: &str| {
        let all = controllers(&container.unit()).unwrap_or_default();
        let has = all.split_whitespace().any(|one| one == controller);
        if !has {
            let name = &container.name;
            tracing::warn!(
                "{name} has no {controller} limit: systemd has no such controller for it"
            );
        }
        has
    };
    let Some(text) = limits_file(container, has) else { return Ok(()) };
    let path = runtime_folder(&container.name).join(LIMITS_FILE);
    let written = write_atomically(&path, text.as_bytes(), 0o600);
    written.map(drop).with_context(|| format!("cannot write {}", path.display()))
}

/// The controllers of the unit that runs this process, which may be in a cgroup below the unit's.
fn controllers(unit: &str) -> Option<String> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let own = Path::new(groups.lines().find_map(|line| line.strip_prefix("0::/"))?);
    let group = own.ancestors().find(|group| group.ends_with(unit))?;
    fs::read_to_string(Path::new("/sys/fs/cgroup").join(group).join("cgroup.controllers")).ok()
}
