//! Providers, with the flows, claims and key that they share.

use serde_json::{Value, json};

use super::document::{Blueprint, Entry};

/// The prefix of the groups that open apps.
pub(super) const ACCESS_GROUP_PREFIX: &str = "bloud-app-";

const FLOW: &str = "authentik_flows.flow";
const LOGOUT: &str = "authentik_stages_user_logout.userlogoutstage";

/// The groups that a token names. This is Python, like all of Authentik's mappings.
fn groups_claim() -> String {
    let all = "group.name for group in user.all_groups()";
    format!("'groups': sorted({all} if not group.name.startswith('{ACCESS_GROUP_PREFIX}'))")
}

/// The address that the built-in provider makes up, so that apps know people under either.
fn email_alias() -> String {
    let plain = |text| format!("regex_replace({text}, '[^A-Za-z0-9]', '_').lower()");
    let (name, subject) = ("user.username[:30]", "user.attributes.get('upn', user.uid)[:12]");
    format!("{} + '.' + {} + '@bloud.invalid'", plain(name), plain(subject))
}

/// One OpenID Connect client.
pub(super) struct Client<'a> {
    pub(super) id: &'a str,
    pub(super) secret: String,
    pub(super) redirect_uris: &'a [String],
}

/// The OpenID Connect provider of the application `slug`.
pub(super) fn oidc_of(slug: &str) -> Entry {
    let name = format!("bloud-oidc-{slug}");
    Entry::new("authentik_providers_oauth2.oauth2provider", json!({ "name": name }))
}

/// The LDAP provider of the application `slug`.
pub(super) fn ldap_of(slug: &str) -> Entry {
    let name = format!("bloud-ldap-{slug}");
    Entry::new("authentik_providers_ldap.ldapprovider", json!({ "name": name }))
}

impl Blueprint {
    pub(super) fn oidc_provider(&mut self, slug: &str, client: &Client) -> Value {
        let exactly = |url| json!({ "matching_mode": "strict", "url": url });
        let attrs = json!({
            "invalidation_flow": self.sign_out_flow(),
            "authorization_flow": self.authorization_flow(),
            "signing_key": self.signing_key(),
            "property_mappings": self.scopes(),
            "client_type": "confidential",
            "client_id": client.id,
            "client_secret": client.secret,
            "redirect_uris": client.redirect_uris.iter().map(exactly).collect::<Value>(),
            // Required from 2026.5. Earlier servers ignore it, and allow every grant.
            "grant_types": ["authorization_code", "refresh_token"],
            "issuer_mode": "per_provider",
            // Bloud keeps its own subject in the user's attribute `upn`.
            "sub_mode": "user_upn",
            "include_claims_in_id_token": true,
        });
        self.define(&format!("oidc-{slug}"), oidc_of(slug).with(attrs))
    }

    /// The entry is left to the caller, who may have a permission to add.
    pub(super) fn ldap_provider(&mut self, slug: &str, base_dn: &str) -> Entry {
        ldap_of(slug).with(json!({
            "invalidation_flow": self.sign_out_flow(),
            // For LDAP, this is the flow that checks a bind.
            "authorization_flow": self.bind_flow(),
            "base_dn": base_dn,
            // A cache would go on accepting a changed password, or someone who was deleted.
            "bind_mode": "direct",
            "search_mode": "direct",
            // It would take what follows a semicolon in a password for a code.
            "mfa_support": false,
        }))
    }

    /// A provider that tells the proxy whether a browser has signed in.
    pub(super) fn proxy_provider(&mut self, name: &str, origin: &str) -> Value {
        let attrs = json!({
            "invalidation_flow": self.sign_out_flow(),
            "authorization_flow": self.authorization_flow(),
            "property_mappings": self.scopes(),
            "mode": "forward_single",
            "external_host": origin,
            // An `Authorization` header is for the app.
            "intercept_header_auth": false,
            "access_token_validity": "hours=24",
        });
        let provider =
            Entry::new("authentik_providers_proxy.proxyprovider", json!({ "name": name }));
        self.define(name, provider.with(attrs))
    }

    /// Signs out and goes on to `url`. A `next` parameter would be forgotten with the session.
    pub(super) fn leave_flow(&mut self, url: &str) {
        let flow = self.flow("bloud-leave", "Signing out", "invalidation", "none");
        let target = json!({ "mode": "static", "target_static": url });
        let stages = [(LOGOUT, Value::Null), ("authentik_stages_redirect.redirectstage", target)];
        self.stages("bloud-leave", &flow, stages);
    }

    /// The key that Authentik makes at its first start. Were it missing, this entry would fail,
    /// where a search would yield null and tokens would quietly be signed with HS256.
    fn signing_key(&mut self) -> Value {
        let name = json!({ "name": "authentik Self-signed Certificate" });
        self.define("key", Entry::new("authentik_crypto.certificatekeypair", name).once())
    }

    /// The claims of the built-in provider, under the same scopes.
    fn scopes(&mut self) -> Value {
        let groups = groups_claim();
        let names = "'name': user.name or user.username, 'preferred_username': user.username";
        let email = "{'email': user.email, 'email_verified': False} \
            if user.email and not (token and 'bloud_email' in token.scope) else {}";
        let role = "'admin' if ak_is_group_member(user, name='admins') else 'user'";
        let scopes = [
            ("openid", "{}".to_owned()),
            ("profile", format!("{{{names}, {groups}}}")),
            ("email", email.to_owned()),
            // Authentik joins the lists of two scopes, and would name each group twice.
            ("groups", format!("{{}} if token and 'profile' in token.scope else {{{groups}}}")),
            ("offline_access", "{}".to_owned()),
            ("bloud_email", format!("{{'email': {}, 'email_verified': True}}", email_alias())),
            ("bloud_role", format!("{{'bloud_role': {role}}}")),
        ];
        let define = |(scope, claims): (&str, String)| {
            let name = format!("bloud-scope-{scope}");
            let attrs = json!({ "scope_name": scope, "expression": format!("return {claims}") });
            let model = "authentik_providers_oauth2.scopemapping";
            self.define(&name, Entry::new(model, json!({ "name": name })).with(attrs))
        };
        scopes.into_iter().map(define).collect()
    }

    /// Asks for no consent: the owner chose these apps.
    fn authorization_flow(&mut self) -> Value {
        self.flow("bloud-authorize", "Opening the app", "authorization", "require_authenticated")
    }

    fn sign_out_flow(&mut self) -> Value {
        let flow = self.flow("bloud-sign-out", "Signing out", "invalidation", "none");
        self.stages("bloud-sign-out", &flow, [(LOGOUT, Value::Null)]);
        flow
    }

    /// A password alone, as a TV has nowhere to type a code. Only an outpost may run this flow, so
    /// it is no way round a second factor in a browser.
    fn bind_flow(&mut self) -> Value {
        let flow = self.flow("bloud-bind", "Binding", "authentication", "require_outpost");
        let stages = [
            (
                "authentik_stages_identification.identificationstage",
                json!({ "user_fields": ["username"] }),
            ),
            (
                "authentik_stages_password.passwordstage",
                json!({ "backends": ["authentik.core.auth.InbuiltBackend"] }),
            ),
            ("authentik_stages_user_login.userloginstage", Value::Null),
        ];
        self.stages("bloud-bind", &flow, stages);
        flow
    }

    fn flow(&mut self, slug: &str, title: &str, designation: &str, who: &str) -> Value {
        let attrs = json!({
            "name": slug,
            "title": title,
            "designation": designation,
            "authentication": who,
        });
        self.define(slug, Entry::new(FLOW, json!({ "slug": slug })).with(attrs))
    }

    fn stages<const N: usize>(
        &mut self,
        slug: &str,
        flow: &Value,
        all: [(&'static str, Value); N],
    ) {
        for (order, (model, attrs)) in (10..).step_by(10).zip(all) {
            let name = format!("{slug}-{order}");
            let stage = self.define(&name, Entry::new(model, json!({ "name": name })).with(attrs));
            let place = json!({ "target": flow, "stage": stage, "order": order });
            let binding = Entry::new("authentik_flows.flowstagebinding", place);
            self.define(&format!("{name}-binding"), binding);
        }
    }
}
