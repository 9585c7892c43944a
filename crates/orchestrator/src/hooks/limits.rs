//! Tells a container's unit which of its limits this host can enforce.

use std::{fs, path::Path};

use anyhow::Result;
use bloud_catalog::system::Container;
use bloud_nixgen::{LIMITS_FILE, limits_file};

use super::stamps::hand_to_unit;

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
    hand_to_unit(&container.name, LIMITS_FILE, &text)
}

/// The controllers of the unit that runs this process, which may be in a cgroup below the unit's.
fn controllers(unit: &str) -> Option<String> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let own = Path::new(groups.lines().find_map(|line| line.strip_prefix("0::/"))?);
    let group = own.ancestors().find(|group| group.ends_with(unit))?;
    fs::read_to_string(Path::new("/sys/fs/cgroup").join(group).join("cgroup.controllers")).ok()
}
