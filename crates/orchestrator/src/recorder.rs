//! Records each step of a run before it is taken.

use anyhow::Result;
use bloud_catalog::system::App;
use bloud_store::{Failure, Run, Status, Step};
use futures_util::StreamExt;
use jiff::Timestamp;

use crate::{Agent, LogQuery, run::failed};

/// How many of an app's last log lines a failure carries.
const LOG_LINES: u32 = 20;

pub(crate) struct Recorder<'a> {
    pub(crate) agent: &'a Agent,
    pub(crate) run: &'a Run,
    prefix: &'static str,
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(agent: &'a Agent, run: &'a Run) -> Self {
        Self { agent, run, prefix: "" }
    }

    /// Names its steps `undo-…`.
    pub(crate) fn undoing(self) -> Self {
        Self { prefix: "undo-", ..self }
    }

    /// Takes one step. `work` is given the step's id.
    pub(crate) async fn step<T, F: Future<Output = Result<T>>>(
        &self,
        name: &str,
        subject: Option<&str>,
        work: impl FnOnce(i64) -> F,
    ) -> Result<T, Failure> {
        let name = format!("{}{name}", self.prefix);
        let label = subject.map_or_else(|| name.clone(), |subject| format!("{name} {subject}"));
        let Self { agent, run, .. } = self;
        let recorded = async {
            agent.make_room();
            let step = agent.store.begin_step(run.id, &name, subject).await?;
            agent.announce(&run.operations).await?;
            self.crash_point(&format!("before {label}"));
            let outcome = work(step.id).await;
            self.crash_point(&format!("after {label}"));
            let status = if outcome.is_ok() { Status::Succeeded } else { Status::Failed };
            agent.store.finish_step(step.id, status).await?;
            agent.announce(&run.operations).await?;
            outcome
        };
        recorded.await.map_err(|error| Failure {
            step: Some(name.clone()),
            app: subject.map(str::to_owned),
            message: agent.censored(format!("{error:#}")),
            log: Vec::new(),
        })
    }

    /// Takes a step unless an earlier attempt at this run has finished it.
    pub(crate) async fn once<F: Future<Output = Result<()>>>(
        &self,
        name: &str,
        subject: Option<&str>,
        work: impl FnOnce(i64) -> F,
    ) -> Result<(), Failure> {
        if self.has_done(name, subject).await? {
            Ok(())
        } else {
            self.step(name, subject, work).await
        }
    }

    pub(crate) async fn has_done(
        &self,
        name: &str,
        subject: Option<&str>,
    ) -> Result<bool, Failure> {
        let name = format!("{}{name}", self.prefix);
        Ok(self.steps().await?.iter().any(|step| {
            step.name == name && step.app.as_deref() == subject && step.status == Status::Succeeded
        }))
    }

    /// The steps so far, in every attempt. The run has to be for one request.
    pub(crate) async fn steps(&self) -> Result<Vec<Step>, Failure> {
        let id = self.run.operations.first().copied().unwrap_or_default();
        let operation = self.agent.store.operation(id).await;
        let operation = operation.map_err(failed)?;
        Ok(operation.map(|operation| operation.steps).unwrap_or_default())
    }

    /// Takes a step that acts on one app. If it fails, the failure has the app's last log lines.
    pub(crate) async fn app_step<T>(
        &self,
        name: &str,
        app: &App,
        work: impl Future<Output = Result<T>>,
    ) -> Result<T, Failure> {
        let since = Some(Timestamp::now());
        let mut failure = match self.step(name, Some(app.name.as_str()), |_| work).await {
            Ok(value) => return Ok(value),
            Err(failure) => failure,
        };
        let containers: Vec<_> = app.containers.iter().map(|one| one.name.clone()).collect();
        match self
            .agent
            .container_logs(&containers, LogQuery { since, ..LogQuery::last(LOG_LINES) })
        {
            Ok(lines) => failure.log = lines.map(|line| line.text).collect().await,
            Err(error) => tracing::warn!("cannot read the log of {}: {error:#}", app.name),
        }
        Err(failure)
    }

    /// In a debug build, dies by SIGKILL once it has passed each point that a line of the file
    /// `_agent/crash-at` names. It is how tests stop the agent between two steps that are a
    /// millisecond apart.
    pub(crate) fn crash_point(&self, point: &str) {
        if !cfg!(debug_assertions) {
            return;
        }
        let file = self.agent.lock.dir.agent().join("crash-at");
        let Ok(wanted) = std::fs::read_to_string(&file) else { return };
        match wanted.trim().split_once('\n') {
            Some((first, rest)) if first == point => drop(std::fs::write(&file, rest)),
            None if wanted.trim() == point && std::fs::remove_file(&file).is_ok() => {
                use rustix::process::{Signal, getpid, kill_process};
                let outcome = kill_process(getpid(), Signal::KILL);
                tracing::error!("survived the crash point {point}: {outcome:?}");
            }
            _ => {}
        }
    }
}
