//! Which data folder a command is about.

use std::{io::ErrorKind, path::PathBuf};

use anyhow::{Context, Result, ensure};
use bloud_orchestrator::DataDir;
use clap::Args;

const USUAL_DATA_DIR: &str = ".local/share/bloud";

#[derive(Args)]
pub(crate) struct Location {
    /// The folder that holds all data [default: ~/.local/share/bloud]
    #[arg(long, global = true, env = "BLOUD_DATA_DIR", value_name = "DIR")]
    data_dir: Option<PathBuf>,
}

impl Location {
    pub(crate) fn is_given(&self) -> bool {
        self.data_dir.is_some()
    }

    pub(crate) fn data_dir(&self) -> Result<DataDir> {
        let usual = || Some(std::env::home_dir()?.join(USUAL_DATA_DIR));
        let path = self.data_dir.clone().or_else(usual);
        let dir = DataDir::new(&path.context("the user has no home folder; pass --data-dir")?)?;
        Ok(dir.of_user(std::env::home_dir()))
    }

    /// The folder whose agent a command is for: one's own, or else that of `bloud setup`.
    pub(crate) fn agent_dir(&self) -> Result<DataDir> {
        let own = self.data_dir()?;
        let has_own = self.is_given() || own.socket().is_ok();
        let Some(owner) = (!has_own).then(bloud_setup::other_owner).flatten() else {
            return Ok(own);
        };
        let dir = DataDir::new(&owner.home.join(USUAL_DATA_DIR))?.of_user(Some(owner.home));
        ensure!(
            !dir.socket().is_err_and(|error| error.kind() == ErrorKind::PermissionDenied),
            "Bloud runs as the user {} here; run this with sudo",
            owner.name
        );
        Ok(dir)
    }
}
