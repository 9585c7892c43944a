//! The parts of `bloud address` that are about certificates and mDNS.

use std::{
    collections::BTreeMap,
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use bloud_api::AddressStatus;
use bloud_catalog::{Acme, AcmeDirectory, DnsChallenge, DnsProvider, DnsResolver, Email, Https};
use bloud_configurator::edit::Env;
use bloud_orchestrator::{CertificateState, CertificateStatus, MdnsState, MdnsStatus};
use clap::Args;
use serde_json::json;

use super::Client;
use crate::output::say;

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "With --https acme")]
pub(super) struct AcmeArguments {
    /// Where the authority can write to you
    #[arg(long)]
    email: Option<Email>,
    /// The directory of an ACME server other than Let's Encrypt
    #[arg(long, value_name = "URL")]
    acme_directory: Option<AcmeDirectory>,
    /// A private ACME server's root certificate, in PEM
    #[arg(long, value_name = "FILE", requires = "acme_directory")]
    acme_root: Option<PathBuf>,
    /// Prove the name through this DNS provider of lego's, instead of on port 80
    #[arg(long, value_name = "CODE")]
    dns_provider: Option<DnsProvider>,
    /// The provider's variables as lines of NAME=value; - is standard input [default: those in use]
    #[arg(long, value_name = "FILE", requires = "dns_provider")]
    dns_credentials: Option<PathBuf>,
    /// A DNS server to ask for the challenge; can be repeated
    #[arg(long, value_name = "ADDRESS", requires = "dns_provider")]
    dns_resolver: Vec<DnsResolver>,
}

impl AcmeArguments {
    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl Client {
    /// The settings that the flags describe. New credentials are stored on the way.
    pub(super) async fn acme(&self, flags: AcmeArguments, current: Https) -> Result<Acme> {
        let mut acme = Acme::default();
        (acme.email, acme.directory) = (flags.email, flags.acme_directory);
        if let Some(file) = flags.acme_root {
            acme.root = Some(
                String::from_utf8_lossy(&read(&file)?).trim_start_matches('\u{feff}').parse()?,
            );
        }
        let Some(provider) = flags.dns_provider else { return Ok(acme) };
        let credentials = match (flags.dns_credentials, current) {
            (Some(file), _) => {
                let body = json!({ "variables": variables(&read(&file)?)? });
                Some(self.post("/api/system/dns-credentials", &body).await?)
            }
            (None, Https::Acme(Acme { dns: Some(dns), .. })) if dns.provider == provider => {
                dns.credentials
            }
            (None, _) => None,
        };
        acme.dns = Some(DnsChallenge { provider, credentials, resolvers: flags.dns_resolver });
        Ok(acme)
    }
}

fn read(file: &Path) -> Result<Vec<u8>> {
    if file != Path::new("-") {
        return fs::read(file).with_context(|| format!("cannot read {}", file.display()));
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
    Ok(bytes)
}

fn variables(bytes: &[u8]) -> Result<BTreeMap<String, String>> {
    let read = || -> Result<_> {
        let env = Env::parse(bytes)?;
        env.names().map(|name| Ok((name.to_owned(), env.get(name)?.unwrap_or_default()))).collect()
    };
    read().context("cannot read the DNS credentials")
}

pub(super) fn show(status: &AddressStatus) {
    let row = |label: &str, text: &str| say!("{label:<13}{text}");
    if let Some(certificate) = &status.certificate {
        let CertificateStatus { state, names, missing, valid_until, problem, fingerprint, .. } =
            certificate;
        if let Some(end) = valid_until {
            row(
                "Certificate",
                &format!("for {}, valid until {}", names.join(", "), end.strftime("%F")),
            );
        }
        match state {
            CertificateState::Valid => {}
            CertificateState::Pending => {
                row("Certificate", &format!("ordered for {}", missing.join(", ")));
            }
            CertificateState::Failed => {
                row("Certificate", &format!("failed for {}", missing.join(", ")));
            }
        }
        if let Some(problem) = problem {
            row("Problem", problem);
        }
        if let Some(fingerprint) = fingerprint {
            row("Fingerprint", &format!("SHA-256 {fingerprint}"));
        }
    }
    if let Some(MdnsStatus { state, addresses, problem, .. }) = &status.mdns {
        let text = match (state, problem) {
            (_, Some(problem)) => format!("not answering: {problem}"),
            (MdnsState::Answering, None) => format!("answering with {}", addresses.join(", ")),
            (_, None) => "asking whether the name is free".to_owned(),
        };
        row("mDNS", &text);
    }
}

#[cfg(test)]
mod tests {
    use super::variables;

    #[test]
    fn credentials_are_read_as_an_env_file_and_never_quoted_in_an_error() {
        let text = "\u{feff}# note\n\nexport A=x=y # why\r\n B = \"z z\"\n";
        let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &wide] {
            let read = serde_json::json!(variables(bytes).unwrap());
            assert_eq!(read, serde_json::json!({ "A": "x=y", "B": "z z" }));
        }
        for text in ["A=1\nhunter2", "A=1\nA=hunter2"] {
            let error = format!("{:#}", variables(text.as_bytes()).unwrap_err());
            assert!(error.contains("line 2") && !error.contains("hunter2"), "{error}");
        }
    }
}
