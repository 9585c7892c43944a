//! A machine in memory. Like systemd, it takes an app down with a provider that it requires.

use std::{
    collections::{BTreeMap, BTreeSet},
    ffi::OsString,
    fs,
    path::Path,
};

use anyhow::{Result, ensure};
use async_trait::async_trait;
use bloud_catalog::{
    AppName, Socket,
    metadata::Image,
    system::{App, Binding, Consumer, Container, System},
};
use bloud_nixgen::Timer;
use bloud_wiring::LinkFailure;
use futures_util::{
    StreamExt,
    stream::{self, BoxStream},
};
use jiff::Timestamp;
use tokio::sync::watch;

use crate::{
    LogLine, LogQuery, State, Versions,
    deployment::Deployment,
    disks::Disks,
    hooks::Admission,
    podman::Survey,
    runtime::{Drill, Job, Runtime, Stamps},
};

pub(super) type Fake = watch::Sender<Machine>;

/// Calls are named as in `start notes` or `write`.
#[derive(Default)]
pub(super) struct Machine {
    /// Every call that would change something, in the order in which they began.
    pub(super) calls: Vec<String>,
    /// How many of those had begun at the last flush.
    pub(super) flushed: usize,
    /// Calls that wait for as long as they are in here.
    pub(super) held: BTreeSet<String>,
    /// Calls that fail. So does the start of an app whose option `mood` is `sick`.
    pub(super) broken: BTreeSet<String>,
    /// Apps whose static configuration finds something to change.
    pub(super) outdated: BTreeSet<String>,
    /// What each app's hooks last failed with.
    pub(super) problems: BTreeMap<String, String>,
    /// The providers to which no link can be made or taken back.
    pub(super) deaf: BTreeSet<String>,
    pub(super) missing_images: BTreeSet<String>,
    /// No app starts from one of these.
    pub(super) damaged_images: BTreeSet<String>,
    /// How often an image has been checked.
    pub(super) checks: usize,
    /// Containers that have ended by themselves, until the agent hears of it.
    pub(super) failures: Vec<String>,
    pub(super) units: BTreeMap<String, Unit>,
    pub(super) running: BTreeMap<String, Stamps>,
    pub(super) published: Vec<String>,
    /// What each consumer has in its database.
    pub(super) databases: BTreeMap<String, String>,
    pub(super) timers: Vec<Timer>,
    /// What the catalog offers in place of an app's first version.
    pub(super) releases: BTreeMap<&'static str, Release>,
}

pub(super) struct Release {
    pub(super) tag: &'static str,
    /// The default of the option.
    pub(super) mood: &'static str,
    /// Further lines of metadata.
    pub(super) more: &'static str,
}

pub(super) struct Unit {
    app: App,
    fingerprint: String,
    inputs: String,
}

impl Machine {
    fn stop(&mut self, name: &str) {
        self.running.remove(name);
        let requires = |unit: &Unit| {
            unit.app.bindings.iter().any(|bound| bound.hard && bound.provider.as_str() == name)
        };
        let consumers = self.units.iter().filter(|(_, unit)| requires(unit));
        for consumer in consumers.map(|(name, _)| name.clone()).collect::<Vec<_>>() {
            self.stop(&consumer);
        }
    }

    fn failed_links(&self, name: &str) -> Vec<LinkFailure> {
        let earlier = self.running.get(name).into_iter().flat_map(|stamps| &stamps.failed_links);
        let bound = self.units[name].app.bindings.iter().map(Binding::link_id);
        let links: BTreeSet<_> = earlier.map(|failure| failure.link.clone()).chain(bound).collect();
        let failing = links.into_iter().filter(|link| self.deaf.contains(link.provider.as_str()));
        failing
            .map(|link| LinkFailure { reason: format!("{} is deaf", link.provider), link })
            .collect()
    }

    fn start(&mut self, name: &str) -> Result<()> {
        let Unit { app, fingerprint, inputs } = &self.units[name];
        ensure!(app.options["mood"] != "sick", "{name} is sick");
        for container in &app.containers {
            ensure!(
                !self.damaged_images.contains(&container.image.to_string()),
                "Exec format error"
            );
        }
        for provider in app.bindings.iter().filter(|bound| bound.hard).map(|one| &one.provider) {
            ensure!(self.running.contains_key(provider.as_str()), "{provider} is down");
        }
        let [started, prepared, configured] =
            [fingerprint, inputs, inputs].map(|x| Some(x.clone()));
        let failed_links = self.failed_links(name);
        let stamps = Stamps { started, prepared, configured, failed_links };
        self.running.entry(name.to_owned()).or_insert(stamps);
        Ok(())
    }
}

fn change<T>(fake: &Fake, change: impl FnOnce(&mut Machine) -> T) -> T {
    let mut outcome = None;
    fake.send_modify(|machine| outcome = Some(change(machine)));
    outcome.unwrap()
}

pub(super) async fn call(fake: &Fake, name: String) -> Result<()> {
    fake.send_modify(|machine| machine.calls.push(name.clone()));
    fake.subscribe().wait_for(|machine| !machine.held.contains(&name)).await?;
    ensure!(!fake.borrow().broken.contains(&name), "{name} is broken");
    Ok(())
}

#[async_trait]
impl Runtime for Fake {
    async fn missing(&self) -> Vec<String> {
        Vec::new()
    }

    async fn versions(&self) -> Versions {
        Versions::default()
    }

    fn probe(&self, _: Socket) -> Result<(), String> {
        Ok(())
    }

    /// `wild.test` has a wildcard record, and the resolver makes up answers below `hijacked.test`.
    async fn look_up(&self, name: &str) -> BTreeSet<std::net::IpAddr> {
        let last = match name {
            "plain.test" | "hijacked.test" => 1,
            _ if name.ends_with("wild.test") => 1,
            _ if name.ends_with("hijacked.test") => 2,
            _ => return BTreeSet::new(),
        };
        BTreeSet::from([[192, 0, 2, last].into()])
    }

    async fn has_image(&self, image: &Image) -> Result<bool> {
        Ok(!self.borrow().missing_images.contains(&image.to_string()))
    }

    async fn pull(&self, image: &Image, progress: &(dyn Fn(u64, u64) + Sync)) -> Result<()> {
        progress(1, 4);
        call(self, format!("pull {image}")).await?;
        change(self, |machine| machine.missing_images.remove(&image.to_string()));
        Ok(())
    }

    async fn write(&self, deployment: &Deployment) -> Result<()> {
        call(self, "write".to_owned()).await?;
        for app in deployment.system().apps.values() {
            let fingerprint = deployment.fingerprint(app).to_owned();
            let unit = Unit { app: app.clone(), fingerprint, inputs: deployment.inputs(app) };
            change(self, |machine| machine.units.insert(app.name.to_string(), unit));
        }
        Ok(())
    }

    fn is_written(&self, deployment: &Deployment) -> Result<bool> {
        Ok(deployment
            .system()
            .apps
            .keys()
            .all(|app| self.borrow().units.contains_key(app.as_str())))
    }

    fn strays(&self, deployment: &Deployment) -> Result<Vec<String>> {
        let is_stray = |name: &&String| !deployment.system().apps.contains_key(name.as_str());
        Ok(self.borrow().units.keys().filter(is_stray).cloned().collect())
    }

    async fn remove(&self, strays: &[String]) -> Result<()> {
        for name in strays {
            call(self, format!("remove {name}")).await?;
            self.send_modify(|machine| {
                machine.stop(name);
                machine.units.remove(name);
            });
        }
        Ok(())
    }

    async fn state(&self, app: &AppName) -> Result<State> {
        let is_running = self.borrow().running.contains_key(app.as_str());
        Ok(if is_running { State::Running } else { State::Stopped })
    }

    fn stamps(&self, app: &AppName) -> Stamps {
        self.borrow().running.get(app.as_str()).cloned().unwrap_or_default()
    }

    fn last_failure(&self, app: &AppName) -> Option<String> {
        self.borrow().problems.get(app.as_str()).cloned()
    }

    async fn survey(&self) -> Result<Survey> {
        Ok(Survey::default())
    }

    async fn admit(&self, _: &App, _: &Survey) -> Option<Admission> {
        None
    }

    async fn start_ahead(&self, _: &Container) -> Result<()> {
        Ok(())
    }

    async fn control(&self, app: &App, job: Job) -> Result<()> {
        let name = app.name.as_str();
        if matches!(job, Job::Stop | Job::Restart) {
            change(self, |machine| machine.stop(name));
        }
        call(self, format!("{job:?} {name}").to_lowercase()).await?;
        change(self, |machine| match job {
            Job::Stop => Ok(()),
            Job::Start | Job::Restart => machine.start(name),
            Job::Reload => {
                let inputs = machine.units[name].inputs.clone();
                let failed_links = machine.failed_links(name);
                let stamps = machine.running.get_mut(name).unwrap();
                (stamps.configured, stamps.failed_links) = (Some(inputs), failed_links);
                Ok(())
            }
        })
    }

    async fn configure_static(&self, _: &System, app: &App) -> Result<bool> {
        call(self, format!("configure {}", app.name)).await?;
        Ok(change(self, |machine| {
            let inputs = machine.units[app.name.as_str()].inputs.clone();
            machine.running.get_mut(app.name.as_str()).unwrap().prepared = Some(inputs);
            machine.outdated.remove(app.name.as_str())
        }))
    }

    async fn publish(&self, deployment: &Deployment) -> Result<()> {
        call(self, "publish".to_owned()).await?;
        let apps = deployment.system().apps.keys().map(AppName::to_string).collect();
        change(self, |machine| machine.published = apps);
        Ok(())
    }

    async fn release(&self, _: &System, provider: &App, consumer: &Consumer) -> Result<()> {
        call(self, format!("release {} from {}", consumer.app, provider.name)).await
    }

    async fn export(
        &self,
        _: &System,
        provider: &App,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()> {
        let app = consumer.map(|consumer| consumer.app.as_str());
        call(self, format!("export {}", app.unwrap_or("all"))).await?;
        let Machine { running, databases, .. } = &*self.borrow();
        ensure!(running.contains_key(provider.name.as_str()), "{} is down", provider.name);
        let dumped = databases.iter().filter(|(owner, _)| app.is_none_or(|app| app == *owner));
        Ok(fs::write(file, serde_json::to_vec(&dumped.collect::<BTreeMap<_, _>>())?)?)
    }

    async fn holds(&self, _: &System, _: &App, _: &Consumer) -> Result<bool> {
        Ok(true)
    }

    async fn import(
        &self,
        _: &System,
        provider: &App,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()> {
        let app = consumer.map(|consumer| consumer.app.as_str());
        call(self, format!("import {}", app.unwrap_or("all"))).await?;
        let mut dumped = serde_json::from_slice(&fs::read(file)?)?;
        change(self, |Machine { running, databases, .. }| {
            ensure!(running.contains_key(provider.name.as_str()), "{} is down", provider.name);
            databases.retain(|owner, _| app.is_some_and(|app| app != owner));
            databases.append(&mut dumped);
            Ok(())
        })
    }

    async fn drill(&self, drill: &Drill) -> Result<()> {
        call(self, format!("drill {}", drill.app)).await
    }

    async fn end_drill(&self) -> Result<()> {
        Ok(())
    }

    async fn set_timers(&self, timers: &[Timer]) -> Result<()> {
        change(self, |machine| machine.timers = timers.to_vec());
        Ok(())
    }

    fn launcher(&self) -> Vec<OsString> {
        Vec::new()
    }

    async fn erase(&self, app: &AppName) -> Result<()> {
        call(self, format!("erase {app}")).await
    }

    fn disks(&self) -> &dyn Disks {
        self
    }

    fn network(&self) -> &dyn crate::network::Network {
        self
    }

    fn logs(&self, containers: &[String], _: LogQuery) -> Result<BoxStream<'static, LogLine>> {
        let text = format!("last words of {}", containers.join(", "));
        Ok(stream::iter([LogLine { time: Timestamp::now(), text }]).boxed())
    }

    fn failures(&self) -> BoxStream<'static, String> {
        let batches = stream::unfold(self.clone(), |fake| async move {
            drop(fake.subscribe().wait_for(|machine| !machine.failures.is_empty()).await);
            let batch = change(&fake, |machine| std::mem::take(&mut machine.failures));
            Some((stream::iter(batch), fake))
        });
        batches.flatten().boxed()
    }

    async fn watch(&self) -> Result<BoxStream<'static, (AppName, State)>> {
        Ok(stream::pending().boxed())
    }
}
