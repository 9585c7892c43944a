//! The same rule for the agent: it does not begin anew where it has had a data folder.
//!
//! What it knows of that folder lies in the user's home, where it outlasts the folder.

use std::{
    fmt, fs,
    net::SocketAddr,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use bloud_store::Store;
use serde::{Deserialize, Serialize};

use super::{Mounts, folder::Folder};
use crate::{
    DataDir,
    data_dir::if_present,
    formats::{DATA_FOLDER, Newer},
};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Record {
    /// The agent's own folder.
    folder: Folder,
    /// Whether the agent's state was a file in it, and not in PostgreSQL.
    has_database: bool,
    /// Where the proxy listened.
    listen: SocketAddr,
}

/// Why the agent has to wait before it opens its data folder.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Hindrance {
    /// What is wrong.
    pub reason: String,
    /// What the owner can do about it.
    pub remedy: String,
    /// Where people have been finding the proxy, if that is known.
    pub listen: Option<SocketAddr>,
}

impl fmt::Display for Hindrance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.reason, self.remedy)
    }
}

impl DataDir {
    /// Says if the folder is not the one that the agent last had, or is a newer Bloud's.
    pub fn hindrance(&self) -> Result<Option<Hindrance>> {
        if let Err(error) = self.record() {
            let remedy = "see that the data folder is the right one, and run `bloud accept-data` \
                          as the user that runs Bloud";
            let (reason, remedy) = (format!("{error:#}"), remedy.to_owned());
            return Ok(Some(Hindrance { reason, remedy, listen: None }));
        }
        if let Some(absence) = self.absence()?.or(self.lost_database()?) {
            return Ok(Some(absence));
        }
        // Any other fault of that file is mended by writing it anew.
        let Some(error) = self.read_wanted().err().filter(anyhow::Error::is::<Newer>) else {
            return Ok(None);
        };
        Ok(Some(Hindrance {
            reason: format!("{error:#}"),
            remedy: "install the newer Bloud again".to_owned(),
            listen: self.record()?.map(|record| record.listen),
        }))
    }

    /// Says if the folder is gone, or its disk is.
    pub(super) fn absence(&self) -> Result<Option<Hindrance>> {
        let Some(record) = self.record()? else { return Ok(None) };
        let (now, mounts) = self.look()?;
        let absence = record.folder.absence(now.as_ref(), &mounts);
        Ok(absence.map(|absence| self.lacking(&record, &absence.describe())))
    }

    fn lost_database(&self) -> Result<Option<Hindrance>> {
        let record =
            self.record()?.filter(|it| it.has_database && Store::is_lost(&self.database()));
        Ok(record.map(|record| self.lacking(&record, "which has lost its database")))
    }

    /// Refuses a database that knows nothing of the apps here, as one in PostgreSQL can be.
    pub(crate) async fn check_store(&self, store: &Store) -> Result<()> {
        if let Some(record) = self.record()?.filter(|_| self.wanted().exists())
            && store.current_numbers().await?.is_none()
            && store.operations(1).await?.is_empty()
            && store.recovery().is_none()
        {
            bail!(self.lacking(&record, "of which its database knows nothing"));
        }
        Ok(())
    }

    fn lacking(&self, record: &Record, lack: &str) -> Hindrance {
        Hindrance {
            reason: format!("Bloud's data is in {}, {lack}", self.path().display()),
            remedy: "mount its disk or put the data back, and Bloud goes on by itself. To go on \
                     with what is there now, or to restore a backup instead, run `bloud \
                     accept-data` as the user that runs Bloud"
                .to_owned(),
            listen: Some(record.listen),
        }
    }

    /// Lets the agent start on whatever the folder holds.
    pub fn accept(&self) -> Result<()> {
        let Some(file) = self.record_file() else { return Ok(()) };
        if_present(fs::remove_file(&file))
            .with_context(|| format!("cannot delete {}", file.display()))?;
        Ok(())
    }

    /// Notes where the folder is. It fails if that has gone, so that nothing is written in its place.
    pub(crate) fn remember(&self, listen: SocketAddr) -> Result<()> {
        if let Some(absence) = self.absence()?.or(self.lost_database()?) {
            bail!(absence);
        }
        let Some((folder, file)) = self.look()?.0.zip(self.record_file()) else { return Ok(()) };
        DATA_FOLDER.save(&file, &Record { folder, has_database: self.database().exists(), listen })
    }

    fn look(&self) -> Result<(Option<Folder>, Mounts)> {
        let (folder, mounts) = (Folder::at(&self.agent()), Mounts::present()?);
        // If the home's disk is away, so is the record.
        let home = self.home().and_then(|home| fs::canonicalize(home).ok());
        Ok((folder.map(|it| it.on(&mounts, home.as_deref().unwrap_or(Path::new("/")))), mounts))
    }

    fn record(&self) -> Result<Option<Record>> {
        self.record_file().map_or(Ok(None), |file| DATA_FOLDER.load(&file))
    }

    fn record_file(&self) -> Option<PathBuf> {
        let name = bloud_nixgen::digest([&*self.path().to_string_lossy()]);
        Some(self.home()?.join(format!(".local/state/bloud/data-folder-{name}.json")))
    }
}
