//! How apps are wired to the built-in provider, and re-wired to another.

use bloud_catalog::{
    Catalog, Wanted,
    system::{App, SignIn, System},
};

use crate::{applied, catalog, host_with, install, names, refusal, remove};

const PROVIDER: &str = "port: 9000\nsecrets: {token: {}}\n\
    provides: {contract: sso, apiKey: token, issuerPath: /o/}";

const OIDC: &str = "port: 81
sso:
  strategy: native-oidc
  callbackPath: /back
  userCreation: true
  env: {clientId: ID, clientSecret: SECRET, discoveryUrl: ISSUER, redirectUrl: BACK, provider: KIND,
        providerName: LABEL, userCreation: CREATE}";

const LDAP: &str = "port: 82
sso: {strategy: ldap, env: {ldapUrl: URL, baseDn: BASE, bindDn: BIND, bindPassword: PASSWORD}}";

fn apps() -> Catalog {
    catalog(&[
        ("reader", OIDC.to_owned()),
        ("films", LDAP.to_owned()),
        ("plain", "port: 83".to_owned()),
        ("tokens", "port: 84\nsso: {strategy: forward-auth, apiPaths: [/api/]}".to_owned()),
        ("open", "port: 85\nsso: {strategy: none}".to_owned()),
        ("portless", String::new()),
        ("on-host", format!("network: host\n{OIDC}")),
        ("ldap-on-host", format!("network: host\n{LDAP}")),
        ("idp", PROVIDER.to_owned()),
        ("other-idp", PROVIDER.to_owned()),
    ])
}

fn app(wanted: &Wanted, name: &str) -> App {
    System::resolve(wanted).unwrap().apps.remove(name).unwrap()
}

fn environment(app: &App) -> Vec<String> {
    let all = app.containers[0].environment.iter();
    all.map(|(name, value)| format!("{name}={}", value.expand(|name| format!("<{name}>"))))
        .collect()
}

#[test]
fn an_app_that_says_nothing_is_guarded() {
    let host = host_with(&apps(), "plain tokens open portless");
    let api_paths = vec!["/embed/tokens/api".to_owned()];
    assert_eq!(app(&host, "plain").sign_in, SignIn::ForwardAuth { api_paths: Vec::new() });
    assert_eq!(app(&host, "tokens").sign_in, SignIn::ForwardAuth { api_paths });
    assert_eq!(app(&host, "open").sign_in, SignIn::Open);
    assert_eq!(app(&host, "portless").sign_in, SignIn::Open);
}

#[test]
fn every_env_mapping_is_filled() {
    let host = host_with(&apps(), "reader films");
    assert_eq!(
        environment(&app(&host, "reader")),
        [
            "BACK=http://localhost:8080/embed/reader/back",
            "CREATE=true",
            "ID=reader",
            "ISSUER=http://signin/oidc",
            "KIND=oidc",
            "LABEL=Bloud",
            "SECRET=<reader/sso.secret>",
        ]
    );
    assert_eq!(
        environment(&app(&host, "films")),
        [
            "BASE=dc=films,dc=bloud",
            "BIND=cn=bloud-films,ou=users,dc=films,dc=bloud",
            "PASSWORD=<films/sso.secret>",
            "URL=ldap://signin:389",
        ]
    );
}

#[test]
fn only_apps_that_talk_to_the_provider_get_a_relay_and_it_is_theirs_alone() {
    let host = host_with(&apps(), "reader films plain on-host");
    for name in ["reader", "films"] {
        let relay = app(&host, name).containers.remove(1);
        let networks: Vec<_> = relay.networks.iter().map(|one| one.network.clone()).collect();
        assert_eq!((networks, relay.ports), (vec![format!("bloud-{name}")], Vec::new()));
        assert!(relay.mounts[0].source.ends_with(&format!("/channels/{name}")));
    }
    assert_eq!(app(&host, "plain").containers.len(), 1);
    let on_host = app(&host, "on-host");
    let relay = &on_host.containers[1];
    assert!(
        relay.networks.is_empty()
            && relay.command[0].plain().unwrap().contains(":17001,bind=127.0.0.1,")
    );
    assert!(environment(&on_host).contains(&"ISSUER=http://127.0.0.1:17001/oidc".to_owned()));
    assert!(refusal(&install(&apps(), &host, "ldap-on-host")).contains("private network"));
}

#[test]
fn another_provider_rewires_every_app_and_its_removal_wires_them_back() {
    let (apps, guarded) = (apps(), names("films plain reader"));
    let before = host_with(&apps, "reader films plain open");
    let plan = install(&apps, &before, "idp");
    assert_eq!(plan.reconfigure, guarded);

    let during = applied(&plan);
    let reader = app(&during, "reader");
    assert!(environment(&reader).contains(&"ISSUER=http://signin/embed/idp/o/reader/".to_owned()));
    let binding = &reader.bindings[0];
    assert_eq!((&binding.api_key, &binding.link, binding.hard), (&None, &None, false));

    let plan = remove(&apps, &during, "idp");
    assert_eq!((&plan.reconfigure, applied(&plan)), (&guarded, before));
}

#[test]
fn a_host_has_one_provider() {
    let host = host_with(&apps(), "idp");
    assert!(refusal(&install(&apps(), &host, "other-idp")).contains("both provide sign-in"));
}

#[test]
fn no_app_can_have_the_client_id_of_bloud_itself() {
    assert!(catalog(&[("bloud", OIDC)]).explain_absence("bloud").contains("Bloud itself"));
}
