//! The parts of one file of routes.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};

use crate::{HEADER, yaml};

/// An empty section stops Traefik from loading the whole folder, so none is written.
#[derive(Default, Serialize)]
pub(super) struct Http {
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    routers: BTreeMap<String, Route>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    middlewares: BTreeMap<String, Value>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    services: BTreeMap<String, Value>,
    #[serde(rename = "serversTransports", skip_serializing_if = "BTreeMap::is_empty")]
    transports: BTreeMap<String, Value>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Route {
    /// With none, those of the host's own address.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) entry_points: Vec<String>,
    pub(super) rule: String,
    pub(super) priority: u32,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) middlewares: Vec<String>,
    pub(super) service: String,
    /// With none, that of the entry point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) tls: Option<Value>,
}

impl Route {
    /// A route that no app's absolute path can take over.
    pub(super) fn reserved(rule: String, service: &str) -> Self {
        let priority = super::RESERVED_PRIORITY;
        let (entry_points, middlewares) = Default::default();
        Self { entry_points, rule, priority, middlewares, service: service.to_owned(), tls: None }
    }

    /// The same route for those of its requests that also meet `condition`, and ahead of it.
    pub(super) fn narrowed(&self, condition: &str, lead: u32) -> Self {
        let rule = format!("({}) && ({condition})", self.rule);
        Self { rule, priority: self.priority + lead, ..self.clone() }
    }

    /// Puts middlewares in front of those that it has.
    pub(super) fn behind(mut self, first: impl IntoIterator<Item = String>) -> Self {
        self.middlewares.splice(..0, first);
        self
    }
}

/// The service of a route whose middleware answers every request.
pub(super) const NOWHERE: &str = "noop@internal";

/// A path and all below it. A bare prefix would also match `/embed/app-two` for `/embed/app`.
pub(super) fn subtree(path: &str) -> String {
    format!("Path(`{path}`) || PathPrefix(`{path}/`)")
}

impl Http {
    pub(super) fn add_router(&mut self, name: String, route: Route) {
        self.routers.insert(name, route);
    }

    /// Returns the name, for a route to use.
    pub(super) fn add_middleware(&mut self, name: String, middleware: Value) -> String {
        self.middlewares.insert(name.clone(), middleware);
        name
    }

    pub(super) fn add_service(&mut self, name: &str, address: &str) {
        let service =
            json!({ "loadBalancer": { "servers": [{ "url": format!("http://{address}") }] } });
        self.services.insert(name.to_owned(), service);
    }

    /// For an app that speaks only HTTPS. It is on loopback, and has made its own certificate.
    pub(super) fn add_tls_service(&mut self, name: &str, address: &str) {
        let servers = json!([{ "url": format!("https://{address}") }]);
        let service = json!({ "loadBalancer": { "servers": servers, "serversTransport": name } });
        self.services.insert(name.to_owned(), service);
        self.transports.insert(name.to_owned(), json!({ "insecureSkipVerify": true }));
    }

    pub(super) fn into_file(self) -> String {
        let document = if self.routers.is_empty() { json!({}) } else { json!({ "http": self }) };
        format!("{HEADER}\n{}", yaml::document(&document))
    }
}
