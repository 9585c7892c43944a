//! The crate as its callers see it: files go in, and problems, plans and systems come out.

#![cfg(test)]

mod accounts;
mod addresses;
mod checks;
mod configure;
mod consent;
mod files;
mod lifecycle;
mod origins;
mod overrides;
mod ports;
mod properties;
mod providers;
mod reference;
mod scale;
mod sign_in;
mod updates;

use std::collections::BTreeMap;

use bloud_catalog::{
    Address, AppFolder, AppName, Binding, Catalog, Https, Plan, Planner, Problem, Wanted,
};

const IMAGE: &str = "image: a/b:1\n";

/// The four required keys, on lines 1 to 4.
fn head(name: &str) -> String {
    format!("name: {name}\ndisplayName: {}\ndescription: d\ncategory: media\n", name.to_uppercase())
}

fn folder(name: &str, text: impl AsRef<[u8]>) -> AppFolder {
    AppFolder::new(name, &format!("{name}/metadata.yaml"), text.as_ref()).trusted()
}

/// A catalog of apps, each given by its name and its text from line 6 on.
fn catalog(apps: &[(impl AsRef<str>, impl AsRef<str>)]) -> Catalog {
    Catalog::new(
        apps.iter()
            .map(|(name, rest)| folder(name.as_ref(), head(name.as_ref()) + IMAGE + rest.as_ref())),
    )
}

fn problems(catalog: &Catalog, app: &str) -> Vec<Problem> {
    catalog.problems().remove(app).unwrap_or_default()
}

/// One integration named `x`. A `*` after a provider marks it as the default.
fn needs(flags: &str, providers: &str) -> String {
    let entry =
        |app: &str| format!("{{app: {}, default: {}}}", app.trim_matches('*'), app.contains('*'));
    let entries: Vec<_> = providers.split_whitespace().map(entry).collect();
    format!("integrations:\n  x: {{compatible: [{}], {flags}}}\n", entries.join(", "))
}

fn requires(providers: &str) -> String {
    needs("required: true", providers)
}

fn name(text: &str) -> AppName {
    text.parse().unwrap()
}

fn names(text: &str) -> Vec<AppName> {
    text.split_whitespace().map(name).collect()
}

fn bind(app: &str, provider: &str) -> Binding {
    Binding::new(name(app), "x".parse().unwrap(), name(provider))
}

fn install(catalog: &Catalog, current: &Wanted, apps: &str) -> Plan {
    Planner::new(catalog, current).install(&names(apps), &[], &BTreeMap::new())
}

fn remove(catalog: &Catalog, current: &Wanted, apps: &str) -> Plan {
    Planner::new(catalog, current).remove(&names(apps), &[])
}

fn move_to(catalog: &Catalog, current: &Wanted, name: &str, https: Https, below: bool) -> Plan {
    Planner::new(catalog, current).set_address(&Address::new(name.parse().unwrap(), https, below))
}

#[track_caller]
fn applied(plan: &Plan) -> Wanted {
    assert!(plan.ok, "{:?}", plan.objections());
    plan.target().unwrap().clone()
}

/// A host that has these apps and what they require.
#[track_caller]
fn host_with(catalog: &Catalog, apps: &str) -> Wanted {
    applied(&install(catalog, &Wanted::default(), apps))
}

/// The reasons why a plan cannot be applied.
#[track_caller]
fn refusal(plan: &Plan) -> String {
    assert!(!plan.ok && plan.target().is_none(), "{plan:?}");
    plan.objections().join("\n")
}
