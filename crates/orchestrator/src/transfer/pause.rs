//! Keeps apps from running, across a reboot too, while their data is moved.

use std::collections::BTreeSet;

use bloud_catalog::{AppName, Wanted};
use bloud_store::Failure;

use super::Mover;
use crate::{activation::Activation, runtime::Job};

impl Mover<'_> {
    /// The apps that are moved, those that keep data in them, and those that cannot run without.
    fn held(&self) -> BTreeSet<AppName> {
        let mut held = self.transfer.apps();
        loop {
            let apps = self.before.apps.values().chain(self.after.apps.values());
            let waiting = apps.filter(|app| !held.contains(&app.name)).filter(|app| {
                let mut vital = app.bindings.iter().filter(|one| one.hard || one.account.is_some());
                vital.any(|binding| held.contains(&binding.provider))
            });
            let waiting: Vec<_> = waiting.map(|app| app.name.clone()).collect();
            if waiting.is_empty() {
                return held;
            }
            held.extend(waiting);
        }
    }

    /// `wanted` with the held apps stopped, but for the providers in `serving`, which run.
    fn paused(&self, wanted: &Wanted, serving: &BTreeSet<AppName>) -> Wanted {
        let (mut paused, held) = (wanted.clone(), self.held());
        for (name, app) in &mut paused.apps {
            app.stopped = (app.stopped || held.contains(name)) && !serving.contains(name);
        }
        paused
    }

    /// Stops every held app but those in `serving`, with the present definitions written.
    pub(super) async fn pause(&self, serving: &BTreeSet<AppName>) -> Result<(), Failure> {
        let present = &self.present.wanted;
        let paused = self.paused(present, serving);
        Activation::begin(self.recorder, present, &paused, &BTreeSet::new()).await?;
        let stopping = &self.held() - serving;
        let stop = |_| async {
            // Consumers go first. One of the two versions may have containers that the other lacks.
            for system in [&self.after, &self.before] {
                let in_order =
                    system.levels.iter().flatten().rev().filter(|app| stopping.contains(*app));
                for app in in_order.filter_map(|app| system.apps.get(app)) {
                    self.agent.runtime.control(app, Job::Stop).await?;
                }
            }
            Ok(())
        };
        self.recorder.step("pause", None, stop).await
    }

    /// Has these providers run as `wanted` defines them, with their consumers' accounts.
    pub(super) async fn provide(
        &self,
        wanted: &Wanted,
        serving: &BTreeSet<AppName>,
    ) -> Result<(), Failure> {
        let paused = self.paused(wanted, serving);
        let mut activation =
            Activation::begin(self.recorder, &self.present.wanted, &paused, &BTreeSet::new())
                .await?;
        activation.need(serving.iter().cloned());
        activation.settle_only().await
    }
}
