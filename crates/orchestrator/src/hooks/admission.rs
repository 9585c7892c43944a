//! Spares an app's hooks the calls of Podman that the agent has just made for all of a run's apps.

use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::Result;
use bloud_catalog::AppName;
use bloud_configurator::write_atomically;

use super::stamps::runtime_folder;

/// How long one counts if its agent dies, or waits this long for a provider.
const LIFETIME: Duration = Duration::from_secs(30);

/// Says that an app's names are free and its networks exist, until it is dropped.
pub(crate) struct Admission(PathBuf);

impl Admission {
    pub(crate) fn grant(app: &AppName) -> Result<Self> {
        Self::at(path(app))
    }

    pub(super) fn is_held(app: &AppName) -> bool {
        is_fresh(&path(app))
    }

    fn at(path: PathBuf) -> Result<Self> {
        let admission = Self(path);
        // The time is the content, so that one left by a dead agent is written anew.
        write_atomically(&admission.0, jiff::Timestamp::now().to_string().as_bytes(), 0o600)?;
        Ok(admission)
    }
}

impl Drop for Admission {
    fn drop(&mut self) {
        drop(fs::remove_file(&self.0));
    }
}

/// Beside the unit's folder, which is not there yet.
fn path(app: &AppName) -> PathBuf {
    runtime_folder(app.as_str()).with_extension("admitted")
}

fn is_fresh(path: &Path) -> bool {
    let written = path.metadata().and_then(|file| file.modified());
    written.is_ok_and(|time| time.elapsed().is_ok_and(|age| age < LIFETIME))
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use super::*;

    #[test]
    fn it_ends_with_its_holder_or_with_age() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("app.admitted");
        let stale = Admission::at(path.clone()).unwrap();
        assert!(is_fresh(&path));
        fs::File::open(&path).unwrap().set_modified(SystemTime::now() - LIFETIME).unwrap();
        assert!(!is_fresh(&path));

        std::mem::forget(stale);
        let renewed = Admission::at(path.clone()).unwrap();
        assert!(is_fresh(&path));
        drop(renewed);
        assert!(!is_fresh(&path));
    }
}
