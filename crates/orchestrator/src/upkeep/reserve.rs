//! A file that holds room on the data folder's disk, for when that is full.
//!
//! It is given up a slice at a time, just before a write that matters. Given up at once, it would
//! go to whatever filled the disk.

use std::{fs::File, path::PathBuf};

use anyhow::Result;
use rustix::fs::{FallocateFlags, fallocate};

use crate::{
    DataDir,
    space::{MARGIN, MIB, Room},
};

const WHOLE: u64 = 80 * MIB;
const SLICE: u64 = 4 * MIB;
/// What signing in, restarting the agent and removing an app take, while that app takes the rest.
const FOR_A_REMOVAL: u64 = 7 * SLICE;

pub(crate) struct Reserve(PathBuf);

impl Reserve {
    pub(crate) fn of(dir: &DataDir) -> Self {
        Self(dir.agent().join("reserve"))
    }

    /// Makes it whole, if the disk can spare that.
    pub(super) fn refill(&self) -> Result<()> {
        let lacking = WHOLE.saturating_sub(self.0.metadata().map_or(0, |file| file.len()));
        if lacking > 0 && Room::of(&self.0)?.available >= lacking + MARGIN {
            let file = File::options().create(true).append(true).open(&self.0)?;
            match fallocate(&file, FallocateFlags::empty(), 0, WHOLE) {
                // Such a file system has no reserve, and nothing can be done about that.
                Err(rustix::io::Errno::OPNOTSUPP) => {}
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Frees a slice if the disk has less than half of one.
    pub(crate) fn draw(&self) {
        self.draw_above(0);
    }

    /// The same for a start, which is tried again and again and so must leave enough.
    pub(crate) fn draw_sparingly(&self) {
        self.draw_above(FOR_A_REMOVAL);
    }

    fn draw_above(&self, floor: u64) {
        if Room::of(&self.0).is_ok_and(|room| room.available < SLICE / 2)
            && let Ok(file) = File::options().write(true).open(&self.0)
            && let Some(left) = file.metadata().ok().map(|it| it.len()).filter(|left| *left > floor)
        {
            // Some file systems hand the blocks out again only once this is on the disk.
            match file.set_len(left.saturating_sub(SLICE)).and_then(|()| file.sync_all()) {
                Ok(()) => tracing::warn!("the disk is full; drawing on the reserve"),
                Err(error) => tracing::warn!("cannot draw on the reserve: {error}"),
            }
        }
    }
}
