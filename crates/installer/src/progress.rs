//! How far an installation has come, as the page shows it.

use std::collections::VecDeque;

use serde::Serialize;

use crate::disks::Disk;

const KEPT_LINES: usize = 200;

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Step {
    Partition,
    Encrypt,
    Format,
    Configure,
    Install,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum State {
    Running,
    Failed,
    Installed,
    Restarting,
}

#[derive(Clone, Serialize)]
pub(crate) struct Progress {
    pub(crate) state: State,
    disk: Disk,
    encrypted: bool,
    /// The step under way, or the last one.
    pub(crate) step: Step,
    /// The share of the step that is done, where that is known.
    fraction: Option<f64>,
    log: VecDeque<String>,
    pub(crate) error: Option<String>,
}

impl Progress {
    pub(crate) fn new(disk: Disk, encrypted: bool) -> Self {
        Self {
            state: State::Running,
            disk,
            encrypted,
            step: Step::Partition,
            fraction: None,
            log: VecDeque::new(),
            error: None,
        }
    }

    pub(crate) fn note(&mut self, line: &str, fraction: Option<f64>) {
        if self.log.len() == KEPT_LINES {
            self.log.pop_front();
        }
        self.log.push_back(line.chars().take(500).collect());
        self.fraction = fraction;
    }
}
