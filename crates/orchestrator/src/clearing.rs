//! Deletes what an uninstalled app left: its accounts, its folder, its secrets and its record.

use bloud_catalog::{
    AppName, Installed, Plan,
    system::{Consumer, System},
};
use bloud_store::Failure;

use crate::{
    Agent, agent::Present, data_dir::if_present, locations::Locations, moving::ensure_at_rest,
    place::Place, recorder::Recorder, run::failed,
};

impl Agent {
    /// Adds what speaks against clearing these apps, and what goes with them, to a plan.
    pub(crate) fn plan_clearing(
        &self,
        mut plan: Plan,
        apps: &[AppName],
        present: &Present,
    ) -> Plan {
        for app in apps {
            let Some(record) = present.records.get(app) else {
                let is_installed = present.wanted.apps.contains_key(app);
                let reason = if is_installed {
                    "is installed; uninstall it first"
                } else {
                    "has no data here"
                };
                plan.block(app.clone(), format!("{app} {reason}"));
                continue;
            };
            if let Err(error) = ensure_at_rest(&self.lock.dir, app) {
                plan.block(app.clone(), error.to_string());
            }
            for (provider, _) in self.holders(record, apps, present) {
                if present.wanted.apps.get(provider).is_none_or(|provider| provider.stopped) {
                    let advice = format!("have {provider} running, or clear it too");
                    plan.block(app.clone(), format!("{provider} holds data of {app}; {advice}"));
                }
            }
            let others = present.records.iter().chain(&present.wanted.apps);
            for (other, _) in others.filter(|(other, kept)| {
                !apps.contains(other) && self.account(record, kept).is_some()
            }) {
                plan.notes.push(format!("what {other} kept in {app} goes with it"));
            }
        }
        plan
    }

    /// The record goes last, so a run that is cut short still knows what to delete.
    pub(crate) async fn clear(
        &self,
        recorder: &Recorder<'_>,
        apps: &[AppName],
        present: &Present,
    ) -> Result<(), Failure> {
        let system = System::resolve(&present.wanted).map_err(failed)?;
        for (app, record) in present.records.iter().filter(|(app, _)| apps.contains(app)) {
            for (provider, consumer) in self.holders(record, apps, present) {
                let Some(provider) = system.apps.get(provider) else { continue };
                recorder
                    .app_step(
                        "release",
                        provider,
                        self.runtime.release(&system, provider, &consumer),
                    )
                    .await?;
            }
            let snapshots = Place::of(&self.lock.dir, app.as_str()).work;
            let erase = |_| async {
                self.runtime.erase(app).await?;
                self.folders().delete(&snapshots).await?;
                if_present(std::fs::remove_dir_all(self.lock.dir.memory(app)))?;
                self.lock.dir.secrets().forget(app)?;
                Locations::forget(&self.lock.dir, app.as_str())?;
                Ok(self.store.delete_app_record(app.as_str()).await?)
            };
            recorder.step("erase", Some(app.as_str()), erase).await?;
        }
        Ok(())
    }

    /// The providers that have an account for an app, but for those that are being cleared.
    fn holders<'p>(
        &self,
        app: &Installed,
        cleared: &[AppName],
        present: &'p Present,
    ) -> Vec<(&'p AppName, Consumer)> {
        let known = present.wanted.apps.iter().chain(&present.records);
        let staying = known.filter(|(name, _)| !cleared.contains(name));
        staying.filter_map(|(name, provider)| Some((name, self.account(provider, app)?))).collect()
    }

    /// An account's password is made when the two are first bound, and kept after they part.
    pub(crate) fn account(&self, provider: &Installed, consumer: &Installed) -> Option<Consumer> {
        let consumer = Consumer::of(&provider.metadata, consumer);
        self.lock.dir.secrets().exists(&consumer.account.as_ref()?.password).then_some(consumer)
    }
}
