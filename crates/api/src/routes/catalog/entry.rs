//! An app's definition, as far as someone who chooses it cares.

use bloud_catalog::{
    AppName, Catalog, Key,
    metadata::{Category, Contract, LifecycleStatus, Metadata, OptionType, SsoStrategy},
};
use bloud_orchestrator::EdgeKind;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::icon;

/// One app of the catalog. For an installed app it describes the definition that was installed.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "they are independent facts")]
pub struct CatalogApp {
    /// Its name.
    pub name: AppName,
    /// The name that people see, unless the owner has renamed it.
    pub display_name: String,
    /// What it does.
    pub description: String,
    /// Its section.
    pub category: Category,
    /// How well it is looked after.
    pub status: LifecycleStatus,
    /// Whether it only serves other apps.
    pub is_system: bool,
    /// Whether the host cannot do without it.
    pub is_essential: bool,
    /// Whether those who browse the catalog are shown it.
    pub is_listed: bool,
    /// Whether the catalog still has it. If not, it is here for being installed or having data.
    pub in_catalog: bool,
    /// The added catalog that it is from, if it is from one.
    #[schema(required)]
    pub catalog: Option<AppName>,
    /// Whether it is installed.
    pub installed: bool,
    /// Whether it is not, and its data is kept.
    pub data_kept: bool,
    /// The address of its icon, if it has one.
    pub icon: Option<String>,
    /// Its image's tag.
    pub version: Option<String>,
    /// How people sign in to it.
    pub sign_in: SsoStrategy,
    /// What it uses of other apps, apart from sign-in.
    pub needs: Vec<Need>,
    /// Its settings. A member gets none.
    pub options: Vec<DeclaredOption>,
    /// How many secrets it declares.
    pub secrets: usize,
}

/// Something that an app uses of another.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Need {
    /// The app's name for it.
    pub integration: Key,
    /// What it is.
    pub kind: EdgeKind,
    /// Whether the app cannot run without it.
    pub required: bool,
    /// The catalog's apps that can fill it.
    pub candidates: Vec<AppName>,
}

/// A setting that the owner can change.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct DeclaredOption {
    /// Its name.
    pub name: Key,
    /// What it is for.
    pub description: String,
    /// The kind of value.
    #[serde(rename = "type")]
    pub kind: OptionType,
    /// The value until the owner sets one.
    pub default: String,
    /// The only values allowed, if any are listed.
    pub choices: Vec<String>,
    /// The value that the owner set, which comes back with an app whose data was kept.
    pub value: Option<String>,
}

impl CatalogApp {
    /// The entry of an app that the host has never had.
    pub(super) fn new(app: &Metadata, catalog: &Catalog) -> Self {
        let needs =
            app.needs().into_iter().filter(|(_, need)| need.contract != Some(Contract::Sso));
        let needs = needs.map(|(integration, need)| {
            let candidates = catalog.candidates(&app.name, &need);
            let provided = candidates.first().and_then(|name| catalog.get(name.as_str()));
            let kind = EdgeKind::of(&need, provided.and_then(|app| app.provides.contract));
            Need { integration, kind, required: need.required, candidates }
        });
        let options = app.options.iter().map(|(name, option)| DeclaredOption {
            name: name.clone(),
            description: option.description.clone(),
            kind: option.value_type(),
            default: option.accept(&option.default).unwrap_or_else(|_| option.default.clone()),
            choices: option.choices.clone(),
            value: None,
        });
        Self {
            name: app.name.clone(),
            display_name: app.display_name.to_string(),
            description: app.description.clone(),
            category: app.category,
            status: app.lifecycle.status,
            is_system: app.is_system,
            is_essential: app.essential,
            is_listed: app.is_listed(),
            in_catalog: catalog.get(app.name.as_str()).is_some(),
            catalog: None,
            installed: false,
            data_kept: false,
            icon: icon::address(catalog, &app.name),
            version: app.version(),
            sign_in: app.sso_strategy(),
            needs: needs.collect(),
            options: options.collect(),
            secrets: app.secrets.len(),
        }
    }
}
