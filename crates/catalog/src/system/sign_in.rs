//! How each app signs people in.
//!
//! A container cannot reach the host's own address, and should not: every other app is there.
//! So an app that talks to the provider gets a relay, a tiny container on its own network that
//! forwards one port to a Unix socket of the agent's. Each app has a socket of its own, which is
//! how the agent knows who is asking. An app on the host's network gets a relay on a loopback port,
//! so that it too needs neither the host's name nor its certificate.

use std::collections::BTreeMap;

use super::{Attachment, Container, Location, Mount, SecretName, Value};
use crate::{
    AppName, EnvName, Host, Installed, Key,
    metadata::{Image, Metadata, Resources, SsoStrategy, UserNamespace, template::SsoField},
};

pub(super) fn relay_name(app: &AppName) -> String {
    format!("{app}_{}", AppName::relay())
}

/// The origin at which an app with these ports on the host reaches its relay.
pub(super) fn relay_origin(ports: &BTreeMap<Key, u16>) -> String {
    let on_host = ports.get(&Key::relay());
    on_host.map_or_else(|| "http://signin".to_owned(), |port| format!("http://127.0.0.1:{port}"))
}

/// The URL at which an app's containers reach the directory.
pub const DIRECTORY_URL: &str = "ldap://signin:389";
const DIRECTORY_PORT: u16 = 389;

/// How people sign in to one app.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum SignIn {
    /// They do not, or not through Bloud.
    Open,
    /// The proxy asks about each request.
    ForwardAuth {
        /// Paths, from the root of its origin, under which the app checks a token of its own.
        api_paths: Vec<String>,
    },
    /// The app is an OpenID Connect client, with its name as its id.
    Oidc {
        /// The client's secret.
        secret: SecretName,
        /// The only addresses that a code is sent to. The first is the one that the app is told.
        redirect_uris: Vec<String>,
        /// The issuer, as the app's containers reach it.
        issuer: String,
    },
    /// The app uses the directory at [`DIRECTORY_URL`].
    Ldap {
        /// The root of the tree that it sees.
        base_dn: String,
        /// The entry that it binds as in order to search.
        bind_dn: String,
        /// That entry's password.
        bind_password: SecretName,
    },
}

impl SignIn {
    /// `provider` is the app that has taken over from the built-in provider, if one has.
    pub(super) fn resolve(
        host: &Host,
        installed: &Installed,
        location: &Location,
        provider: Option<&Metadata>,
    ) -> Result<Self, String> {
        let (app, name) = (&installed.metadata, &installed.metadata.name);
        let has_relay = app.main_container().is_some();
        Ok(match app.sso_strategy() {
            SsoStrategy::None => Self::Open,
            SsoStrategy::ForwardAuth => {
                let paths = app.sso.iter().flat_map(|sso| &sso.api_paths);
                let below = |path: &str| location.path().to_owned() + path.trim_end_matches('/');
                Self::ForwardAuth { api_paths: paths.map(|path| below(path.as_str())).collect() }
            }
            SsoStrategy::NativeOidc => {
                let origin =
                    if has_relay { relay_origin(&installed.ports) } else { host.url.to_string() };
                let external =
                    provider.and_then(|app| Some((&app.name, app.provides.issuer_path.as_ref()?)));
                let issuer = match external {
                    Some((provider, path)) => {
                        let path = path.as_str().trim_end_matches('/');
                        format!("{origin}{}{path}/{name}/", Host::app_path(provider))
                    }
                    None => format!("{origin}/oidc"),
                };
                // An app that assumes `/` may drop its prefix. Its frame is led back from there.
                let root = location.needs_worker(app).then(|| location.base().to_string());
                let bases: Vec<_> = [location.url()].into_iter().chain(root).collect();
                let callback = app.sso.iter().flat_map(|sso| &sso.callback_path);
                let callback =
                    callback.chain(app.sso.iter().flat_map(|sso| &sso.other_callback_paths));
                let below = |path| bases.iter().map(move |base| format!("{base}{path}"));
                let redirect_uris = callback.flat_map(below).collect();
                Self::Oidc { secret: SecretName::sign_in(name), redirect_uris, issuer }
            }
            SsoStrategy::Ldap if has_relay && !app.uses_host_network() => {
                let base_dn = format!("dc={name},dc=bloud");
                // No person's name has a hyphen.
                let bind_dn = format!("cn=bloud-{name},ou=users,{base_dn}");
                Self::Ldap { base_dn, bind_dn, bind_password: SecretName::sign_in(name) }
            }
            SsoStrategy::Ldap => {
                return Err(format!("{name} needs a container on a private network to reach LDAP"));
            }
        })
    }

    /// The secret by which the provider knows the app.
    pub(crate) fn secret(&self) -> Option<&SecretName> {
        match self {
            Self::Oidc { secret, .. } | Self::Ldap { bind_password: secret, .. } => Some(secret),
            Self::Open | Self::ForwardAuth { .. } => None,
        }
    }

    /// The value of one field, if this way of signing in has it.
    pub(super) fn field(&self, app: &Metadata, field: SsoField) -> Option<Value> {
        use SsoField as F;
        Some(match (self, field) {
            (Self::Oidc { issuer, .. }, F::Issuer) => Value::text(issuer),
            (Self::Oidc { .. }, F::ClientId) => Value::text(&app.name),
            (Self::Oidc { redirect_uris, .. }, F::RedirectUrl) => {
                Value::text(redirect_uris.first()?)
            }
            (Self::Oidc { .. }, F::ProviderName) => {
                let name = app.sso.as_ref()?.provider_name.as_ref();
                Value::text(name.map_or("Bloud", |name| name.as_str()))
            }
            (Self::Ldap { .. }, F::LdapUrl) => Value::text(DIRECTORY_URL),
            (Self::Ldap { .. }, F::LdapHost) => Value::text(AppName::relay()),
            (Self::Ldap { .. }, F::LdapPort) => Value::text(DIRECTORY_PORT),
            (Self::Ldap { base_dn, .. }, F::BaseDn) => Value::text(base_dn),
            (Self::Ldap { bind_dn, .. }, F::BindDn) => Value::text(bind_dn),
            (Self::Oidc { secret, .. }, F::ClientSecret)
            | (Self::Ldap { bind_password: secret, .. }, F::BindPassword) => {
                Value::secret(secret.clone())
            }
            _ => return None,
        })
    }

    /// The variables that the app's `sso.env` asks for.
    pub(super) fn environment(&self, app: &Metadata) -> BTreeMap<EnvName, Value> {
        let Some(sso) = &app.sso else { return BTreeMap::new() };
        let (env, field) = (&sso.env, |field| self.field(app, field));
        let for_oidc = |value| matches!(self, Self::Oidc { .. }).then_some(value);
        let values = [
            (&env.client_id, field(SsoField::ClientId)),
            (&env.client_secret, field(SsoField::ClientSecret)),
            (&env.discovery_url, field(SsoField::Issuer)),
            (&env.redirect_url, field(SsoField::RedirectUrl)),
            (&env.provider, for_oidc(Value::text("oidc"))),
            (&env.provider_name, field(SsoField::ProviderName)),
            (&env.user_creation, for_oidc(Value::text(sso.user_creation))),
            (&env.ldap_url, field(SsoField::LdapUrl)),
            (&env.base_dn, field(SsoField::BaseDn)),
            (&env.bind_dn, field(SsoField::BindDn)),
            (&env.bind_password, field(SsoField::BindPassword)),
        ];
        values.into_iter().filter_map(|(name, value)| name.clone().zip(value)).collect()
    }

    /// The relay that joins `network`, or else the host's, if the app talks to the provider.
    pub(super) fn relay(
        &self,
        host: &Host,
        installed: &Installed,
        network: Option<&str>,
    ) -> Option<Container> {
        let app = &installed.metadata.name;
        let port = match self {
            Self::Oidc { .. } => 80,
            Self::Ldap { .. } => DIRECTORY_PORT,
            Self::Open | Self::ForwardAuth { .. } => return None,
        };
        let listen = match network {
            Some(_) => port.to_string(),
            None => format!("{},bind=127.0.0.1", installed.ports.get(&Key::relay())?),
        };
        let key = AppName::relay();
        let attach =
            |network: &str| Attachment { network: network.to_owned(), alias: Some(key.clone()) };
        let folder = host.channel_dir(app);
        Some(Container {
            name: relay_name(app),
            key: None,
            image: Image::relay(),
            command: vec![
                Value::text(format!("TCP-LISTEN:{listen},fork,reuseaddr,max-children=64")),
                Value::text(format!("UNIX-CONNECT:/run/bloud/{}", Host::CHANNEL_SOCKET)),
            ],
            entrypoint: None,
            health_command: Vec::new(),
            environment: BTreeMap::new(),
            mounts: vec![Mount {
                target: "/run/bloud".to_owned(),
                read_only: true,
                ..Mount::inside(&folder, "")
            }],
            devices: Vec::new(),
            ports: Vec::new(),
            networks: network.map(attach).into_iter().collect(),
            joins_main: false,
            follows_main: false,
            user: None,
            userns: UserNamespace::Root,
            resources: Resources::default(),
            after: Vec::new(),
            declared: crate::metadata::Container::of(Image::relay()),
        })
    }
}
