//! A container's limits, as arguments of Podman's.
//!
//! They are not the unit's, since that also holds Podman, the hooks and the network's helper, and
//! those alone can take more memory and threads than a small app is allowed.

use bloud_catalog::system::Container;

use crate::env::for_systemd;

pub(super) const LIMITS_VARIABLE: &str = "BLOUD_LIMITS";

/// The file in a unit's runtime folder to which its `fill` hook writes [`limits_file`].
pub const LIMITS_FILE: &str = "limits.env";

/// Linux grants no less than a millisecond in each of Podman's periods.
const FEWEST_MILLICORES: u64 = 10;

/// Each argument, after the name of the cgroup controller that enforces it.
pub(super) fn limits(container: &Container) -> impl Iterator<Item = (&'static str, String)> {
    let resources = container.resources;
    let memory = resources.memory.map(|memory| ("memory", format!("--memory={}", memory.bytes())));
    let cpu = resources.cpu.map(|cpu| cpu.millicores().max(FEWEST_MILLICORES));
    let cpu = cpu.map(|share| ("cpu", format!("--cpus={}.{:03}", share / 1000, share % 1000)));
    let pids = resources.pids.map(|pids| ("pids", format!("--pids-limit={pids}")));
    [memory, cpu, pids].into_iter().flatten()
}

/// The text of [`LIMITS_FILE`], if the container has limits. It leaves out those whose controller
/// the unit does not have, since Podman would refuse to start with them.
pub fn limits_file(container: &Container, has: impl Fn(&str) -> bool) -> Option<String> {
    limits(container).next()?;
    let enforced = limits(container).filter(|(controller, _)| has(controller));
    let arguments: Vec<_> = enforced.map(|(_, argument)| argument).collect();
    Some(for_systemd(LIMITS_VARIABLE, &arguments.join(" ")))
}
