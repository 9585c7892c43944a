//! Names, apps' network and certificates.

use std::{collections::BTreeSet, time::Duration};

use bloud_catalog::system::System;
use futures_util::future::join_all;
use jiff::{SignedDuration, Timestamp};
use tokio::time::timeout;

use super::{Finding, Patient, or_well};
use crate::{
    CertificateState, CertificateStatus, MdnsStatus,
    network::{self, Routing, Survey},
};

const LOOKUP: Duration = Duration::from_secs(5);

/// Certificates are renewed long before they have this little left.
const OVERDUE: SignedDuration = SignedDuration::from_hours(7 * 24);

impl Patient<'_> {
    pub(super) async fn names(&self) -> Vec<Finding> {
        let registries = network::registries(self.wanted.apps.values().map(|app| &*app.metadata));
        let address = &self.wanted.host.address;
        // The agent answers for a name in `.local` itself, and the host need not be able to ask.
        let name = Some(&address.name).filter(|it| !it.is_loopback() && !it.is_multicast());
        let below = name.filter(|_| address.subdomains).map(|name| format!("any-app.{name}"));
        let own = name.map(ToString::to_string).into_iter().chain(below).collect();

        let (own, registries, inside) =
            tokio::join!(self.unknown(own), self.unknown(registries), self.inside_apps());
        let mut faults = Vec::new();
        faults.extend(own.map(|names| {
            let remedy = "add a record that leads here to your DNS, or choose another name with \
                          `bloud address`";
            Finding::failed("names", format!("DNS has no address for {names}"), remedy)
        }));
        faults.extend(registries.map(|names| {
            let message = format!("DNS has no address for {names}, so images cannot be pulled");
            let remedy = "check the network, and the DNS servers in /etc/resolv.conf";
            Finding::warning("names", message, remedy)
        }));
        [or_well(faults, "names", "the host's name and its apps' registries resolve"), inside]
            .concat()
    }

    /// Whether apps can do on the network what the host can.
    async fn inside_apps(&self) -> Vec<Finding> {
        let faults = async {
            let system = System::resolve(self.wanted)?;
            Survey::take(self.runtime, &system).await?.faults(&Routing::of_host()?).await
        };
        let faults = faults.await.unwrap_or_else(|error| vec![format!("{error:#}")]);
        let faults = faults.iter().map(|fault| Finding::failed("network", fault, network::REMEDY));
        or_well(faults.collect(), "network", "apps have the host's routes and DNS")
    }

    /// Those of the names that lead nowhere, if any does.
    async fn unknown(&self, names: BTreeSet<String>) -> Option<String> {
        let unknown = join_all(names.into_iter().map(|name| async move {
            let found = timeout(LOOKUP, self.runtime.look_up(&name)).await;
            found.unwrap_or_default().is_empty().then_some(name)
        }));
        let unknown: Vec<_> = unknown.await.into_iter().flatten().collect();
        (!unknown.is_empty()).then(|| unknown.join(", "))
    }
}

pub(super) fn multicast(status: &MdnsStatus) -> Finding {
    match &status.problem {
        None => Finding::ok("names", "the agent answers for the host's name in .local"),
        Some(problem) => Finding::failed(
            "names",
            problem,
            "check the network, or choose another name with `bloud address`",
        ),
    }
}

pub(super) fn certificates(status: Option<CertificateStatus>) -> Finding {
    const CHECK: &str = "certificates";
    let Some(CertificateStatus { state, missing, valid_until, problem, .. }) = status else {
        return Finding::ok(CHECK, "HTTPS is off");
    };
    let remedy = "check the clock and the name's DNS record; `bloud address` shows more, and the \
                  agent tries again by itself";
    let reason = problem.map(|problem| format!(": {problem}")).unwrap_or_default();
    let lack = format!("there is no valid certificate for {}{reason}", missing.join(", "));
    match (state, valid_until) {
        (CertificateState::Valid, Some(end)) if end.duration_since(Timestamp::now()) < OVERDUE => {
            let message = format!("a certificate ends at {end:.0}, and was not renewed{reason}");
            Finding::warning(CHECK, message, remedy)
        }
        (CertificateState::Valid, _) => Finding::ok(CHECK, "every name has a valid certificate"),
        (CertificateState::Pending, _) => Finding::warning(CHECK, lack, remedy),
        (CertificateState::Failed, _) => Finding::failed(CHECK, lack, remedy),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict;

    #[test]
    fn a_certificate_that_should_have_been_renewed_is_a_warning() {
        for (state, days, verdict) in [
            (CertificateState::Valid, 40, Verdict::Ok),
            (CertificateState::Valid, 6, Verdict::Warning),
            (CertificateState::Pending, 40, Verdict::Warning),
            (CertificateState::Failed, 40, Verdict::Failed),
        ] {
            let valid_until = Some(Timestamp::now() + SignedDuration::from_hours(24 * days));
            let (names, missing, problem, fingerprint) = Default::default();
            let status =
                CertificateStatus { state, names, missing, valid_until, problem, fingerprint };
            assert_eq!(certificates(Some(status)).verdict, verdict);
        }
    }
}
