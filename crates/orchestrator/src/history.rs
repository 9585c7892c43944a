//! What each generation changed, and what a request would.

use std::collections::{BTreeMap, BTreeSet};

use bloud_catalog::{AppName, Installed, Key, Plan, Wanted};
use futures_util::TryStreamExt;
use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Agent, Error, Request, formats::read_generation};

/// A generation, and how it differs from the one with the number before.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct HistoryEntry {
    /// Its number. The highest is current.
    pub number: i64,
    /// The generation that a rollback from it goes to.
    pub parent: Option<i64>,
    /// What made it.
    pub summary: String,
    /// When.
    pub created_at: Timestamp,
    /// The name that people saw for each app in it or in the one before.
    pub titles: BTreeMap<String, String>,
    /// The differences, or null if another version of Bloud wrote what this one cannot read.
    pub changes: Option<Vec<Change>>,
    /// Why it cannot be read, if it cannot. No rollback can go to it then.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
}

/// A plan, with what it takes to show it in full and then to hold the agent to it.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Preview {
    /// The generation that it was made on, for `ifGeneration`.
    pub generation: Option<i64>,
    /// The plan.
    pub plan: Plan,
    /// How the host will differ afterwards. A plan that is not `ok` has none.
    pub changes: Vec<Change>,
}

/// One difference between two generations.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
#[serde(tag = "type", rename_all = "kebab-case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "`from` and `to` are the values before and after")]
pub enum Change {
    /// The host's address.
    Address { from: String, to: String },
    /// Where certificates come from, or whether apps get subdomains, at the same address.
    AddressSettings,
    /// An app was installed.
    Added { app: AppName, version: Option<String> },
    /// An app was uninstalled.
    Removed { app: AppName },
    /// An app was stopped.
    Stopped { app: AppName },
    /// A stopped app was started.
    Started { app: AppName },
    /// The name that people see.
    Renamed { app: AppName, from: String, to: String },
    /// The owner gave an app an origin of its own, or took that back.
    Isolation { app: AppName, isolated: bool },
    /// The tag of an app's image.
    Version { app: AppName, from: Option<String>, to: Option<String> },
    /// Something in an app's definition, with the same version.
    Definition { app: AppName },
    /// An option's value. One that is not declared has none.
    Option { app: AppName, option: Key, from: Option<String>, to: Option<String> },
    /// The providers of an integration.
    Providers { app: AppName, integration: Key, from: Vec<AppName>, to: Vec<AppName> },
    /// A port on the host. The main one has no name.
    Port { app: AppName, port: Option<Key>, from: Option<u16>, to: Option<u16> },
}

impl Agent {
    /// What a request would change if it ran now.
    pub async fn preview(&self, request: &Request) -> Result<Preview, Error> {
        // Read first: should a run end in between, the number is too old, and the request refused.
        let present = self.present().await?;
        let plan = self.plan(request).await?;
        let changes = plan.target().map(|target| changes(&present.wanted, target));
        Ok(Preview { generation: present.number, changes: changes.unwrap_or_default(), plan })
    }

    /// The newest generations with their changes, newest first.
    pub async fn history(&self, limit: u32) -> Result<Vec<HistoryEntry>, Error> {
        let read = |generation: bloud_store::Generation| {
            let bloud_store::Generation { number, parent, created_at, .. } = generation;
            let summary = generation.summary.clone();
            let wanted = read_generation(generation);
            let problem = wanted.as_ref().err().map(|error| format!("{error:#}"));
            let (titles, changes) = Default::default();
            let entry =
                HistoryEntry { number, parent, summary, created_at, titles, changes, problem };
            (entry, wanted.ok())
        };
        let mut generations = self.store.generations(limit.saturating_add(1)).map_ok(read);
        let mut entries = Vec::new();
        let mut next = generations.try_next().await?;
        while let Some((mut entry, after)) = next.filter(|_| entries.len() < limit as usize) {
            next = generations.try_next().await?;
            let first = after.as_ref().filter(|_| entry.number == 1);
            let empty = first.map(|first| Wanted::new(first.host.clone()));
            let before = next.as_ref().map_or(&empty, |(_, wanted)| wanted);
            let apps = before.iter().chain(&after).flat_map(|wanted| &wanted.apps);
            entry.titles =
                apps.map(|(name, app)| (name.to_string(), app.title().to_string())).collect();
            entry.changes = before.as_ref().zip(after.as_ref()).map(|(from, to)| changes(from, to));
            entries.push(entry);
        }
        Ok(entries)
    }
}

/// What it takes to get from one state to another.
fn changes(from: &Wanted, to: &Wanted) -> Vec<Change> {
    let urls = differing(from.host.url.to_string(), to.host.url.to_string());
    let mut changes = Vec::from_iter(urls.map(|(from, to)| Change::Address { from, to }));
    if changes.is_empty() && from.host.address != to.host.address {
        changes.push(Change::AddressSettings);
    }
    for (app, before, after) in differences(&from.apps, &to.apps) {
        match (before, after) {
            (Some(before), Some(after)) => changes.extend(changes_within(&app, &before, &after)),
            (_, None) => changes.push(Change::Removed { app }),
            (None, Some(after)) => {
                changes.push(Change::Added { app: app.clone(), version: after.metadata.version() });
                changes.extend(rewirings(&app, &BTreeMap::new(), &after.providers));
            }
        }
    }
    changes
}

fn changes_within(name: &AppName, before: &Installed, after: &Installed) -> Vec<Change> {
    let app = || name.clone();
    let mut changes = Vec::new();
    match (before.stopped, after.stopped) {
        (false, true) => changes.push(Change::Stopped { app: app() }),
        (true, false) => changes.push(Change::Started { app: app() }),
        _ => {}
    }
    if let Some((from, to)) = differing(before.title().to_string(), after.title().to_string()) {
        changes.push(Change::Renamed { app: app(), from, to });
    }
    if before.isolated != after.isolated {
        changes.push(Change::Isolation { app: app(), isolated: after.isolated });
    }
    if let Some((from, to)) = differing(before.metadata.version(), after.metadata.version()) {
        changes.push(Change::Version { app: app(), from, to });
    } else if before.metadata != after.metadata {
        changes.push(Change::Definition { app: app() });
    }
    for (option, from, to) in differences(&before.option_values(), &after.option_values()) {
        changes.push(Change::Option { app: app(), option, from, to });
    }
    changes.extend(rewirings(name, &before.providers, &after.providers));
    if let Some((from, to)) = differing(before.port, after.port) {
        changes.push(Change::Port { app: app(), port: None, from, to });
    }
    for (port, from, to) in differences(&before.ports, &after.ports) {
        changes.push(Change::Port { app: app(), port: Some(port), from, to });
    }
    changes
}

type Providers = BTreeMap<Key, BTreeSet<AppName>>;

fn rewirings(app: &AppName, before: &Providers, after: &Providers) -> Vec<Change> {
    let list = |providers: Option<BTreeSet<AppName>>| providers.into_iter().flatten().collect();
    let rewiring = |(integration, from, to)| Change::Providers {
        app: app.clone(),
        integration,
        from: list(from),
        to: list(to),
    };
    differences(before, after).into_iter().map(rewiring).collect()
}

fn differing<T: PartialEq>(from: T, to: T) -> Option<(T, T)> {
    (from != to).then_some((from, to))
}

/// Each key whose value differs, with its value on either side.
fn differences<K: Ord + Clone, V: PartialEq + Clone>(
    from: &BTreeMap<K, V>,
    to: &BTreeMap<K, V>,
) -> Vec<(K, Option<V>, Option<V>)> {
    let keys: BTreeSet<_> = from.keys().chain(to.keys()).collect();
    let changed = keys.into_iter().filter(|key| from.get(key) != to.get(key));
    changed.map(|key| (key.clone(), from.get(key).cloned(), to.get(key).cloned())).collect()
}
