//! The machine, as the rest of the agent sees it.

use std::{
    collections::BTreeSet,
    ffi::OsString,
    net::IpAddr,
    path::{Path, PathBuf},
};

use anyhow::Result;
use async_trait::async_trait;
use bloud_catalog::{
    AppName, Socket, Wanted,
    metadata::Image,
    system::{App, Consumer, Container, System},
};
use bloud_nixgen::Timer;
use bloud_wiring::LinkFailure;
use futures_util::stream::BoxStream;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tokio::sync::watch;
use utoipa::ToSchema;

use crate::{
    DataDir, Versions, deployment::Deployment, disks::Disks, hooks::Admission, podman::Survey,
};

/// What an app is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum State {
    /// It passed its health check and has not ended since.
    Running,
    /// It is on its way up.
    Starting,
    /// It is on its way down.
    Stopping,
    /// It does not run.
    Stopped,
    /// It ended by itself or never got healthy, and will be tried again.
    Failed,
    /// The agent cannot ask.
    Unknown,
}

/// One line that an app or one of its hooks wrote.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct LogLine {
    /// When it was written.
    pub time: Timestamp,
    /// The line, with Bloud's secrets taken out.
    pub text: String,
}

/// Which log lines are asked for.
#[derive(Debug, Clone, Copy)]
pub struct LogQuery {
    pub(crate) lines: u32,
    pub(crate) since: Option<Timestamp>,
    pub(crate) follow: bool,
}

impl LogQuery {
    /// The last `lines` lines.
    pub fn last(lines: u32) -> Self {
        Self { lines, since: None, follow: false }
    }

    /// Also the lines still to come.
    #[must_use]
    pub fn following(self) -> Self {
        Self { follow: true, ..self }
    }
}

/// What was seen of an app. Each stamp is set by a hook, and is gone once the app stops.
#[derive(Debug, Clone, Default)]
pub(crate) struct Stamps {
    /// The fingerprint of the unit that started it.
    pub(crate) started: Option<String>,
    /// The inputs that static configuration last ran with.
    pub(crate) prepared: Option<String>,
    /// The inputs that dynamic configuration last succeeded with.
    pub(crate) configured: Option<String>,
    /// The links that it could not make or take back.
    pub(crate) failed_links: Vec<LinkFailure>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Job {
    Start,
    Stop,
    Restart,
    /// Runs dynamic configuration again.
    Reload,
}

/// An app to start on a restored copy of its data, with its databases' providers and nothing else.
pub(crate) struct Drill {
    /// A data folder that has the app's files and secrets.
    pub(crate) dir: DataDir,
    /// A host in that folder.
    pub(crate) wanted: Wanted,
    pub(crate) app: AppName,
    /// Each provider, with the dump to load into it.
    pub(crate) dumps: Vec<(AppName, PathBuf)>,
}

/// Every method can be repeated, and does nothing where nothing differs.
#[async_trait]
pub(crate) trait Runtime: Send + Sync {
    /// What the machine lacks to run apps, as sentences.
    async fn missing(&self) -> Vec<String>;

    async fn versions(&self) -> Versions;

    /// Says why a socket cannot be bound, if it cannot.
    fn probe(&self, socket: Socket) -> Result<(), String>;

    /// The addresses that a name leads to.
    async fn look_up(&self, name: &str) -> BTreeSet<IpAddr>;

    async fn has_image(&self, image: &Image) -> Result<bool>;

    /// A quicker way to learn that none of several images is missing. `false` says nothing.
    async fn has_all(&self, _images: &[&Image]) -> bool {
        false
    }

    /// Pulls an image, and reports bytes received and expected.
    async fn pull(&self, image: &Image, progress: &(dyn Fn(u64, u64) + Sync)) -> Result<()>;

    /// Puts definitions in place. Nothing starts or stops, now or at the next boot, because of it.
    async fn write(&self, deployment: &Deployment) -> Result<()>;

    /// The last line that `write` printed, on a machine where that takes long enough to watch.
    fn write_progress(&self) -> Option<watch::Receiver<String>> {
        None
    }

    /// Whether all that `write` and `publish` put on the machine is there, as they would put it.
    fn is_written(&self, deployment: &Deployment) -> Result<bool>;

    /// The containers that are defined on the machine but are not in the deployment.
    fn strays(&self, deployment: &Deployment) -> Result<Vec<String>>;

    /// Stops such containers and deletes their definitions.
    async fn remove(&self, strays: &[String]) -> Result<()>;

    async fn state(&self, app: &AppName) -> Result<State>;

    fn stamps(&self, app: &AppName) -> Stamps;

    /// Why one of the app's hooks last failed, unless they have succeeded since.
    fn last_failure(&self, app: &AppName) -> Option<String>;

    /// Runs a job to its end. A start ends once the app is healthy.
    async fn control(&self, app: &App, job: Job) -> Result<()>;

    async fn survey(&self) -> Result<Survey>;

    /// Does for a stopped app what its start would otherwise have to find out for itself.
    async fn admit(&self, app: &App, survey: &Survey) -> Option<Admission>;

    /// Starts one of a stopped app's containers anew, ahead of the others.
    async fn start_ahead(&self, container: &Container) -> Result<()>;

    /// Runs static configuration beside the running app, and says whether anything changed.
    async fn configure_static(&self, system: &System, app: &App) -> Result<bool>;

    /// Routes requests to the apps, and has them start at boot.
    async fn publish(&self, deployment: &Deployment) -> Result<()>;

    /// Has a running provider delete what it holds for a consumer.
    async fn release(&self, system: &System, provider: &App, consumer: &Consumer) -> Result<()>;

    /// Has a running provider write a consumer's data, or all that it holds, to a file.
    async fn export(
        &self,
        system: &System,
        provider: &App,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()>;

    /// The reverse.
    async fn import(
        &self,
        system: &System,
        provider: &App,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()>;

    /// Whether a running provider has anything of a consumer's to export.
    async fn holds(&self, system: &System, provider: &App, consumer: &Consumer) -> Result<bool>;

    /// Returns once the app is healthy. Whatever the outcome, its containers run until `end_drill`.
    async fn drill(&self, drill: &Drill) -> Result<()>;

    async fn end_drill(&self) -> Result<()>;

    async fn set_timers(&self, timers: &[Timer]) -> Result<()>;

    /// The command under which a program can read and give away the files of containers' users.
    fn launcher(&self) -> Vec<OsString>;

    /// Deletes an app's data folder.
    async fn erase(&self, app: &AppName) -> Result<()>;

    fn disks(&self) -> &dyn Disks;

    fn network(&self) -> &dyn crate::network::Network;

    fn logs(&self, containers: &[String], query: LogQuery) -> Result<BoxStream<'static, LogLine>>;

    /// The name of each container that has failed, now and whenever one does.
    fn failures(&self) -> BoxStream<'static, String>;

    /// Each app's state, now and at every change.
    async fn watch(&self) -> Result<BoxStream<'static, (AppName, State)>>;
}
