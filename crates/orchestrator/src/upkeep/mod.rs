//! The work that no request asks for: copies of the state, room on the disk, and alerts.

mod cleaning;
mod recovery;
mod reserve;

use std::{path::PathBuf, time::Duration};

use anyhow::Result;
use bloud_store::Store;
use tokio::{
    sync::{Mutex, Notify, OnceCell},
    time::{Instant, timeout_at},
};

pub use self::cleaning::Cleaned;
use self::cleaning::GRACE;
pub(crate) use self::{cleaning::note_pull, recovery::catch_up, reserve::Reserve};
use crate::{
    Agent, Error,
    agent::Present,
    alerts::Ledger,
    recorder::Recorder,
    run::Target,
    runtime::Job,
    space::{Level, Room},
    stalls::Stall,
};

const ROUND: Duration = Duration::from_mins(1);
const HOUR: Duration = Duration::from_hours(1);
const DAY: Duration = Duration::from_hours(24);

pub(crate) struct Upkeep {
    /// Held while cleaning, which begins only when the queue is empty. The queue waits for it.
    pub(crate) turn: Mutex<()>,
    /// Told whenever the queue has run empty.
    pub(crate) idle: Notify,
    pub(crate) ledger: Mutex<Ledger>,
    image_folder: OnceCell<PathBuf>,
}

impl Upkeep {
    pub(crate) async fn new(store: &Store) -> Self {
        let (turn, idle, image_folder) = Default::default();
        Self { turn, idle, ledger: Mutex::new(Ledger::load(store).await), image_folder }
    }
}

impl Agent {
    /// Copies the state, keeps room on the disk, and sends alerts, until it is dropped.
    ///
    /// It ends only if it finds the state damaged. The next agent puts the latest copy back.
    pub async fn look_after(&self) -> anyhow::Error {
        let (mut checked, mut cleaned) = (None, None);
        let is_due = |last: Option<Instant>, period| last.is_none_or(|at| at.elapsed() >= period);
        loop {
            let next = Instant::now() + ROUND;
            let is_thorough = is_due(checked, DAY);
            match self.guard_state(is_thorough).await {
                Err(error @ bloud_store::Error::Damaged { .. }) => return error.into(),
                Err(error) => log("look after the agent's state", Err(error.into())),
                Ok(()) if is_thorough => checked = Some(Instant::now()),
                Ok(()) => {}
            }
            log("hold room in reserve", Reserve::of(&self.lock.dir).refill());
            let (period, grace) =
                if self.is_short_of_room().await { (HOUR, Duration::ZERO) } else { (DAY, GRACE) };
            if is_due(cleaned, period) {
                match self.clean_after(grace).await {
                    // A busy queue only puts it off.
                    Err(Error::Refused(_)) => {}
                    outcome => {
                        cleaned = Some(Instant::now());
                        if let Err(error) = outcome {
                            self.stalls.begin(Stall::Cleaning, &error.into());
                        }
                    }
                }
            }
            loop {
                log("send alerts", self.send_alerts().await);
                if timeout_at(next, self.upkeep.idle.notified()).await.is_err() {
                    break;
                }
            }
        }
    }

    async fn guard_state(&self, is_thorough: bool) -> Result<(), bloud_store::Error> {
        if is_thorough {
            self.store.check().await?;
            // On a full disk, trying for more would use up the room that there is.
            if Room::of(self.lock.dir.path()).is_ok_and(|room| room.level() < Level::Full) {
                self.store.keep_spare_room().await?;
            }
        }
        self.store.keep_copy().await
    }

    /// Frees a little room for what the agent is about to write, if the disk is full.
    pub fn make_room(&self) {
        Reserve::of(&self.lock.dir).draw();
    }

    /// On a full disk, first stops the apps that a run is to remove or stop. One of them may be
    /// what takes all the room that is made for the run's own files.
    pub(crate) async fn make_way(&self, recorder: &Recorder<'_>, target: &Target, from: &Present) {
        if !Room::of(self.lock.dir.path()).is_ok_and(|room| room.level() == Level::Full) {
            return;
        }
        let live = self.live.borrow().clone();
        for app in live.system().apps.values() {
            let goes = target.wanted.apps.get(&app.name).is_none_or(|after| after.stopped);
            if goes && from.wanted.apps.get(&app.name).is_some_and(|before| !before.stopped) {
                let stop = async {
                    self.runtime.control(app, Job::Stop).await?;
                    self.make_room();
                    self.runtime.disks().delete_containers(&app.name).await
                };
                // This only makes way. The steps that follow decide how the run ends.
                if let Err(failure) = recorder.app_step("stop", app, stop).await {
                    tracing::warn!("cannot stop {} beforehand: {}", app.name, failure.message);
                }
            }
        }
    }

    /// Where images are kept, if that can be known.
    pub(crate) async fn image_folder(&self) -> Option<PathBuf> {
        let ask = || async {
            anyhow::ensure!(self.runtime.missing().await.is_empty());
            self.runtime.disks().image_folder().await
        };
        self.upkeep.image_folder.get_or_try_init(ask).await.ok().cloned()
    }

    async fn is_short_of_room(&self) -> bool {
        let room = self.image_folder().await.and_then(|folder| Room::of(&folder).ok());
        room.is_some_and(|room| room.level() > Level::Roomy)
    }
}

fn log(what: &str, outcome: Result<()>) {
    if let Err(error) = outcome {
        tracing::warn!("cannot {what}: {error:#}");
    }
}
