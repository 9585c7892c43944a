//! Checks the host, and names a remedy for whatever is wrong. It changes nothing.

mod apps;
pub(crate) mod backups;
mod machine;
mod network;
pub(crate) mod storage;

use bloud_catalog::{Host, Wanted};
use bloud_configurator::Registry;
use bloud_store::Store;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Action, Agent, DataDir, Error, Hindrance, Hooks, Request, find_podman,
    reach::held_certificates, runtime::Runtime, systemd::Systemd,
};

/// The outcome of one check. A check that finds several faults has a finding for each.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Finding {
    /// What was checked, as one word such as `disk`.
    pub check: String,
    /// How that went.
    pub verdict: Verdict,
    /// What was found.
    pub message: String,
    /// What to do about it, unless all is well.
    #[schema(required)]
    pub remedy: Option<String>,
}

/// How grave a finding is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// All is well.
    Ok,
    /// It works, but may not for long.
    Warning,
    /// It does not work.
    Failed,
}

impl Finding {
    fn ok(check: &str, message: impl Into<String>) -> Self {
        Self { check: check.into(), verdict: Verdict::Ok, message: message.into(), remedy: None }
    }

    fn warning(check: &str, message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { verdict: Verdict::Warning, remedy: Some(remedy.into()), ..Self::ok(check, message) }
    }

    fn failed(check: &str, message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { verdict: Verdict::Failed, ..Self::warning(check, message, remedy) }
    }
}

/// The faults, or else one finding that says there is none.
fn or_well(faults: Vec<Finding>, check: &str, well: &str) -> Vec<Finding> {
    if faults.is_empty() { vec![Finding::ok(check, well)] } else { faults }
}

/// What can be checked with or without an agent.
struct Patient<'a> {
    dir: &'a DataDir,
    wanted: &'a Wanted,
    runtime: &'a dyn Runtime,
}

impl Patient<'_> {
    async fn examine(&self) -> Vec<Finding> {
        let (mut findings, disks, clock, logs, apps, names) = tokio::join!(
            self.machine(),
            self.disks(),
            self.clock(),
            machine::logs(),
            self.apps(),
            self.names()
        );
        findings.extend(disks.into_iter().chain(logs).chain([clock]).chain(apps).chain(names));
        findings.push(backups::restic().await);
        findings
    }
}

impl Agent {
    /// Checks the host.
    pub async fn examine(&self) -> Result<Vec<Finding>, Error> {
        let wanted = self.present().await?.wanted;
        let patient = Patient { dir: &self.lock.dir, wanted: &wanted, runtime: &*self.runtime };
        let mut findings = vec![Finding::ok("agent", "the agent answers")];
        findings.extend(patient.examine().await);
        findings.extend(self.mdns_status().as_ref().map(network::multicast));
        findings.push(network::certificates(self.certificate_status().await));
        let objections = self.plan(&Request::new(Action::Prepare, Vec::new())).await?.objections();
        let failure = self.failed_preparation().await?.filter(|_| objections.is_empty());
        for cause in objections.into_iter().chain(failure) {
            let message = format!("the host waits to be prepared: {cause}");
            let remedy = "mend that, and the agent goes on by itself within a minute";
            findings.push(Finding::failed("proxy", message, remedy));
        }
        match self.backup_status().await {
            Ok(status) => findings.extend(backups::all(&status)),
            Err(error) => {
                findings.push(Finding::failed(
                    "backups",
                    error.to_string(),
                    "see `bloud backup status`",
                ));
            }
        }
        findings.push(state(self.store.check().await));
        findings.extend(self.alert_findings().await?);
        Ok(findings)
    }

    async fn alert_findings(&self) -> Result<Vec<Finding>, Error> {
        let mut faults = Vec::new();
        for alert in self.alerts_of_events().await? {
            let message = format!("{}: {}", alert.title, alert.message);
            let finding = Finding::warning("alerts", message, alert.remedy);
            faults.push(Finding { verdict: alert.verdict, ..finding });
        }
        for problem in self.alert_recipients().await?.into_iter().filter_map(|it| it.problem) {
            let remedy = "check the URL and the token, then run `bloud alerts test`";
            faults.push(Finding::warning(
                "alerts",
                format!("alerts are held up: {problem}"),
                remedy,
            ));
        }
        Ok(or_well(faults, "alerts", "there is no alert of a backup, a drill or an update"))
    }
}

/// Checks a host whose agent does not answer, from the files that its units were written from.
pub async fn examine_without_agent(dir: &DataDir) -> Vec<Finding> {
    if let Ok(Some(Hindrance { reason, remedy, .. })) = dir.hindrance() {
        return vec![Finding::failed("agent", format!("the agent waits: {reason}"), remedy)];
    }
    let mut findings = vec![machine::absent_agent(dir).await];
    let written = dir.read_wanted().unwrap_or_else(|error| {
        let remedy = "start the agent, which writes it anew";
        findings.push(Finding::failed("units", format!("no app can start: {error:#}"), remedy));
        None
    });
    let wanted = written.unwrap_or_else(|| {
        let mut host = Host::default();
        let podman = find_podman().and_then(|path| path.as_path().try_into().ok());
        host.podman = podman.unwrap_or(host.podman);
        Wanted::new(host)
    });
    let runtime = Systemd::new(wanted.host.clone(), Hooks::new(dir.clone(), Registry::default()));
    findings.extend(Patient { dir, wanted: &wanted, runtime: &runtime }.examine().await);
    findings.push(network::certificates(held_certificates(dir, &wanted)));
    // With its state in PostgreSQL, an agent has no such file.
    if dir.database().exists() {
        findings.push(state(Store::examine(&dir.database()).await));
    }
    findings
}

fn state(outcome: Result<(), bloud_store::Error>) -> Finding {
    let Err(error) = outcome else { return Finding::ok("state", "the database is sound") };
    let remedy = match error {
        bloud_store::Error::Newer { .. } => {
            "or, to go back to its copy from before the upgrade, move `_agent/state.db` out of \
             the data folder"
        }
        bloud_store::Error::Damaged { .. } => {
            "run `systemctl --user restart bloud`, which puts its latest copy back; if there is \
             none, restore the host from a backup"
        }
        _ => "see that the disk has room, and that the file belongs to the user that runs Bloud",
    };
    Finding::failed("state", format!("{:#}", anyhow::Error::from(error)), remedy)
}
