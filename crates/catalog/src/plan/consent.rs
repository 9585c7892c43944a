//! What the owner has to agree to before an app of an added catalog is installed.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use utoipa::ToSchema;

use super::draft::Draft;
use crate::{Access, AppName, CatalogSource, Installed};

/// The question that a plan puts to the owner.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Consent {
    /// Each app that the plan installs from an added catalog, providers included.
    pub apps: Vec<AccessRequest>,
    /// What a request sends as `consent` to agree. It holds for these very definitions, programs
    /// and access, and for no others.
    pub digest: String,
}

/// What one app asks for.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct AccessRequest {
    /// The app.
    pub app: AppName,
    /// Where it is from.
    pub catalog: CatalogSource,
    /// The images that it runs.
    pub images: Vec<String>,
    /// What it can reach besides its own data and the internet, the weightiest first.
    pub access: Vec<Permission>,
}

/// One kind of access, and what it means.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Permission {
    /// The access.
    #[serde(flatten)]
    pub access: Access,
    /// The rest of a sentence that begins with the app's name.
    pub text: String,
}

impl Draft<'_> {
    /// Has an arriving app's access put to the owner, or only mentioned if no added catalog has it.
    pub(super) fn disclose(&mut self, app: &Installed) {
        let name = &app.metadata.name;
        let mut access = self.access(app);
        let record = self.planner.records.get(name).or(self.planner.current.apps.get(name));
        let record = record.filter(|record| app.may_be_stranger_to(record));
        access.extend(record.map(|record| Access::LeftData {
            catalog: record.source.as_ref().map(|source| source.name.clone()),
        }));

        let Some(catalog) = app.source.clone() else {
            for access in access.iter().filter(|access| access.is_noteworthy()) {
                self.note(format!("{name} {access}"));
            }
            return;
        };
        let main = app.metadata.main_container();
        let containers = main.iter().chain(app.metadata.sidecars().map(|(_, sidecar)| sidecar));
        let explain = |access: Access| Permission { text: access.to_string(), access };
        let request = AccessRequest {
            app: name.clone(),
            catalog,
            images: containers.map(|container| container.image.to_string()).collect(),
            access: access.into_iter().map(explain).collect(),
        };
        self.requests.insert(name.clone(), request);
    }

    pub(super) fn access(&self, app: &Installed) -> BTreeSet<Access> {
        let installed = self.planner.current.apps.values().map(|other| &other.metadata);
        let others = self.planner.catalog.apps().chain(installed).map(AsRef::as_ref);
        // Only consent names providers, and looking for them in a large catalog takes time.
        let others = if app.source.is_some() { others.collect() } else { Vec::new() };
        Access::of(&app.metadata, &others)
    }

    pub(super) fn consent(&mut self) -> Option<Consent> {
        let apps: Vec<_> = std::mem::take(&mut self.requests).into_values().collect();
        let first = &apps.first()?.app;
        let definitions = apps.iter().filter_map(|request| self.target.apps.get(&request.app));
        let definitions: Vec<_> = definitions.map(|app| (&app.metadata, &app.program)).collect();
        match serde_json::to_vec(&(&apps, definitions)) {
            Ok(terms) => Some(Consent { digest: hex::encode(Sha256::digest(terms)), apps }),
            Err(error) => {
                self.block(first, format!("cannot record what {first} asks for: {error}"));
                None
            }
        }
    }
}
