//! Shows an operation's steps as they happen.

use std::{
    collections::{BTreeMap, BTreeSet},
    pin::pin,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use bloud_orchestrator::{Event, Operation, Status, Step};
use futures_util::StreamExt;
use indicatif::{HumanBytes, MultiProgress, ProgressBar};

use super::Client;
use crate::output::{printable, say};

/// How long an agent that went away is waited for.
const PATIENCE: Duration = Duration::from_secs(30);

impl Client {
    /// Returns the operation once it has ended, even if the agent restarts in between.
    pub(super) async fn follow(&self, id: i64) -> Result<Operation> {
        let mut display = Display::default();
        let mut last_contact = Instant::now();
        loop {
            match self.follow_connection(id, &mut display).await {
                Ok(Some(operation)) => return Ok(operation),
                Ok(None) => last_contact = Instant::now(),
                Err(error) if last_contact.elapsed() > PATIENCE => {
                    return Err(error)
                        .with_context(|| format!("operation {id} goes on when the agent is back"));
                }
                Err(_) => tokio::time::sleep(Duration::from_millis(200)).await,
            }
        }
    }

    async fn follow_connection(&self, id: i64, display: &mut Display) -> Result<Option<Operation>> {
        // Subscribed first, so that nothing falls between the snapshot and the events.
        let events = self.stream("/api/apps/events").await?;
        let operation = self.get(&format!("/api/operations/{id}")).await?;
        let mut events =
            pin!(futures_util::stream::iter([Event::Operation { operation }]).chain(events));
        while let Some(event) = events.next().await {
            match event {
                Event::Operation { operation } if operation.id == id => {
                    operation.steps.iter().for_each(|step| display.step(step));
                    if operation.status.is_finished() {
                        return Ok(Some(*operation));
                    }
                }
                Event::Progress { step, done, total } => display.bytes(step, done, total),
                Event::Rebuild { line } => display.rebuild(&line),
                _ => {}
            }
        }
        Ok(None)
    }
}

/// A line for each step that has ended and, on a terminal, a spinner for each that has not.
#[derive(Default)]
struct Display {
    spinners: MultiProgress,
    running: BTreeMap<i64, (String, ProgressBar)>,
    ended: BTreeSet<i64>,
}

impl Display {
    fn step(&mut self, step: &Step) {
        if self.ended.contains(&step.id) {
            return;
        }
        let label = format!("{} {}", step.name, step.app.as_deref().unwrap_or_default());
        let Some(finished_at) = step.finished_at else {
            self.running.entry(step.id).or_insert_with(|| {
                let spinner =
                    self.spinners.add(ProgressBar::new_spinner().with_message(label.clone()));
                spinner.enable_steady_tick(Duration::from_millis(100));
                (label, spinner)
            });
            return;
        };
        if let Some((_, spinner)) = self.running.remove(&step.id) {
            spinner.finish_and_clear();
        }
        self.ended.insert(step.id);
        let verdict = if step.status == Status::Succeeded { "ok" } else { "FAILED" };
        let seconds = finished_at.duration_since(step.started_at).as_secs_f64();
        self.spinners.suspend(|| say!("  {label:<30} {verdict} ({seconds:.1} s)"));
    }

    fn rebuild(&self, line: &str) {
        for (label, spinner) in self.running.values() {
            let line: String = printable(line).chars().take(60).collect();
            spinner.set_message(format!("{}: {line}", label.trim_end()));
        }
    }

    fn bytes(&self, step: i64, done: u64, total: u64) {
        if let Some((label, spinner)) = self.running.get(&step).filter(|_| total > 0) {
            spinner.set_message(format!("{label}: {} of {}", HumanBytes(done), HumanBytes(total)));
        }
    }
}
