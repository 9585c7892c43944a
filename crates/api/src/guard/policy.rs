//! Who may call each route over TCP.

use axum::http::Method;
use utoipa::openapi::{
    path::Operation,
    security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityRequirement, SecurityScheme},
};

use crate::cookies;

/// Who may call a route. The Unix socket may call all of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    /// Anyone, from any site: the route checks credentials of its own.
    Protocol,
    /// Anyone.
    Anonymous,
    /// Anyone with a session or an API token.
    Member,
    /// Anyone with a session whose password was typed in the last minutes.
    ConfirmedMember,
    /// An admin's session or API token.
    Admin,
    /// An admin's session whose password was typed in the last minutes.
    ConfirmedAdmin,
    /// Nobody.
    Shell,
}

/// Who may call the route with this method and path template. What is not listed is closed.
pub(crate) fn access(method: &Method, path: &str) -> Access {
    let method = if method == Method::HEAD { "GET" } else { method.as_str() };
    let is_route = |route: &&str| route.split_once(' ') == Some((method, path));
    let entry = POLICY.iter().find(|(_, routes)| routes.iter().any(is_route));
    entry.map_or(Access::Shell, |(access, _)| *access)
}

#[rustfmt::skip]
const POLICY: &[(Access, &[&str])] = &[
    (Access::Protocol, &[
        "GET /auth/verify/{app}",
        "GET /oidc/.well-known/openid-configuration",
        "POST /oidc/authorize",
        "GET /oidc/jwks",
        "POST /oidc/logout",
        "POST /oidc/token",
        "GET /oidc/userinfo",
        "POST /oidc/userinfo",
    ]),
    (Access::Anonymous, &[
        "GET /.bloud/continue",
        "GET /.bloud/enter",
        "GET /.bloud/open/{app}",
        "GET /.bloud/scripts/{file}",
        "GET /_bloud/{*file}",
        "GET /setup",
        "GET /api/health",
        "GET /api/setup/status",
        "POST /api/setup/create-user",
        "GET /auth/callback",
        "GET /auth/invitation",
        "POST /auth/invitation",
        "GET /auth/login",
        "POST /auth/login",
        "POST /auth/logout",
        "POST /auth/second-factor",
        "GET /auth/style.css",
        "GET /oidc/authorize",
        "GET /oidc/logout",
        "GET /trust",
        "GET /trust/bloud.cer",
        "GET /trust/bloud.crt",
        "GET /trust/bloud.mobileconfig",
        "GET /trust/check",
        "GET /trust/check.js",
        "GET /trust/style.css",
    ]),
    (Access::Member, &[
        "GET /",
        "GET /account",
        "GET /apps/{*path}",
        "GET /backups",
        "GET /catalog",
        "GET /catalog/{name}",
        "GET /import",
        "GET /health",
        "GET /history",
        "GET /manage/{name}",
        "GET /people",
        "GET /settings",
        "GET /updates",
        "GET /wiring",
        "GET /api/apps",
        "GET /api/apps/events",
        "GET /api/apps/installed",
        "GET /api/apps/{name}/icon",
        "GET /api/auth/me",
        "GET /api/openapi.json",
        "GET /api/system/usage",
        "GET /api/tokens",
        "GET /api/user/layout",
        "PUT /api/user/layout",
        "GET /auth/confirm",
        "POST /auth/confirm",
        "GET /auth/enter/{app}",
    ]),
    (Access::ConfirmedMember, &[
        "PUT /api/auth/password",
        "POST /api/auth/totp",
        "PUT /api/auth/totp",
        "DELETE /api/auth/totp",
        "POST /api/tokens",
        "DELETE /api/tokens/{id}",
    ]),
    (Access::Admin, &[
        "GET /api/access",
        "GET /api/alerts",
        "POST /api/alerts/channels/{name}/test",
        "POST /api/alerts/{id}/dismiss",
        "POST /api/apps/{name}/install",
        "GET /api/apps/{name}/logs",
        "GET /api/apps/{name}/metadata",
        "PATCH /api/apps/{name}/options",
        "GET /api/apps/{name}/plan-install",
        "GET /api/apps/{name}/plan-remove",
        "POST /api/apps/{name}/restart",
        "POST /api/apps/{name}/start",
        "POST /api/apps/{name}/stop",
        "POST /api/apps/{name}/retry",
        "POST /api/apps/{name}/uninstall",
        "GET /api/audit",
        "GET /api/backups",
        "POST /api/backups/key/kept",
        "GET /api/backups/ssh-key",
        "GET /api/backups/status",
        "GET /api/catalogs",
        "GET /api/groups",
        "GET /api/invitations",
        "GET /api/operations",
        // The route itself asks for confirmation of what deletes, replaces or moves data, and of `address`.
        "POST /api/operations",
        "GET /api/operations/{id}",
        "POST /api/plans",
        "POST /api/previews",
        "GET /api/system/address",
        "POST /api/system/clean",
        "GET /api/system/doctor",
        "GET /api/system/graph",
        "GET /api/system/history",
        "GET /api/system/nixos",
        "POST /api/system/rollback",
        "GET /api/system/status",
        "GET /api/system/storage",
        "GET /api/system/versions",
        "GET /api/updates",
        "PUT /api/updates/settings",
        "GET /api/users",
    ]),
    (Access::ConfirmedAdmin, &[
        "PUT /api/access/{app}",
        "DELETE /api/access/{app}",
        "PUT /api/alerts/channels/{name}",
        "DELETE /api/alerts/channels/{name}",
        "POST /api/apps/{name}/clear-data",
        "GET /api/apps/{name}/secrets",
        "GET /api/backups/key",
        "PUT /api/backups/settings",
        "PUT /api/backups/target",
        "POST /api/imports",
        "DELETE /api/imports/{name}",
        "GET /api/overrides/{name}",
        "PUT /api/overrides/{name}",
        "POST /api/catalogs",
        "DELETE /api/catalogs/{name}",
        "POST /api/catalogs/{name}/refresh",
        "POST /api/invitations",
        "DELETE /api/invitations/{id}",
        "POST /api/system/dns-credentials",
        "POST /api/system/nixos",
        "POST /api/users",
        "PATCH /api/users/{id}",
        "DELETE /api/users/{id}",
        "PUT /api/users/{id}/password",
        "DELETE /api/users/{id}/totp",
    ]),
    (Access::Shell, &[
        "GET /api/setup/link",
        "POST /api/tasks/{task}",
    ]),
];

impl Access {
    pub(super) fn is_public(self) -> bool {
        matches!(self, Self::Protocol | Self::Anonymous)
    }

    pub(super) fn needs_admin(self) -> bool {
        matches!(self, Self::Admin | Self::ConfirmedAdmin)
    }

    pub(super) fn needs_confirmation(self) -> bool {
        matches!(self, Self::ConfirmedMember | Self::ConfirmedAdmin)
    }

    /// Writes itself into an operation of the OpenAPI document.
    pub(crate) fn describe(self, operation: &mut Operation) {
        let (schemes, roles): (&[&str], &[&str]) = match self {
            Self::Protocol | Self::Anonymous => (&[], &[]),
            Self::Member => (&["session", "token"], &[]),
            Self::ConfirmedMember => (&["session"], &["confirmed"]),
            Self::Admin => (&["session", "token"], &["admin"]),
            Self::ConfirmedAdmin => (&["session"], &["admin", "confirmed"]),
            Self::Shell => (&["session"], &["unix-socket"]),
        };
        let requirement = |scheme: &&str| SecurityRequirement::new(*scheme, roles.iter().copied());
        operation.security = Some(schemes.iter().map(requirement).collect());
    }
}

/// The security schemes that [`Access::describe`] names.
pub(crate) fn schemes() -> [(&'static str, SecurityScheme); 2] {
    let session = ApiKeyValue::with_description(
        cookies::SESSION,
        "From `POST /auth/login`. It is `confirmed` for five minutes after that or \
         `POST /auth/confirm`. No session has `unix-socket`: those routes do not answer on TCP.",
    );
    [
        ("session", SecurityScheme::ApiKey(ApiKey::Cookie(session))),
        ("token", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer))),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_policy_lists_each_route_once() {
        let document = serde_json::to_value(crate::openapi()).unwrap();
        let mut routes = Vec::new();
        for (path, item) in document["paths"].as_object().unwrap() {
            let methods = item.as_object().unwrap().keys();
            routes.extend(methods.map(|method| format!("{} {path}", method.to_uppercase())));
        }
        let listed = POLICY.iter().flat_map(|(_, routes)| *routes);
        let mut listed: Vec<_> = listed.map(|route| route.replace('*', "")).collect();
        routes.sort_unstable();
        listed.sort_unstable();
        assert_eq!(listed, routes);
    }

    #[test]
    fn what_is_not_listed_is_closed() {
        assert_eq!(access(&Method::GET, "/api/new"), Access::Shell);
        assert_eq!(access(&Method::POST, "/api/health"), Access::Shell);
    }
}
