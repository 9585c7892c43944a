//! The Podman commands that units run. They use nothing newer than Podman 4.3.

use bloud_catalog::{
    Host,
    metadata::UserNamespace,
    system::{App, Attachment, Container, Mount, Published, SecretName},
};

use super::{DEVICES_VARIABLE, log_identifier, syntax::command_line};
use crate::env::Environment;

/// Seconds between the polite signal and SIGKILL: enough for a database's last checkpoint.
const GRACE: &str = "--time=30";

/// Linux takes no longer argument, and systemd refuses a unit whose line is much longer.
const MAX_LINE: usize = 128 * 1024;

pub(super) fn run(
    host: &Host,
    app: &App,
    container: &Container,
    environment: &Environment,
) -> Result<String, String> {
    // Podman 4 reads `--env-file` as a line of CSV and Podman 5 does not, so no quoting suits both.
    if let Some(c) = host.data_dir.as_str().chars().find(|c| ",\"".contains(*c)) {
        return Err(format!(
            "Podman 4 cannot read from {}, because its path holds a {c}",
            host.data_dir
        ));
    }
    let mut words = vec![
        format!("--name={}", container.name),
        format!("--label=bloud.app={}", app.name),
        format!("--log-opt=tag={}", log_identifier(&container.name)),
    ];
    if container.joins_main {
        words.push(format!("--network=container:{}", app.name));
    } else if container.networks.is_empty() {
        words.push("--network=host".to_owned());
    }
    words.extend(container.networks.iter().map(network));
    words.extend(container.ports.iter().flat_map(publish));
    words.extend(definition(host, container, environment));

    // systemd splits an unquoted variable into words, of which there may be none.
    let devices =
        if container.devices.is_empty() { String::new() } else { format!(" ${DEVICES_VARIABLE}") };
    // The hook that runs first writes it, so that no address is ever stored.
    let lan = if app.metadata.listens_on_lan() && container.name == app.name.as_str() {
        format!(" --env-file=%t/bloud/{}/lan.env", app.name)
    } else {
        String::new()
    };
    let line = format!(
        "{} run {}{lan} --replace --rm --detach --cgroups=split --sdnotify=conmon \
         --log-driver=journald{devices} {}",
        command_line([host.podman.as_str()]),
        id_file(container),
        command_line(words)
    );
    if line.len() > MAX_LINE {
        return Err(format!("the command line of {} is longer than 128 KiB", container.name));
    }
    Ok(line)
}

/// What a container is, as opposed to where and how it is run. The image and its command come last.
fn definition(host: &Host, container: &Container, environment: &Environment) -> Vec<String> {
    let mut words = Vec::new();
    if container.userns != UserNamespace::Root {
        words.push(format!("--userns={}", container.userns));
    }
    words.extend(container.user.iter().map(|user| format!("--user={user}")));
    words.extend(container.mounts.iter().map(volume));
    words.push(format!("--env-file={}/env/{}", host.agent_dir(), environment.name));
    words.extend(environment.arguments.iter().map(|assignment| format!("--env={assignment}")));
    words.push(container.image.to_string());
    words.extend(container.command.iter().cloned());
    words
}

/// What it takes to run a container without a unit. It holds secrets, and so has no `Debug`.
#[non_exhaustive]
pub struct Launch {
    /// The last arguments of `podman run`. They give it no name, network, port or device.
    pub arguments: Vec<String>,
    /// The name and the text of the env file that those refer to.
    pub env: (String, String),
}

impl Launch {
    /// The launch of a container. `secret` gives the value of each secret that it names.
    pub fn of(
        host: &Host,
        container: &Container,
        secret: &dyn Fn(&SecretName) -> String,
    ) -> Result<Self, String> {
        let environment = Environment::new(container, secret)?;
        let arguments = definition(host, container, &environment);
        Ok(Self { arguments, env: (environment.name, environment.file) })
    }
}

pub(super) fn remove(host: &Host, container: &Container) -> String {
    let podman = command_line([host.podman.as_str()]);
    format!("{podman} rm --force --ignore --volumes {GRACE} {}", id_file(container))
}

/// In the unit's `RuntimeDirectory`, which systemd empties when the unit stops.
fn id_file(container: &Container) -> String {
    format!("--cidfile=%t/bloud/{}/container-id", container.name)
}

fn network(attachment: &Attachment) -> String {
    match &attachment.alias {
        Some(alias) => format!("--network={}:alias={alias}", attachment.network),
        None => format!("--network={}", attachment.network),
    }
}

fn publish(port: &Published) -> impl Iterator<Item = String> {
    let Published { host, container, protocol, public, .. } = *port;
    let address = if public { "" } else { "127.0.0.1:" };
    protocol.names().iter().map(move |name| format!("--publish={address}{host}:{container}/{name}"))
}

fn volume(mount: &Mount) -> String {
    let access = if mount.read_only { "ro" } else { "rw" };
    // Relabelling for SELinux rewrites a whole tree, so it is only done to Bloud's own folders.
    let label = if mount.within.is_some() { ",z" } else { "" };
    format!("--volume={}:{}:{access}{label}", mount.source, mount.target)
}
