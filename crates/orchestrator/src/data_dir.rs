//! Where things are in the data folder.

use std::{
    fs::{self, DirBuilder, File, TryLockError},
    io,
    os::{fd::AsRawFd, unix::fs::DirBuilderExt},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use bloud_catalog::{AppName, ProgramDigest, Wanted};
use bloud_configurator::Holding;

use crate::{formats::GENERATION, secrets::Secrets};

/// The folder that holds everything: one folder for each app, `_shared`, and the agent's `_agent`.
#[derive(Debug, Clone)]
pub struct DataDir {
    path: PathBuf,
    home: Option<PathBuf>,
}

/// The proof that no other agent uses a data folder. The system releases it when the process ends.
#[derive(Debug)]
pub struct DataLock {
    pub(crate) dir: DataDir,
    file: File,
}

impl Drop for DataLock {
    /// Closing is not enough: a child that has yet to start its program shares the open file.
    fn drop(&mut self) {
        drop(self.file.unlock());
    }
}

impl DataDir {
    /// The data folder at `path`, which need not exist yet.
    pub fn new(path: &Path) -> io::Result<Self> {
        Ok(Self { path: std::path::absolute(path)?.components().collect(), home: None })
    }

    /// The same, for the user with this home. The agent notes there that it has had the folder.
    #[must_use]
    pub fn of_user(self, home: Option<PathBuf>) -> Self {
        Self { home, ..self }
    }

    pub(crate) fn home(&self) -> Option<&Path> {
        self.home.as_deref()
    }

    /// The folder's absolute path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Creates the folder if need be, and takes it for this process.
    pub fn lock(&self) -> Result<DataLock> {
        let context = || format!("cannot use the data folder {}", self.path.display());
        create_private(&self.agent()).with_context(context)?;
        let file = File::create(self.agent().join("agent.lock")).with_context(context)?;
        match file.try_lock() {
            Ok(()) => Ok(DataLock { dir: self.clone(), file }),
            Err(TryLockError::WouldBlock) => {
                bail!("another agent already uses the data folder {}", self.path.display())
            }
            Err(TryLockError::Error(error)) => Err(error).with_context(context),
        }
    }

    /// The path of the agent's socket, which holds while the returned handle is open.
    ///
    /// A socket's path is limited to about 100 bytes, so this one goes through the handle.
    pub fn socket(&self) -> io::Result<(PathBuf, File)> {
        let folder = File::open(self.agent())?;
        Ok((format!("/proc/self/fd/{}/agent.sock", folder.as_raw_fd()).into(), folder))
    }

    /// The file of the key that signs ID tokens.
    pub fn signing_key(&self) -> PathBuf {
        self.agent().join("oidc-key.der")
    }

    pub(crate) fn agent(&self) -> PathBuf {
        self.path.join("_agent")
    }

    pub(crate) fn database(&self) -> PathBuf {
        self.agent().join("state.db")
    }

    /// What the units on disk were generated from. Hooks read it instead of the database.
    pub(crate) fn wanted(&self) -> PathBuf {
        self.agent().join("wanted.json")
    }

    /// Reads that, unless no unit has been written yet.
    pub(crate) fn read_wanted(&self) -> Result<Option<Wanted>> {
        GENERATION.load(&self.wanted())
    }

    pub(crate) fn authorities(&self) -> PathBuf {
        self.agent().join("authorities")
    }

    /// The certificate and the key of the local authority for one name.
    pub(crate) fn authority(&self, name: &str) -> PathBuf {
        self.authorities().join(name).join("authority.pem")
    }

    pub(crate) fn catalogs(&self) -> PathBuf {
        self.agent().join("catalogs")
    }

    pub(crate) fn program(&self, digest: &ProgramDigest) -> PathBuf {
        self.agent().join("programs").join(digest.as_str())
    }

    pub(crate) fn env(&self) -> PathBuf {
        self.agent().join("env")
    }

    /// What hooks remember about an app, for as long as it has data.
    pub(crate) fn memory(&self, app: &AppName) -> PathBuf {
        self.agent().join("memory").join(app.as_str())
    }

    /// A provider's note of where it keeps a database.
    pub(crate) fn holding(&self, provider: &AppName, database: &str) -> Holding {
        Holding::of(&self.path().join(provider.as_str()), database)
    }

    /// The part of that which an app's program gets. The rest has the agent's record of its links.
    pub(crate) fn program_memory(&self, app: &AppName) -> PathBuf {
        self.memory(app).join("program")
    }

    /// Marks an app whose data a failed undo has left. It goes when that data is replaced.
    pub(crate) fn half_undone(&self, app: &AppName) -> PathBuf {
        self.memory(app).join("half-undone")
    }

    pub(crate) fn secrets(&self) -> Secrets {
        Secrets::new(self.agent().join("secrets"))
    }
}

/// Creates a folder, and any above it, that only the owner can enter.
pub(crate) fn create_private(folder: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)
}

/// The names in a folder, sorted. A folder that does not exist has none.
pub(crate) fn names_in(folder: &Path) -> io::Result<Vec<String>> {
    let Some(entries) = if_present(fs::read_dir(folder))? else { return Ok(Vec::new()) };
    let names = entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.sort();
    Ok(names)
}

/// Turns "no such file" into `None`.
pub(crate) fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lock_ends_though_its_file_is_still_open_elsewhere() {
        let folder = tempfile::tempdir().unwrap();
        let dir = DataDir::new(folder.path()).unwrap();
        let lock = dir.lock().unwrap();
        let _inherited = lock.file.try_clone().unwrap();
        dir.lock().unwrap_err();
        drop(lock);
        dir.lock().unwrap();
    }
}
