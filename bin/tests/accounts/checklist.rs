//! The life of a host's accounts, over HTTP and from the shell.

use std::fs;

use futures_util::future::join_all;
use serde_json::json;

use crate::{Agent, PASSWORD, expect, login, run};

#[tokio::test]
async fn from_a_fresh_host_to_signing_out() {
    let folder = tempfile::tempdir().unwrap();
    let agent = Agent::start(folder.path()).await;
    let status = expect(200, agent.call("GET /api/setup/status", "")).await;
    assert_eq!(status, json!({ "setupRequired": true }));
    assert_eq!(expect(401, agent.call("GET /api/apps", "")).await["error"]["code"], "unauthorized");
    let admin = agent.set_up().await;

    drop(agent);
    let agent = Agent::start(folder.path()).await;
    assert_eq!(expect(200, agent.call("GET /api/setup/status", "")).await["setupRequired"], false);
    assert_ne!(expect(200, agent.call("GET /api/apps", &admin)).await["apps"], json!([]));

    let add = |body| agent.call("POST /api/users", &admin).json(&body);
    let bob = expect(200, add(login("Bob"))).await;
    assert_eq!((&bob["id"], &bob["username"]), (&json!(2), &json!("bob")));
    assert!(bob["created_at"].as_str().unwrap().parse::<jiff::Timestamp>().is_ok());
    let short = json!({ "username": "eve", "password": "1234567" });
    for refused in [login("BOB"), login("no"), login("a b c"), short, json!({})] {
        expect(400, add(refused)).await;
    }
    assert_eq!(expect(200, agent.call("GET /api/users", &admin)).await["users"][1], bob);
    let member = agent.sign_in("bob").await;
    let me = expect(200, agent.call("GET /api/auth/me", &member)).await;
    assert!(bob.as_object().unwrap().iter().all(|(key, value)| me[key] == *value), "{me}");
    assert_eq!(expect(200, agent.call("GET /api/apps?all=true", &member)).await["apps"], json!([]));

    expect(403, agent.call("DELETE /api/users/1", &admin)).await;
    expect(204, agent.call("DELETE /api/users/2", &admin)).await;
    expect(404, agent.call("DELETE /api/users/2", &admin)).await;
    expect(401, agent.call("GET /api/auth/me", &member)).await;
    expect(401, agent.call("POST /auth/login", "").json(&login("bob"))).await;

    expect(303, agent.call("POST /auth/logout", &admin)).await;
    expect(401, agent.call("GET /api/auth/me", &admin)).await;
}

#[tokio::test]
async fn a_race_for_setup_has_one_winner_and_leaves_no_memory_behind() {
    let folder = tempfile::tempdir().unwrap();
    let agent = Agent::start(folder.path()).await;
    let resident_kib = || {
        let status = fs::read_to_string(format!("/proc/{}/status", agent.process.id())).unwrap();
        let rest = status.split_once("RssAnon:").unwrap().1;
        rest.split_whitespace().next().unwrap().parse::<u64>().unwrap()
    };
    let before = resident_kib();
    let attempts = (0..8).map(|n| {
        agent.call("POST /api/setup/create-user", "").json(&login(&format!("user{n}"))).send()
    });
    let responses = join_all(attempts).await.into_iter();
    let mut statuses: Vec<_> = responses.map(|response| response.unwrap().status()).collect();
    statuses.sort();
    assert_eq!(statuses, [200, 409, 409, 409, 409, 409, 409, 409]);
    assert!(resident_kib() < before + 8 * 1024, "from {before} to {} KiB", resident_kib());
}

#[tokio::test]
async fn the_shell_manages_accounts_without_signing_in() {
    let folder = tempfile::tempdir().unwrap();
    let agent = Agent::start(folder.path()).await;
    let succeeds = |arguments, input: &str| {
        let output = run(folder.path(), arguments, input);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let fails = |arguments, message| {
        let output = run(folder.path(), arguments, "");
        assert_eq!(output.status.code(), Some(1), "{arguments}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
    };

    let link = succeeds("setup-link", "");
    assert!(fs::read_to_string(folder.path().join("log")).unwrap().contains(&link));
    let route = format!("POST /api/setup/create-user?{}", link.trim().split_once('?').unwrap().1);
    let relayed = agent.call(&route, "").header("x-forwarded-for", "203.0.113.9");
    expect(200, relayed.json(&json!({ "username": "ada", "password": "forgotten" }))).await;
    fails("setup-link", "already done");

    succeeds("users reset-password Ada", &format!("{PASSWORD}\n"));
    agent.sign_in("ada").await;
    succeeds("users add bob --group kids", PASSWORD);
    let listing = succeeds("users list", "");
    let words: Vec<_> = listing.lines().skip(1).flat_map(str::split_whitespace).collect();
    assert_eq!(words, ["ada", "admin", "off", "bob", "member", "off", "kids"]);

    fails("users add eve", "standard input");
    fails("users remove ada --yes", "the last admin");
    fails("users remove bob", "nothing was changed");
    succeeds("users remove bob --yes", "");
    fails("users reset-password bob", "there is no user bob");
}
