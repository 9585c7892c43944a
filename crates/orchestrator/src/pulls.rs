//! How far each pull, backup or fetch has come. It changes many times a second, so it is kept only in memory.

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

use bloud_catalog::metadata::Image;
use bloud_store::{Operation, Progress};

use crate::{Agent, Event};

/// The pulls that are under way, by step.
#[derive(Default)]
pub(crate) struct Pulls(Mutex<BTreeMap<i64, Progress>>);

/// Lets watchers and latecomers know how far a step is, until it is dropped.
pub(crate) struct Meter<'a> {
    agent: &'a Agent,
    step: i64,
}

impl Meter<'_> {
    pub(crate) fn report(&self, done: u64, total: u64) {
        self.agent.pulls.lock().insert(self.step, Progress { done, total });
        self.agent.emit(Event::Progress { step: self.step, done, total });
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.agent.pulls.lock().remove(&self.step);
    }
}

impl Pulls {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<i64, Progress>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The operation with the latest bytes of each of its running pulls.
    pub(crate) fn fill_in(&self, mut operation: Operation) -> Operation {
        let pulls = self.lock();
        for step in &mut operation.steps {
            step.progress = pulls.get(&step.id).copied();
        }
        operation
    }
}

impl Agent {
    pub(crate) fn meter(&self, step: i64) -> Meter<'_> {
        Meter { agent: self, step }
    }

    /// Pulls an image for a step.
    pub(crate) async fn pull(&self, step: i64, image: &Image) -> anyhow::Result<()> {
        crate::upkeep::note_pull(&self.lock.dir, image)?;
        let meter = self.meter(step);
        self.runtime.pull(image, &|done, total| meter.report(done, total)).await
    }
}
