//! What the host's address needs besides routes: certificates, and an answer for its name.

mod acme;
mod credentials;
mod local;
mod multicast;

use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result};
use bloud_ca::Certificate;
use bloud_catalog::{Address, Https, Plan, Wanted, system::System};
use bloud_configurator::write_atomically;
use bloud_nixgen::{AcmeOrder, ROUTES_DIR};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use self::multicast::{MdnsState, MdnsStatus};
use self::{acme::AcmeFiles, local::LocalFiles};
use crate::{Agent, DataDir, Error, data_dir::if_present};

/// Timers do not notice when the clock is put right, so it is looked at this often.
const UPKEEP: Duration = Duration::from_mins(5);

/// Whether the proxy has its certificates.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct CertificateStatus {
    /// The state of all names taken together.
    pub state: CertificateState,
    /// The names that have a certificate.
    pub names: Vec<String>,
    /// The names that still lack one.
    pub missing: Vec<String>,
    /// When the first of the certificates ends, unless it is renewed.
    pub valid_until: Option<Timestamp>,
    /// Why a certificate could not be obtained or renewed.
    pub problem: Option<String>,
    /// The local authority's SHA-256 fingerprint.
    pub fingerprint: Option<String>,
}

/// How far the proxy is with its certificates.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum CertificateState {
    /// Every name has one.
    Valid,
    /// One has been asked for.
    Pending,
    /// One could not be had; `problem` says why.
    Failed,
}

impl CertificateStatus {
    fn failed(name: String, problem: &anyhow::Error) -> Self {
        Self {
            state: CertificateState::Failed,
            names: Vec::new(),
            missing: vec![name],
            valid_until: None,
            problem: Some(format!("{problem:#}")),
            fingerprint: None,
        }
    }
}

impl Agent {
    /// How the certificates are doing, if HTTPS is on.
    pub async fn certificate_status(&self) -> Option<CertificateStatus> {
        let live = self.live.borrow().clone();
        let (dir, address) = (&self.lock.dir, &live.system().host.address);
        let status = match AcmeOrder::of(live.system()) {
            Some(order) => AcmeFiles::new(dir, order).status(self, live.system()).await,
            None if address.https.is_on() => LocalFiles::new(dir, &address.name).status(),
            None => return None,
        };
        Some(
            status.unwrap_or_else(|error| {
                CertificateStatus::failed(address.name.to_string(), &error)
            }),
        )
    }

    /// Whether ACME has yielded a certificate for the host's own name. Unlike the whole status,
    /// this starts no process, so anyone may ask.
    pub fn has_acme_certificate(&self) -> bool {
        let live = self.live.borrow().clone();
        let files = AcmeOrder::of(live.system()).map(|order| AcmeFiles::new(&self.lock.dir, order));
        let held = files.and_then(|files| files.holdings(Timestamp::now()).ok());
        held.is_some_and(|held| held.names.contains(&live.system().host.address.name.to_string()))
    }

    /// The certificate of the local authority, if that is in use.
    pub fn local_authority(&self) -> Result<Option<Certificate>, Error> {
        let address = self.live.borrow().system().host.address.clone();
        if address.https != Https::Local {
            return Ok(None);
        }
        let authority = LocalFiles::new(&self.lock.dir, &address.name).authority()?;
        Ok(authority.map(|authority| authority.certificate().clone()))
    }

    /// Blocks a plan that moves to an address for which the files at hand are unfit.
    pub(crate) fn check_certificates(&self, plan: &mut Plan, current: &Address) {
        let Some(target) = plan.target().filter(|target| target.host.address != *current) else {
            return;
        };
        let proxy = target.apps.values().find(|app| app.metadata.provides.is_proxy());
        if let (Some(proxy), Err(error)) = (proxy, self.check_files_for(&target.host.address)) {
            plan.block(proxy.metadata.name.clone(), format!("{error:#}"));
        }
    }

    fn check_files_for(&self, address: &Address) -> Result<()> {
        match &address.https {
            Https::Local => LocalFiles::new(&self.lock.dir, &address.name).authority().map(drop),
            Https::Acme(acme) => {
                if let Some(root) = &acme.root {
                    Certificate::from_pem(root.as_str())
                        .context("the ACME server's root is unfit")?;
                }
                acme.credentials().map_or(Ok(()), |set| self.check_credentials(set))
            }
            _ => Ok(()),
        }
    }

    /// Gives the proxy what it needs for the live system. A failure must not hold up changes that
    /// have nothing to do with HTTPS, so it is logged, and shows in the certificates' status.
    pub(crate) fn provide_certificates(&self) {
        let live = self.live.borrow().clone();
        if let Err(error) = provide(&self.lock.dir, live.system(), Timestamp::now()) {
            tracing::error!("cannot give the proxy its certificate: {error:#}");
        }
    }

    /// Renews the local certificate, and has a failed ACME order tried again. It never returns.
    pub(crate) async fn keep_certificates(&self) {
        let mut live = self.live();
        loop {
            let is_on = live.borrow_and_update().system().host.address.https.is_on();
            if is_on {
                self.provide_certificates();
                tokio::time::sleep(UPKEEP).await;
            } else if live.changed().await.is_err() {
                return;
            }
        }
    }
}

/// How the certificates are doing as far as their files tell, if HTTPS is on.
pub(crate) fn held_certificates(dir: &DataDir, wanted: &Wanted) -> Option<CertificateStatus> {
    let (system, name) = (System::resolve(wanted).ok()?, &wanted.host.address.name);
    let status = match AcmeOrder::of(&system) {
        Some(order) => AcmeFiles::new(dir, order).holdings(Timestamp::now()),
        None if wanted.host.address.https.is_on() => LocalFiles::new(dir, name).status(),
        None => return None,
    };
    Some(status.unwrap_or_else(|error| CertificateStatus::failed(name.to_string(), &error)))
}

fn provide(dir: &DataDir, system: &System, now: Timestamp) -> Result<()> {
    let address = &system.host.address;
    let placeholder = dir.path().join(ROUTES_DIR).join("placeholder.yml");
    if address.https.is_on() {
        if_present(fs::remove_file(&placeholder))?;
    }
    match AcmeOrder::of(system) {
        Some(order) => AcmeFiles::new(dir, order).provide(now),
        None if address.https.is_on() => LocalFiles::new(dir, &address.name).provide(now),
        None => {
            if_present(fs::remove_file(proxy_file(dir)))?;
            local::provide_placeholder(&placeholder, now)
        }
    }
}

/// The file beside the routes that is about the host's certificates.
fn proxy_file(dir: &DataDir) -> PathBuf {
    dir.path().join(ROUTES_DIR).join("certificates.yml")
}

fn read(path: &Path) -> Result<Option<String>> {
    let bytes =
        if_present(fs::read(path)).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(bytes.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
}

fn write(path: &Path, text: &str) -> Result<()> {
    let written = write_atomically(path, text.as_bytes(), 0o600);
    written.map(drop).with_context(|| format!("cannot write {}", path.display()))
}
