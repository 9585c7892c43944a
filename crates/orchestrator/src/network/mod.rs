//! Keeps apps on the network that the host is on.
//!
//! Podman copies the host's addresses, routes and resolvers once, when containers start. After
//! each change the copies are brought up to date in place, so no app has to restart.

mod host;
mod ipv6;
mod routing;
mod survey;

use std::{collections::BTreeSet, io, path::PathBuf, time::Duration};

use anyhow::{Result, ensure};
use async_trait::async_trait;
use bloud_catalog::{AppName, metadata::Metadata};
use futures_util::{TryStreamExt, stream::BoxStream};

pub(crate) use self::{
    host::{HostNetwork, RESOLV_CONF, changes, resolvers},
    ipv6::finish_network,
    routing::Routing,
    survey::{HOST_NAME, Survey},
};
use crate::{Agent, Alert, Verdict};

const FIRST_RETRY: Duration = Duration::from_secs(5);
const LAST_RETRY: Duration = Duration::from_mins(10);

/// What helps when apps lack something of the host's network.
pub(crate) const REMEDY: &str = "the agent tries again by itself, and at once after `systemctl \
                                 --user restart bloud`; if this lasts, restart the machine";

/// A container that runs.
pub(crate) struct Running {
    pub(crate) name: String,
    pub(crate) pid: i32,
    pub(crate) has_ipv6: bool,
    /// The folder on the host that has its `resolv.conf` and its `hosts`.
    pub(crate) folder: PathBuf,
}

/// The part of a [`Runtime`](crate::runtime::Runtime) that knows of the containers' network.
///
/// The uplink is what connects all bridged containers to the host's network.
#[async_trait]
pub(crate) trait Network: Send + Sync {
    /// The host's network as it is, and again after each change.
    fn watch(&self) -> io::Result<BoxStream<'static, io::Result<HostNetwork>>>;

    /// Those of the containers that run.
    async fn inspect(&self, containers: &[&str]) -> Result<Vec<Running>>;

    /// The addresses and routes of the uplink that a bridged container uses.
    fn uplink_routing(&self, bridged: &Running) -> Result<Routing>;

    /// Brings that uplink up to date, and the host's address in those that know it by Podman's
    /// name. `resolvers` are the ones that the host had when this was last done, if it has been.
    async fn update_uplink(
        &self,
        bridged: &Running,
        named: &[&Running],
        host: &HostNetwork,
        resolvers: Option<&[String]>,
    ) -> Result<()>;

    /// Gives containers on the host's network the host's present `resolv.conf`.
    async fn copy_resolvers(&self, containers: &[&Running]) -> Result<()>;

    /// Sees to it that networks stay isolated when one goes down. A bridged container has to run.
    async fn keep_isolated(&self) -> Result<()>;

    /// Gives one of an app's bridged containers a way out by IPv6.
    async fn connect_ipv6(&self, app: &AppName, container: &Running) -> Result<()>;

    /// Whether DNS gives a container an address for a name.
    async fn resolves(&self, container: &Running, name: &str) -> Result<bool>;
}

/// The names of the registries that apps' images come from.
pub(crate) fn registries<'a>(apps: impl Iterator<Item = &'a Metadata>) -> BTreeSet<String> {
    let images = apps.filter_map(|app| Some(app.main_container()?.image.to_string()));
    images.filter_map(|image| Some(image.split(['/', ':']).next()?.to_owned())).collect()
}

/// What has been done for the apps so far.
#[derive(Default)]
struct Progress {
    /// The resolvers that they were last given.
    resolvers: Option<Vec<String>>,
    /// Whether they have been given the present network. To do that again would end their
    /// connections and bring nothing new.
    is_mended: bool,
}

impl Agent {
    /// Never returns, unless the kernel refuses to tell of changes.
    pub(crate) async fn follow_network(&self) {
        if let Err(error) = self.follow_changes().await {
            self.report_network(Some(format!("cannot follow the host's network: {error}"))).await;
        }
    }

    async fn follow_changes(&self) -> io::Result<()> {
        let mut changes = self.runtime.network().watch()?;
        let mut next = changes.try_next().await?;
        let (mut progress, mut pause) = (Progress::default(), FIRST_RETRY);
        while let Some(host) = &next {
            let outcome = self.catch_up(host, &mut progress).await;
            let is_done = matches!(outcome, Ok(true));
            // A container that stops meanwhile fails one round, and that is no news.
            if outcome.is_ok() || pause > FIRST_RETRY {
                self.report_network(outcome.err().map(|error| format!("{error:#}"))).await;
            }
            tokio::select! {
                change = changes.try_next() => {
                    (next, pause, progress.is_mended) = (change?, FIRST_RETRY, false);
                }
                () = tokio::time::sleep(pause), if !is_done => pause = LAST_RETRY.min(pause * 2),
            }
        }
        Ok(())
    }

    /// Brings apps to the host's network, and says whether none is left to wait for.
    async fn catch_up(&self, host: &HostNetwork, progress: &mut Progress) -> Result<bool> {
        // While a cable is out there is nothing to gain, and the network may come back as it was.
        if !host.is_online() {
            return Ok(true);
        }
        let live = self.live.borrow().clone();
        let mut survey = Survey::take(&*self.runtime, live.system()).await?;
        if !progress.is_mended {
            self.restart_lan_listeners().await;
            survey.mend(host, progress.resolvers.as_deref()).await?;
            progress.is_mended = true;
            if progress.resolvers.is_none() || !host.resolvers().is_empty() {
                progress.resolvers = Some(host.resolvers());
            }
        }
        let is_waiting = survey.spread_ipv6(&host.routing).await?;
        let faults = survey.faults(&host.routing).await?;
        ensure!(faults.is_empty(), "{}", faults.join("; "));
        Ok(!is_waiting)
    }

    async fn report_network(&self, fault: Option<String>) {
        let mut known = self.network_fault.lock().await;
        if let Some(fault) = fault.as_ref().filter(|_| *known != fault) {
            tracing::warn!("{fault}");
        }
        *known = fault;
    }

    pub(crate) async fn network_alerts(&self) -> Option<Alert> {
        Some(Alert {
            id: "network".to_owned(),
            verdict: Verdict::Failed,
            title: "Apps cannot reach all that the host can".to_owned(),
            message: self.network_fault.lock().await.clone()?,
            remedy: REMEDY.to_owned(),
        })
    }
}
