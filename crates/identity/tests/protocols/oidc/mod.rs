mod authorize;
mod logout;
mod tokens;

use std::{
    collections::BTreeMap,
    fs,
    os::unix::fs::PermissionsExt,
    path::Path,
    sync::{Arc, OnceLock},
};

use base64::{Engine, engine::general_purpose::STANDARD};
use bloud_identity::{
    Application, Protocol, Wiring,
    oidc::{Authorization, Code, Door, Error, Provider},
};
use bloud_store::Store;
use jsonwebtoken::{Algorithm, DecodingKey, Validation, jwk::JwkSet};
use rsa::pkcs1::EncodeRsaPrivateKey;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::Value;
use tempfile::TempDir;
use tokio::sync::watch;
use url::Url;

use crate::directory::{People, wiring};

const HOST: &str = "http://home.test";
const READER: &str = "http://home.test/embed/reader";
const CALLBACK: &str = "http://home.test/embed/reader/callback";
// The pair of RFC 7636, appendix B.
const VERIFIER: &str = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const CHALLENGE: &str = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";

type Pairs<'a> = &'a [(&'a str, &'a str)];

#[derive(Debug, Deserialize)]
struct Tokens {
    #[serde(rename = "access_token")]
    access: String,
    #[serde(rename = "refresh_token")]
    refresh: String,
    #[serde(rename = "id_token")]
    id: String,
}

/// A provider with the clients `reader` and `notes`.
struct Host {
    provider: Provider,
    people: Arc<People>,
    store: Store,
    wiring: watch::Sender<Arc<Wiring>>,
    door: Door,
    folder: TempDir,
}

impl Host {
    /// With a key that all tests share, since making one is slow.
    async fn new() -> Self {
        static KEY: OnceLock<Vec<u8>> = OnceLock::new();
        let key = KEY.get_or_init(|| {
            let key = rsa::PrivateKey::new(&mut getrandom::SysRng, 2048).unwrap();
            key.to_pkcs1_der().unwrap().as_bytes().to_vec()
        });
        let host = Self::without_key().await;
        fs::write(host.folder.path().join("key"), key).unwrap();
        host
    }

    async fn without_key() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::sqlite(&folder.path().join("bloud.db")).await.unwrap();
        let (wiring, feed) = watch::channel(wiring(["reader", "notes"].map(|name| {
            let url = format!("{HOST}/embed/{name}");
            let secret = format!("{name} s+cret").into();
            let protocol =
                Protocol::Oidc { secret, redirect_uris: vec![format!("{url}/callback")] };
            Application::new(name, url, protocol)
        })));
        let people = People::new();
        let provider =
            Provider::new(store.clone(), people.clone(), feed, folder.path().join("key"));
        Self { provider, people, store, wiring, door: Door::front(HOST), folder }
    }

    /// The agent after a restart.
    fn restarted(&self, key: &Path) -> Provider {
        Provider::new(self.store.clone(), self.people.clone(), self.wiring.subscribe(), key.into())
    }

    /// Sends a good request of the reader's, but for `changes`.
    async fn authorize(&self, who: &str, changes: Pairs<'_>) -> Result<Authorization, Code> {
        let good = [
            ("client_id", "reader"),
            ("redirect_uri", CALLBACK),
            ("response_type", "code"),
            ("scope", "openid profile email"),
            ("state", "a&b c"),
            ("nonce", "once"),
            ("code_challenge", CHALLENGE),
            ("code_challenge_method", "S256"),
        ];
        let session = self.people.get(who);
        self.provider.authorize(&encode(&good, changes), session.as_ref()).await.map_err(code)
    }

    /// A code for Ada.
    async fn code(&self, changes: Pairs<'_>) -> String {
        answer(self.authorize("ada", changes).await.unwrap()).remove("code").unwrap()
    }

    async fn post(&self, header: Option<&str>, form: &str) -> Result<Tokens, Code> {
        self.provider.exchange(&self.door, header, form).await.map(read).map_err(code)
    }

    async fn redeem(&self, code: &str, changes: Pairs<'_>) -> Result<Tokens, Code> {
        self.post(Some(&basic("reader")), &redemption(code, changes)).await
    }

    async fn refresh(&self, token: &str) -> Result<Tokens, Code> {
        let form = encode(&[("grant_type", "refresh_token"), ("refresh_token", token)], &[]);
        self.post(Some(&basic("reader")), &form).await
    }

    async fn sign_in(&self) -> Tokens {
        self.redeem(&self.code(&[]).await, &[]).await.unwrap()
    }

    async fn userinfo(&self, token: &str) -> Result<Value, Code> {
        let header = format!("Bearer {token}");
        self.provider.userinfo(&self.door, Some(&header), "").await.map(read).map_err(code)
    }

    async fn claims(&self, id_token: &str) -> Value {
        let keys: JwkSet = read(self.provider.keys().await.unwrap());
        let id = jsonwebtoken::decode_header(id_token).unwrap().kid.unwrap();
        let key = DecodingKey::from_jwk(keys.find(&id).unwrap()).unwrap();
        let mut rules = Validation::new(Algorithm::RS256);
        rules.set_audience(&["reader"]);
        jsonwebtoken::decode(id_token, &key, &rules).unwrap().claims
    }

    async fn assert_dead(&self, tokens: &Tokens) {
        assert_eq!(self.userinfo(&tokens.access).await, Err(Code::InvalidToken));
        assert_eq!(self.refresh(&tokens.refresh).await.unwrap_err(), Code::InvalidGrant);
    }
}

fn encode(good: Pairs, changes: Pairs) -> String {
    let pairs: BTreeMap<_, _> = good.iter().chain(changes).copied().collect();
    serde_urlencoded::to_string(pairs).unwrap()
}

fn redemption(code: &str, changes: Pairs) -> String {
    let good = [
        ("grant_type", "authorization_code"),
        ("code", code),
        ("redirect_uri", CALLBACK),
        ("code_verifier", VERIFIER),
    ];
    encode(&good, changes)
}

fn basic(client: &str) -> String {
    format!("Basic {}", STANDARD.encode(format!("{client}:{client}+s%2Bcret")))
}

fn read<T: DeserializeOwned>(document: impl Serialize) -> T {
    serde_json::from_value(serde_json::to_value(document).unwrap()).unwrap()
}

fn code(error: Error) -> Code {
    match error {
        Error::Refused(refusal) => refusal.code,
        Error::Failed(error) => panic!("{error:#}"),
    }
}

/// What the reader's callback is told, besides its state.
fn answer(authorization: Authorization) -> BTreeMap<String, String> {
    let Authorization::Redirect(url) = authorization else { panic!("not sent back to the app") };
    assert!(url.starts_with(&format!("{CALLBACK}?")), "{url}");
    let mut pairs: BTreeMap<_, _> = Url::parse(&url).unwrap().query_pairs().into_owned().collect();
    assert_eq!(pairs.remove("state").unwrap(), "a&b c");
    pairs
}

#[tokio::test]
async fn the_key_is_made_on_first_use_and_kept_private() {
    let host = Host::without_key().await;
    let file = host.folder.path().join("key");
    assert!(!file.exists());
    let keys: Value = read(host.provider.keys().await.unwrap());
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    let mut fields: Vec<_> = keys["keys"][0].as_object().unwrap().keys().collect();
    fields.sort();
    assert_eq!(fields, ["alg", "e", "kid", "kty", "n", "use"]);
    assert_eq!(read::<Value>(host.restarted(&file).keys().await.unwrap()), keys);
}

#[tokio::test]
async fn a_damaged_key_is_reported_and_not_replaced() {
    let host = Host::without_key().await;
    let file = host.folder.path().join("key");
    fs::write(&file, "damaged").unwrap();
    let error = host.provider.keys().await.err().unwrap().to_string();
    assert_eq!(error, format!("cannot use the signing key {}", file.display()));
    assert_eq!(fs::read(&file).unwrap(), b"damaged");
}
