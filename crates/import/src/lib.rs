//! Turns Compose files, and the apps of the CasaOS, Runtipi and Umbrel stores, into Bloud apps.
//!
//! An [`Importer`] gives one [`Outcome`] for each app that it finds. Every key of the input is
//! honoured, or named in a note, or the reason for a refusal. Nothing that it reads is ever run,
//! and an app counts as imported only if Bloud can check, plan and render it.

mod app;
mod convert;
mod fields;
mod find;
mod folder;
mod formats;
mod node;
mod notes;
mod syntax;
mod variables;
mod write;

use std::{collections::BTreeSet, path::Path, str::FromStr};

use anyhow::{Context, Result, ensure};
use bloud_catalog::{AppName, Catalog};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use crate::write::{App, ExistingData};
use crate::{find::Found, folder::Folder};

/// What became of one app.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportReport)]
#[non_exhaustive]
pub struct Report {
    /// The file or folder that it was read from.
    pub source: String,
    /// The name that it has, or would have had.
    pub name: String,
    /// Whether it can be installed.
    pub status: Status,
    /// What the owner should know; for an app that is refused, the reason.
    pub notes: Vec<String>,
    /// If it is refused because its web page is unclear, each `SERVICE:PORT` that could be it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<String>,
}

/// Whether an app was imported.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[schema(as = ImportStatus)]
pub enum Status {
    /// It is a Bloud app now.
    Imported,
    /// It cannot be one.
    Refused,
}

/// One app's report, and the app if it was imported.
#[non_exhaustive]
pub struct Outcome {
    /// What to tell the owner.
    pub report: Report,
    /// Its files, which have yet to be written.
    pub app: Option<App>,
}

/// The owner's word on an app's web page: `none`, `SERVICE` or `SERVICE:PORT`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Web {
    /// It has none.
    None,
    /// This service has it.
    At {
        /// The service's name.
        service: String,
        /// The port in the container, if the service has several.
        port: Option<u16>,
    },
}

impl FromStr for Web {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.trim().split_once(':') {
            None if text.trim().eq_ignore_ascii_case("none") => Self::None,
            None => Self::At { service: text.trim().to_owned(), port: None },
            Some((service, port)) => {
                Self::At { service: service.to_owned(), port: Some(syntax::port::number(port)?) }
            }
        })
    }
}

/// Imports apps for a host that has the apps of `base` already.
pub struct Importer<'a> {
    /// The apps that Bloud has by itself. No imported app takes the name of one that others need.
    pub base: &'a Catalog,
    /// The name for a single app, instead of its own.
    pub name: Option<AppName>,
    /// The web page of a single app.
    pub web: Option<Web>,
}

impl<'a> Importer<'a> {
    /// An importer that chooses names and web pages itself.
    pub fn new(base: &'a Catalog) -> Self {
        Self { base, name: None, web: None }
    }

    /// Imports a Compose file, an app's folder or a store. It fails only if there is no app at all.
    pub fn read(&self, path: &Path) -> Result<Vec<Outcome>> {
        let found =
            find::apps(path).with_context(|| format!("cannot import {}", path.display()))?;
        ensure!(
            found.len() == 1 || (self.name.is_none() && self.web.is_none()),
            "{} has {} apps, and a name or a web page can only be given for one",
            path.display(),
            found.len()
        );
        let mut taken = BTreeSet::new();
        Ok(found.iter().map(|app| self.one(app, &mut taken)).collect())
    }

    /// Imports the text of a Compose file, with that of its `.env`.
    pub fn read_text(&self, compose: &[u8], env: &[u8]) -> Outcome {
        const FILE: &str = "compose.yaml";
        let folder = Folder::Memory([(FILE, compose.to_vec()), (".env", env.to_vec())].into());
        let found =
            Found { source: FILE.to_owned(), folder: Ok(folder), name: String::new(), file: None };
        self.one(&found, &mut BTreeSet::new())
    }
}

/// Whether there is anything to import in a folder.
pub fn has_apps(folder: &Path) -> bool {
    find::apps(folder).is_ok()
}
