//! systemd user units, one for each container.

mod command;
mod limits;
mod syntax;
mod timer;

use std::collections::BTreeSet;

use bloud_catalog::{
    Host,
    system::{App, Container, unit_name},
};

use self::syntax::{Lines, command_line, quote};
pub use self::{
    command::{Launch, volume_argument, volumes_file},
    limits::{LIMITS_FILE, limits_file},
    timer::Timer,
};
use crate::{HEADER, env::Environment};

/// Tells a hook which version of its unit started it.
pub const FINGERPRINT_VARIABLE: &str = "BLOUD_FINGERPRINT";

/// The variable with Podman's arguments for those of a container's devices that the host has.
pub const DEVICES_VARIABLE: &str = "BLOUD_DEVICES";

/// The file in a unit's runtime folder in which its first hook sets [`DEVICES_VARIABLE`].
pub const DEVICES_FILE: &str = "devices.env";

/// The variable with Podman's arguments for the volumes that a container's image declares.
const VOLUMES_VARIABLE: &str = "BLOUD_VOLUMES";

/// The file in a unit's runtime folder to which its `fill` hook writes [`volumes_file`].
pub const VOLUMES_FILE: &str = "volumes.env";

/// What a start may take besides the health check. The first one re-owns the image's files.
const START_ALLOWANCE: u32 = 600;

/// What a stop may take besides the time that the container has.
const STOP_ALLOWANCE: u32 = 60;

/// The syslog identifier of a container's output, and of its hooks'.
pub fn log_identifier(container: &str) -> String {
    format!("podman-{container}")
}

/// The units whose start should also start an app: none if it is stopped.
///
/// Naming its providers brings the app back when one that was down recovers.
pub fn wanted_by(app: &App) -> BTreeSet<String> {
    let boot = std::iter::once("default.target".to_owned());
    boot.chain(required_units(app)).filter(|_| !app.stopped).collect()
}

/// Whether a unit file was generated for this host's data folder.
pub fn is_unit_of(host: &Host, text: &str) -> bool {
    text.starts_with(HEADER) && text.contains(&format!("={}\n", data_dir_variable(host)))
}

fn data_dir_variable(host: &Host) -> String {
    quote(&format!("BLOUD_DATA_DIR={}", host.data_dir))
}

fn required_units(app: &App) -> impl Iterator<Item = String> {
    app.hard_providers().map(|provider| unit_name(provider.as_str()))
}

/// Bloud's own container for sign-in, whose image is known to have no volume.
fn is_relay(app: &App, container: &Container) -> bool {
    app.relay().is_some_and(|relay| relay.name == container.name)
}

pub(crate) struct Service<'a> {
    host: &'a Host,
    app: &'a App,
    container: &'a Container,
    launch: String,
}

impl<'a> Service<'a> {
    pub(crate) fn new(
        host: &'a Host,
        app: &'a App,
        container: &'a Container,
        environment: &Environment,
    ) -> Result<Self, String> {
        for program in [&host.program, &host.podman] {
            syntax::check_program(program.as_str())?;
        }
        let mut launch = Lines::default();
        // Being part of the launch, these comments also restart the app when a list changes.
        for device in &container.devices {
            launch.raw(&format!("# Gets {device}.\n"));
        }
        for (_, limit) in limits::limits(container) {
            launch.raw(&format!("# Gets {limit}.\n"));
        }
        let folder = format!("%t/bloud/{}", container.name);
        if limits::limits(container).next().is_some() {
            launch.set("EnvironmentFile", format_args!("-{folder}/{LIMITS_FILE}"));
        }
        if !container.devices.is_empty() {
            launch.set("EnvironmentFile", format_args!("-{folder}/{DEVICES_FILE}"));
        }
        if !is_relay(app, container) {
            launch.set("EnvironmentFile", format_args!("-{folder}/{VOLUMES_FILE}"));
        }
        if let Some((name, _)) = &environment.for_command {
            let path = format!("{}/env/{name}", host.agent_dir());
            launch.set("EnvironmentFile", syntax::file_pattern(&path)?);
        }
        launch.set("ExecStart", command::run(host, app, container, environment)?);
        Ok(Self { host, app, container, launch: launch.into_text() })
    }

    pub(crate) fn name(&self) -> String {
        self.container.unit()
    }

    /// The settings that only a restart can change.
    pub(crate) fn launch(&self) -> &str {
        &self.launch
    }

    pub(crate) fn text(&self, fingerprint: &str) -> String {
        let mut lines = Lines::default();
        lines.raw(&format!("{HEADER}\n"));
        self.unit_section(&mut lines);
        self.service_section(&mut lines, fingerprint);
        if self.is_main() && !self.app.stopped {
            lines.section("Install");
            lines.set_all("WantedBy", wanted_by(self.app));
        }
        lines.into_text()
    }

    fn is_main(&self) -> bool {
        self.container.name == self.app.name.as_str()
    }

    fn unit_section(&self, lines: &mut Lines) {
        let siblings = || self.container.after.iter().map(|name| unit_name(name));
        // A relay uses none of its app's providers, and so can start while they do.
        let waits = !is_relay(self.app, self.container);
        let providers = self.app.starts_after.iter().map(|name| unit_name(name.as_str()));
        let (providers, required) =
            (providers.filter(|_| waits), required_units(self.app).filter(|_| waits));
        lines.section("Unit");
        lines.set("Description", format_args!("Bloud container {}", self.container.name));
        lines.set_all("Requires", required.chain(siblings()).collect());
        let main = self.container.joins_main.then(|| self.app.unit());
        lines.set_all("After", providers.chain(siblings()).chain(main.clone()).collect());
        lines.set_all("BindsTo", main.into_iter().collect());
        let followers = self.app.containers.iter().filter(|one| one.follows_main && self.is_main());
        lines.set_all("Wants", followers.map(Container::unit).collect());
        if !self.is_main() {
            lines.set("PartOf", self.app.unit());
        }
        lines.set("StartLimitIntervalSec", 0);
    }

    fn service_section(&self, lines: &mut Lines, fingerprint: &str) {
        let Self { host, app, container, .. } = self;
        let hook =
            |phase| command_line([host.program.as_str(), "configure", phase, app.name.as_str()]);
        let own_hook = |phase| format!("{} {}", hook(phase), container.name);
        let spec = &container.declared;
        let patience = app.metadata.health_check.clone().unwrap_or_default().timeout
            + spec.health_check.as_ref().map_or(0, |check| check.timeout);

        lines.section("Service");
        if spec.one_shot {
            lines.set("Type", "oneshot");
            lines.set("RemainAfterExit", "yes");
        } else {
            // conmon is the main process, and says so once the container runs.
            lines.set("Type", "notify");
            lines.set("NotifyAccess", "all");
        }
        lines.set("Delegate", "yes");
        lines.set("KillMode", "mixed");
        lines.set("Restart", if spec.one_shot { "no" } else { "always" });
        lines.set("RestartSec", 5);
        lines.set("TimeoutStartSec", patience + START_ALLOWANCE);
        if let Some(grace) = spec.stop_timeout {
            lines.set("TimeoutStopSec", u32::from(grace) + STOP_ALLOWANCE);
        }
        lines.set("StandardOutput", if spec.one_shot { "journal" } else { "null" });
        lines.set("StandardError", "journal");
        lines.set("SyslogIdentifier", log_identifier(&container.name));
        lines.set("RuntimeDirectory", format_args!("bloud/{}", container.name));
        lines.set("Environment", "PODMAN_SYSTEMD_UNIT=%n");
        lines.set("Environment", data_dir_variable(host));
        if self.is_main() {
            lines.set("Environment", format_args!("{FINGERPRINT_VARIABLE}={fingerprint}"));
        }
        lines.set("ExecStartPre", hook(if self.is_main() { "static" } else { "prepare" }));
        if !is_relay(app, container) {
            lines.set("ExecStartPre", own_hook("fill"));
        }
        lines.raw(&self.launch);
        // The hook also gives a container IPv6, for which a relay has no use.
        let reaches_out =
            !container.networks.is_empty() && !spec.one_shot && !is_relay(app, container);
        if (spec.health_check.is_some() || reaches_out) && !self.is_main() {
            lines.set("ExecStartPost", own_hook("ready"));
        }
        if self.is_main() {
            lines.set("ExecStartPost", hook("dynamic"));
            lines.set("ExecReload", hook("dynamic"));
        }
        let remove = command::remove(host, container);
        lines.set("ExecStop", &remove);
        lines.set("ExecStopPost", format_args!("-{remove}"));
    }
}
