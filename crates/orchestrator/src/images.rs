//! Has the images of an app that fails checked and repaired. Nothing is checked while all is well.

use std::{
    collections::BTreeMap,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    time::Duration,
};

use anyhow::{Result, bail};
use bloud_catalog::{AppName, metadata::Image, system::App};
use futures_util::StreamExt;
use tokio::{
    sync::{Mutex, mpsc, watch},
    time::{Instant, sleep_until},
};

use crate::{
    Action, Agent, Alert, Request, State, Verdict,
    disks::{Condition, Scrutiny},
};

/// The pause before the first check of an app that fails. It grows after each.
const FIRST_PAUSE: Duration = Duration::from_secs(3);

/// The longest pause while an image waits for its registry, and while the images are sound.
const DAMAGED_PAUSE: Duration = Duration::from_mins(5);
const SOUND_PAUSE: Duration = Duration::from_hours(24);

/// After so long without a failure, the next one is news.
const CALM: Duration = Duration::from_mins(15);

#[derive(Default)]
pub(crate) struct Repairs {
    /// Images share layers, so they are checked one at a time.
    turn: Mutex<()>,
    count: AtomicU64,
    /// The images that could not be repaired, each with the reason.
    outstanding: watch::Sender<BTreeMap<Image, String>>,
}

/// How many repairs there had been at some moment.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Mark(u64);

/// An app that has failed.
struct Suspect {
    failed_at: Instant,
    mark: Mark,
    pause: Duration,
    /// When it is checked, unless it has been since it failed.
    due: Option<Instant>,
}

impl Agent {
    pub(crate) fn repair_mark(&self) -> Mark {
        Mark(self.pulls.repairs.count.load(Relaxed))
    }

    /// Fails only for damage that cannot be repaired now.
    pub(crate) async fn repair_image(&self, image: &Image, scrutiny: Scrutiny) -> Result<()> {
        let Repairs { turn, count, outstanding } = &self.pulls.repairs;
        let _turn = turn.lock().await;
        match self.runtime.disks().repair_image(image, scrutiny).await {
            Ok(Condition::Sound) => {}
            Ok(Condition::Repaired) => {
                tracing::warn!("the image {image} was damaged, and has been repaired");
                count.fetch_add(1, Relaxed);
            }
            Ok(Condition::Damaged(reason)) => {
                outstanding.send_modify(|all| drop(all.insert(image.clone(), reason.clone())));
                bail!("the image {image} is damaged, and cannot be pulled again: {reason}");
            }
            Err(error) => tracing::warn!("cannot check the image {image}: {error:#}"),
        }
        outstanding.send_modify(|all| drop(all.remove(image)));
        Ok(())
    }

    /// Checks the images of an app that has failed, and says whether another try is worthwhile.
    /// A repair of any image since `mark` counts, as it may have been of a shared layer.
    pub(crate) async fn repair_app(&self, app: &App, mark: Mark) -> Result<bool> {
        let mut images: Vec<_> = app.containers.iter().map(|container| &container.image).collect();
        images.sort();
        images.dedup();
        for image in images {
            self.repair_image(image, Scrutiny::Contents).await?;
        }
        Ok(self.repair_mark() != mark)
    }

    /// Looks after the apps that fail outside a run, as after a boot. It never returns.
    pub(crate) async fn keep_images(&self) {
        self.wait_until_equipped().await;
        // The failures have to be read also during a repair, or they would hold up D-Bus.
        let (sender, mut failures) = mpsc::channel(256);
        let listen = self.runtime.failures().for_each(|container| {
            drop(sender.try_send(container));
            std::future::ready(())
        });
        let examine = async {
            let mut suspects = BTreeMap::new();
            loop {
                let due = suspects
                    .iter()
                    .filter_map(|(app, it): (&AppName, &Suspect)| Some((it.due?, app.clone())));
                let (due, name) = due.min().unzip();
                tokio::select! {
                    Some(container) = failures.recv() => self.suspect(&container, &mut suspects),
                    () = sleep_until(due.unwrap_or_else(Instant::now)), if due.is_some() => {
                        if let Some((name, mut suspect)) = name.and_then(|it| suspects.remove_entry(&it))
                            && self.examine_suspect(&name, &mut suspect).await
                        {
                            suspects.insert(name, suspect);
                        }
                    }
                }
            }
        };
        tokio::join!(listen, examine);
    }

    fn suspect(&self, container: &str, suspects: &mut BTreeMap<AppName, Suspect>) {
        let (live, now) = (self.live.borrow().clone(), Instant::now());
        let has_it = |app: &&App| app.containers.iter().any(|one| one.name == container);
        let Some(app) = live.system().apps.values().find(has_it) else { return };
        let new =
            Suspect { failed_at: now, mark: self.repair_mark(), pause: FIRST_PAUSE, due: None };
        let suspect = suspects.entry(app.name.clone()).or_insert(new);
        if now.duration_since(suspect.failed_at) > CALM {
            (suspect.pause, suspect.due) = (FIRST_PAUSE, None);
        }
        suspect.failed_at = now;
        suspect.due.get_or_insert(now + suspect.pause);
    }

    /// Says whether the app remains a suspect.
    async fn examine_suspect(&self, name: &AppName, suspect: &mut Suspect) -> bool {
        let live = self.live.borrow().clone();
        let Some(app) = live.system().apps.get(name).filter(|app| !app.stopped) else {
            return false;
        };
        match self.repair_app(app, suspect.mark).await {
            Ok(true) => {
                // systemd tries a container again, but not an app that failed to start with one.
                if self.runtime.state(name).await.is_ok_and(|state| state == State::Stopped)
                    && let Err(error) =
                        self.enqueue(&Request::new(Action::Restart, vec![name.clone()])).await
                {
                    tracing::warn!("cannot restart {name}: {error}");
                }
                return false;
            }
            Ok(false) => (suspect.pause, suspect.due) = (SOUND_PAUSE.min(suspect.pause * 4), None),
            Err(error) => {
                tracing::warn!("{error:#}");
                suspect.pause = DAMAGED_PAUSE.min(suspect.pause * 2);
                suspect.due = Some(Instant::now() + suspect.pause);
            }
        }
        true
    }

    pub(crate) fn image_alerts(&self) -> Vec<Alert> {
        let live = self.live.borrow().clone();
        let alert = |(image, reason): (&Image, &String)| {
            let mut apps = live.system().apps.values().filter(|app| !app.stopped);
            let app = apps.find(|app| app.containers.iter().any(|one| one.image == *image))?;
            Some(Alert {
                id: format!("image-{}", bloud_nixgen::digest([image.to_string().as_str()])),
                verdict: Verdict::Failed,
                title: format!("An image of {} is damaged", app.name),
                message: format!("{image} cannot be pulled again: {reason}"),
                remedy: "see that this host can reach the registry and has room on its disk; \
                         Bloud keeps trying, and then starts the app"
                    .to_owned(),
            })
        };
        self.pulls.repairs.outstanding.borrow().iter().filter_map(alert).collect()
    }
}
