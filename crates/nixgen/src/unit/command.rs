//! The Podman commands that units run. They use nothing newer than Podman 4.3.

use bloud_catalog::{
    Host,
    metadata::UserNamespace,
    system::{App, Attachment, Container, Mount, Published, SecretName, Value},
};

use super::{
    DEVICES_VARIABLE, VOLUMES_VARIABLE, is_relay,
    limits::{LIMITS_VARIABLE, limits},
    log_identifier,
    syntax::{VARIABLE, command_line},
};
use crate::env::{Environment, for_systemd};

/// Seconds between the polite signal and SIGKILL: enough for a database's last checkpoint.
const GRACE: u16 = 30;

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
    let mut words =
        vec![format!("--name={}", container.name), format!("--label=bloud.app={}", app.name)];
    let spec = &container.declared;
    // A container that ends by itself stays attached, and its unit takes its output.
    let manner = if spec.one_shot {
        "--cgroups=split --sdnotify=ignore --log-driver=none"
    } else if spec.tty || spec.interactive {
        // Only conmon can hold a terminal or an input open, and it writes straight to the journal.
        words.push(format!("--log-opt=tag={}", log_identifier(&container.name)));
        "--detach --cgroups=split --sdnotify=conmon --log-driver=journald"
    } else {
        "--detach --cgroups=split --sdnotify=conmon --log-driver=passthrough"
    };
    if container.joins_main {
        words.push(format!("--network=container:{}", app.name));
    } else if container.networks.is_empty() {
        words.push("--network=host".to_owned());
    }
    words.extend(container.networks.iter().map(|attachment| network(attachment, container)));
    words.extend(container.ports.iter().flat_map(publish));
    let variable = |name: &SecretName| {
        format!("{VARIABLE}{}}}", environment.variables.get(name).map_or("", String::as_str))
    };
    words.extend(definition(host, container, environment, &variable));

    // systemd splits an unquoted variable into words, of which there may be none.
    let late = [
        (!container.devices.is_empty(), DEVICES_VARIABLE),
        (limits(container).next().is_some(), LIMITS_VARIABLE),
        (!is_relay(app, container), VOLUMES_VARIABLE),
    ];
    let late: String = late.iter().filter(|it| it.0).flat_map(|(_, name)| [" $", name]).collect();
    // The hook that runs first writes it, so that no address is ever stored.
    let lan = if app.metadata.listens_on_lan() && container.name == app.name.as_str() {
        format!(" --env-file=%t/bloud/{}/lan.env", app.name)
    } else {
        String::new()
    };
    let line = format!(
        "{} run {}{lan} --replace --rm {manner}{late} {}",
        command_line([host.program.as_str(), "limit-log", "--", host.podman.as_str()]),
        id_file(container),
        command_line(words)
    );
    if line.len() > MAX_LINE {
        return Err(format!("the command line of {} is longer than 128 KiB", container.name));
    }
    Ok(line)
}

/// What a container is, as opposed to where and how it is run. The image and its command come last.
fn definition(
    host: &Host,
    container: &Container,
    environment: &Environment,
    secret: &dyn Fn(&SecretName) -> String,
) -> Vec<String> {
    let mut words = Vec::new();
    if container.userns != UserNamespace::Root {
        words.push(format!("--userns={}", container.userns));
    }
    words.extend(container.user.iter().map(|user| format!("--user={user}")));
    words.extend(container.mounts.iter().map(volume_argument));
    words.push(format!("--env-file={}/env/{}", host.agent_dir(), environment.name));
    words.extend(environment.arguments.iter().map(|assignment| format!("--env={assignment}")));
    words.extend(settings(container));
    let spell = |word: &Value| word.expand(secret);
    words.extend(container.entrypoint.iter().map(|all| entrypoint(all.iter().map(spell))));
    words.push(container.image.to_string());
    words.extend(container.command.iter().map(spell));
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
        let arguments = definition(host, container, &environment, secret);
        Ok(Self { arguments, env: (environment.name, environment.file) })
    }
}

pub(super) fn remove(host: &Host, container: &Container) -> String {
    let podman = command_line([host.podman.as_str()]);
    let grace = container.declared.stop_timeout.unwrap_or(GRACE);
    format!("{podman} rm --force --ignore --volumes --time={grace} {}", id_file(container))
}

/// In the unit's `RuntimeDirectory`, which systemd empties when the unit stops.
fn id_file(container: &Container) -> String {
    format!("--cidfile=%t/bloud/{}/container-id", container.name)
}

/// The keys of a container that are each one of Podman's options.
fn settings(container: &Container) -> Vec<String> {
    let spec = &container.declared;
    let switches = [
        (spec.init, "--init"),
        (spec.tty, "--tty"),
        (spec.interactive, "--interactive"),
        (spec.read_only, "--read-only"),
        (spec.no_new_privileges, "--security-opt=no-new-privileges"),
    ];
    let switches = switches.into_iter().filter(|(is_on, _)| *is_on);
    let mut words: Vec<_> = switches.map(|(_, word)| word.to_owned()).collect();
    words.extend(spec.working_dir.iter().map(|path| format!("--workdir={path}")));
    words.extend(spec.stop_signal.iter().map(|signal| format!("--stop-signal={signal}")));
    words.extend(spec.tmpfs.iter().map(|mount| format!("--tmpfs={mount}")));
    words.extend(spec.shared_memory.map(|size| format!("--shm-size={size}")));
    words.extend(spec.hostname.iter().map(|name| format!("--hostname={name}")));
    words.extend(spec.hosts.iter().map(|(name, address)| format!("--add-host={name}:{address}")));
    words.extend(spec.dns.iter().map(|address| format!("--dns={address}")));
    words.extend(spec.drop_capabilities.iter().map(|name| format!("--cap-drop={name}")));
    words.extend(spec.add_capabilities.iter().map(|name| format!("--cap-add={name}")));
    words.extend(spec.sysctls.iter().map(|(name, value)| format!("--sysctl={name}={value}")));
    words
}

/// Podman takes several words as a JSON list, and none as empty text.
fn entrypoint(words: impl Iterator<Item = String>) -> String {
    let escape = |text: &str| {
        let quoted = serde_json::Value::from(text).to_string();
        quoted[1..quoted.len() - 1].to_owned()
    };
    let quote = |word: String| {
        format!("\"{}\"", word.split(VARIABLE).map(escape).collect::<Vec<_>>().join(VARIABLE))
    };
    let list = words.map(quote).collect::<Vec<_>>().join(",");
    if list.is_empty() { "--entrypoint=".to_owned() } else { format!("--entrypoint=[{list}]") }
}

/// Only the app's own network has aliases, so no app can take a name on another's.
fn network(Attachment { network, alias, .. }: &Attachment, container: &Container) -> String {
    let Some(alias) = alias else { return format!("--network={network}") };
    let others = container.declared.aliases.iter().flat_map(|name| [",alias=", name.as_str()]);
    format!("--network={network}:alias={alias}{}", others.collect::<String>())
}

fn publish(port: &Published) -> impl Iterator<Item = String> {
    let Published { span, protocol, public, .. } = *port;
    let [host, container] = [port.host, port.container].map(|first| {
        if span == 0 {
            first.to_string()
        } else {
            format!("{first}-{}", first.saturating_add(span))
        }
    });
    let address = if public { "" } else { "127.0.0.1:" };
    protocol.names().iter().map(move |name| format!("--publish={address}{host}:{container}/{name}"))
}

/// The text of [`VOLUMES_FILE`](super::VOLUMES_FILE), which gives a container these mounts too.
pub fn volumes_file(mounts: &[Mount]) -> String {
    // Where systemd splits a variable, a backslash makes any character a plain one.
    let escape = |c: char| (!c.is_alphanumeric()).then_some('\\').into_iter().chain([c]);
    let word = |mount| volume_argument(mount).chars().flat_map(escape).collect::<String>();
    for_systemd(VOLUMES_VARIABLE, &mounts.iter().map(word).collect::<Vec<_>>().join(" "))
}

/// Podman's argument for a mount.
pub fn volume_argument(mount: &Mount) -> String {
    let access = if mount.read_only { "ro" } else { "rw" };
    // Relabelling for SELinux rewrites a whole tree, so it is only done to Bloud's own folders.
    let label = if mount.within.is_some() { ",z" } else { "" };
    format!("--volume={}:{}:{access}{label}", mount.source, mount.target)
}
