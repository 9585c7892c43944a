//! Checks of how apps fit together.

use std::collections::BTreeMap;

use super::{Finding, at, hint, references};
use crate::{
    Catalog, Severity, graph,
    metadata::{Contract, Integration, Metadata},
    text::Key,
};

type Drafts<'a> = BTreeMap<&'a str, &'a Metadata>;

/// The findings by folder name.
pub(crate) fn between_apps(catalog: &Catalog) -> BTreeMap<&str, Vec<Finding>> {
    let drafts = catalog.drafts();
    let contractors: Drafts = drafts
        .iter()
        .filter(|(_, app)| app.provides.contract.is_some())
        .map(|(n, a)| (*n, *a))
        .collect();
    let mut found: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let mut forced = BTreeMap::new();
    let mut ids = BTreeMap::new();

    for (&name, app) in &drafts {
        let found = found.entry(name).or_default();
        let mut providers = BTreeMap::new();
        for (key, integration) in app.needs() {
            let options = options(&integration, &drafts, &contractors);
            let path = place(app, &key);
            unknown_providers(catalog, &key, &path, &integration, options.is_empty(), found);
            if let Some(provider) = forced_provider(&integration, &options) {
                forced.insert((name, provider), path);
            }
            providers.insert(key, options.into_values().collect());
        }
        references::check_providers(app, &providers, found);
        if let Some(other) = app.id.and_then(|id| ids.insert(id, name)) {
            let finding =
                Finding::error("duplicate-id", at!["id"], format!("{other} has this id too"));
            found.push(finding.suggest("make a new one with `uuidgen`"));
        }
    }

    for cycle in graph::cycles(forced.keys().copied()) {
        let message = format!("required integrations form a cycle: {cycle}");
        for (app, next) in cycle.edges().take(MAX_BLAMED) {
            let Some(path) = forced.get(&(app, next)) else { continue };
            let finding = Finding::error("cycle", path.clone(), message.clone());
            found.entry(app).or_default().push(finding.suggest("make one of them optional"));
        }
    }
    found
}

/// Each member of a cycle repeats its whole path, so a very long one is not reported for all.
const MAX_BLAMED: usize = 20;

/// Where the file asks for an integration. An undeclared one has the name of the key behind it.
fn place(app: &Metadata, key: &Key) -> Vec<String> {
    if app.integrations.contains_key(key) { at!["integrations", key] } else { at![key] }
}

fn options<'a>(need: &Integration, drafts: &Drafts<'a>, contractors: &Drafts<'a>) -> Drafts<'a> {
    let named =
        need.compatible.iter().filter_map(|option| drafts.get_key_value(option.app.as_str()));
    let by_contract = contractors.iter().filter(|(_, app)| need.accepts(app));
    named.chain(by_contract).map(|(name, app)| (*name, *app)).collect()
}

/// The provider that a plan takes for a required integration without asking.
fn forced_provider<'a>(need: &Integration, options: &Drafts<'a>) -> Option<&'a str> {
    let only = options.first_key_value().filter(|_| options.len() == 1);
    let default = || options.get_key_value(need.default_provider()?.as_str());
    only.or_else(default).map(|(name, _)| *name).filter(|_| need.required)
}

fn unknown_providers(
    catalog: &Catalog,
    key: &Key,
    path: &[String],
    need: &Integration,
    is_unfillable: bool,
    found: &mut Vec<Finding>,
) {
    // An optional provider may live in a catalog that this host does not have.
    let severity = if need.required { Severity::Error } else { Severity::Warning };
    let finding = |path, message: String, advice: Option<String>| {
        let advice = advice.unwrap_or_else(|| "add the provider to the catalog".to_owned());
        let finding = Finding::error("unknown-provider", path, message).suggest(advice);
        Finding { severity, ..finding }
    };
    for (index, option) in need.compatible.iter().enumerate() {
        if !catalog.has_folder(option.app.as_str()) {
            let advice = hint(found, option.app.as_str(), catalog.names());
            found.push(finding(
                at![..path, "compatible", index, "app"],
                format!("unknown provider `{}` for the integration `{key}`", option.app),
                advice,
            ));
        }
    }
    if is_unfillable
        && need.compatible.is_empty()
        && need.contract.is_some_and(|contract| contract != Contract::Sso)
    {
        let message = format!("no app provides the contract that `{key}` asks for");
        found.push(finding(at![..path, "contract"], message, None));
    }
}
