//! How everything on the host is wired, and whether each wire works.

use std::collections::BTreeMap;

use bloud_catalog::{
    AppName, Catalog, Installed, Key, Wanted,
    metadata::{Contract, Integration, SsoStrategy},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Agent, AppStatus, Error, FailedLink, State};

/// The node of the agent itself. No app may have this name.
const BLOUD: &str = "bloud";

/// The installed apps, and what each of them relies on.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Graph {
    /// Bloud itself, and then the apps by name.
    pub nodes: Vec<GraphNode>,
    /// Each leads from a consumer to its provider.
    pub edges: Vec<GraphEdge>,
}

/// An installed app, or Bloud itself.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct GraphNode {
    /// The app's name, or `bloud`.
    pub name: String,
    /// The name that people see.
    pub display_name: String,
    /// The part that it plays.
    pub role: NodeRole,
    /// What it is doing.
    pub state: State,
}

/// The part that a node plays.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NodeRole {
    /// People use it.
    App,
    /// It only serves other apps.
    Service,
    /// Every request from a browser comes through it.
    Proxy,
    /// The agent, with the built-in sign-in.
    BuiltIn,
}

/// One thing that an app relies on.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct GraphEdge {
    /// The node that relies on it.
    pub consumer: String,
    /// The node that gives it, unless the edge is `unfilled`, or has `failed` to let go of one.
    pub provider: Option<String>,
    /// What it is.
    pub kind: EdgeKind,
    /// The consumer's name for it. A route has none.
    pub integration: Option<Key>,
    /// For sign-in, how it is done.
    pub protocol: Option<SsoStrategy>,
    /// Whether it works.
    pub state: EdgeState,
    /// Why it has `failed`.
    pub reason: Option<String>,
    /// Whether the action `retry` on the consumer may mend it.
    pub can_retry: bool,
    /// The catalog's apps that could fill it, while it is `unfilled`.
    pub candidates: Vec<AppName>,
}

/// What passes along an edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EdgeKind {
    /// The proxy forwards requests to the consumer.
    Route,
    /// The provider says who someone is.
    SignIn,
    /// A PostgreSQL database.
    Database,
    /// A Redis database.
    Cache,
    /// Whatever the two apps have agreed on.
    Integration,
}

/// Whether an edge works. It follows from both ends' states and from what their hooks reported.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EdgeState {
    /// Both ends run, and the consumer has been configured for it.
    Working,
    /// An end is on its way up or down, or the consumer has yet to be configured.
    Waiting,
    /// An end has failed, or the consumer could not be configured.
    Failed,
    /// The provider is stopped.
    ProviderStopped,
    /// The consumer is stopped, and so does not use it.
    Idle,
    /// It is optional, and has no provider.
    Unfilled,
}

impl EdgeKind {
    /// The kind of an integration, which a provider's contract settles if its own does not.
    pub fn of(integration: &Integration, provided: Option<Contract>) -> Self {
        match integration.contract.or(provided) {
            Some(Contract::Postgres) => Self::Database,
            Some(Contract::Redis) => Self::Cache,
            Some(Contract::Sso) => Self::SignIn,
            _ => Self::Integration,
        }
    }
}

impl Agent {
    /// The integration graph of the current generation.
    pub async fn graph(&self) -> Result<Graph, Error> {
        let (wanted, apps) = (self.present().await?.wanted, self.installed().await?);
        let apps = apps.iter().map(|app| (app.name.as_str(), app)).collect();
        Ok(Survey { wanted: &wanted, catalog: &self.catalog(), apps }.graph())
    }
}

struct Survey<'a> {
    wanted: &'a Wanted,
    catalog: &'a Catalog,
    apps: BTreeMap<&'a str, &'a AppStatus>,
}

impl Survey<'_> {
    fn graph(&self) -> Graph {
        let (name, display_name) = (BLOUD.to_owned(), "Bloud".to_owned());
        let mut nodes =
            vec![GraphNode { name, display_name, role: NodeRole::BuiltIn, state: State::Running }];
        let mut edges = Vec::from_iter(self.route(BLOUD));
        for (name, installed) in &self.wanted.apps {
            let Some(app) = self.apps.get(name.as_str()) else { continue };
            let role = match app.is_system {
                _ if installed.metadata.provides.is_proxy() => NodeRole::Proxy,
                true => NodeRole::Service,
                false => NodeRole::App,
            };
            let (name, display_name) = (name.to_string(), app.display_name.clone());
            edges.extend(app.url.as_ref().and_then(|_| self.route(&name)));
            for (key, integration) in installed.metadata.needs() {
                edges.extend(self.integration(installed, &key, &integration));
            }
            self.add_leftovers(app, &mut edges);
            nodes.push(GraphNode { name, display_name, role, state: app.state });
        }
        Graph { nodes, edges }
    }

    /// Shows where an app still holds on to a provider that has left.
    fn add_leftovers(&self, app: &AppStatus, edges: &mut Vec<GraphEdge>) {
        let has_left = |link: &&FailedLink| !app.bindings.iter().any(|bound| link.is_of(bound));
        for FailedLink { integration, provider, reason } in app.failed_links.iter().filter(has_left)
        {
            let is_vacancy = |edge: &GraphEdge| {
                edge.consumer == app.name.as_str()
                    && edge.integration.as_ref() == Some(integration)
                    && edge.provider.is_none()
            };
            let mut edge = match edges.iter().position(is_vacancy) {
                Some(index) => edges.remove(index),
                None => {
                    self.edge(app.name.as_str(), None, EdgeKind::Integration, Some(integration))
                }
            };
            let reason = format!("Its link to {provider} could not be removed: {reason}");
            edge.reason =
                Some(edge.reason.map_or(reason.clone(), |first| format!("{first}. {reason}")));
            (edge.state, edge.can_retry) = (EdgeState::Failed, true);
            edges.push(edge);
        }
    }

    fn route(&self, consumer: &str) -> Option<GraphEdge> {
        let (proxy, _) =
            self.wanted.apps.iter().find(|(_, app)| app.metadata.provides.is_proxy())?;
        Some(self.edge(consumer, Some(proxy.as_str()), EdgeKind::Route, None))
    }

    fn integration(&self, app: &Installed, key: &Key, integration: &Integration) -> Vec<GraphEdge> {
        let edge = |provider: Option<&str>| {
            let provided = provider.and_then(|name| self.wanted.apps.get(name));
            let kind =
                EdgeKind::of(integration, provided.and_then(|p| p.metadata.provides.contract));
            let mut edge = self.edge(app.metadata.name.as_str(), provider, kind, Some(key));
            edge.protocol = (kind == EdgeKind::SignIn).then(|| app.metadata.sso_strategy());
            if provider.is_none() {
                edge.candidates = self.catalog.candidates(&app.metadata.name, integration);
            }
            edge
        };
        match app.providers.get(key) {
            Some(providers) => providers.iter().map(|name| edge(Some(name.as_str()))).collect(),
            None => vec![edge((integration.contract == Some(Contract::Sso)).then_some(BLOUD))],
        }
    }

    fn edge(
        &self,
        consumer: &str,
        provider: Option<&str>,
        kind: EdgeKind,
        integration: Option<&Key>,
    ) -> GraphEdge {
        let (state, reason) = provider.map_or((EdgeState::Unfilled, None), |provider| {
            self.judge(consumer, provider, kind, integration)
        });
        let runs = |name| self.apps.get(name).is_none_or(|app| app.state == State::Running);
        GraphEdge {
            can_retry: state == EdgeState::Failed && runs(consumer) && provider.is_some_and(runs),
            consumer: consumer.to_owned(),
            provider: provider.map(str::to_owned),
            kind,
            integration: integration.cloned(),
            protocol: None,
            state,
            reason,
            candidates: Vec::new(),
        }
    }

    fn judge(
        &self,
        consumer: &str,
        provider: &str,
        kind: EdgeKind,
        integration: Option<&Key>,
    ) -> (EdgeState, Option<String>) {
        // Bloud has no status, and runs for as long as it can be asked.
        let [user, giver] = [consumer, provider].map(|name| self.apps.get(name));
        let states = [user, giver].map(|app| app.map_or(State::Running, |app| app.state));
        let blame = |app: Option<&&AppStatus>| {
            let reason = app.map(|AppStatus { problem, display_name, .. }| {
                problem.clone().unwrap_or_else(|| format!("{display_name} has failed"))
            });
            (EdgeState::Failed, reason)
        };
        let failed_link = user.iter().flat_map(|app| &app.failed_links).find(|link| {
            link.provider.as_str() == provider && integration == Some(&link.integration)
        });
        // Configuration that fails as a whole has not come to these.
        let is_misconfigured = !matches!(kind, EdgeKind::Route | EdgeKind::SignIn)
            && user.is_some_and(|app| app.problem.is_some());
        let is_pending = user.iter().flat_map(|app| &app.bindings).any(|binding| {
            binding.provider == provider
                && integration.is_some_and(|key| key.as_str() == binding.integration)
                && binding.configured_at.is_none()
        });
        match states {
            [_, State::Stopped] => (EdgeState::ProviderStopped, None),
            [State::Stopped, _] => (EdgeState::Idle, None),
            [_, State::Failed] => blame(giver),
            [State::Failed, _] => blame(user),
            _ if is_misconfigured => blame(user),
            _ if let Some(link) = failed_link => (EdgeState::Failed, Some(link.reason.clone())),
            [State::Running, State::Running] if !is_pending => (EdgeState::Working, None),
            _ => (EdgeState::Waiting, None),
        }
    }
}
