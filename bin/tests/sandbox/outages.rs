//! The agent is down.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, bloud, install},
    fixture::{self, define, define_foreign},
    machine::{self, Response, fetch, get, request, sh},
    owner,
    secure::Restore,
};

/// Has the agent stopped until it is dropped.
struct Outage;

impl Outage {
    fn begin() -> Self {
        sh("systemctl --user stop bloud");
        Self
    }
}

impl Drop for Outage {
    fn drop(&mut self) {
        sh("systemctl --user start bloud");
        agent::await_idle();
    }
}

#[track_caller]
fn assert_is_the_page(response: &Response) {
    assert_eq!(response.status, 502, "{response:?}");
    assert_eq!(response.header("Content-Type"), Some("text/html; charset=utf-8"));
    assert_eq!(response.header("Cache-Control"), Some("no-store"));
    assert_mentions(&response.body, &["Bloud is not answering", r#"http-equiv="refresh""#]);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn visitors_get_a_page_on_every_origin_and_nobody_gets_past_sign_in() {
    machine::reset();
    let guarded = json!({ "sso": { "strategy": "forward-auth" } });
    define("guarded", guarded.clone());
    define_foreign("apart", guarded);
    fixture::plain("open");
    install("miniflux guarded apart open");
    let cookie = format!("Cookie: {}", owner::cookie());
    let signed_in = ["-H", cookie.as_str()];
    let origin =
        || agent::status("apart")["url"].as_str().unwrap().trim_end_matches('/').to_owned();

    let apart = origin();
    let outage = Outage::begin();
    for path in ["/", "/auth/login", "/api/health", "/embed/guarded/", "/embed/miniflux/"] {
        assert_is_the_page(&get(path));
        assert_is_the_page(&request(path, &signed_in));
    }
    assert_is_the_page(&request("/embed/guarded/", &["-d", "a=b"]));
    assert_is_the_page(&request("/embed/open/", &signed_in));
    assert_eq!(get("/embed/open/").body, "open /");
    for path in ["/", "/.bloud/continue"] {
        let framed = fetch(&format!("{apart}{path}"), &["-H", "Sec-Fetch-Dest: iframe"]);
        assert_is_the_page(&framed);
        assert_eq!(framed.header("Cross-Origin-Embedder-Policy"), Some("credentialless"));
    }
    drop(outage);
    assert_eq!(request("/embed/guarded/", &signed_in).body, "guarded /");

    bloud("uninstall guarded open --yes");
    let _restore = Restore("");
    bloud("address bloud.test --https local --yes");
    let apart = origin();
    let _outage = Outage::begin();
    let home = "https://bloud.test:8443";
    for url in [home, &format!("{home}/embed/miniflux/"), &apart, "http://bloud.test:8080/trust"] {
        assert_is_the_page(&fetch(url, &["--insecure", "--connect-to", "::127.0.0.1:"]));
    }
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn behind_forward_auth_errors_streams_and_websockets_pass_unchanged() {
    machine::reset();
    // Answers `/STATUS/BODY`, and leaves a response with the body `stream` open.
    let answer = r#"read -r _ path _; while read -r line && [ ${#line} -gt 1 ]; do :; done
        status=$(echo $path | cut -d/ -f2) body=$(echo $path | cut -d/ -f3)
        printf 'HTTP/1.1 %s Said\r\nX-Own: yes\r\nConnection: close\r\n\r\n%s' ${status:-200} "$body"
        [ "$body" != stream ] || sleep 5"#;
    let sso = json!({ "strategy": "forward-auth" });
    let serve = r#"trap exit TERM; nc -ll -p 8000 -e sh -c "$0" & wait"#;
    let command = ["sh", "-c", serve, answer];
    define("blunt", json!({ "sso": sso, "command": command }));
    define("echo", json!({ "sso": sso }));
    install("blunt echo");
    let cookie = format!("Cookie: {}", owner::cookie());

    for (status, body) in [(500, ""), (500, "mine"), (502, ""), (503, "mine"), (504, "")] {
        let response = request(&format!("/embed/blunt/{status}/{body}"), &["-H", &cookie]);
        assert_eq!((response.status, &*response.body), (status, body));
        assert_eq!(response.header("X-Own"), Some("yes"));
    }
    // The log also has the answers that apps have broken off, in other tests too.
    let panics = || bloud("logs traefik -n 10000").matches("panic").count();
    let before = panics();
    let begun = request("/embed/blunt/200/stream", &["-H", &cookie, "--max-time", "2"]);
    assert_eq!(begun.body, "stream");

    let heard = sh(&format!(
        r#"exec 3<>/dev/tcp/127.0.0.1/8080
        printf '%s\r\n' 'GET /embed/echo/ HTTP/1.1' 'Host: localhost:8080' '{cookie}' \
            'Connection: Upgrade' 'Upgrade: websocket' '' >&3
        while read -rt 20 line <&3 && ((${{#line}} > 1)); do :; done
        echo hello >&3; read -rt 20 line <&3; echo "$line""#
    ));
    assert_eq!(heard, "hello");
    assert_eq!(panics(), before, "a visitor who left is logged as an error");
}
