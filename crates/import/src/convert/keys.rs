//! The verdict on every key: it is read elsewhere, or reported here, or it refuses the app.

use anyhow::{Result, bail, ensure};

use super::Conversion;
use crate::node::Node;

const FILE_KEYS: [&str; 7] =
    ["name", "version", "services", "volumes", "networks", "configs", "secrets"];

#[rustfmt::skip]
const READ: [&str; 48] = [
    "cap_add", "cap_drop", "command", "configs", "container_name", "cpus", "depends_on", "deploy",
    "devices", "dns", "entrypoint", "env_file", "environment", "expose", "extends", "extra_hosts",
    "healthcheck", "hostname", "image", "init", "links", "mem_limit", "network_mode", "networks",
    "pids_limit", "ports", "privileged", "profiles", "read_only", "restart", "scale", "secrets",
    "security_opt", "shm_size", "stdin_open", "stop_grace_period", "stop_signal", "sysctls",
    "tmpfs", "tty", "user", "volumes", "volumes_from", "working_dir", "pid", "ipc", "cgroup", "uts",
];

fn refusal(key: &str) -> Option<&'static str> {
    Some(match key {
        "build" => "Bloud builds no images; publish it, name it under `image`, and remove this key",
        "use_api_socket" => "the Docker socket gives control of every container",
        "provider" | "models" => "that needs a plug-in of Docker's, which runs on the host",
        _ => return None,
    })
}

fn reason_to_ignore(key: &str) -> &'static str {
    match key {
        "labels" | "label_file" | "annotations" => {
            "they are for other tools, and Bloud makes the app's routes"
        }
        "logging" | "attach" => "output goes to the journal",
        "pull_policy" => "an image is pulled when the host lacks it",
        "platform" => "the image for the host's own processor is used",
        "ulimits" => "a rootless container has the limits of the user who runs Bloud",
        "group_add" => {
            "the host's groups have no numbers in a rootless container; one with a device keeps the owner's"
        }
        "device_cgroup_rules" => "a rootless container can only use what `devices` names",
        "gpus" | "runtime" => {
            "Bloud passes no GPU through a runtime of Docker's; `/dev/dri` works as a device"
        }
        "userns_mode" => "Bloud chooses the mapping of users",
        "external_links" => "an imported app reaches no other app's containers",
        "mac_address" | "domainname" | "dns_search" | "dns_opt" => {
            "Podman sets the container's network up"
        }
        "post_start" | "pre_stop" => "Bloud runs no hooks in containers",
        "develop" => "it is for `docker compose watch`",
        "mem_reservation" | "mem_swappiness" | "memswap_limit" | "oom_kill_disable"
        | "oom_score_adj" | "cpu_shares" | "cpu_count" | "cpu_percent" | "cpu_period"
        | "cpu_quota" | "cpu_rt_period" | "cpu_rt_runtime" | "cpuset" | "blkio_config"
        | "cgroup_parent" | "storage_opt" => {
            "Bloud sets only limits, on memory, processor time and processes"
        }
        _ => "Bloud does not know this key",
    }
}

impl Conversion<'_> {
    pub(super) fn judge_file(&mut self) -> Result<()> {
        let root = self.root.clone();
        ensure!(
            root.get("include").is_empty(),
            "`include` is not supported; `docker compose config` joins the files"
        );
        ensure!(!root.get("services").is_empty(), "it has no `services`");
        self.notes().ignore_others(&root, &FILE_KEYS, "Bloud does not know this key")
    }

    pub(super) fn judge_service(&mut self, service: &Node<'_>) -> Result<()> {
        for (key, node) in service.entries()? {
            if READ.contains(&key) || key.starts_with("x-") || node.is_empty() {
                continue;
            }
            match (refusal(key), bloud_yaml::closest(key, READ)) {
                (Some(reason), _) => bail!("{node}: {reason}"),
                (None, Some(meant)) if reason_to_ignore(key) == reason_to_ignore("") => {
                    self.notes()
                        .ignore(node, format!("Compose has no such key; did you mean `{meant}`?"));
                }
                (None, _) => self.notes().ignore(node, reason_to_ignore(key)),
            }
        }
        let privileged = service.get("privileged");
        ensure!(
            !self.flag(&privileged)?,
            "{privileged}: Bloud runs no privileged container; name the devices and capabilities that it needs"
        );
        for key in ["pid", "ipc", "cgroup", "uts"] {
            let node = service.get(key);
            match (key, self.fixed(&node)?.as_str()) {
                (_, "" | "private" | "shareable") => {}
                ("pid", shared) => bail!(
                    "{node} is `{shared}`, and Bloud lets no container see another's processes or the host's"
                ),
                _ => self.notes().ignore(node, "each container has that namespace to itself"),
            }
        }
        Ok(())
    }
}
