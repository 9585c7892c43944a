//! How far each pull, backup or fetch has come. It changes many times a second, so it is kept only in memory.

use std::{
    collections::BTreeMap,
    fs,
    sync::{Mutex, MutexGuard, PoisonError},
};

use bloud_catalog::metadata::Image;
use bloud_configurator::write_atomically;
use bloud_store::{Operation, Progress};

use crate::{Agent, Event, disks::Scrutiny, images::Repairs};

#[derive(Default)]
pub(crate) struct Pulls {
    /// Of those that are under way, by step.
    progress: Mutex<BTreeMap<i64, Progress>>,
    pub(crate) repairs: Repairs,
}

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
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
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
        // Podman takes over the layers of a pull that was cut short, without a look at them.
        let name = bloud_nixgen::digest([image.to_string().as_str()]);
        let unfinished = self.lock.dir.agent().join("unfinished-pulls").join(name);
        let is_first_try = write_atomically(&unfinished, b"", 0o600)?;
        let (meter, mark) = (self.meter(step), self.repair_mark());
        let progress = |done, total| meter.report(done, total);
        let mut outcome = self.runtime.pull(image, &progress).await;
        if outcome.is_err() || !is_first_try {
            self.repair_image(image, Scrutiny::Sizes).await?;
        }
        if outcome.is_err() && self.repair_mark() != mark {
            outcome = self.runtime.pull(image, &progress).await;
        }
        outcome?;
        Ok(fs::remove_file(unfinished)?)
    }
}
