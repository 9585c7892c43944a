//! A check that lets everything through would make every test that relies on it pass.

use axum::http::HeaderMap;
use serde_json::{Value, json};

use super::*;

fn contract() -> Contract {
    let note = json!({ "$ref": "#/components/schemas/Note" });
    let body = json!({ "required": true, "content": { "application/json": { "schema": note } } });
    let integer = json!({ "type": "integer", "minimum": 1 });
    let document = json!({
        "paths": {
            "/notes": {
                "get": { "parameters": [{ "in": "query", "name": "page", "required": true, "schema": integer }] },
                "post": { "requestBody": body },
            },
            "/notes/{id}": {
                "parameters": [{ "in": "path", "name": "id", "schema": integer }],
                "delete": {},
            },
            "/notes/all": { "delete": {} },
        },
        "components": { "schemas": { "Note": { "allOf": [
            { "type": "object", "required": ["text"], "properties": { "text": { "type": "string" } } },
            { "properties": {
                "tags": { "type": "array", "nullable": true, "items": { "enum": ["red"] } },
                "due": { "oneOf": [integer, { "type": "boolean" }] },
                "counts": { "type": "object", "additionalProperties": integer },
            } },
        ] } } },
    });
    Contract::new(document).below("/api")
}

fn check(contract: &Contract, line: &str) -> String {
    let mut words = line.splitn(3, ' ');
    let mut word = || words.next().unwrap_or_default();
    let mut headers = HeaderMap::new();
    headers.insert("content-type", "application/json; charset=utf-8".parse().unwrap());
    contract.check(&Request::new(word(), word(), headers, word().to_owned())).join("; ")
}

#[test]
fn a_request_has_to_fit_in_every_part() {
    for (line, expected) in [
        ("GET /api/notes?page=2", ""),
        ("DELETE /api/notes/all", ""),
        ("DELETE /api/notes/7", ""),
        (r#"POST /api/notes {"text":"","tags":null,"due":true,"counts":{"a":1}}"#, ""),
        ("GET /notes?page=2", "GET /notes: unknown call"),
        ("PUT /api/notes", "PUT /notes: unknown call"),
        ("DELETE /api/notes/7/8", "DELETE /notes/7/8: unknown call"),
        ("DELETE /api/notes/x", r#"DELETE /notes/x?id: "x" does not fit"#),
        ("DELETE /api/notes/7 {}", "DELETE /notes/7: takes no body"),
        ("GET /api/notes?Page=2", "GET /notes?Page: unknown; GET /notes?page: missing"),
        ("GET /api/notes?page=0", "GET /notes?page: 0 does not fit"),
        ("POST /api/notes", "POST /notes: needs a body"),
        ("POST /api/notes {", "POST /notes: the body is not JSON"),
        (r#"POST /api/notes {"txt":""}"#, "POST /notes.txt: unknown; POST /notes.text: missing"),
        (r#"POST /api/notes {"text":null}"#, "POST /notes.text: null does not fit"),
        (r#"POST /api/notes {"text":"","tags":["x"]}"#, r#"POST /notes.tags: "x" does not fit"#),
        (r#"POST /api/notes {"text":"","due":1.5}"#, "POST /notes.due: 1.5 does not fit"),
        (r#"POST /api/notes {"text":"","counts":{"a":0}}"#, "POST /notes.counts.a: 0 does not fit"),
    ] {
        assert_eq!(check(&contract(), line), expected, "{line}");
    }
}

#[test]
fn a_correction_adds_or_deletes() {
    let corrected = contract()
        .corrected(&["paths", "/notes", "put"], json!({}), "notes.c")
        .corrected(&["paths", "/notes", "post"], Value::Null, "notes.c");
    assert_eq!(check(&corrected, "PUT /api/notes"), "");
    assert_eq!(check(&corrected, "POST /api/notes"), "POST /notes: unknown call");
}

#[test]
#[should_panic = "already agrees with notes.c"]
fn a_needless_correction_fails() {
    drop(contract().corrected(&["paths", "/notes/all", "delete"], json!({}), "notes.c"));
}

/// Counts the requests that it carries out.
struct Counter(usize);

impl Program for Counter {
    fn contract(&self) -> Option<Contract> {
        Some(contract())
    }

    fn answer(&mut self, _: &Request) -> Response {
        self.0 += 1;
        Response::status(204)
    }

    fn base_path(&self) -> &'static str {
        "/base"
    }
}

async fn delete(fake: &Fake<Counter>, path: &str) -> u16 {
    let client = reqwest::Client::builder().no_proxy().build().unwrap();
    client.delete(fake.url(path)).send().await.unwrap().status().as_u16()
}

#[tokio::test]
async fn a_fake_starts_slowly_fails_and_is_cut_off() {
    let fake = Fake::start(Counter(0));
    fake.start_slowly(1);
    fake.fail_once("DELETE /api/notes/1", 500);
    fake.cut_after(7);
    for status in [503, 500, 204, 502, 502] {
        assert_eq!(delete(&fake, "/base/api/notes/1").await, status);
    }
    assert_eq!(fake.program().0, 2, "only the answer to the fourth was lost");
    assert_eq!(fake.take_writes(), ["DELETE /api/notes/1"; 4]);
    assert!(fake.reconnect());
    assert_eq!(delete(&fake, "/base/api/notes/1").await, 204);
    assert!(!fake.reconnect());
}

#[tokio::test]
#[should_panic = "DELETE /api/notes/1: not below /base\nDELETE /note: unknown call"]
async fn a_violation_fails_the_test_though_its_answer_is_ignored() {
    let fake = Fake::start(Counter(0));
    delete(&fake, "/api/notes/1").await;
    delete(&fake, "/base/api/note").await;
}

#[tokio::test]
async fn fakes_reach_each_other_by_name() {
    let (fake, network) = (Fake::start(Counter(0)), Network::default());
    let ask = || network.ask("DELETE", "http://notes:80/base/api/notes/1", &[], &Value::Null);
    network.join("notes:80", &fake);
    assert_eq!(ask(), Some((204, Value::Null)));
    network.leave("notes:80");
    assert_eq!(ask(), None);
    assert_eq!(fake.take_writes(), ["DELETE /api/notes/1"]);
}
