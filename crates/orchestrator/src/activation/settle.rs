//! Brings one app to its definition, with as little as will do.

use anyhow::{Result, anyhow, ensure};
use bloud_catalog::system::App;
use bloud_configurator::Resource;
use bloud_store::Failure;

use super::Activation;
use crate::{
    State,
    hooks::Admission,
    run::failed,
    runtime::{Job, Runtime},
};

/// How often a start is tried again after a repair of an image. One can uncover the need of another.
const REPAIRS: usize = 3;

impl Activation<'_> {
    fn runtime(&self) -> &dyn Runtime {
        &*self.recorder.agent.runtime
    }

    fn concerns(&self, app: &App) -> bool {
        // An app whose secret is lost is left as it is, and fails no run that is not for it.
        if self.deployment.lacks_secret(app) && !app.stopped {
            return self.needed.contains(&app.name);
        }
        [&self.needed, &self.affected, &self.were_running]
            .iter()
            .any(|apps| apps.contains(&app.name))
    }

    /// Admits a new app and starts its relay while its providers are still starting, and says
    /// whether the relay started. What fails here fails again with the app, which is reported.
    pub(super) async fn begin_early(&self, app: &App) -> (Option<Admission>, bool) {
        let runtime = self.runtime();
        let is_due = !app.stopped
            && self.needed.contains(&app.name)
            && runtime.state(&app.name).await.is_ok_and(|state| state == State::Stopped);
        if !is_due {
            return (None, false);
        }
        let admission = match &self.survey {
            Some(survey) => runtime.admit(app, survey).await,
            None => None,
        };
        let Some(relay) = app.relay() else { return (admission, false) };
        (admission, runtime.start_ahead(relay).await.is_ok())
    }

    pub(super) async fn settle(&self, app: &App, has_new_relay: bool) -> Result<(), Failure> {
        if !self.concerns(app) {
            return Ok(());
        }
        let state = self.runtime().state(&app.name).await;
        let state = state.map_err(failed)?;
        if app.stopped {
            return if state == State::Stopped {
                Ok(())
            } else {
                self.job("stop", app, Job::Stop).await
            };
        }

        let fingerprint = Some(self.deployment.fingerprint(app));
        let started = || self.runtime().stamps(&app.name).started;
        // A start that is under way is joined, unless it is known to be of an old definition.
        let starts =
            state != State::Running && (started().is_none() || started().as_deref() == fingerprint);
        if starts {
            // An app's other containers may have outlived the main one, on an old definition.
            // Only a restart takes them along.
            let is_alone =
                app.containers.len() == 1 + usize::from(has_new_relay) || state == State::Starting;
            self.job("start", app, if is_alone { Job::Start } else { Job::Restart }).await?;
        }

        let system = self.deployment.system();
        let mut restarts =
            started().as_deref() != fingerprint || (!starts && self.restart.contains(&app.name));
        if !restarts
            && self.runtime().stamps(&app.name).prepared != Some(self.deployment.inputs(app))
        {
            let configure = self.runtime().configure_static(system, app);
            restarts = self.recorder.app_step("configure", app, configure).await?;
        }
        if restarts {
            self.job("restart", app, Job::Restart).await?;
        }

        // Its consumers are about to start, and they need their accounts. Any other app gets a
        // second try once all are up, as it may have missed a provider that waits for it in turn.
        let is_awaited = || {
            system.apps.values().any(|other| {
                self.needed.contains(&other.name)
                    && other.hard_providers().any(|name| *name == app.name)
            })
        };
        match self.reload(app).await {
            Err(failure) if is_awaited() => Err(failure),
            _ => Ok(()),
        }
    }

    /// Notes that an app is configured, after one more try if it is not.
    pub(super) async fn confirm(&self, app: &App) -> Result<(), Failure> {
        if self.retry.contains(&app.name) {
            self.recorder.app_step("retry", app, self.retry_links(app)).await?;
        }
        if app.stopped || !self.concerns(app) {
            return Ok(());
        }
        let is_running =
            self.runtime().state(&app.name).await.is_ok_and(|state| state == State::Running);
        let outcome = if is_running {
            self.reload_with_links(app).await
        } else {
            self.recorder
                .app_step("confirm", app, async { Err(anyhow!("{} is not running", app.name)) })
                .await
        };
        match outcome {
            Ok(()) => {
                let marked = self.recorder.agent.store.mark_configured(app.name.as_str()).await;
                marked.map_err(failed)
            }
            Err(failure) if self.needed.contains(&app.name) => Err(failure),
            Err(failure) => {
                tracing::warn!("{} is not fully configured: {}", app.name, failure.message);
                Ok(())
            }
        }
    }

    /// Runs dynamic configuration, unless it has succeeded with the present inputs.
    async fn reload(&self, app: &App) -> Result<(), Failure> {
        if self.is_configured(app) {
            return Ok(());
        }
        self.recorder.app_step("reload", app, self.configure(app)).await
    }

    /// Also runs it for a failed link that this run may have mended. Any other would only make
    /// every run wait for it to fail again.
    async fn reload_with_links(&self, app: &App) -> Result<(), Failure> {
        let is_touched = |name| self.needed.contains(name) || self.affected.contains(name);
        let failures = self.runtime().stamps(&app.name).failed_links;
        let mut links = failures.iter().map(|failure| &failure.link);
        if links.any(|link| is_touched(&app.name) || is_touched(&link.provider)) {
            return self.recorder.app_step("reload", app, self.configure(app)).await;
        }
        self.reload(app).await
    }

    /// Nothing that is remembered counts, as the owner may have spoilt a secret that is masked.
    async fn retry_links(&self, app: &App) -> Result<()> {
        let state = self.runtime().state(&app.name).await?;
        ensure!(state == State::Running, "{} is not running", app.name);
        let dir = &self.recorder.agent.lock.dir;
        for memory in [dir.memory(&app.name), dir.program_memory(&app.name)] {
            Resource::forget_writes(&memory)?;
        }
        self.configure(app).await?;
        let failures = self.runtime().stamps(&app.name).failed_links.into_iter();
        let reasons: Vec<_> = failures.map(|failure| failure.describe(&app.name)).collect();
        ensure!(reasons.is_empty(), "{}", reasons.join("\n"));
        Ok(())
    }

    async fn configure(&self, app: &App) -> Result<()> {
        self.control(app, Job::Reload).await?;
        if self.is_configured(app) {
            Ok(())
        } else {
            Err(self.explain(app, anyhow!("{} was not configured", app.name)))
        }
    }

    fn is_configured(&self, app: &App) -> bool {
        self.runtime().stamps(&app.name).configured == Some(self.deployment.inputs(app))
    }

    async fn job(&self, name: &str, app: &App, job: Job) -> Result<(), Failure> {
        let agent = self.recorder.agent;
        let work = async {
            let (mut mark, mut outcome) = (agent.repair_mark(), self.control(app, job).await);
            for _ in 0..REPAIRS {
                if outcome.is_ok() || job == Job::Stop || !agent.repair_app(app, mark).await? {
                    break;
                }
                mark = agent.repair_mark();
                outcome = self.control(app, Job::Restart).await;
            }
            outcome
        };
        self.recorder.app_step(name, app, work).await
    }

    async fn control(&self, app: &App, job: Job) -> Result<()> {
        self.runtime().control(app, job).await.map_err(|error| self.explain(app, error))
    }

    /// systemd only knows that a hook failed. The hook knows why.
    fn explain(&self, app: &App, error: anyhow::Error) -> anyhow::Error {
        self.runtime().last_failure(&app.name).map_or(error, |reason| anyhow!(reason))
    }
}
