//! The user's systemd, over D-Bus.

use std::{collections::HashMap, path::PathBuf};

use anyhow::{Context, Result, bail};
use futures_util::{Stream, StreamExt};
use zbus::{
    Connection, MatchRule, Message, MessageStream, OwnedObjectPath, OwnedVariant, message::Type,
};

use crate::{State, runtime::Job};

const UNITS: &str = "/org/freedesktop/systemd1/unit";

/// Name, description, load state, active state, sub-state, followed unit, path, and the job's
/// id, type and path.
type UnitRow =
    (String, String, String, String, String, String, OwnedObjectPath, u32, String, OwnedObjectPath);

#[zbus::proxy(
    interface = "org.freedesktop.systemd1.Manager",
    default_service = "org.freedesktop.systemd1",
    default_path = "/org/freedesktop/systemd1"
)]
trait Manager {
    fn subscribe(&self) -> zbus::Result<()>;
    fn reload(&self) -> zbus::Result<()>;
    fn start_unit(&self, name: &str, mode: &str) -> zbus::Result<OwnedObjectPath>;
    fn stop_unit(&self, name: &str, mode: &str) -> zbus::Result<OwnedObjectPath>;
    fn restart_unit(&self, name: &str, mode: &str) -> zbus::Result<OwnedObjectPath>;
    fn reload_unit(&self, name: &str, mode: &str) -> zbus::Result<OwnedObjectPath>;
    fn reset_failed_unit(&self, name: &str) -> zbus::Result<()>;
    fn list_units_by_names(&self, names: &[&str]) -> zbus::Result<Vec<UnitRow>>;

    #[zbus(property(emits_changed_signal = "false"))]
    fn version(&self) -> zbus::Result<String>;

    #[zbus(signal)]
    fn job_removed(&self, id: u32, job: OwnedObjectPath, unit: String, result: String);
}

#[zbus::proxy(
    interface = "org.freedesktop.systemd1.Unit",
    default_service = "org.freedesktop.systemd1"
)]
trait Unit {
    #[zbus(property(emits_changed_signal = "false"))]
    fn fragment_path(&self) -> zbus::Result<String>;
}

pub(super) struct Bus {
    connection: Connection,
    manager: ManagerProxy<'static>,
}

impl Bus {
    pub(super) async fn connect() -> Result<Self> {
        let connection = Connection::session().await?;
        let manager = ManagerProxy::new(&connection).await?;
        manager.subscribe().await?;
        Ok(Self { connection, manager })
    }

    pub(super) async fn version(&self) -> Result<String> {
        Ok(self.manager.version().await?)
    }

    pub(super) async fn reload(&self) -> Result<()> {
        self.manager.reload().await.context("systemd did not reload its units")
    }

    pub(super) async fn state(&self, unit: &str) -> Result<State> {
        let rows = self.manager.list_units_by_names(&[unit]).await?;
        Ok(rows.first().map_or(State::Stopped, |row| state(&row.3, &row.4)))
    }

    /// The file that defines a unit, in whichever of systemd's folders.
    pub(super) async fn unit_file(&self, unit: &str) -> Result<Option<PathBuf>> {
        let Some(row) = self.manager.list_units_by_names(&[unit]).await?.pop() else {
            return Ok(None);
        };
        let unit = UnitProxy::builder(&self.connection).path(row.6).build().await?;
        // systemd remembers a file that was deleted until it is told to reload.
        Ok(Some(PathBuf::from(unit.fragment_path().await?)).filter(|path| path.exists()))
    }

    /// Queues a job and waits for its end.
    pub(super) async fn run(&self, job: Job, unit: String) -> Result<()> {
        // A short job can be over before the call that queued it returns.
        let mut ended = self.manager.receive_job_removed_with_args(&[(2, &unit)]).await?;
        let (verb, queued) = match job {
            Job::Start => ("start", self.manager.start_unit(&unit, "replace").await),
            Job::Stop => ("stop", self.manager.stop_unit(&unit, "replace").await),
            Job::Restart => ("restart", self.manager.restart_unit(&unit, "replace").await),
            Job::Reload => ("reload", self.manager.reload_unit(&unit, "replace").await),
        };
        if job == Job::Stop && queued.is_err() && self.state(&unit).await? == State::Stopped {
            return Ok(());
        }
        let queued = queued.with_context(|| format!("cannot {verb} {unit}"))?;
        let result = loop {
            let signal = ended.next().await.context("systemd went away")?;
            let ended = signal.args()?;
            if ended.job == queued {
                break ended.result;
            }
        };
        match result.as_str() {
            "done" if job == Job::Stop => {
                // A unit that was stopped on purpose has not failed. One that did not refuses this.
                drop(self.manager.reset_failed_unit(&unit).await);
                Ok(())
            }
            "done" => Ok(()),
            "dependency" => bail!("{unit} did not {verb}, because a unit that it requires failed"),
            other => bail!("{unit} did not {verb}: systemd reports `{other}`"),
        }
    }

    /// Each unit whose state changes, with the new state.
    pub(super) async fn watch(&self) -> Result<impl Stream<Item = (String, State)> + use<>> {
        let rule = MatchRule::builder()
            .msg_type(Type::Signal)
            .interface("org.freedesktop.DBus.Properties")
            .member("PropertiesChanged")
            .path_namespace(UNITS)
            .add_arg("org.freedesktop.systemd1.Unit")
            .build()?;
        let signals = MessageStream::for_match_rule(rule, &self.connection, None).await?;
        let mut known = HashMap::new();
        Ok(signals.filter_map(move |signal| {
            let change = signal.ok().as_ref().and_then(change);
            let is_news = |(unit, state): &(String, State)| {
                known.insert(unit.clone(), *state) != Some(*state)
            };
            std::future::ready(change.filter(is_news))
        }))
    }
}

fn change(signal: &Message) -> Option<(String, State)> {
    let header = signal.header();
    let escaped = header.path()?.as_str().strip_prefix(UNITS)?.strip_prefix('/')?;
    // The names of Bloud's units need no other escapes.
    let unit = escaped.replace("_2d", "-").replace("_2e", ".").replace("_5f", "_");
    let (_, changed, _): (String, HashMap<String, OwnedVariant>, Vec<String>) =
        signal.body().deserialize().ok()?;
    let text = |key| <&str>::try_from(changed.get(key)?).ok();
    let state = state(text("ActiveState")?, text("SubState")?);
    unit.starts_with("podman-").then_some((unit, state))
}

fn state(active: &str, sub: &str) -> State {
    match active {
        "activating" if sub.starts_with("auto-restart") => State::Failed,
        "activating" => State::Starting,
        "deactivating" => State::Stopping,
        "inactive" => State::Stopped,
        "failed" => State::Failed,
        _ => State::Running,
    }
}
