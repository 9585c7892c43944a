//! Brings the machine to a generation, touching only what differs.

mod settle;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use bloud_catalog::{AppName, Wanted, system::System};
use bloud_store::Failure;
use futures_util::{
    FutureExt, StreamExt, TryStreamExt,
    future::{OptionFuture, join_all, try_join_all},
    stream,
};

use crate::{
    State,
    deployment::Deployment,
    disks::Scrutiny,
    podman::Survey,
    recorder::Recorder,
    run::{Target, failed},
    runtime::Runtime,
};

/// More at once would only share the same line.
const PARALLEL_PULLS: usize = 3;

/// Pulls the images that the machine lacks, for the apps that the run changes or is for.
pub(crate) async fn pull(
    recorder: &Recorder<'_>,
    from: &Wanted,
    target: &Target,
) -> Result<(), Failure> {
    let Target { wanted, needed, .. } = target;
    let system = System::resolve(wanted).map_err(failed)?;
    let is_concerned =
        |app: &AppName| needed.contains(app) || from.apps.get(app) != wanted.apps.get(app);
    let mut images = BTreeMap::new();
    for app in system.apps.values().filter(|app| !app.stopped && is_concerned(&app.name)) {
        images.extend(app.containers.iter().map(|container| (&container.image, &app.name)));
    }
    let agent = recorder.agent;
    let all: Vec<_> = images.keys().copied().collect();
    // A power cut may have ended the last attempt, before the images were on disk.
    let is_resumed = recorder.run.attempts > 1;
    if !is_resumed && all.len() > 1 && agent.runtime.has_all(&all).await {
        return Ok(());
    }
    let mut pulls = Vec::new();
    for (image, app) in images {
        pulls.push(async move {
            let subject = Some(app.as_str());
            if is_resumed && let Err(damage) = agent.repair_image(image, Scrutiny::Sizes).await {
                return recorder.step("pull", subject, |_| async { Err(damage) }).await;
            }
            if agent.runtime.has_image(image).await.unwrap_or(false) {
                return Ok(());
            }
            recorder.step("pull", subject, |step| agent.pull(step, image)).await
        });
    }
    stream::iter(pulls).buffer_unordered(PARALLEL_PULLS).try_collect().await
}

/// Those of the wanted apps that run now.
pub(crate) async fn running(runtime: &dyn Runtime, wanted: &Wanted) -> Result<BTreeSet<AppName>> {
    let states = try_join_all(wanted.apps.keys().map(|app| runtime.state(app))).await?;
    let running = wanted.apps.keys().zip(states).filter(|(_, state)| *state == State::Running);
    Ok(running.map(|(app, _)| app.clone()).collect())
}

/// An activation whose files are written and whose apps have yet to follow.
pub(crate) struct Activation<'a> {
    recorder: &'a Recorder<'a>,
    deployment: Deployment,
    /// Taken if apps are to start that were not running. Without it, their hooks take their own.
    survey: Option<Survey>,
    /// The apps that ran before anything changed. The run must leave them running.
    were_running: BTreeSet<AppName>,
    /// The apps that the change concerns. One that was already down may stay down.
    affected: BTreeSet<AppName>,
    /// The apps that the run is for. They must end up running and configured.
    needed: BTreeSet<AppName>,
    restart: BTreeSet<AppName>,
    retry: BTreeSet<AppName>,
}

impl<'a> Activation<'a> {
    /// Writes the files of `to`, on a machine that is at `from` or somewhere between the two.
    pub(crate) async fn begin(
        recorder: &'a Recorder<'a>,
        from: &Wanted,
        to: &Wanted,
        were_running: &BTreeSet<AppName>,
    ) -> Result<Self, Failure> {
        let agent = recorder.agent;
        let write = |_| async {
            let deployment = Deployment::new(to.clone(), &agent.lock.dir.secrets())?;
            let were_running = were_running | &running(&*agent.runtime, from).await?;
            let before = System::resolve(from)?.apps;
            let after = &deployment.system().apps;
            let is_new = |app: &&AppName| before.get(*app).is_none_or(|old| old.stopped);
            let needed: BTreeSet<_> = after.keys().filter(is_new).cloned().collect();

            // While systemd reads the units, Podman has the other cores.
            let starts_any = after.values().any(|app| !app.stopped && needed.contains(&app.name));
            let survey = OptionFuture::from(starts_any.then(|| agent.runtime.survey()));
            let (written, survey) = tokio::join!(agent.runtime.write(&deployment), survey);
            written?;
            agent.live.send_replace(deployment.live.clone());
            agent.provide_certificates();

            let changed = after.values().filter(|app| before.get(&app.name) != Some(app));
            let mut affected: BTreeSet<_> = changed.map(|app| app.name.clone()).collect();
            affected.extend(invalidate(recorder, to).await?);
            Ok(Self {
                recorder,
                deployment,
                survey: survey.and_then(Result::ok),
                were_running,
                affected,
                needed,
                restart: BTreeSet::new(),
                retry: BTreeSet::new(),
            })
        };
        recorder.step("write", None, write).await
    }

    pub(crate) fn require(&mut self, target: &Target) {
        self.needed.extend(target.needed.iter().cloned());
        self.affected.extend(target.visit.iter().cloned());
        self.restart.clone_from(&target.restart);
        self.retry.clone_from(&target.retry);
    }

    /// These apps have to end up running and configured.
    pub(crate) fn need(&mut self, apps: impl IntoIterator<Item = AppName>) {
        self.needed.extend(apps);
    }

    /// Starts and stops apps, but removes none, and leaves routes and the next boot as they are.
    pub(crate) async fn settle_only(&mut self) -> Result<(), Failure> {
        self.settle_all().await.into_iter().next().map_or(Ok(()), Err)
    }

    /// Stops at the first stage that fails.
    pub(crate) async fn finish(mut self) -> Result<(), Failure> {
        self.remove_strays().await?;
        self.settle_only().await?;
        self.publish().await
    }

    /// Goes on past failures, as an undo must, and returns them all.
    pub(crate) async fn finish_regardless(mut self) -> Vec<Failure> {
        let mut failures = Vec::from_iter(self.remove_strays().await.err());
        failures.extend(self.settle_all().await);
        failures.extend(self.publish().await.err());
        failures
    }

    async fn remove_strays(&self) -> Result<(), Failure> {
        let runtime = &self.recorder.agent.runtime;
        let strays = runtime.strays(&self.deployment);
        if strays.as_ref().is_ok_and(Vec::is_empty) {
            return Ok(());
        }
        self.recorder.step("remove", None, |_| async { runtime.remove(&strays?).await }).await
    }

    async fn publish(&self) -> Result<(), Failure> {
        let runtime = &self.recorder.agent.runtime;
        self.recorder.step("publish", None, |_| runtime.publish(&self.deployment)).await
    }

    /// Settles each app as soon as its providers are, and returns the failures that matter.
    async fn settle_all(&mut self) -> Vec<Failure> {
        let system = self.deployment.system();
        let in_order = || system.levels.iter().flatten().filter_map(|name| system.apps.get(name));
        for app in in_order().rev().filter(|app| !app.stopped) {
            if self.needed.contains(&app.name) {
                self.needed.extend(app.hard_providers().cloned());
            }
        }

        let this = &*self;
        let mut settling = BTreeMap::new();
        for app in in_order() {
            let providers = app
                .starts_after
                .iter()
                .filter_map(|name| Some((name, Clone::clone(settling.get(name)?))));
            let providers: Vec<_> = providers.collect();
            let settle = async move {
                let (_admission, has_new_relay) = this.begin_early(app).await;
                for (name, settled) in providers {
                    let outcome: Result<(), Failure> = settled.await;
                    if app.hard_providers().any(|hard| hard == name) {
                        outcome?;
                    }
                }
                this.settle(app, has_new_relay).await
            };
            settling.insert(&app.name, settle.boxed().shared());
        }
        let outcomes = join_all(settling.values().cloned()).await;

        let mut failures: Vec<Failure> = Vec::new();
        for (name, outcome) in settling.into_keys().zip(outcomes) {
            let Err(failure) = outcome else { continue };
            if !this.needed.contains(name) && !this.were_running.contains(name) {
                tracing::warn!("{name} was down before, and still is: {}", failure.message);
            } else if failures.iter().all(|known| known.app != failure.app) {
                failures.push(failure);
            }
        }
        let all_settled = failures.is_empty();
        for app in in_order().filter(|_| all_settled) {
            failures.extend(this.confirm(app).await.err());
        }
        failures
    }
}

/// Brings `app_integrations` up to date, and returns the apps with a binding yet to be configured.
async fn invalidate(recorder: &Recorder<'_>, wanted: &Wanted) -> Result<Vec<AppName>> {
    let store = &recorder.agent.store;
    let bindings = wanted.bindings();
    let rows =
        bindings.iter().map(|b| (b.app.as_str(), b.integration.as_str(), b.provider.as_str()));
    store.sync_integrations(&rows.collect::<Vec<_>>()).await?;
    let open = store.integrations().await?.into_iter().filter(|row| row.configured_at.is_none());
    Ok(open.filter_map(|row| row.app.parse().ok()).collect())
}
