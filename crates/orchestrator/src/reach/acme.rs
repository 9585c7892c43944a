//! ACME is the proxy's work. The agent reads how it went, and has it tried again.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use base64::{Engine, prelude::BASE64_STANDARD};
use bloud_ca::Certificate;
use bloud_catalog::system::System;
use bloud_nixgen::{AcmeOrder, attempt_file, digest};
use futures_util::StreamExt;
use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;

use super::{CertificateState, CertificateStatus, proxy_file, read, write};
use crate::{Agent, DataDir, LogQuery};

/// Let's Encrypt allows five failures an hour for a name. This leaves the owner two.
const RETRY: SignedDuration = SignedDuration::from_mins(20);

/// How far back in the proxy's log a reason is looked for.
const LOG_LINES: u32 = 500;

pub(super) struct AcmeFiles<'a> {
    order: AcmeOrder<'a>,
    folder: PathBuf,
    /// Written at each attempt, so its age is the attempt's.
    attempt: PathBuf,
}

/// One resolver's part of Traefik's storage. The keys beside the certificates are not read.
#[derive(Deserialize)]
struct Stored {
    #[serde(rename = "Certificates")]
    certificates: Option<Vec<StoredCertificate>>,
}

#[derive(Deserialize)]
struct StoredCertificate {
    certificate: String,
}

impl<'a> AcmeFiles<'a> {
    pub(super) fn new(dir: &DataDir, order: AcmeOrder<'a>) -> Self {
        Self { order, folder: dir.path().join(AcmeOrder::FOLDER), attempt: proxy_file(dir) }
    }

    pub(super) fn provide(&self, now: Timestamp) -> Result<()> {
        if let Some(root) = &self.order.acme.root {
            write(&self.folder.join(self.order.root_file()), root.as_str())?;
        }
        let acme = serde_json::to_string(self.order.acme)?;
        let settings = digest([acme.as_str(), &self.order.resolver]);
        let is_begun = read(&self.attempt)?.is_some_and(|text| text.contains(&settings));
        let is_old = modified(&self.attempt).is_none_or(|at| now.duration_since(at).abs() >= RETRY);
        if !is_begun || (is_old && !self.holdings(now)?.missing.is_empty()) {
            write(&self.attempt, &attempt_file(&format!("{settings}-{}", now.as_second())))?;
        }
        Ok(())
    }

    pub(super) async fn status(&self, agent: &Agent, system: &System) -> Result<CertificateStatus> {
        let mut status = self.holdings(Timestamp::now())?;
        let is_whole = status.missing.is_empty();
        let since = modified(&if is_whole { self.storage() } else { self.attempt.clone() });
        let proxies = system.apps.values().filter(|app| app.metadata.provides.is_proxy());
        let proxies: Vec<_> = proxies.map(|app| app.name.to_string()).collect();
        let mut log = agent.container_logs(&proxies, LogQuery::last(LOG_LINES))?;
        while let Some(line) = log.next().await {
            let problem = complaint(&line.text, &self.order.resolver);
            if problem.is_some() && Some(line.time) >= since {
                status.problem = problem;
            }
        }
        if !is_whole && status.problem.is_some() {
            status.state = CertificateState::Failed;
        }
        Ok(status)
    }

    fn storage(&self) -> PathBuf {
        self.folder.join(self.order.storage_file())
    }

    /// The status as far as the storage tells it.
    pub(super) fn holdings(&self, now: Timestamp) -> Result<CertificateStatus> {
        let stored = self.stored()?;
        let (mut names, mut missing, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for name in self.order.certificates.iter().flatten() {
            let fitting = stored.iter().filter(|certificate| certificate.names().contains(name));
            let end = fitting.map(Certificate::valid_until).max().filter(|end| *end > now);
            if end.is_some() { &mut names } else { &mut missing }.push(name.clone());
            ends.extend(end);
        }
        let state =
            if missing.is_empty() { CertificateState::Valid } else { CertificateState::Pending };
        let valid_until = ends.into_iter().min();
        Ok(CertificateStatus {
            state,
            names,
            missing,
            valid_until,
            problem: None,
            fingerprint: None,
        })
    }

    fn stored(&self) -> Result<Vec<Certificate>> {
        let path = self.storage();
        // The proxy can write there, and a pipe in the file's place would hold the agent for ever.
        let is_file = path.symlink_metadata().is_ok_and(|found| found.is_file());
        let text = if is_file { read(&path)?.unwrap_or_default() } else { String::new() };
        if text.is_empty() {
            return Ok(Vec::new());
        }
        // serde's message could quote a key.
        let resolvers = serde_json::from_str::<BTreeMap<String, Stored>>(&text).ok();
        let resolvers = resolvers.with_context(|| {
            format!("{} is damaged; delete it and restart the proxy", path.display())
        })?;
        let decode = |stored: StoredCertificate| {
            let pem = String::from_utf8(BASE64_STANDARD.decode(stored.certificate).ok()?).ok()?;
            Certificate::from_pem(&pem).ok()
        };
        let all =
            resolvers.into_values().flat_map(|stored| stored.certificates.unwrap_or_default());
        Ok(all.filter_map(decode).collect())
    }
}

fn modified(path: &Path) -> Option<Timestamp> {
    fs::metadata(path).ok()?.modified().ok()?.try_into().ok()
}

/// The error in a line of Traefik's log, if it is one of this resolver's.
fn complaint(line: &str, resolver: &str) -> Option<String> {
    let (_, error) = line.split_once(" ERR ")?.1.split_once(" error=")?;
    let mut quoted = serde_json::Deserializer::from_str(error).into_iter::<String>();
    let error = quoted.next().and_then(Result::ok).unwrap_or_else(|| error.to_owned());
    line.contains(resolver).then(|| error.split_whitespace().collect::<Vec<_>>().join(" "))
}
