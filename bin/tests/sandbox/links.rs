//! Declared links between running apps.

use serde_json::{Value, json};

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    fixture::{answers, define, starts},
    machine::{self, DATA, assert_undisturbed, invocations, sh},
};

/// An app with an API key and an optional link to each of `providers`.
fn linker(name: &str, providers: &[&str]) {
    let compatible: Vec<_> = providers.iter().map(|app| json!({ "app": app })).collect();
    let body = json!({"url": "{{integrations.peers.url}}", "key": "{{integrations.peers.apiKey}}"});
    let link = json!({ "for": "peers", "at": "/links/{{integrations.peers.name}}", "body": body });
    let changes = json!({
        "secrets": { "key": {} },
        "provides": { "apiKey": "key" },
        "integrations": { "peers": { "multi": true, "compatible": compatible } },
        "configure": { "resources": [link] },
    });
    define(name, changes);
}

fn links(app: &str) -> String {
    sh(&format!("echo $(ls {DATA}/{app}/links)"))
}

/// The state and the reason of the edge from `hub` to a provider.
fn edge_to(provider: &str) -> (Value, Value) {
    let socket = format!("{DATA}/_agent/agent.sock");
    let graph = sh(&format!("curl -sSf --unix-socket {socket} http://bloud/api/system/graph"));
    let graph: Value = serde_json::from_str(&graph).unwrap();
    let mut edges = graph["edges"].as_array().unwrap().iter();
    let edge =
        edges.find(|edge| edge["consumer"] == "hub" && edge["provider"] == provider).unwrap();
    (edge["state"].clone(), edge["reason"].clone())
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_link_fails_alone_is_retried_repaired_and_removed() {
    machine::reset();
    // `east` and `hub` wait for each other, so one of them starts before it can be linked.
    linker("hub", &["east", "west"]);
    linker("east", &["hub"]);
    define("west", json!({ "secrets": { "key": {} }, "provides": { "apiKey": "key" } }));
    sh(&format!("mkdir -p {DATA}/hub; touch {DATA}/hub/refuse-west"));

    let told = install("hub east west") + &bloud("status");
    assert_mentions(&told, &["from hub to west failed", "cannot reach west", "bloud retry hub"]);
    assert!(answers("hub"));
    assert_eq!((links("hub"), links("east")), ("east".to_owned(), "hub".to_owned()));
    assert_eq!(edge_to("east"), (json!("working"), json!(null)));
    let (state, reason) = edge_to("west");
    assert_eq!(state, "failed");
    assert_mentions(reason.as_str().unwrap(), &["400 Bad Request: cannot reach west"]);

    let before = invocations();
    let told = told + &failure("retry hub") + &sh("journalctl --user --output=cat");
    let key_file = format!("{DATA}/_agent/secrets/west/key");
    assert!(!told.contains(&sh(&format!("cat {key_file}"))));
    sh(&format!("rm {DATA}/hub/refuse-west"));
    bloud("retry hub");
    assert_eq!(edge_to("west").0, "working");
    assert_eq!(agent::status("hub")["failedLinks"], json!([]));

    // The next run of any kind brings a new key to the consumer, and writes nothing else.
    sh(&format!("printf 0123456789abcdef >{key_file}; rm {DATA}/hub/writes"));
    for _ in 0..2 {
        bloud("start east");
    }
    assert_mentions(&sh(&format!("cat {DATA}/hub/links/west")), &["0123456789abcdef"]);
    assert_eq!(sh(&format!("cat {DATA}/hub/writes")), "PUT west");
    assert_undisturbed(&before);

    bloud("stop hub");
    bloud("uninstall west --yes");
    assert_eq!(links("hub"), "east west");
    bloud("start hub");
    assert_eq!((links("hub"), starts("hub")), ("east".to_owned(), 2));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn qbittorrent_lets_in_what_radarr_sends_and_files_it_by_category() {
    machine::reset();
    let changes = json!({
        "environment": { "API": "{{integrations.downloads.url}}/api/v2" },
        "integrations": { "downloads": { "compatible": [{ "app": "qbittorrent" }] } },
    });
    define("grabber", changes);
    install("grabber qbittorrent");
    // Radarr sends this header when it has no login, and neither a cookie nor an origin.
    let call = |rest: &str| {
        let script = format!("wget -qO- --header 'Authorization: Basic Og==' {rest}");
        machine::run(&["podman", "exec", "grabber", "sh", "-c", &script])
    };
    let read = |path: &str| serde_json::from_str::<Value>(&call(&format!("$API/{path}"))).unwrap();

    assert!(call("$API/app/webapiVersion").starts_with("2."));
    // Radarr refuses a client that removes torrents by itself.
    assert_eq!(read("app/preferences")["max_ratio_act"], 0);
    call("--post-data category=grabber $API/torrents/createCategory");
    assert!(read("torrents/categories")["grabber"].is_object());

    // One file of one byte. Stopped and private, it is announced to nobody.
    let torrent = "d4:infod6:lengthi1e4:name4:film12:piece lengthi16384e6:pieces20:aaaaaaaaaaaaaaaaaaaa7:privatei1eee";
    machine::write(&format!("{DATA}/_shared/media/film.torrent"), torrent);
    call(
        "--post-data 'urls=file:///data/film.torrent&category=grabber&stopped=true' $API/torrents/add",
    );
    let listed = || read("torrents/info?category=grabber")[0].clone();
    machine::eventually("the torrent is listed", || listed().is_object());
    assert_eq!(listed()["save_path"], "/data/downloads/grabber");

    call("--post-data 'hashes=all&deleteFiles=true' $API/torrents/delete");
    call("--post-data categories=grabber $API/torrents/removeCategories");
    sh(&format!("rm {DATA}/_shared/media/film.torrent"));
}
