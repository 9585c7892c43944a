//! `bloud import`.

use std::{path::PathBuf, process::ExitCode};

use anyhow::{Result, ensure};
use bloud_catalog::{AppName, Catalog};
use bloud_import::{ExistingData, Importer, Status, Web};
use clap::Args;
use serde_json::json;

use crate::{
    arguments::{Format, app_name},
    output::{self, say},
};

#[derive(Args)]
pub(crate) struct Import {
    /// A Compose file, an app's folder, or a CasaOS, Runtipi or Umbrel store
    path: PathBuf,
    /// The folder in which each app gets one of its name
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// What to call the app [default: the name of its project]
    #[arg(long, value_parser = app_name)]
    name: Option<AppName>,
    /// The service and the container's port of the app's web page, or `none`
    #[arg(long, value_name = "SERVICE[:PORT]")]
    web: Option<Web>,
    /// Use data that you have, where it is: for one of the app's folders, or for all that PATH has
    #[arg(long, value_name = "[FOLDER=]PATH")]
    data: Vec<ExistingData>,
    #[command(flatten)]
    format: Format,
}

/// It fails only if no app was imported.
pub(crate) fn import(Import { path, out, name, web, data, format }: Import) -> Result<ExitCode> {
    let base = Catalog::new(bloud_apps::folders());
    let outcomes = Importer { base: &base, name, web }.read(&path)?;
    ensure!(
        data.is_empty() || outcomes.len() == 1,
        "{} has {} apps, and `--data` can only be given for one",
        path.display(),
        outcomes.len()
    );
    let mut reports = Vec::new();
    for mut outcome in outcomes {
        outcome.write(&out, &data);
        reports.push(outcome.report);
    }

    let imported = reports.iter().filter(|report| report.status == Status::Imported).count();
    if format.json {
        output::json(&json!({ "apps": reports }))?;
    } else {
        for report in &reports {
            say!("{}: {}, from {}", report.name, output::word(report.status), report.source);
            report.notes.iter().for_each(|note| say!("  {note}"));
        }
        say!("Imported {imported} of {}.", reports.len());
        if imported > 0 {
            say!("Next: bloud catalog add {}", out.display());
        }
    }
    Ok(if imported > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
