//! The host's address, as it is asked for.

use std::{collections::BTreeSet, net::IpAddr, time::Duration};

use bloud_catalog::{Address, HostName, Https};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::runtime::Runtime;

/// How long a plan waits for DNS.
const LOOKUP: Duration = Duration::from_secs(3);

/// An address to move the host to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NewAddress {
    /// The name that people type.
    pub name: HostName,
    /// Where certificates come from.
    pub https: Https,
    /// Whether apps' own origins are names below the host's. Left out, it stays as it is if the
    /// name does, and otherwise follows from whether DNS leads all such names to the host.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subdomains: Option<bool>,
}

impl NewAddress {
    /// An address that leaves `subdomains` to the agent.
    pub fn new(name: HostName, https: Https) -> Self {
        Self { name, https, subdomains: None }
    }

    pub(crate) async fn settle(&self, current: &Address, runtime: &dyn Runtime) -> Address {
        let subdomains = match self.subdomains {
            Some(chosen) => chosen,
            None if self.name == current.name => current.subdomains,
            None => has_wildcard(&self.name, runtime).await,
        };
        Address::new(self.name.clone(), self.https.clone(), subdomains)
    }
}

/// Some resolvers answer for any name at all, so the answer has to be the host's own.
async fn has_wildcard(name: &HostName, runtime: &dyn Runtime) -> bool {
    if !name.can_have_subdomains() {
        return false;
    }
    let below = format!("any-app.{name}");
    let both = async { tokio::join!(runtime.look_up(name.as_str()), runtime.look_up(&below)) };
    let answers = tokio::time::timeout(LOOKUP, both).await;
    answers.is_ok_and(|(own, below)| !own.is_disjoint(&below))
}

/// The addresses that the machine's resolver gives for a name.
pub(crate) async fn look_up(name: &str) -> BTreeSet<IpAddr> {
    let found = tokio::net::lookup_host((name, 0)).await;
    found.into_iter().flatten().map(|address| address.ip()).collect()
}
