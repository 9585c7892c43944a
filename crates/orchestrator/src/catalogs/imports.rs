//! Apps that have to be imported: another system's store, and Compose files that are pasted.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use bloud_catalog::{AppName, Catalog, CatalogSource};
use bloud_configurator::write_atomically;
use bloud_import::{Importer, Report};
use serde::{Deserialize, Serialize};
use tokio::task::spawn_blocking;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{Catalogs, copy::MAX_APPS};
use crate::{
    Error,
    data_dir::{create_private, if_present, names_in},
};

/// The catalog of pasted apps, and its folder beside that of the copies.
const PASTED: &str = "pasted";
/// In the folder of a pasted app.
const REPORT: &str = "report.json";

/// A Compose file to import.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Paste {
    /// Its text.
    compose: String,
    /// The text of its `.env`.
    #[serde(default)]
    env: String,
    /// Without it, the app is named after its project or its main service. An app that was pasted
    /// before is replaced only if it is named here.
    name: Option<AppName>,
    /// The app's web page, where that is unclear: `SERVICE`, `SERVICE:PORT` or `none`.
    web: Option<String>,
    /// Only tell what would become of it.
    #[serde(default)]
    dry_run: bool,
}

/// What became of a Compose file.
#[derive(Serialize, ToSchema)]
#[non_exhaustive]
pub struct Pasted {
    /// The verdict and the notes.
    pub report: Report,
    /// The app's `metadata.yaml`, unless it was refused.
    #[schema(required)]
    pub metadata: Option<String>,
    /// Whether the app is in the catalog now.
    pub added: bool,
}

/// Imports a store into `to`.
pub(super) fn store(from: &Path, to: &Path, base: &Catalog) -> Result<Vec<Report>> {
    let outcomes = Importer::new(base).read(from)?;
    ensure!(outcomes.len() <= MAX_APPS, "it has more than {MAX_APPS} apps");
    let mut reports = Vec::new();
    for mut outcome in outcomes {
        outcome.write(to, &[]);
        let mut report = outcome.report;
        let below =
            Path::new(&report.source).strip_prefix(from).map(|path| path.display().to_string());
        report.source = below.unwrap_or_default();
        reports.push(report);
    }
    // A refresh that fails keeps the old copy, which is better than one with no app.
    if let Some(first) = reports.first().filter(|_| names_in(to).is_ok_and(|apps| apps.is_empty()))
    {
        anyhow::bail!(
            "none of its apps can be imported; {}: {}",
            first.name,
            first.notes.join("; ")
        );
    }
    Ok(reports)
}

/// The reports of the pasted apps, if `from` is their folder.
pub(super) fn kept_reports(from: &Path, catalog: &AppName) -> Vec<Report> {
    let apps =
        names_in(from).unwrap_or_default().into_iter().filter(|_| catalog.as_str() == PASTED);
    let read =
        |app: String| serde_json::from_slice(&fs::read(from.join(app).join(REPORT)).ok()?).ok();
    apps.filter_map(read).collect()
}

fn new_id() -> Result<Uuid> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).context("no random numbers")?;
    Ok(uuid::Builder::from_random_bytes(bytes).into_uuid())
}

impl Catalogs {
    fn pasted(&self) -> Result<(CatalogSource, PathBuf), Error> {
        let folder = self.folder.with_file_name(PASTED);
        let source =
            CatalogSource::new(PASTED.parse().context(PASTED)?, folder.display().to_string());
        match self.index.borrow().get(PASTED) {
            Some(other) if other.source != source => Err(Error::Refused(format!(
                "pasted apps go into a catalog named {PASTED}, and {} has that name",
                other.source.location
            ))),
            _ => Ok((source, folder)),
        }
    }

    /// Imports a Compose file into the catalog `pasted`.
    pub async fn paste(
        &self,
        Paste { compose, env, name, web, dry_run }: Paste,
    ) -> Result<Pasted, Error> {
        let web = web
            .map(|text| text.parse())
            .transpose()
            .map_err(|error| Error::Invalid(format!("{error:#}")))?;
        let (base, may_replace) = ((self.base)(), name.is_some());
        let read = move || {
            Importer { base: &base, name, web }.read_text(compose.as_bytes(), env.as_bytes())
        };
        let mut outcome = spawn_blocking(read).await.context("cannot import the file")?;
        let _turn = self.turn.lock().await;
        let (source, folder) = self.pasted()?;
        let (all, app) = (self.combined(), outcome.report.name.clone());
        if let Some(new) = &mut outcome.app {
            // It tells this app from another that is later pasted under the same name.
            let id =
                all.get(&app).map_or_else(|| new_id().map(Some), |replaced| Ok(replaced.id))?;
            new.metadata.extend(id.map(|id| format!("id: {id}\n")));
        }
        let metadata = outcome.app.as_ref().map(|app| app.metadata.clone());
        if metadata.is_some()
            && all.has_folder(&app)
            && !(may_replace && all.source(&app) == Some(&source))
        {
            return Err(Error::Refused(format!(
                "the catalog has an app named {app} already; give this one a name"
            )));
        }
        if !dry_run {
            create_private(&folder).context("cannot make the folder of pasted apps")?;
            outcome.write(&folder, &[]);
        }
        let added = !dry_run && outcome.app.is_some();
        if added {
            let report = serde_json::to_vec(&outcome.report).context("cannot write the report")?;
            write_atomically(&folder.join(&app).join(REPORT), &report, 0o600)
                .context("cannot write the report")?;
            self.renew(source.clone(), source.location).await?;
        }
        Ok(Pasted { report: outcome.report, metadata, added })
    }

    /// Takes a pasted app out of the catalog. If it is installed, it stays so.
    pub async fn remove_pasted(&self, app: &AppName) -> Result<(), Error> {
        let _turn = self.turn.lock().await;
        let (source, folder) = self.pasted()?;
        let removed = if_present(fs::remove_dir_all(folder.join(app.as_str())));
        removed
            .with_context(|| format!("cannot remove {app}"))?
            .ok_or_else(|| Error::NotFound(format!("no app named {app} was pasted")))?;
        self.forget_overrides(&source.name, app)?;
        if names_in(&folder).context("cannot read the pasted apps")?.is_empty() {
            let mut index = self.index.borrow().clone();
            index.remove(PASTED);
            return Ok(self.commit(index)?);
        }
        self.renew(source.clone(), source.location).await.map(drop)
    }

    /// Deletes the pasted apps if `catalog` was theirs, or the next paste would bring them back.
    pub(super) fn forget_pasted(&self, catalog: &CatalogSource) -> Result<()> {
        let folder = self.folder.with_file_name(PASTED);
        if Path::new(&catalog.location) == folder {
            if_present(fs::remove_dir_all(folder)).context("cannot delete the pasted apps")?;
        }
        Ok(())
    }
}
