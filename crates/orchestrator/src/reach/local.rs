//! The local authority's files: one folder for each name that the host has had.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use bloud_ca::{Authority, Certificate};
use bloud_catalog::HostName;
use bloud_configurator::ExposeSecret;
use jiff::Timestamp;

use super::{CertificateState, CertificateStatus, proxy_file, read, write};
use crate::DataDir;

pub(super) struct LocalFiles<'a> {
    dir: &'a DataDir,
    name: &'a str,
    /// In the agent's own folder, which no container sees.
    authority: PathBuf,
    leaf: PathBuf,
}

impl<'a> LocalFiles<'a> {
    pub(super) fn new(dir: &'a DataDir, name: &'a HostName) -> Self {
        let authority = dir.authority(name.as_str());
        let leaf = authority.with_file_name("leaf.pem");
        Self { dir, name: name.as_str(), authority, leaf }
    }

    /// A damaged one is an error. A new one in its place would lock every device out.
    pub(super) fn authority(&self) -> Result<Option<Authority>> {
        let Some(text) = read(&self.authority)? else { return Ok(None) };
        Authority::from_pem(self.name, &text).map(Some).map_err(|error| {
            anyhow!(
                "{} is damaged: {error}; restore it from a backup, or delete it and restart the \
                 agent to get a new authority, which every device then has to trust",
                self.authority.display()
            )
        })
    }

    pub(super) fn provide(&self, now: Timestamp) -> Result<()> {
        let authority = if let Some(authority) = self.authority()? {
            authority
        } else {
            let authority = Authority::generate(self.name)?;
            write(&self.authority, authority.to_pem()?.expose_secret())?;
            authority
        };
        let kept = read(&self.leaf)?.and_then(|text| authority.keep(&text, now));
        let leaf = kept.map_or_else(|| authority.issue(now), Ok)?.to_pem()?;
        write(&self.leaf, leaf.expose_secret())?;
        write(&proxy_file(self.dir), &bloud_nixgen::certificate_file(leaf.expose_secret()))
    }

    pub(super) fn status(&self) -> Result<CertificateStatus> {
        let absent = "no certificate has been made; the agent's log says why";
        let authority = self.authority()?.context(absent)?;
        let leaf = Certificate::from_pem(&read(&self.leaf)?.context(absent)?);
        let leaf = leaf.with_context(|| format!("{} is damaged", self.leaf.display()))?;
        let holds = (leaf.valid_from()..leaf.valid_until()).contains(&Timestamp::now());
        Ok(CertificateStatus {
            state: if holds { CertificateState::Valid } else { CertificateState::Pending },
            names: if holds { leaf.names() } else { Vec::new() },
            missing: if holds { Vec::new() } else { leaf.names() },
            valid_until: holds.then(|| leaf.valid_until()),
            problem: None,
            fingerprint: Some(authority.certificate().fingerprint()),
        })
    }
}

/// A certificate that is never served. With none, Traefik makes an RSA key before it loads any
/// change of routes, which takes it a fifth of a second on a fast machine.
pub(super) fn provide_placeholder(file: &Path, now: Timestamp) -> Result<()> {
    if file.exists() {
        return Ok(());
    }
    let leaf = Authority::generate("bloud.invalid")?.issue(now)?.to_pem()?;
    write(file, &bloud_nixgen::certificate_file(leaf.expose_secret()))
}
