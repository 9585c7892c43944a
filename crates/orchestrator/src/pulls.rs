//! How far each pull has come. It changes many times a second, so it is kept only in memory.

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

/// Takes a step off the list however its pull ends, also when it is dropped half-way.
struct Listed<'a>(&'a Pulls, i64);

impl Drop for Listed<'_> {
    fn drop(&mut self) {
        self.0.lock().remove(&self.1);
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
    /// Pulls an image for a step, and lets watchers and latecomers know how far it is.
    pub(crate) async fn pull(&self, step: i64, image: &Image) -> anyhow::Result<()> {
        let _listed = Listed(&self.pulls, step);
        let report = |done, total| {
            self.pulls.lock().insert(step, Progress { done, total });
            self.emit(Event::Progress { step, done, total });
        };
        self.runtime.pull(image, &report).await
    }
}
