//! A harness for testing a configurator with no agent, systemd or Podman.
//!
//! ```
//! use bloud_configurator::{AppState, Configurator, Result, async_trait, edit::Ini};
//! use bloud_configurator::testing::TestApp;
//!
//! struct Notes;
//!
//! #[async_trait]
//! impl Configurator for Notes {
//!     async fn static_config(&self, state: &AppState) -> Result<bool> {
//!         let mut ini = Ini::open(state.file("notes.ini")?)?;
//!         ini.set("ui", "theme", state.option("theme")?)?;
//!         ini.save()
//!     }
//! }
//!
//! # #[tokio::main]
//! # async fn main() -> Result<()> {
//! let app = TestApp::new("notes")?.with_option("theme", "dark");
//! app.write("notes.ini", "[ui]\n; mine\nfont=serif\n")?;
//! assert!(app.static_config(&Notes).await?);
//! assert_eq!(app.read("notes.ini")?, "[ui]\n; mine\nfont=serif\ntheme=dark\n");
//! # Ok(())
//! # }
//! ```

mod dynamic;

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, anyhow, bail, ensure};
use tempfile::TempDir;

use crate::{AppState, Binding, Configurator, Container, Result, async_trait, write_atomically};

/// An app whose folders are temporary and whose container is a [`FakeContainer`].
pub struct TestApp {
    /// What to hand to the hooks. Change it freely.
    pub state: AppState,
    /// The container in `state`.
    pub container: Arc<FakeContainer>,
    root: TempDir,
}

impl TestApp {
    /// The app `name` with empty folders, which are deleted when it is dropped.
    pub fn new(name: &str) -> Result<Self> {
        let root = tempfile::tempdir().context("cannot create a temporary folder")?;
        let (data, shared) = (root.path().join("data"), root.path().join("shared"));
        fs::create_dir(&data)?;
        fs::create_dir(&shared)?;
        let container = Arc::new(FakeContainer::default());
        let mut state = AppState::new(name, data, shared, container.clone());
        state.memory_path = Some(root.path().join("memory"));
        state.url = format!("http://localhost:8080/embed/{name}/");
        Ok(Self { state, container, root })
    }

    /// Sets an option.
    #[must_use]
    pub fn with_option(mut self, name: &str, value: &str) -> Self {
        self.state.options.insert(name.into(), value.into());
        self
    }

    /// Sets a secret.
    #[must_use]
    pub fn with_secret(mut self, name: &str, value: &str) -> Self {
        self.state.secrets.insert(name.into(), value.into());
        self
    }

    /// Binds one more provider to `integration`.
    #[must_use]
    pub fn with_binding(mut self, integration: &str, binding: Binding) -> Self {
        let bindings = self.state.integrations.entry(integration.into());
        bindings.or_default().push(binding);
        self
    }

    /// Writes a file in the app's folder, as the app or its owner would have.
    pub fn write(&self, relative: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        write_atomically(&self.state.file(relative)?, contents.as_ref(), 0o644)
            .with_context(|| format!("cannot write {relative}"))?;
        Ok(())
    }

    /// Reads a file in the app's folder.
    pub fn read(&self, relative: &str) -> Result<String> {
        fs::read_to_string(self.state.file(relative)?)
            .with_context(|| format!("cannot read {relative}"))
    }

    /// Runs `static_config` twice, and returns what the first run did.
    ///
    /// Fails if the second run reports a change or touches a file, which would restart the app
    /// for nothing, or if the first changed a file in the app's folder without reporting it.
    pub async fn static_config(&self, configurator: &dyn Configurator) -> Result<bool> {
        let before = Snapshot::of(&self.state.data_path)?;
        let changed = configurator.static_config(&self.state).await?;
        if !changed && let Some(path) = before.difference(&Snapshot::of(&self.state.data_path)?) {
            bail!("static_config changed {} but returned false", path.display());
        }

        let before = Snapshot::of(self.root.path())?;
        let changed_again = configurator
            .static_config(&self.state)
            .await
            .context("the second run of static_config failed")?;
        if let Some(path) = before.difference(&Snapshot::of(self.root.path())?) {
            bail!("the second run of static_config changed {}", path.display());
        }
        ensure!(!changed_again, "the second run of static_config returned true");
        Ok(changed)
    }
}

/// The mode and contents of everything under a folder, but for the folders themselves.
struct Snapshot(BTreeMap<PathBuf, (u32, Vec<u8>)>);

impl Snapshot {
    fn of(root: &Path) -> Result<Self> {
        let mut files = BTreeMap::new();
        let mut folders = vec![root.to_owned()];
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(folder)? {
                let path = entry?.path();
                let metadata = path.symlink_metadata()?;
                let contents = if metadata.is_dir() {
                    folders.push(path);
                    continue;
                } else if metadata.is_symlink() {
                    path.read_link()?.into_os_string().into_vec()
                } else if metadata.is_file() {
                    fs::read(&path)?
                } else {
                    Vec::new()
                };
                files.insert(path, (metadata.mode(), contents));
            }
        }
        Ok(Self(files))
    }

    fn difference(&self, other: &Self) -> Option<PathBuf> {
        let mut paths = self.0.keys().chain(other.0.keys());
        paths.find(|&path| self.0.get(path) != other.0.get(path)).cloned()
    }
}

/// A [`Container`] that records commands, and answers them in turn with what it was given.
///
/// With no answer left, a command succeeds and prints nothing.
#[derive(Default)]
pub struct FakeContainer {
    calls: Mutex<Vec<Call>>,
    answers: Mutex<VecDeque<Result<String>>>,
}

/// A command that a [`FakeContainer`] was asked to run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The program and its arguments.
    pub command: Vec<String>,
    /// Its standard input, with anything that is not UTF-8 replaced.
    pub input: String,
}

impl FakeContainer {
    /// Queues a success that prints `stdout`.
    pub fn answer(&self, stdout: &str) {
        lock(&self.answers).push_back(Ok(stdout.to_owned()));
    }

    /// Queues a failure that prints `stderr`.
    pub fn fail(&self, stderr: &str) {
        lock(&self.answers).push_back(Err(anyhow!("{stderr}")));
    }

    /// The commands so far, oldest first.
    pub fn calls(&self) -> Vec<Call> {
        lock(&self.calls).clone()
    }
}

#[async_trait]
impl Container for FakeContainer {
    async fn exec(&self, command: &[&str], input: &[u8]) -> Result<String> {
        lock(&self.calls).push(Call {
            command: command.iter().map(ToString::to_string).collect(),
            input: String::from_utf8_lossy(input).into_owned(),
        });
        let answer = lock(&self.answers).pop_front();
        answer.unwrap_or_else(|| Ok(String::new()))
    }
}

/// A test that panicked has already failed, and leaves a list that is still whole.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
