use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use axum::http::{HeaderMap, StatusCode, Uri};
use bloud_configurator::{Method, Resource, Value, json, probe_http, wait_for_http};
use tokio::net::{TcpListener, TcpSocket};
use tokio::process::Command;

use crate::support::{error, utf8};

/// A server on loopback that gives its answers in turn, then repeats the last.
struct Server {
    url: String,
    requests: Arc<Mutex<Vec<Request>>>,
}

struct Request {
    line: String,
    headers: HeaderMap,
    body: Option<Value>,
}

impl Server {
    async fn answering(answers: &[(u16, Value)]) -> Self {
        let answers = Arc::new(Mutex::new(VecDeque::from(answers.to_vec())));
        let requests = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&requests);
        let answer = async move |method: Method, uri: Uri, headers: HeaderMap, body: String| {
            let (line, body) = (format!("{method} {uri}"), body.parse().ok());
            log.lock().unwrap().push(Request { line, headers, body });
            let mut answers = answers.lock().unwrap();
            let (status, body) = answers[0].clone();
            if answers.len() > 1 {
                answers.pop_front();
            }
            let status = StatusCode::from_u16(status).unwrap();
            (status, [("location", "/elsewhere")], body.to_string())
        };
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        tokio::spawn(axum::serve(listener, Router::new().fallback(answer)).into_future());
        Self { url, requests }
    }

    fn writes(&self) -> Vec<(String, Value)> {
        let requests = self.requests.lock().unwrap();
        let writes =
            requests.iter().filter_map(|sent| Some((sent.line.clone(), sent.body.clone()?)));
        writes.collect()
    }
}

#[tokio::test]
async fn a_probe_takes_2xx_and_3xx_for_up_and_follows_no_redirect() {
    for (status, is_up) in [(200, true), (302, true), (401, false), (503, false)] {
        let server = Server::answering(&[(status, Value::Null)]).await;
        assert_eq!(probe_http(&server.url).await.is_ok(), is_up, "{status}");
        assert_eq!(server.requests.lock().unwrap().len(), 1);
    }
}

#[tokio::test]
async fn a_proxy_in_the_environment_is_not_used() {
    let proxy = Server::answering(&[(502, Value::Null)]).await;
    // A test cannot safely change its own environment, so a child runs another one in it.
    let child = Command::new(std::env::current_exe().unwrap())
        .arg("http::waiting_ends_with_the_first_good_answer")
        .env_clear()
        .env("http_proxy", &proxy.url)
        .output();
    let report = utf8(child.await.unwrap().stdout);
    assert!(report.contains("1 passed"), "{report}");
    assert!(proxy.requests.lock().unwrap().is_empty());
}

#[tokio::test]
async fn waiting_ends_with_the_first_good_answer() {
    let server = Server::answering(&[503, 502, 200].map(|status| (status, Value::Null))).await;
    wait_for_http(&server.url, Duration::from_secs(30)).await.unwrap();
    assert_eq!(server.requests.lock().unwrap().len(), 3);
}

#[tokio::test]
async fn waiting_in_vain_says_what_was_last_seen() {
    let failing = Server::answering(&[(503, Value::Null)]).await;
    let silent = TcpListener::bind("127.0.0.1:0").await.unwrap();
    // Bound but not listening, so the port refuses connections and nobody else can take it.
    let closed = TcpSocket::new_v4().unwrap();
    closed.bind(([127, 0, 0, 1], 0).into()).unwrap();

    let wait = async |url: String| error(wait_for_http(&url, Duration::from_secs(1)).await);
    let (failing, silent, closed) = tokio::join!(
        wait(failing.url),
        wait(format!("http://{}", silent.local_addr().unwrap())),
        wait(format!("http://me:hunter2@{}/?key=hunter2", closed.local_addr().unwrap())),
    );
    assert!(failing.ends_with("answered 503 Service Unavailable"), "{failing}");
    assert!(silent.ends_with("got no answer"), "{silent}");
    assert!(closed.contains("Connection refused") && !closed.contains("hunter2"), "{closed}");
}

#[tokio::test]
async fn an_object_is_written_only_when_a_managed_field_differs() {
    let wanted = json!({"ui": {"theme": "dark", "scale": 1}, "logo": null});
    for (status, current, sent) in [
        (200, json!({"ui": {"theme": "dark", "scale": 1.0, "font": "a"}}), None),
        (
            200,
            json!({"id": 1, "ui": {"theme": "light", "font": "a"}}),
            Some(json!({"id": 1, "ui": {"theme": "dark", "scale": 1, "font": "a"}})),
        ),
        (404, Value::Null, Some(wanted.clone())),
    ] {
        let server = Server::answering(&[(status, current), (204, Value::Null)]).await;
        let resource = Resource::at(&format!("{}/settings", server.url)).unwrap();
        assert_eq!(resource.ensure(&wanted).await.unwrap(), sent.is_some());
        let sent = sent.map(|body| ("PUT /settings".to_owned(), body));
        assert_eq!(server.writes(), Vec::from_iter(sent));
    }
}

#[tokio::test]
async fn an_item_is_created_updated_or_left_alone() {
    let host = |value| json!({"name": "host", "value": value});
    let port = json!({"name": "port", "value": 1});
    let wanted = json!({"name": "ours", "fields": [host("new")]});
    let item = |value| json!({"id": 7, "name": "ours", "fields": [port, host(value)]});
    let created = json!({"name": "ours", "password": "first", "fields": [host("new")]});
    for (list, sent) in [
        (json!([{"name": "theirs"}, item("new")]), None),
        (json!([item("old")]), Some(("PUT /clients/7", item("new")))),
        (json!([{"name": "theirs"}]), Some(("POST /clients", created.clone()))),
        (Value::Null, Some(("POST /clients", created))),
    ] {
        let server = Server::answering(&[(200, list)]).await;
        let resource = Resource::in_list(&format!("{}/clients", server.url), "name")
            .unwrap()
            .items_keyed_by("name")
            .on_create(json!({"password": "first"}));
        assert_eq!(resource.ensure(&wanted).await.unwrap(), sent.is_some());
        let sent = sent.map(|(line, body)| (line.to_owned(), body));
        assert_eq!(server.writes(), Vec::from_iter(sent));
    }
}

#[tokio::test]
async fn other_conventions_and_credentials_are_followed() {
    let server =
        Server::answering(&[(200, json!({"results": [{"pk": "a/b", "name": "ours"}]}))]).await;
    let resource = Resource::in_list(&format!("{}/apps/", server.url), "name")
        .unwrap()
        .list_at("/results")
        .id_field("pk")
        .update_with(Method::PATCH)
        .header("X-Api-Key", &"key".into())
        .bearer_auth(&"token".into());
    assert!(resource.ensure(&json!({"name": "ours", "on": true})).await.unwrap());

    let requests = server.requests.lock().unwrap();
    assert_eq!(requests[1].line, "PATCH /apps/a%2Fb/");
    for request in requests.iter() {
        assert_eq!(request.headers["x-api-key"], "key");
        assert_eq!(request.headers["authorization"], "Bearer token");
    }
}

#[tokio::test]
async fn errors_name_the_request_but_no_credential() {
    let echo = json!("bad password hunter2");
    for (answers, message) in [
        (vec![(401, echo.clone())], "/users answered 401 Unauthorized"),
        (vec![(302, echo.clone())], "/users answered 302 Found"),
        (vec![(200, json!([])), (400, echo.clone())], "/users answered 400 Bad Request"),
        (vec![(200, echo)], "did not answer with a list"),
        (vec![(200, json!([{"name": "a"}, {"name": "a"}]))], "several items"),
        (vec![(200, json!([{"name": "a"}]))], "has no `id`"),
    ] {
        let server = Server::answering(&answers).await;
        let resource = Resource::in_list(&format!("{}/users?key=hunter2", server.url), "name")
            .unwrap()
            .basic_auth("admin", &"hunter2".into());
        let found = error(resource.ensure(&json!({"name": "a", "password": "hunter2"})).await);
        assert!(found.contains(message), "{found}");
        assert!(!format!("{found} {resource:?}").contains("hunter2"), "{found}");
    }
}
