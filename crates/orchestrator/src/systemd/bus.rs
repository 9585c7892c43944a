//! The user's systemd, over D-Bus.

use std::{collections::HashMap, num::NonZero, path::PathBuf, sync::Arc, time::Duration};

use anyhow::{Context, Result, bail};
use futures_util::{
    Stream, StreamExt,
    stream::{self, BoxStream},
};
use tokio::{
    sync::Mutex,
    time::{Instant, sleep, timeout},
};
use zbus::{
    Connection, MatchRule, Message, MessageStream, OwnedObjectPath, OwnedVariant, connection,
    message::Type,
};

use crate::{State, runtime::Job};

const UNITS: &str = "/org/freedesktop/systemd1/unit";

/// How long connecting may take, and how long the answer to a call, such as a reload.
const CONNECT: Duration = Duration::from_secs(10);
const CALL: Duration = Duration::from_mins(3);

/// For how long after the connection was lost a question waits for a new one, and for how long a
/// change does. Later ones fail at once.
const BRIEFLY: Duration = Duration::from_secs(10);
const PATIENTLY: Duration = Duration::from_mins(2);

const RECONNECT: Duration = Duration::from_millis(500);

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
    fn list_units_by_patterns(&self, states: &[&str], names: &[&str])
    -> zbus::Result<Vec<UnitRow>>;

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

    #[zbus(property(emits_changed_signal = "false"))]
    fn consists_of(&self) -> zbus::Result<Vec<String>>;
}

/// The way to systemd, which connects anew whenever D-Bus has ended.
#[derive(Clone, Default)]
pub(super) struct Bus(Arc<Mutex<Link>>);

#[derive(Default)]
enum Link {
    #[default]
    Untried,
    Up(Session),
    LostAt(Instant),
}

/// One connection.
#[derive(Clone)]
struct Session {
    connection: Connection,
    manager: ManagerProxy<'static>,
}

impl Bus {
    /// Says why systemd cannot be reached, if it cannot. While it can, this makes no call.
    pub(super) async fn check(&self) -> Result<()> {
        self.session(Duration::ZERO).await.map(drop)
    }

    async fn session(&self, patience: Duration) -> Result<Session> {
        loop {
            let mut link = self.0.lock().await;
            if let Link::Up(session) = &*link {
                if !session.connection.is_closed() {
                    return Ok(session.clone());
                }
                tracing::warn!("the connection to the user's D-Bus is lost");
                *link = Link::LostAt(Instant::now());
            }
            let error = match timeout(CONNECT, Session::open()).await {
                Ok(Ok(session)) => {
                    *link = Link::Up(session.clone());
                    return Ok(session);
                }
                Ok(Err(error)) => error,
                Err(late) => late.into(),
            };
            match *link {
                Link::LostAt(then) if then.elapsed() < patience => drop(link),
                Link::LostAt(_) => {
                    return Err(error.context(
                        "the user's D-Bus has ended, so systemd cannot be reached; Bloud connects \
                         again once it is back, as after `systemctl --user restart dbus.socket`",
                    ));
                }
                _ => {
                    return Err(error.context(
                        "no systemd user manager answers; run Bloud as an ordinary user, \
                         after `loginctl enable-linger`",
                    ));
                }
            }
            sleep(RECONNECT).await;
        }
    }

    /// Does work that can be repeated, and does it again if the connection ends under it.
    async fn ask<T, F: Future<Output = Result<T>>>(
        &self,
        patience: Duration,
        work: impl Fn(Session) -> F,
    ) -> Result<T> {
        loop {
            let session = self.session(patience).await?;
            let connection = session.connection.clone();
            tokio::select! {
                biased;
                outcome = work(session) => {
                    // A write can fail a moment before the reader sees the end.
                    if outcome.is_ok() || timeout(RECONNECT / 10, connection.closed()).await.is_err() {
                        return outcome;
                    }
                }
                () = connection.closed() => {}
            }
        }
    }

    pub(super) async fn version(&self) -> Result<String> {
        Ok(self.session(Duration::ZERO).await?.manager.version().await?)
    }

    pub(super) async fn reload(&self) -> Result<()> {
        let reload = |session: Session| async move { Ok(session.manager.reload().await?) };
        self.ask(PATIENTLY, reload).await.context("systemd did not reload its units")
    }

    pub(super) async fn state(&self, unit: &str) -> Result<State> {
        self.ask(BRIEFLY, |session| async move { session.state(unit).await }).await
    }

    /// The file that defines a unit, in whichever of systemd's folders.
    pub(super) async fn unit_file(&self, unit: &str) -> Result<Option<PathBuf>> {
        self.ask(PATIENTLY, |session| session.unit_file(unit)).await
    }

    /// The units that stop when this one does.
    pub(super) async fn parts_of(&self, unit: &str) -> Result<Vec<String>> {
        self.ask(PATIENTLY, |session| async move {
            let Some(unit) = session.unit(unit).await? else { return Ok(Vec::new()) };
            Ok(unit.consists_of().await?)
        })
        .await
    }

    /// Queues a job and waits for its end. After a lost connection it is queued again, and
    /// systemd merges it with the first if that is still under way.
    pub(super) async fn run(&self, job: Job, unit: String) -> Result<()> {
        self.ask(PATIENTLY, |session| session.run(job, &unit)).await
    }

    /// The unit of each container with its state: first as it is, and then at each change. While
    /// there is no connection, every state is unknown. The stream never ends.
    pub(super) fn watch(&self) -> impl Stream<Item = (String, State)> + use<> {
        let connections = stream::unfold(self.clone(), |bus| async move {
            loop {
                if let Ok(reports) = bus.ask(PATIENTLY, Session::reports).await {
                    return Some((reports, bus));
                }
                sleep(RECONNECT * 4).await;
            }
        });
        let mut known: HashMap<String, State> = HashMap::new();
        connections.flatten().flat_map(move |report| {
            let (mut states, others) = match report {
                Report::Listing(states) => (states, Some(State::Stopped)),
                Report::Change(unit, state) => (HashMap::from([(unit, state)]), None),
                Report::Lost => (HashMap::new(), Some(State::Unknown)),
            };
            for (unit, state) in known.keys().filter_map(|unit| Some((unit, others?))) {
                states.entry(unit.clone()).or_insert(state);
            }
            states.retain(|unit, state| known.insert(unit.clone(), *state) != Some(*state));
            stream::iter(states)
        })
    }
}

enum Report {
    /// Of every unit that systemd has in memory. Any other has stopped.
    Listing(HashMap<String, State>),
    Change(String, State),
    Lost,
}

impl Session {
    async fn open() -> Result<Self> {
        let connection = connection::Builder::session().method_timeout(CALL).build().await?;
        let manager = ManagerProxy::new(&connection).await?;
        manager.subscribe().await?;
        Ok(Self { connection, manager })
    }

    async fn state(&self, unit: &str) -> Result<State> {
        let rows = self.manager.list_units_by_names(&[unit]).await?;
        Ok(rows.first().map_or(State::Stopped, |row| state(&row.3, &row.4)))
    }

    async fn unit(&self, name: &str) -> Result<Option<UnitProxy<'static>>> {
        let Some(row) = self.manager.list_units_by_names(&[name]).await?.pop() else {
            return Ok(None);
        };
        Ok(Some(UnitProxy::builder(&self.connection).path(row.6).build().await?))
    }

    async fn unit_file(self, unit: &str) -> Result<Option<PathBuf>> {
        let Some(unit) = self.unit(unit).await? else { return Ok(None) };
        // systemd remembers a file that was deleted until it is told to reload.
        Ok(Some(PathBuf::from(unit.fragment_path().await?)).filter(|path| path.exists()))
    }

    async fn run(self, job: Job, unit: &str) -> Result<()> {
        // A short job can be over before the call that queued it returns.
        let mut ended = self.manager.receive_job_removed_with_args(&[(2, unit)]).await?;
        let (verb, queued) = match job {
            Job::Start => ("start", self.manager.start_unit(unit, "replace").await),
            Job::Stop => ("stop", self.manager.stop_unit(unit, "replace").await),
            Job::Restart => ("restart", self.manager.restart_unit(unit, "replace").await),
            Job::Reload => ("reload", self.manager.reload_unit(unit, "replace").await),
        };
        if job == Job::Stop && queued.is_err() && self.state(unit).await? == State::Stopped {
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
                drop(self.manager.reset_failed_unit(unit).await);
                Ok(())
            }
            "done" => Ok(()),
            "dependency" => bail!("{unit} did not {verb}, because a unit that it requires failed"),
            other => bail!("{unit} did not {verb}: systemd reports `{other}`"),
        }
    }

    async fn reports(self) -> Result<BoxStream<'static, Report>> {
        let rule = MatchRule::builder()
            .msg_type(Type::Signal)
            .interface("org.freedesktop.DBus.Properties")
            .member("PropertiesChanged")
            .path_namespace(UNITS)
            .add_arg("org.freedesktop.systemd1.Unit")
            .build()?;
        // A full queue of signals would hold up the answer that is awaited next.
        let signals =
            MessageStream::for_match_rule(rule, &self.connection, NonZero::new(4096)).await?;
        let rows = self.manager.list_units_by_patterns(&[], &["podman-*.service"]).await?;
        let listing = rows.into_iter().map(|row| (row.0, state(&row.3, &row.4))).collect();
        let changes = signals
            .filter_map(|signal| std::future::ready(signal.ok().as_ref().and_then(change)))
            .map(|(unit, state)| Report::Change(unit, state))
            .take_until(async move { self.connection.closed().await });
        let listing = stream::iter([Report::Listing(listing)]);
        Ok(listing.chain(changes).chain(stream::iter([Report::Lost])).boxed())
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
