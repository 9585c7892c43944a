//! Resources over HTTP, and links that come and go.

use std::sync::Mutex;

use anyhow::ensure;
use bloud_configurator::{AppState, Binding, Configurator, Result, Value, async_trait, json};
use bloud_fakes::{Contract, Fake, Program, Request, Response};

use crate::Rig;

const PEERS: &str = "
  api: {headers: {X-Key: '{{secrets.key}}'}}
  resources:
    - for: peers
      list: /peers
      key: name
      body: {name: '{{integrations.peers.name}}', key: '{{integrations.peers.apiKey}}'}
      onCreate: {enabled: true}";

/// An API that masks keys, and that quotes them in its errors.
#[derive(Default)]
struct Api {
    peers: Vec<Value>,
    settings: Value,
    unreachable: Option<&'static str>,
    last_id: u64,
}

impl Program for Api {
    fn contract(&self) -> Option<Contract> {
        None
    }

    fn answer(&mut self, request: &Request) -> Response {
        let mut body = request.json();
        let key = request.header("x-key").or(request.parameter("key"));
        let place =
            |id: &str| self.peers.iter().position(|peer| peer["id"].as_u64() == id.parse().ok());
        match request.route() {
            _ if !key.is_some_and(|key| key.starts_with("hush-app-key")) => {
                return Response::status(401);
            }
            _ if self.unreachable.is_some_and(|name| body["name"] == name) => {
                let message = format!("no answer to\n{}", body["key"].as_str().unwrap());
                return Response::json(json!({ "message": message })).with_status(400);
            }
            ("GET", ["peers"]) => {
                let mut peers = self.peers.clone();
                for peer in &mut peers {
                    peer["key"] = json!("***");
                }
                return Response::json(peers);
            }
            ("POST", ["peers"]) => {
                self.last_id += 1;
                body["id"] = json!(self.last_id);
                self.peers.push(body);
            }
            ("PUT", ["peers", id]) if let Some(index) = place(id) => self.peers[index] = body,
            ("DELETE", ["peers", id]) if let Some(index) = place(id) => {
                self.peers.remove(index);
            }
            ("GET", ["settings"]) => return Response::json(self.settings.clone()),
            ("PATCH", ["settings"]) => self.settings = body,
            _ => return Response::status(404),
        }
        Response::status(204)
    }
}

fn start(configure: &str) -> (Rig, Fake<Api>) {
    let (mut rig, api) = (Rig::new(configure), Fake::start(Api::default()));
    rig.port = Some(api.port());
    (rig, api)
}

/// The links that failed, each as `provider: reason`.
async fn run(rig: &Rig, configurator: Option<&dyn Configurator>) -> Vec<String> {
    let failures = rig.setup(configurator).configure_dynamic().await.unwrap();
    failures.iter().map(|one| format!("{}: {}", one.link.provider, one.reason)).collect()
}

/// The writes of a run in which no link fails. A second run has to send none.
async fn writes(rig: &Rig, api: &Fake<Api>) -> Vec<String> {
    api.take_writes();
    assert_eq!(run(rig, None).await, [""; 0]);
    let writes = api.take_writes();
    assert_eq!(run(rig, None).await, [""; 0]);
    assert_eq!(api.take_writes(), [""; 0]);
    writes
}

fn names(api: &Fake<Api>) -> Value {
    api.program().peers.iter().map(|peer| peer["name"].clone()).collect()
}

#[tokio::test]
async fn a_link_is_added_repaired_and_removed_beside_what_is_the_owners() {
    let (mut rig, api) = start(PEERS);
    let own = json!({"id": 99, "name": "mine", "key": "own"});
    api.program().peers.push(own.clone());
    assert_eq!(writes(&rig, &api).await, [""; 0]);

    rig.bind("one two");
    assert_eq!(writes(&rig, &api).await, ["POST /peers"; 2]);
    api.program().peers[1]["enabled"] = json!(false);
    assert_eq!(writes(&rig, &api).await, [""; 0]);

    rig.era = 1;
    assert_eq!(writes(&rig, &api).await, ["PUT /peers/1", "PUT /peers/2"]);
    rig.bind("one");
    assert_eq!(writes(&rig, &api).await, ["DELETE /peers/2"]);
    let repaired = json!({"id": 1, "name": "one", "key": "hush-one-key-1", "enabled": false});
    assert_eq!(api.program().peers, [own, repaired]);

    // Once a provider is forgotten, its name is free for the owner.
    api.program().peers.push(json!({"id": 98, "name": "two"}));
    assert_eq!(writes(&rig, &api).await, [""; 0]);
}

#[tokio::test]
async fn a_link_fails_alone_with_the_apps_reason_and_no_secret() {
    let (mut rig, api) = start(PEERS);
    rig.bind("one two");
    api.program().unreachable = Some("one");
    let reason =
        format!("POST {} answered 400 Bad Request: no answer to [secret]", api.url("/peers"));
    assert_eq!(run(&rig, None).await, [format!("one: {reason}")]);
    assert_eq!(names(&api), json!(["two"]));

    api.program().unreachable = None;
    assert_eq!(writes(&rig, &api).await, ["POST /peers"]);

    rig.bind("");
    api.fail_once("DELETE /peers/2", 500);
    assert_eq!(run(&rig, None).await.len(), 1);
    assert_eq!(names(&api), json!(["one"]));
    assert_eq!(writes(&rig, &api).await, ["DELETE /peers/2"]);
}

#[tokio::test]
async fn wherever_a_run_is_cut_short_the_next_leaves_what_is_wanted() {
    for (then, expected) in [("", json!([])), ("one", json!(["one"]))] {
        for messages in 0.. {
            let (mut rig, api) = start(PEERS);
            rig.bind("one two");
            api.cut_after(messages);
            run(&rig, None).await;
            let was_cut = api.reconnect();
            rig.bind(then);
            writes(&rig, &api).await;
            assert_eq!(names(&api), expected, "after {messages} messages");
            if !was_cut {
                break;
            }
        }
    }
}

#[tokio::test]
async fn a_link_can_be_fields_of_an_object_that_stays() {
    let (mut rig, api) = start(
        "
  api: {query: {key: '{{secrets.key}}'}}
  resources:
    - {at: /settings, update: PATCH, body: {url: '{{embedUrl}}'}}
    - for: peers
      at: /settings?of={{integrations.peers.name}}
      update: PATCH
      body: {peer: '{{integrations.peers.url}}'}
      onLeave: {peer: ''}",
    );
    api.program().settings = json!({"theme": "dark"});
    let settings =
        |peer| json!({"theme": "dark", "url": "http://localhost:8080/embed/app", "peer": peer});
    for (providers, peer) in [("one", "http://one:8000/embed/one"), ("", "")] {
        rig.bind(providers);
        writes(&rig, &api).await;
        assert_eq!(api.program().settings, settings(peer));
    }

    api.fail_once("GET /settings", 500);
    assert!(rig.setup(None).configure_dynamic().await.is_err(), "it is no link");
}

/// Notes its calls, and cannot link to `one`.
#[derive(Default)]
struct Coded(Mutex<Vec<String>>);

#[async_trait]
impl Configurator for Coded {
    async fn link(&self, _: &AppState, integration: &str, binding: &Binding) -> Result<()> {
        self.0.lock().unwrap().push(format!("link {integration} {}", binding.provider));
        ensure!(binding.provider != "one", "hush-one-key-0 was refused");
        Ok(())
    }

    async fn unlink(&self, _: &AppState, integration: &str, provider: &str) -> Result<()> {
        self.0.lock().unwrap().push(format!("unlink {integration} {provider}"));
        Ok(())
    }
}

#[tokio::test]
async fn a_configurator_is_asked_about_each_link_and_once_about_each_that_left() {
    let (mut rig, coded) = (Rig::new(" {}"), Coded::default());
    rig.bind("one two");
    assert_eq!(run(&rig, Some(&coded)).await, ["one: [secret] was refused"]);
    rig.bind("two");
    for _ in 0..2 {
        assert_eq!(run(&rig, Some(&coded)).await, [""; 0]);
    }
    let calls = coded.0.lock().unwrap().join(", ").replace(" peers", "");
    assert_eq!(calls, "link one, link two, unlink one, link two, link two");
}
