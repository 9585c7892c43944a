//! Certificates from a public authority.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::HostName;
use crate::{
    EnvName, Host,
    system::SecretName,
    text::{InvalidText, Quoted, checked_text, require},
};

/// Endings that are set aside for private use, so that no public authority vouches for them.
const PRIVATE_ENDINGS: [&str; 8] =
    [".corp", ".example", ".home", ".home.arpa", ".internal", ".invalid", ".lan", ".test"];

/// How the proxy asks an ACME server for certificates.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Acme {
    /// Where the authority can write to the owner.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub email: Option<Email>,
    /// The server's directory, if it is not Let's Encrypt.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub directory: Option<AcmeDirectory>,
    /// What to trust when talking to a private server.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub root: Option<RootCertificate>,
    /// Proves the name by DNS-01, for a wildcard. Without it, each name is proved by HTTP-01.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dns: Option<DnsChallenge>,
}

/// How the proxy writes a challenge into the domain's DNS.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct DnsChallenge {
    /// Who serves the domain.
    pub provider: DnsProvider,
    /// What `POST /api/system/dns-credentials` answered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub credentials: Option<DnsCredentials>,
    /// The DNS servers to ask whether the challenge is there, if not the host's own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resolvers: Vec<DnsResolver>,
}

/// Stands for a stored set of a provider's variables, and holds none of their values.
///
/// A set never changes, so a generation that is rolled back to finds the one that it had.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct DnsCredentials {
    /// The set's number.
    pub id: u32,
    /// The names of its variables.
    pub variables: BTreeSet<EnvName>,
}

impl DnsCredentials {
    /// Each variable, with the secret that is its value.
    pub fn secrets(&self) -> impl Iterator<Item = (&EnvName, SecretName)> {
        self.variables.iter().map(|variable| (variable, SecretName::dns(self.id, variable)))
    }
}

impl Acme {
    /// The directory that is used unless another is given.
    pub const LETS_ENCRYPT: &str = "https://acme-v02.api.letsencrypt.org/directory";

    /// The DNS provider's credentials, if there are any.
    pub fn credentials(&self) -> Option<&DnsCredentials> {
        self.dns.as_ref()?.credentials.as_ref()
    }

    /// Why no certificate for `name` can come of this, if none can.
    pub(super) fn fault(&self, name: &HostName) -> Option<String> {
        let ending = PRIVATE_ENDINGS.iter().find(|ending| name.as_str().ends_with(*ending));
        if name.is_loopback() || !name.can_have_subdomains() {
            Some(format!("ACME needs a real domain, and {name} is none; use the local CA"))
        } else if self.directory.is_some() {
            None
        } else if self.root.is_some() {
            Some("a root certificate is for a private ACME server; give its directory too".into())
        } else {
            ending.map(|ending| {
                format!(
                    "Let's Encrypt issues no certificate for a name in `{ending}`; \
                     use the local CA, or give the directory of a private ACME server"
                )
            })
        }
    }

    /// What the owner has to arrange, and should know.
    pub(crate) fn notes(&self, host: &Host) -> Vec<String> {
        let Host { address, listen, .. } = host;
        let server = self.directory.as_ref().map_or("Let's Encrypt", AcmeDirectory::as_str);
        let name = &address.name;
        let names =
            if address.subdomains { format!("{name} and *.{name}") } else { name.to_string() };
        let proof = match &self.dns {
            Some(DnsChallenge { provider, .. }) => format!(
                "{names} must lead to this machine; the name is proved through {provider}'s DNS, \
                 so no port has to be open to the internet"
            ),
            None => format!(
                "{names} must lead to this machine, and {server} must reach it on port 80{}",
                match listen.port() {
                    80 => String::new(),
                    port => format!(": forward that to port {port} here"),
                }
            ),
        };
        let terms = format!(
            "this accepts the terms of {server}; browsers warn until the certificate has come"
        );
        vec![proof, terms]
    }
}

checked_text!(
    /// An email address.
    Email, check_email,
    { "type": "string" }
);

checked_text!(
    /// The HTTPS URL of an ACME server's directory.
    AcmeDirectory, check_directory,
    { "type": "string" }
);

checked_text!(
    /// One or more certificates in PEM.
    RootCertificate, check_root,
    { "type": "string" }
);

checked_text!(
    /// The code of one of lego's DNS providers, such as `cloudflare`.
    DnsProvider, check_provider,
    { "type": "string" }
);

checked_text!(
    /// A DNS server, with or without a port.
    DnsResolver, check_resolver,
    { "type": "string" }
);

fn consists_of(text: &str, marks: &str, limit: usize) -> bool {
    (1..=limit).contains(&text.len())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || marks.contains(c))
}

fn check_email(text: &str) -> Result<(), InvalidText> {
    let (user, domain) = text.split_once('@').unwrap_or_default();
    require!(
        consists_of(user, ".+-_'=", 64) && consists_of(domain, ".-", 253) && domain.contains('.'),
        "{} is not an email address",
        Quoted(text)
    );
    Ok(())
}

fn check_directory(text: &str) -> Result<(), InvalidText> {
    let url = text.parse::<http::Uri>().ok();
    // The text is not repeated: what is wrong with it may be that it holds a password.
    require!(
        text.starts_with("https://")
            && consists_of(text, ".-_~:/[]%", 500)
            && url.is_some_and(|url| url.host().is_some_and(|host| !host.is_empty())),
        "an ACME directory is an `https://` URL without a login or a query, as in `{}`",
        Acme::LETS_ENCRYPT
    );
    Ok(())
}

fn check_root(text: &str) -> Result<(), InvalidText> {
    require!(!text.contains("PRIVATE KEY"), "the root certificate holds a private key; remove it");
    require!(text.len() <= 16 * 1024, "the root certificate is longer than 16 KiB");
    require!(
        text.contains("-----BEGIN CERTIFICATE-----"),
        "the root certificate is not in PEM, which has a line `-----BEGIN CERTIFICATE-----`"
    );
    Ok(())
}

fn check_provider(text: &str) -> Result<(), InvalidText> {
    require!(text != "manual", "the provider `manual` needs a person at every renewal");
    require!(
        consists_of(text, "-", 40) && !text.contains(char::is_uppercase),
        "{} is not a DNS provider's code; use one of lego's, such as `cloudflare` or `rfc2136`",
        Quoted(text)
    );
    Ok(())
}

fn check_resolver(text: &str) -> Result<(), InvalidText> {
    let authority = text.parse::<http::uri::Authority>();
    let is_whole = |server: http::uri::Authority| {
        !server.host().is_empty() && (server.host() == text || server.port_u16().is_some())
    };
    require!(
        consists_of(text, ".-:[]", 260) && authority.is_ok_and(is_whole),
        "{} is not a DNS server; write it as `192.0.2.53`, `192.0.2.53:53` or `[2001:db8::53]:53`",
        Quoted(text)
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::Address;

    #[test]
    fn what_cannot_work_is_refused_with_the_cause() {
        let root = "-----BEGIN CERTIFICATE-----";
        let private = "https://ca.lan/acme/directory";
        for (name, mut https, cause) in [
            ("example.org", json!({ "email": "me+tls@example.org" }), None),
            ("nas.lan", json!({ "directory": private, "root": root }), None),
            (
                "a.org",
                json!({ "dns": { "provider": "ovh", "resolvers": ["[::1]:53", "a"] } }),
                None,
            ),
            ("bloud.local", json!({ "directory": private }), Some("needs a real domain")),
            ("localhost", json!({}), Some("needs a real domain")),
            ("nas", json!({}), Some("needs a real domain")),
            ("nas.home.arpa", json!({}), Some("no certificate for a name in `.home.arpa`")),
            ("a.org", json!({ "root": root }), Some("give its directory too")),
            ("a.org", json!({ "root": "-----BEGIN PRIVATE KEY-----" }), Some("a private key")),
            ("a.org", json!({ "root": "/etc/ca.pem" }), Some("not in PEM")),
            ("a.org", json!({ "email": "me" }), Some("not an email address")),
            ("a.org", json!({ "directory": "http://ca.lan/" }), Some("an `https://` URL")),
            ("a.org", json!({ "directory": "https://me:pw@ca.lan/" }), Some("without a login")),
            ("a.org", json!({ "dns": { "provider": "manual" } }), Some("needs a person")),
            ("a.org", json!({ "dns": { "provider": "a b" } }), Some("not a DNS provider")),
            (
                "a.org",
                json!({ "dns": { "provider": "a", "resolvers": ["a,b"] } }),
                Some("DNS server"),
            ),
            (
                "a.org",
                json!({ "dns": { "provider": "a", "resolvers": ["a:b"] } }),
                Some("DNS server"),
            ),
            ("a.org", json!({ "dns": { "provider": "a", "token": "x" } }), Some("unknown field")),
        ] {
            https["mode"] = json!("acme");
            let address = json!({ "name": name, "https": https, "subdomains": false });
            let fault = match serde_json::from_value::<Address>(address) {
                Ok(address) => address.fault(),
                Err(error) => Some(error.to_string()),
            };
            match (fault, cause) {
                (Some(fault), Some(cause)) => assert!(fault.contains(cause), "{fault}"),
                (fault, cause) => assert_eq!(fault.as_deref(), cause, "{name} {https}"),
            }
        }
    }
}
