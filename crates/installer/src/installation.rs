//! The one installation that can be under way.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread,
};

use anyhow::{Context, Result, bail, ensure};

use crate::{
    disks::{self, Disk},
    layout::{self, Layout, Passphrase},
    nixos::{self, Flake},
    progress::{Progress, State, Step},
    tools::{self, Tool},
};

pub(crate) struct Installer {
    flake: Flake,
    root: PathBuf,
    progress: Mutex<Option<Progress>>,
}

impl Installer {
    pub(crate) fn new(flake: Flake, root: PathBuf) -> Arc<Self> {
        Arc::new(Self { flake, root, progress: Mutex::default() })
    }

    pub(crate) fn progress(&self) -> Option<Progress> {
        self.lock().clone()
    }

    /// Begins to erase the disk at `path`, if it is still the one that had `fingerprint`.
    pub(crate) fn start(
        self: Arc<Self>,
        path: &Path,
        fingerprint: &str,
        passphrase: Option<Passphrase>,
    ) -> Result<()> {
        nixos::check_connection()?;
        let mut progress = self.lock();
        match progress.as_ref().map(|progress| progress.state) {
            None | Some(State::Failed) => {}
            Some(State::Running) => bail!("an installation is already under way"),
            Some(State::Installed | State::Restarting) => bail!("Bloud is already installed"),
        }
        let disk = disks::list()?.into_iter().find(|disk| disk.path == path);
        let disk = disk.with_context(|| format!("this machine has no disk {}", path.display()))?;
        if let Some(obstacle) = disk.obstacle {
            bail!("the disk {} {obstacle}", path.display());
        }
        ensure!(
            disk.fingerprint == fingerprint,
            "the disk {} has changed since it was shown; look at it again",
            path.display()
        );
        let programs = layout::programs(&disk, passphrase.is_some());
        tools::require(&[&programs[..], &nixos::PROGRAMS].concat())?;
        *progress = Some(Progress::new(disk.clone(), passphrase.is_some()));
        drop(progress);

        thread::spawn(move || {
            let error = self.install(&disk, passphrase.as_ref()).err();
            self.update(|progress| {
                progress.state = if error.is_some() { State::Failed } else { State::Installed };
                progress.error = error.map(|error| format!("{error:#}"));
                eprintln!("{}", progress.error.as_deref().unwrap_or("installed"));
            });
        });
        Ok(())
    }

    pub(crate) fn restart(&self) -> Result<()> {
        let state = self.progress().map(|progress| progress.state);
        ensure!(
            matches!(state, Some(State::Installed | State::Restarting)),
            "Bloud is not installed yet"
        );
        Tool::new("systemctl reboot").run()?;
        self.update(|progress| progress.state = State::Restarting);
        Ok(())
    }

    fn install(&self, disk: &Disk, passphrase: Option<&Passphrase>) -> Result<()> {
        let mut layout = Layout::partition(disk)?;
        let filled = self.fill(disk, &mut layout, passphrase);
        let closed = layout.close();
        filled.and(closed)
    }

    fn fill(
        &self,
        disk: &Disk,
        layout: &mut Layout,
        passphrase: Option<&Passphrase>,
    ) -> Result<()> {
        let begin = |step| self.update(|progress| progress.step = step);
        if let Some(passphrase) = passphrase {
            begin(Step::Encrypt);
            layout.encrypt(passphrase)?;
        }
        begin(Step::Format);
        layout.format_and_mount(&self.root)?;
        begin(Step::Configure);
        self.flake.configure(&self.root, disk, layout, passphrase.is_some())?;
        begin(Step::Install);
        nixos::install(&self.root, |line, fraction| {
            eprintln!("{line}");
            self.update(|progress| progress.note(line, fraction));
        })
    }

    fn update(&self, change: impl FnOnce(&mut Progress)) {
        self.lock().as_mut().map(change);
    }

    fn lock(&self) -> MutexGuard<'_, Option<Progress>> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
