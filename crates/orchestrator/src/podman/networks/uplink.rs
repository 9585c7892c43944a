//! Podman's rootless namespace, and the program that connects it to the host's network.
//!
//! That is pasta from Podman 5 on, and slirp4netns before. slirp4netns makes up a network of its
//! own and reads the host's resolvers as it goes. Pasta copies the host's network once.

use std::{
    fs,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, bail};
use rustix::process::{Pid, Signal, kill_process, test_kill_process};

use super::Podman;
use crate::network::{HOST_NAME, HostNetwork, RESOLV_CONF, Routing, Running};

/// A namespace that forwards packets ignores routers unless it is told otherwise. Turning IPv6 off
/// and on makes it ask slirp4netns for an address and a route.
const ACCEPT_ROUTER: &str = "cd /proc/sys/net/ipv6/conf/tap0
    echo 2 >accept_ra; echo 0 >accept_dad; echo 1 >disable_ipv6; echo 0 >disable_ipv6";

/// Mounts `$1` on `$2` unless it is there.
const MOUNT_AGAIN: &str = r#"[ "$1" -ef "$2" ] || mount --bind "$1" "$2""#;

/// Gives the name `$2` the address `$1` in the files that follow. They are mounted, and so are
/// written in place.
const SET_HOST: &str = r#"address=$1 name=$2; shift 2
    for file; do
        [ -f "$file" ] && ! grep -q "^$address[[:space:]].*$name" "$file" || continue
        rest=$(grep -v "$name" "$file")
        printf '%s\n%s\t%s host.docker.internal\n' "$rest" "$address" "$name" >"$file"
    done"#;

/// The folder in which Podman keeps the state of its networks.
pub(super) struct Uplink(PathBuf);

impl Uplink {
    pub(super) fn of(container: &Running) -> Result<Self> {
        // The container's folder is `DRIVER-containers/ID/userdata` in Podman's run root.
        let run_root = container.folder.ancestors().nth(3).context("Podman has no run root")?;
        Ok(Self(run_root.join("networks")))
    }

    /// Podman's DNS server, which runs in the namespace for as long as any app does.
    fn dns_server(&self) -> Result<Pid> {
        let found = process(&self.0.join("aardvark-dns/aardvark.pid"), "aardvark");
        found.context("Podman's DNS server, aardvark-dns, does not run")
    }

    pub(super) fn routing(&self) -> Result<Routing> {
        Routing::of_process(self.dns_server()?.as_raw_pid()).context("cannot read apps' routes")
    }

    fn pid_file(&self) -> PathBuf {
        self.0.join("rootless-netns/rootless-netns-conn.pid")
    }

    /// Podman 4 keeps its file elsewhere.
    fn is_slirp(&self) -> bool {
        !self.pid_file().exists() || process(&self.pid_file(), "slirp4netns").is_some()
    }

    /// Pasta and passt are one program, which goes by either name.
    fn pasta(&self) -> Option<Pid> {
        process(&self.pid_file(), "pas")
    }

    fn resolv_conf(&self) -> PathBuf {
        self.0.join("rootless-netns/resolv.conf")
    }

    /// Whether the host's `resolv.conf`, or the link to it, has been written since pasta started.
    fn predates_resolvers(&self) -> bool {
        let changed = |file: fs::Metadata| (file.ctime(), file.ctime_nsec());
        let hosts = [fs::metadata(RESOLV_CONF), fs::symlink_metadata(RESOLV_CONF)];
        hosts.into_iter().flatten().map(changed).max()
            > fs::metadata(self.resolv_conf()).ok().map(changed)
    }
}

/// The process that a file names, if it runs and its name begins as expected.
fn process(pid_file: &Path, name: &str) -> Option<Pid> {
    let pid = fs::read_to_string(pid_file).ok()?.trim().parse().ok()?;
    let command = fs::read_to_string(format!("/proc/{pid}/comm")).ok()?;
    // A wrapped program of NixOS has a dot before its name.
    Pid::from_raw(pid).filter(|_| command.trim_start_matches('.').starts_with(name))
}

impl Podman {
    pub(super) async fn update(
        &self,
        uplink: &Uplink,
        named: &[&Running],
        host: &HostNetwork,
        resolvers: Option<&[String]>,
    ) -> Result<()> {
        if uplink.is_slirp() {
            return self.name_host(named, host).await;
        }
        let now = host.resolvers();
        let has_new_resolvers = !now.is_empty()
            && resolvers.map_or_else(|| uplink.predates_resolvers(), |before| before != now);
        if has_new_resolvers
            || uplink.pasta().is_none()
            || uplink.routing()?.is_outdated_copy_of(&host.routing)
        {
            self.restart_pasta(uplink).await.context("cannot reconnect apps to the network")?;
        }
        Ok(())
    }

    /// This ends the connections that apps have made to the outside. Those between apps, and those
    /// to published ports, do not pass pasta.
    async fn restart_pasta(&self, uplink: &Uplink) -> Result<()> {
        tracing::info!("the host's network has changed; reconnecting apps");
        if let Some(pasta) = uplink.pasta() {
            end(pasta).await?;
        }
        // Podman starts a pasta that it finds missing, and writes the namespace's `resolv.conf`.
        self.run(&["unshare", "--rootless-netns", "true"]).await?;

        // The DNS server loses the mount of that file when the host's own is replaced.
        let server = uplink.dns_server()?;
        let (pid, copy) = (server.as_raw_pid().to_string(), uplink.resolv_conf());
        let mount = ["sh", "-ec", MOUNT_AGAIN, "sh", &copy.to_string_lossy(), RESOLV_CONF];
        let enter = ["unshare", "nsenter", "--mount", "--target", &pid];
        // Without the mount it reads the host's file, which mostly serves as well.
        if let Err(error) = self.run(&[&enter[..], &mount].concat()).await {
            tracing::warn!("{error:#}");
        }
        Ok(kill_process(server, Signal::HUP)?)
    }

    /// With slirp4netns, the name is given the address that the host has when a container starts.
    async fn name_host(&self, containers: &[&Running], host: &HostNetwork) -> Result<()> {
        let Some(address) = host.lan.first() else { return Ok(()) };
        let arguments = [address.to_string(), HOST_NAME.to_owned()];
        let files = containers.iter().map(|container| container.file("hosts"));
        self.script(SET_HOST, arguments.into_iter().chain(files)).await.map(drop)
    }

    pub(super) async fn route_ipv6(&self, uplink: &Uplink) -> Result<()> {
        if uplink.is_slirp() && !uplink.routing()?.has_ipv6_gateway {
            self.run(&["unshare", "--rootless-netns", "sh", "-ec", ACCEPT_ROUTER]).await?;
        }
        Ok(())
    }
}

/// Returns once the process is gone, since Podman takes even a dead one for running until then.
async fn end(process: Pid) -> Result<()> {
    kill_process(process, Signal::TERM).context("cannot stop pasta")?;
    for _ in 0..500 {
        if test_kill_process(process).is_err() {
            return Ok(());
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
    bail!("pasta does not stop")
}
