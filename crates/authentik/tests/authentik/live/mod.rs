//! One walk through everything, against a running Authentik. `docs/authentik.md` says how to run it.
//!
//! The outposts are played by this test, with the calls that their source makes.

mod browser;

use std::{collections::BTreeMap, env, path::PathBuf};

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use bloud_authentik::Authentik;
use bloud_configurator::write_atomically;
use bloud_identity::{Credential, Person, Upstream};
use bloud_nixgen::blueprint_removal;
use http::Method;
use jiff::Timestamp;
use serde_json::{Value, json};

use self::browser::Browser;
use crate::{
    APPS, HOST_URL, PUBLIC_URL, adapter, blueprints, configure, local_url, query_of,
    relay::request, someone, variable_or_skip, with,
};

const PASSWORD: &str = "a pencil;123456";

struct Live {
    port: u16,
    token: String,
    folder: PathBuf,
    authentik: Authentik,
}

#[tokio::test]
async fn against_a_running_server() {
    let what = "the test against a running Authentik";
    let Some(port) = variable_or_skip("BLOUD_TEST_AUTHENTIK", what) else { return };
    let (port, token) = (port.parse().unwrap(), env::var("BLOUD_TEST_AUTHENTIK_TOKEN").unwrap());
    let folder = env::var("BLOUD_TEST_AUTHENTIK_BLUEPRINTS").unwrap().into();
    let live = Live { authentik: adapter(port, &token), port, token, folder };
    live.apply(&blueprints(&APPS)).await;

    let run = Timestamp::now().as_second();
    let [ada, bob, cy] = ["ada", "bob", "cy"].map(|name| format!("{name}{run}"));
    let password = || Credential::Password(PASSWORD.into());
    let mut people = [
        with(someone(&ada, &["admins"], &["feeds", "films"]), password()),
        with(someone(&bob, &[], &["torrents"]), password()),
        with(
            someone(&cy, &[], &[]),
            Credential::Hash("$argon2id$v=19$m=8,t=1,p=1$c2FsdHNhbHQ$aGFzaA".into()),
        ),
    ];
    people[0].person.email = Some(format!("{ada}@example.org"));
    crate::put(&live.authentik, &people).await.unwrap();

    let mut browser = live.browser(&ada);
    live.signs_in_to_bloud(&mut browser, &people[0].person).await;
    live.signs_in_to_an_app(&mut browser, &people[0].person).await;
    assert_eq!(live.open_feeds(&mut live.browser(&bob)).await, None);
    live.serves_the_proxy_outpost(&mut live.browser(&bob)).await;
    live.serves_the_ldap_outpost(&ada, &bob).await;
    live.keeps_the_subject_of_its_own_users(&format!("Dee{run}")).await;

    live.authentik.deactivate(&people[0].person.subject).await.unwrap();
    assert_eq!(live.authentik.is_active(&people[0].person.subject).await.unwrap(), Some(false));
    assert_eq!(live.open_feeds(&mut browser).await, None);
    live.removes_apps().await;
}

impl Live {
    async fn apply(&self, files: &BTreeMap<String, String>) {
        for (name, text) in files {
            write_atomically(&self.folder.join(name), text.as_bytes(), 0o644).unwrap();
        }
        configure(self.port, &self.token, files).await;
    }

    fn browser(&self, username: &str) -> Browser {
        Browser::new(self.port, username, PASSWORD)
    }

    async fn call(&self, token: &str, path: &str, body: Option<Value>) -> Value {
        let url = format!("{}/api/v3/{path}", local_url(self.port));
        let client = bloud_configurator::client().unwrap();
        let request = body.map_or(client.get(&url), |body| client.post(&url).json(&body));
        let response = request.bearer_auth(token).send().await.unwrap().error_for_status().unwrap();
        response.json().await.unwrap_or_default()
    }

    async fn list(&self, token: &str, path: &str) -> Vec<Value> {
        self.call(token, path, None).await["results"].as_array().unwrap().clone()
    }

    async fn sign_in(&self, browser: &mut Browser, afresh: bool) -> Person {
        let (url, kept) = self.authentik.begin_sign_in(afresh).await.unwrap();
        let back = browser.visit(&url).await.unwrap();
        let query = back.strip_prefix(&format!("{HOST_URL}/auth/callback?")).unwrap();
        let person = self.authentik.finish_sign_in(&kept, query).await.unwrap();
        assert!(self.authentik.finish_sign_in(&kept, query).await.is_err(), "a code worked twice");
        person
    }

    async fn signs_in_to_bloud(&self, browser: &mut Browser, person: &Person) {
        for (afresh, prompts) in [(false, 1), (false, 1), (true, 2)] {
            assert_eq!(&self.sign_in(browser, afresh).await, person);
            assert_eq!(browser.prompts, prompts);
        }
        assert_eq!(
            browser.visit(&self.authentik.sign_out_url()).await.unwrap(),
            format!("{HOST_URL}/")
        );
        self.sign_in(browser, false).await;
        assert_eq!(browser.prompts, 3);
    }

    async fn relay(&self, method: &str, path: &str, form: &str) -> Value {
        let client = "feeds:SECRET-feeds-sso.secret";
        let response = self
            .authentik
            .relay("feeds", "http://signin", request(method, path, client, form))
            .await;
        serde_json::from_slice(response.unwrap().body()).unwrap()
    }

    /// The code that `feeds` is sent.
    async fn open_feeds(&self, browser: &mut Browser) -> Option<String> {
        let discovery = self.relay("GET", "feeds/.well-known/openid-configuration", "").await;
        let url = format!(
            "{}?client_id=feeds&response_type=code&redirect_uri={HOST_URL}/embed/feeds/back\
             &scope=openid+profile+email+groups+offline_access",
            discovery["authorization_endpoint"].as_str().unwrap()
        );
        Some(query_of(&browser.visit(&url).await?)["code"].clone())
    }

    async fn signs_in_to_an_app(&self, browser: &mut Browser, person: &Person) {
        let code = self.open_feeds(browser).await.unwrap();
        let back = format!("redirect_uri={HOST_URL}/embed/feeds/back");
        let form = format!("grant_type=authorization_code&code={code}&{back}");
        let first = self.relay("POST", "token/", &form).await;
        let refresh = first["refresh_token"].as_str().unwrap_or_else(|| panic!("{first}"));
        let form = format!("grant_type=refresh_token&refresh_token={refresh}");
        let second = self.relay("POST", "token/", &form).await;

        let keys = self.relay("GET", "feeds/jwks/", "").await;
        for tokens in [&first, &second] {
            let [header, claims] = [0, 1].map(|index| part(&tokens["id_token"], index));
            assert_eq!(
                [&header["alg"], &header["kid"]],
                [&json!("RS256"), &keys["keys"][0]["kid"]]
            );
            assert_eq!(claims["iss"], "http://signin/embed/authentik/application/o/feeds/");
            assert_eq!(claims["sub"], person.subject);
            assert_eq!(claims["groups"], json!(person.groups));
        }

        let mut asking = request("GET", "userinfo/", "", "");
        let bearer = format!("Bearer {}", second["access_token"].as_str().unwrap());
        asking.headers_mut().insert("authorization", bearer.parse().unwrap());
        let info = self.authentik.relay("feeds", "http://signin", asking).await.unwrap();
        let info: Value = serde_json::from_slice(info.body()).unwrap();
        assert_eq!([&info["sub"], &info["email"]], [&json!(person.subject), &json!(person.email)]);

        let token = format!("token={}", second["refresh_token"].as_str().unwrap());
        assert_eq!(self.relay("POST", "introspect/", &token).await["active"], true);
        self.relay("POST", "revoke/", &token).await;
        assert_eq!(self.relay("POST", "introspect/", &token).await["active"], false);
    }

    async fn serves_the_proxy_outpost(&self, browser: &mut Browser) {
        let token = "SECRET-authentik-proxyToken";
        assert_eq!(self.list(token, "outposts/instances/").await[0]["name"], "bloud_proxy");
        let [gate] = &self.list(token, "outposts/proxy/").await[..] else { panic!("not one gate") };
        assert_eq!(gate["external_host"], HOST_URL);
        let back =
            format!("{HOST_URL}/outpost.goauthentik.io/callback?X-authentik-auth-callback=true");
        let client = gate["client_id"].as_str().unwrap();
        let query = [("client_id", client), ("response_type", "code"), ("redirect_uri", &back)];
        let url =
            url::Url::parse_with_params(&format!("{PUBLIC_URL}/application/o/authorize/"), query);
        let arrived = browser.visit(url.unwrap().as_str()).await.unwrap();
        assert!(arrived.starts_with(&format!("{back}&code=")), "{arrived}");
    }

    async fn serves_the_ldap_outpost(&self, allowed: &str, other: &str) {
        let token = "SECRET-authentik-ldapToken";
        let directories = self.list(token, "outposts/ldap/").await;
        let films = directories.iter().find(|one| one["base_dn"] == "dc=films,dc=bloud").unwrap();
        let flow =
            format!("{PUBLIC_URL}/if/flow/{}/?next=/", films["bind_flow_slug"].as_str().unwrap());
        assert_eq!(self.browser(allowed).visit(&flow).await, None, "a browser ran the bind flow");

        let check = format!(
            "{PUBLIC_URL}/api/v3/outposts/ldap/{}/check_access/?app_slug=films",
            films["pk"]
        );
        for (username, password, expected) in [
            ("bloud-films", "SECRET-films-sso.secret", [true, true]),
            (allowed, PASSWORD, [true, false]),
            (other, PASSWORD, [false, false]),
        ] {
            let mut outpost = Browser::new(self.port, username, password);
            outpost.headers.insert("x-authentik-outpost-token", token.parse().unwrap());
            outpost.headers.insert("x-authentik-remote-ip", "127.0.0.1".parse().unwrap());
            assert!(outpost.visit(&flow).await.is_some(), "{username} cannot bind");
            let answer = outpost.get(&check).await;
            let got = [&answer["access"]["passing"], &answer["has_search_permission"]];
            assert_eq!(got, expected, "{username}: {answer}");
        }
    }

    async fn keeps_the_subject_of_its_own_users(&self, username: &str) {
        let new = json!({ "username": username, "name": "" });
        let pk = self.call(&self.token, "core/users/", Some(new)).await["pk"].clone();
        let password = Some(json!({ "password": PASSWORD }));
        self.call(&self.token, &format!("core/users/{pk}/set_password/"), password).await;

        let mut browser = self.browser(username);
        let mut dee = someone("", &[], &["feeds"]);
        dee.person = self.sign_in(&mut browser, false).await;
        crate::put(&self.authentik, &[dee.clone()]).await.unwrap();
        self.signs_in_to_an_app(&mut browser, &dee.person).await;

        let own = format!("{PUBLIC_URL}/api/v3/core/users/{pk}/").parse().unwrap();
        let change = Some(json!({ "attributes": { "upn": "another" } }));
        assert!(browser.send(Method::PATCH, &own, change).await.status().is_client_error());
        assert_eq!(self.sign_in(&mut browser, false).await.subject, dee.person.subject);
    }

    async fn removes_apps(&self) {
        let mut files = blueprints(&[]);
        for name in APPS.map(|(app, _)| format!("{app}.yaml")) {
            files.insert(name.clone(), blueprint_removal(&name).unwrap());
        }
        self.apply(&files).await;
        for kind in
            ["core/applications", "providers/all", "core/groups", "core/users", "rbac/roles"]
        {
            for (app, _) in APPS {
                let left = self.list(&self.token, &format!("{kind}/?search={app}")).await;
                assert!(left.is_empty(), "{kind}: {left:?}");
            }
        }
        assert_eq!(self.list("SECRET-authentik-ldapToken", "outposts/ldap/").await.len(), 1);
    }
}

/// The header or the claims of a JWT.
fn part(token: &Value, index: usize) -> Value {
    let encoded = token.as_str().unwrap().split('.').nth(index).unwrap();
    serde_json::from_slice(&URL_SAFE_NO_PAD.decode(encoded).unwrap()).unwrap()
}
