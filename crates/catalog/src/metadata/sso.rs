//! How people sign in to an app.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::text::{EnvName, InvalidText, Line, Quoted, checked_text, require};

/// How people sign in to an app. Paths are below the app's address.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Sso {
    /// The protocol.
    pub(crate) strategy: SsoStrategy,
    /// Where the app takes the OpenID Connect redirect.
    pub(crate) callback_path: Option<RoutePath>,
    /// Further paths that take the redirect, such as one that leads on to a phone app.
    #[serde(default)]
    pub(crate) other_callback_paths: Vec<RoutePath>,
    /// Where the app shows a sign-in form of its own. Visitors are sent on to `loginPath`,
    /// unless they add `?local`.
    pub login_page: Option<RoutePath>,
    /// Where the app begins an OpenID Connect sign-in.
    pub login_path: Option<RoutePath>,
    /// Where the app checks a token of its own, so that forward-auth lets its clients pass.
    #[serde(default)]
    pub(crate) api_paths: Vec<RoutePath>,
    /// The label of the app's sign-in button. Defaults to `Bloud`.
    pub(crate) provider_name: Option<Line>,
    /// Whether the app makes an account at someone's first sign-in.
    #[serde(default)]
    pub(crate) user_creation: bool,
    /// The variables that the app reads these values from.
    #[serde(default)]
    pub(crate) env: SsoEnv,
}

/// A way to sign in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SsoStrategy {
    /// The app is an OpenID Connect client.
    NativeOidc,
    /// The proxy asks for a sign-in before it forwards, and sets `X-Remote-User`, `-Name`,
    /// `-Email` and `-Groups`.
    ForwardAuth,
    /// The app checks passwords against a directory. It cannot be on the host's network.
    Ldap,
    /// The app is open, or has accounts of its own.
    None,
}

/// The variables that an app reads its sign-in settings from.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub(crate) struct SsoEnv {
    /// The client's id.
    pub(crate) client_id: Option<EnvName>,
    /// The client's secret.
    pub(crate) client_secret: Option<EnvName>,
    /// The issuer, below which `.well-known/openid-configuration` is found.
    pub(crate) discovery_url: Option<EnvName>,
    /// The full URL of `callbackPath`.
    pub(crate) redirect_url: Option<EnvName>,
    /// The word `oidc`.
    pub(crate) provider: Option<EnvName>,
    /// The value of `providerName`.
    pub(crate) provider_name: Option<EnvName>,
    /// The value of `userCreation`.
    pub(crate) user_creation: Option<EnvName>,
    /// The LDAP directory's URL.
    pub(crate) ldap_url: Option<EnvName>,
    /// The root of the directory.
    pub(crate) base_dn: Option<EnvName>,
    /// The entry that the app binds as in order to search.
    pub(crate) bind_dn: Option<EnvName>,
    /// That entry's password.
    pub(crate) bind_password: Option<EnvName>,
}

checked_text!(
    /// A path that needs no escaping in a URL, a query or a proxy rule.
    RoutePath, check_route_path,
    { "type": "string", "pattern": "^/[A-Za-z0-9._~/-]*$" }
);

fn check_route_path(text: &str) -> Result<(), InvalidText> {
    require!(
        text.starts_with('/')
            && text.len() <= 256
            && text.chars().all(|c| c.is_ascii_alphanumeric() || "._~/-".contains(c))
            && !text.contains("//")
            && !text.split('/').any(|segment| [".", ".."].contains(&segment)),
        "{} is not a plain path; start it with `/` and use letters, digits and `._~/-`",
        Quoted(text)
    );
    Ok(())
}
