//! The containers of a drill. They share a network that leads nowhere, and publish no port.

use std::{ffi::OsStr, time::Duration};

use anyhow::{Context, Result, ensure};
use tokio::time::timeout;

use super::{Podman, finish};
use crate::bounded;

/// The name of the network, and the label of the containers.
const DRILL: &str = "bloud__drill";

/// About what its unit would allow a container that does one job.
const ONE_JOB: Duration = Duration::from_mins(11);

/// How a container of a drill is reached.
pub(crate) enum DrillNetwork<'a> {
    /// By these names.
    Named(Vec<&'a str>),
    /// Through another container, whose network it shares.
    Joining(&'a str),
}

impl Podman {
    pub(crate) async fn begin_drill(&self) -> Result<()> {
        self.run(&["network", "create", "--internal", DRILL]).await.map(drop)
    }

    /// Removes what a drill has left, if anything.
    pub(crate) async fn end_drill(&self) -> Result<()> {
        if !self.command(&["network", "exists", DRILL]).output().await?.status.success() {
            return Ok(());
        }
        let ids = self.run(&["ps", "--all", "--quiet", &format!("--filter=label={DRILL}")]).await?;
        let remove = ["rm", "--force", "--ignore", "--depend", "--volumes", "--time=0"];
        for id in ids.lines() {
            self.run(&[&remove[..], &[id]].concat()).await?;
        }
        self.run(&["network", "rm", "--force", DRILL]).await.map(drop)
    }

    /// Starts a container, which ends by itself after `lifetime` should nobody remove it.
    pub(crate) async fn start_drilled(
        &self,
        name: &str,
        network: DrillNetwork<'_>,
        lifetime: Duration,
        arguments: &[String],
    ) -> Result<()> {
        let mut run = self.command(&["run", "--detach", "--pull=never", "--sdnotify=ignore"]);
        run.args(["--log-driver=k8s-file", "--log-opt=max-size=1mb", "--http-proxy=false"]);
        run.args([
            format!("--name={name}"),
            format!("--label={DRILL}"),
            format!("--timeout={}", lifetime.as_secs()),
        ]);
        match network {
            DrillNetwork::Named(names) => {
                run.arg(format!("--network={DRILL}"));
                run.args(names.iter().map(|name| format!("--network-alias={name}")))
            }
            DrillNetwork::Joining(other) => run.arg(format!("--network=container:{other}")),
        };
        run.args(arguments);
        finish(run, &[], &format!("starting {name}")).await.map(drop)
    }

    /// Waits for a container that does one job.
    pub(crate) async fn await_success(&self, container: &str) -> Result<()> {
        let status = timeout(ONE_JOB, self.run(&["wait", container])).await;
        let status = status.with_context(|| format!("{container} did not end"))??;
        ensure!(status.trim() == "0", "{container} ended with status {}", status.trim());
        Ok(())
    }

    /// Runs a program of the host where `localhost` is the container. It is told the container's
    /// process as `MAINPID`, as a unit's hook is.
    pub(crate) async fn run_beside(&self, container: &str, program: &[&OsStr]) -> Result<()> {
        let pid = self.run(&["container", "inspect", "--format={{.State.Pid}}", container]).await?;
        ensure!(pid.trim() != "0", "{container} ended before it was healthy");
        let mut beside = self.command(&["unshare", "nsenter", "--net", "--target", pid.trim()]);
        let mut child = beside.args(program).env("MAINPID", pid.trim()).spawn()?;
        let said = bounded::tail(child.stderr.take()).await;
        ensure!(child.wait().await?.success(), "{}", said.trim_start_matches("error: "));
        Ok(())
    }

    pub(crate) async fn last_words(&self, container: &str) -> String {
        let output = self.command(&["logs", "--tail=10", container]).output().await;
        let bytes =
            output.map(|output| [output.stdout, output.stderr].concat()).unwrap_or_default();
        bounded::tail(Some(bytes.as_slice())).await
    }
}
