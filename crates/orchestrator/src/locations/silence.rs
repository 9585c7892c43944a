//! Disks that do not answer, as a share on the network does not while its server is off.
//!
//! A call on such a disk cannot be given up, so it is made on a thread that can be left behind.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError, mpsc},
    thread,
    time::Duration,
};

/// Enough for a disk to spin up.
const PATIENCE: Duration = Duration::from_secs(30);

/// The mount points that have an overdue call, and so get no further one.
static SILENT: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

pub(super) fn is_silent(mount: &Path) -> bool {
    is_overdue(mount, PATIENCE, |mount| drop(rustix::fs::statvfs(mount)))
}

fn is_overdue(mount: &Path, patience: Duration, call: impl FnOnce(&Path) + Send + 'static) -> bool {
    if silent().contains(mount) {
        return true;
    }
    let ((answer, answered), path) = (mpsc::channel::<()>(), mount.to_owned());
    thread::spawn(move || {
        call(&path);
        let mut silent = silent();
        silent.remove(&path);
        drop(answer);
    });
    let _ = answered.recv_timeout(patience);
    // Under the lock, the call has either ended wholly or will yet take the entry out again.
    let mut silent = silent();
    let is_overdue = answered.try_recv() == Err(mpsc::TryRecvError::Empty);
    silent.extend(is_overdue.then(|| mount.to_owned()));
    is_overdue
}

fn silent() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    SILENT.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_silent_disk_is_waited_for_once_and_asked_again_when_it_has_answered() {
        let (mount, (wake, asleep)) = (Path::new("/silent"), mpsc::channel::<()>());
        assert!(is_overdue(mount, Duration::from_millis(10), move |_| assert!(
            asleep.recv().is_err()
        )));
        assert!(is_overdue(mount, PATIENCE, |_| panic!("it was asked twice")));
        drop(wake);
        while is_overdue(mount, PATIENCE, |_| {}) {
            thread::yield_now();
        }
    }
}
