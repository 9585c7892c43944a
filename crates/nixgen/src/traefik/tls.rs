//! HTTPS at the proxy: the way there from plain HTTP, and where certificates come from.

use bloud_catalog::{
    Acme, DnsResolver, Host, Https,
    system::{Origin, System},
};
use serde_json::{Value, json};

use super::{
    entry_points::{PLAIN, SECURE},
    model::{Http, NOWHERE, Route, subtree},
};
use crate::{HEADER, digest, yaml};

/// Above every route of every origin. Traefik puts ACME's challenge higher still.
const REDIRECT_PRIORITY: u32 = 400_000;

/// The page that helps a device to trust the local authority.
pub(super) const TRUST: &str = "/trust";

/// Where the proxy's metadata mounts [`AcmeOrder::FOLDER`].
const ACME_MOUNT: &str = "/etc/traefik/acme";

/// The settings of each entry point but the plain one.
pub(super) fn settings(host: &Host) -> Vec<String> {
    host.address.https.is_on().then(|| "http.tls=true".to_owned()).into_iter().collect()
}

pub(super) fn add_routes(http: &mut Http, system: &System) {
    let host = &system.host;
    // Nothing on the way to `localhost` can listen in. Another proxy in front speaks plain HTTP to ours.
    if host.address.https.is_on() && !host.address.name.is_loopback() && !host.is_url_pinned {
        add_redirects(http, host);
    }
    if let Some(order) = AcmeOrder::of(system) {
        http.add_router("_acme".to_owned(), order.route());
    }
}

/// Sends those who come by name to HTTPS. No redirect is permanent, as HTTPS can be turned off.
fn add_redirects(http: &mut Http, host: &Host) {
    let name = &host.address.name;
    let mut add = |id: &str, rule: String, lead: u32, redirect: Value| {
        let redirect = http.add_middleware(id.to_owned(), redirect);
        let mut route = Route::reserved(rule, NOWHERE).behind([redirect]);
        (route.entry_points, route.priority) = (vec![PLAIN.to_owned()], REDIRECT_PRIORITY + lead);
        http.add_router(id.to_owned(), route);
    };

    let ours = format!(r"HostRegexp(`^(.+\.)?{}$`)", name.as_str().replace('.', r"\."));
    let help = format!("Host(`{name}`) && ({} || Path(`/auth/style.css`))", subtree(TRUST));
    let secure = json!({ "scheme": "https", "port": host.url.port().to_string() });
    add("_https", format!("{ours} && !({help})"), 0, json!({ "redirectScheme": secure }));

    if host.address.https == Https::Local {
        let onward =
            json!({ "regex": "^(http://[^/]+).*", "replacement": format!("${{1}}{TRUST}") });
        add(
            "_trust",
            format!("Host(`{name}`) && Path(`/`)"),
            1,
            json!({ "redirectRegex": onward }),
        );
    }
}

/// What the proxy asks of an ACME server.
#[non_exhaustive]
pub struct AcmeOrder<'a> {
    /// The owner's settings.
    pub acme: &'a Acme,
    /// The name of Traefik's resolver, in its log and its storage.
    ///
    /// Traefik serves and renews whatever it has stored, whoever issued it and for whatever name.
    /// So each name, server, account and kind of challenge gets a resolver and a file of its own.
    pub resolver: String,
    /// The names in each certificate.
    pub certificates: Vec<Vec<String>>,
}

impl<'a> AcmeOrder<'a> {
    /// Where the proxy keeps its ACME files, in the data folder.
    pub const FOLDER: &'static str = "traefik/acme";

    /// The order of a system that uses ACME.
    pub fn of(system: &'a System) -> Option<Self> {
        let address = &system.host.address;
        let Https::Acme(acme) = &address.https else { return None };
        let name = address.name.as_str();
        let certificates = if acme.dns.is_some() {
            vec![vec![name.to_owned(), format!("*.{name}")]]
        } else {
            // One each, so that a name which cannot be proved holds up no other.
            let apps =
                system.apps.values().filter(|app| app.location.origin() == Origin::Subdomain);
            let below = apps.map(|app| format!("{}.{name}", app.name));
            std::iter::once(name.to_owned()).chain(below).map(|name| vec![name]).collect()
        };
        let account = digest([
            name,
            acme.directory.as_ref().map_or("", |url| url.as_str()),
            acme.root.as_ref().map_or("", |root| root.as_str()),
            acme.email.as_ref().map_or("", |email| email.as_str()),
            if acme.dns.is_some() { "dns" } else { "http" },
        ]);
        Some(Self { acme, resolver: format!("acme{account:.8}"), certificates })
    }

    /// The file in [`FOLDER`](Self::FOLDER) in which the proxy keeps its account and certificates.
    pub fn storage_file(&self) -> String {
        format!("{}.json", self.resolver)
    }

    /// The file in [`FOLDER`](Self::FOLDER) in which the proxy expects a private server's root.
    pub fn root_file(&self) -> String {
        format!("{}.pem", self.resolver)
    }

    pub(super) fn arguments(&self) -> Vec<String> {
        let Acme { email, directory, root, dns, .. } = self.acme;
        let server = directory.as_ref().map_or(Acme::LETS_ENCRYPT, |url| url.as_str());
        let mut settings = vec![
            format!("caserver={server}"),
            format!("storage={ACME_MOUNT}/{}", self.storage_file()),
            // The default, RSA with 4096 bits, is slow on a small board.
            "keytype=EC256".to_owned(),
        ];
        settings.extend(email.iter().map(|email| format!("email={email}")));
        settings.extend(
            root.iter().map(|_| format!("cacertificates={ACME_MOUNT}/{}", self.root_file())),
        );
        match dns {
            None => settings.push(format!("httpchallenge.entrypoint={PLAIN}")),
            Some(dns) => {
                settings.push(format!("dnschallenge.provider={}", dns.provider));
                let resolvers: Vec<_> = dns.resolvers.iter().map(DnsResolver::as_str).collect();
                if !resolvers.is_empty() {
                    settings.push(format!("dnschallenge.resolvers={}", resolvers.join(",")));
                }
            }
        }
        let argument =
            |setting| format!("--certificatesresolvers.{}.acme.{setting}", self.resolver);
        settings.into_iter().map(argument).collect()
    }

    /// Traefik orders certificates only for a route, and then serves them on every route.
    fn route(&self) -> Route {
        let domain = |names: &Vec<String>| match names.split_first() {
            Some((main, others)) if !others.is_empty() => json!({ "main": main, "sans": others }),
            _ => json!({ "main": names.first() }),
        };
        let domains: Vec<_> = self.certificates.iter().map(domain).collect();
        let mut route = Route::reserved("Path(`/.bloud/acme`)".to_owned(), NOWHERE);
        route.entry_points = vec![SECURE.to_owned()];
        route.tls = Some(json!({ "certResolver": self.resolver, "domains": domains }));
        route
    }
}

/// A file beside the routes that has the proxy serve a certificate. `pem` also holds its key.
///
/// The text is in the file itself, so that the proxy sees a renewal as it sees new routes.
pub fn certificate_file(pem: &str) -> String {
    let default = json!({ "defaultCertificate": { "certFile": pem, "keyFile": pem } });
    tls_file(&json!({ "stores": { "default": default } }))
}

/// A file beside the routes that changes nothing but the configuration's identity.
///
/// After a failed order, Traefik tries again only when its configuration changes.
pub fn attempt_file(attempt: &str) -> String {
    tls_file(
        &json!({ "options": { format!("attempt-{attempt}"): { "minVersion": "VersionTLS12" } } }),
    )
}

fn tls_file(tls: &Value) -> String {
    format!("{HEADER}\n{}", yaml::document(&json!({ "tls": tls })))
}
