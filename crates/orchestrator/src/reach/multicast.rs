//! Answers for the host's name while that ends in `.local`.

use std::{
    convert::Infallible,
    future::pending,
    net::{IpAddr, Ipv4Addr},
};

use bloud_mdns::Status;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Agent, Live};

/// Whether devices on the network can find the host by its name.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct MdnsStatus {
    /// What the agent does about the name.
    pub state: MdnsState,
    /// The addresses that it gives out.
    pub addresses: Vec<String>,
    /// Why it does not answer.
    pub problem: Option<String>,
}

/// What the agent does about a name in `.local`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum MdnsState {
    /// It asks whether the name is free.
    Probing,
    /// It answers for it.
    Answering,
    /// Another machine holds it.
    Taken,
    /// There is no network on which to answer.
    Unavailable,
}

impl MdnsStatus {
    fn new(name: &str, status: Status) -> Self {
        let (state, addresses, problem) = match status {
            Status::Probing => (MdnsState::Probing, Vec::new(), None),
            Status::Answering(addresses) => (MdnsState::Answering, addresses, None),
            Status::Taken(holder) => {
                let problem = format!("the machine at {holder} holds {name}; choose another name");
                (MdnsState::Taken, Vec::new(), Some(problem))
            }
            Status::Unavailable(reason) => (MdnsState::Unavailable, Vec::new(), Some(reason)),
        };
        Self { state, addresses: addresses.iter().map(ToString::to_string).collect(), problem }
    }
}

impl Agent {
    /// How the name is doing, if it is one for mDNS.
    pub fn mdns_status(&self) -> Option<MdnsStatus> {
        self.mdns.borrow().clone()
    }

    /// Answers for the host's name by mDNS whenever there is cause to, until it is dropped.
    pub async fn answer_for_name(&self) -> Infallible {
        let mut live = self.live();
        loop {
            let current = subject(&live.borrow_and_update());
            tokio::select! {
                never = self.answer_for(current.as_ref()) => match never {},
                _ = live.wait_for(|live| subject(live) != current) => {}
            }
            self.mdns.send_replace(None);
        }
    }

    async fn answer_for(&self, subject: Option<&(String, IpAddr)>) -> Infallible {
        let Some((name, listen)) = subject else { return pending().await };
        let report = |status| {
            let status = MdnsStatus::new(name, status);
            if let Some(problem) = &status.problem {
                tracing::warn!("not answering for {name}: {problem}");
            }
            self.mdns.send_replace(Some(status));
        };
        let only = match listen {
            _ if listen.is_unspecified() => None,
            IpAddr::V4(address) => Some(*address),
            // No interface has this address, so none is given out.
            IpAddr::V6(_) => Some(Ipv4Addr::UNSPECIFIED),
        };
        let Err(error) = bloud_mdns::answer(name, only, report).await;
        report(Status::Unavailable(format!("cannot watch the network: {error}")));
        pending().await
    }
}

/// The name to answer for, and where the proxy listens. Without a proxy there is nothing to find.
fn subject(live: &Live) -> Option<(String, IpAddr)> {
    let system = live.system();
    let name = &system.host.address.name;
    let has_proxy = system.apps.values().any(|app| app.metadata.provides.is_proxy());
    (name.is_multicast() && has_proxy).then(|| (name.to_string(), system.host.listen.ip()))
}
