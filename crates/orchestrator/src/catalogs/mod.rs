//! The catalogs that the owner has added.
//!
//! Each is a copy in the agent's folder, which nothing but a refresh replaces. A change takes
//! effect when the index is written, so one that fails or is cut short leaves the old copy.

mod copy;
mod git;
mod imports;
mod location;
mod overrides;
#[cfg(test)]
mod tests;

use std::{
    collections::{BTreeMap, BTreeSet, btree_map::Entry},
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::{Context, Result};
use bloud_catalog::{AppFolder, AppName, Catalog, CatalogSource, Problem};
use bloud_import::Report;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tokio::{
    sync::{Mutex, watch},
    task::spawn_blocking,
};
use utoipa::ToSchema;

use self::location::Location;
pub use self::{
    imports::{Paste, Pasted},
    overrides::Overrides,
};
use crate::{
    Error,
    data_dir::{create_private, names_in},
    formats::CATALOG_INDEX,
};

const INDEX: &str = "index.json";

/// A catalog that the owner has added.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AddedCatalog {
    /// Its name.
    pub name: AppName,
    /// Its folder, or its git URL without credentials.
    pub location: String,
    /// The commit that was copied, if it is from git.
    #[schema(required)]
    pub commit: Option<String>,
    /// When it was copied.
    pub refreshed_at: Timestamp,
    /// The apps that can be installed from it.
    pub apps: Vec<AppName>,
    /// The apps that are left out, because Bloud or another catalog has one of that name.
    pub ignored: Vec<String>,
    /// What is wrong with its apps.
    pub problems: Vec<Problem>,
    /// What became of each app that had to be imported.
    pub imports: Vec<Report>,
}

/// One entry of the index. It has no `Debug`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Record {
    source: CatalogSource,
    /// The location as it was given, with any credentials.
    given: String,
    commit: Option<String>,
    refreshed_at: Timestamp,
    /// The name of the copy's folder.
    copy: String,
    /// The apps in the copy that no other added catalog had when it was made.
    claimed: BTreeSet<String>,
    ignored: BTreeSet<String>,
    #[serde(default)]
    imports: Vec<Report>,
    #[serde(skip)]
    catalog: Catalog,
}

type Index = BTreeMap<AppName, Record>;

/// Every added catalog.
pub struct Catalogs {
    folder: PathBuf,
    /// Reads the apps that were not added, which no added one replaces.
    base: Arc<dyn Fn() -> Arc<Catalog> + Send + Sync>,
    index: watch::Sender<Index>,
    /// Held for the whole of a change.
    turn: Mutex<()>,
    limits: git::Limits,
}

impl Catalogs {
    pub(crate) fn open(
        folder: PathBuf,
        base: Arc<dyn Fn() -> Arc<Catalog> + Send + Sync>,
    ) -> Result<Self> {
        let mut index = read_index(&folder)?;
        for record in index.values_mut() {
            record.catalog = record.read(&folder);
        }
        let (turn, limits) = Default::default();
        Ok(Self { folder, base, index: watch::Sender::new(index), turn, limits })
    }

    /// The apps of all catalogs, added or not.
    pub(crate) fn combined(&self) -> Arc<Catalog> {
        let mut all = (self.base)();
        for record in self.index.borrow().values() {
            Arc::make_mut(&mut all).absorb(&record.catalog);
        }
        all
    }

    /// The added catalogs, by name.
    pub fn list(&self) -> Vec<AddedCatalog> {
        let all = self.combined();
        self.index.borrow().values().map(|record| record.describe(&all)).collect()
    }

    /// Adds the catalog at an absolute path or a git URL. Without a name it is named after that.
    pub async fn add(&self, location: &str, name: Option<AppName>) -> Result<AddedCatalog, Error> {
        let parsed = parse(location)?;
        let name = name.or_else(|| parsed.stem().parse().ok());
        let name = name.ok_or_else(|| Error::Invalid("give the catalog a name".to_owned()))?;
        let source = CatalogSource::new(name, parsed.to_string());
        let _turn = self.turn.lock().await;
        for CatalogSource { name, location, .. } in self.index.borrow().values().map(|r| &r.source)
        {
            if *name == source.name || *location == source.location {
                return Err(Error::Refused(format!("{location} is already added, as {name}")));
            }
        }
        self.renew(source, location.to_owned()).await
    }

    /// Copies a catalog anew. Installed apps keep the definitions that they have.
    pub async fn refresh(&self, name: &AppName) -> Result<AddedCatalog, Error> {
        let _turn = self.turn.lock().await;
        let Record { source, given, .. } = self.record(name)?;
        self.renew(source, given).await
    }

    /// Forgets a catalog. The apps that were installed from it stay.
    pub async fn remove(&self, name: &AppName) -> Result<(), Error> {
        let _turn = self.turn.lock().await;
        let Record { source, .. } = self.record(name)?;
        let mut index = self.index.borrow().clone();
        index.remove(name);
        self.commit(index)?;
        Ok(self.forget_pasted(&source)?)
    }

    /// Takes over the catalogs in a backup of another host's folder, but for names that are taken.
    pub(crate) async fn adopt(&self, backup: &Path) -> Result<()> {
        let _turn = self.turn.lock().await;
        let mut index = self.index.borrow().clone();
        create_private(&self.folder)?;
        for (name, mut record) in read_index(backup)? {
            if let Entry::Vacant(entry) = index.entry(name) {
                let copy = self.folder.join(&record.copy);
                if !copy.exists() {
                    fs::rename(backup.join(&record.copy), copy)?;
                }
                record.catalog = record.read(&self.folder);
                entry.insert(record);
            }
        }
        self.commit(index)
    }

    fn record(&self, name: &AppName) -> Result<Record, Error> {
        let record = self.index.borrow().get(name).cloned();
        record.ok_or_else(|| Error::NotFound(format!("no catalog named {name} was added")))
    }

    async fn renew(&self, source: CatalogSource, given: String) -> Result<AddedCatalog, Error> {
        let name = source.name.clone();
        create_private(&self.folder).context("cannot make the catalogs' folder")?;
        let copy = tempfile::Builder::new().prefix(&format!("{name}-")).tempdir_in(&self.folder);
        let copy = copy.context("cannot make a folder for the catalog")?;
        let fetched = self.fetch(&name, parse(&given)?, copy.path()).await;
        let refusal = |error: anyhow::Error| {
            let kind = error.downcast_ref().map(std::io::Error::kind);
            let is_closed = kind == Some(std::io::ErrorKind::PermissionDenied);
            let hint = if is_closed {
                "; give the folder to the user who runs Bloud, with `chown -R`"
            } else {
                ""
            };
            Error::Refused(format!("cannot copy {}: {error:#}{hint}", source.location))
        };
        let (commit, imports) = fetched.map_err(refusal)?;

        let mut index = self.index.borrow().clone();
        index.remove(&name);
        let apps = names_in(copy.path()).context("cannot read the catalog's copy")?.into_iter();
        let (ignored, claimed) =
            apps.partition(|app| index.values().any(|other| other.claimed.contains(app)));
        let mut record = Record {
            source,
            given,
            commit,
            refreshed_at: Timestamp::now(),
            copy: copy.keep().file_name().unwrap_or_default().to_string_lossy().into_owned(),
            claimed,
            ignored,
            imports,
            catalog: Catalog::default(),
        };
        record.catalog = record.read(&self.folder);
        index.insert(name, record.clone());
        self.commit(index)?;
        Ok(record.describe(&self.combined()))
    }

    /// Copies the apps into `to`, and returns their commit if they have one, and how any were imported.
    async fn fetch(
        &self,
        name: &AppName,
        location: Location,
        to: &Path,
    ) -> Result<(Option<String>, Vec<Report>)> {
        let scratch = tempfile::Builder::new().prefix(".git-").tempdir_in(&self.folder)?;
        let (from, commit) = match location {
            Location::Folder(path) => (path, None),
            Location::Git(remote) => {
                // A repository that is one Compose project gives its app this name.
                let tree = scratch.path().join("tree").join(name.as_str());
                let commit = git::check_out(&remote, scratch.path(), &tree, self.limits).await?;
                (tree, Some(commit))
            }
        };
        let (to, base, name) = (to.to_owned(), (self.base)(), name.clone());
        let take = move || {
            if !copy::has_apps(&from) && bloud_import::has_apps(&from) {
                return imports::store(&from, &to, &base);
            }
            copy::apps(&from, &to).map(|()| imports::kept_reports(&from, &name))
        };
        Ok((commit, spawn_blocking(take).await??))
    }

    fn commit(&self, index: Index) -> Result<()> {
        CATALOG_INDEX.save(&self.folder.join(INDEX), &index)?;
        let mut unused = names_in(&self.folder).unwrap_or_default();
        unused.retain(|name| name != INDEX && index.values().all(|record| record.copy != *name));
        self.index.send_replace(index);
        for name in unused {
            // What stays is tried again at the next change.
            drop(fs::remove_dir_all(self.folder.join(name)));
        }
        Ok(())
    }
}

fn read_index(folder: &Path) -> Result<Index> {
    Ok(CATALOG_INDEX.load(&folder.join(INDEX))?.unwrap_or_default())
}

fn parse(location: &str) -> Result<Location, Error> {
    location.parse().map_err(|error| Error::Invalid(format!("{error:#}")))
}

impl Record {
    fn read(&self, folder: &Path) -> Catalog {
        let apps = AppFolder::read(&folder.join(&self.copy)).into_iter();
        let apps = apps.filter(|app| self.claimed.contains(app.name()));
        let apps = apps.map(|app| overrides::apply(folder, &self.source.name, app));
        Catalog::new(apps.map(|app| app.added_from(&self.source)))
    }

    fn describe(&self, all: &Catalog) -> AddedCatalog {
        let (own, shadowed): (BTreeSet<_>, _) =
            self.claimed.iter().cloned().partition(|app| all.source(app) == Some(&self.source));
        let problems = all.problems().into_iter().filter(|(app, _)| own.contains(*app));
        AddedCatalog {
            name: self.source.name.clone(),
            location: self.source.location.clone(),
            commit: self.commit.clone(),
            refreshed_at: self.refreshed_at,
            apps: own.iter().filter_map(|app| Some(all.get(app)?.name.clone())).collect(),
            ignored: self.ignored.union(&shadowed).cloned().collect(),
            imports: self.imports.clone(),
            problems: problems.flat_map(|(_, problems)| problems).collect(),
        }
    }
}
