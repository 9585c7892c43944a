//! Accounts, through the real binary and a real socket.

#![cfg(test)]

mod checklist;
mod routes;

use std::{
    fs::{self, File},
    io::Write,
    path::Path,
    process::{Child, Command, Output, Stdio},
    time::Duration,
};

use reqwest::{Client, RequestBuilder, redirect::Policy};
use serde_json::{Value, json};

const PASSWORD: &str = "correct horse";

struct Agent {
    process: Child,
    url: String,
    http: Client,
}

/// The binary, in an environment in which it finds no systemd.
fn bloud(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bloud"));
    command.env_clear().env("HOME", folder).env("XDG_RUNTIME_DIR", folder);
    command.env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}/bus", folder.display()));
    command.env("BLOUD_DATA_DIR", folder.join("data"));
    command
}

fn run(folder: &Path, arguments: &str, input: &str) -> Output {
    let mut command = bloud(folder);
    command.args(arguments.split(' '));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // A command that fails early has closed the pipe.
    drop(child.stdin.take().unwrap().write_all(input.as_bytes()));
    child.wait_with_output().unwrap()
}

fn login(username: &str) -> Value {
    json!({ "username": username, "password": PASSWORD })
}

async fn expect(status: u16, request: RequestBuilder) -> Value {
    let response = request.send().await.unwrap();
    let (actual, url) = (response.status(), response.url().clone());
    let text = response.text().await.unwrap();
    assert_eq!(actual, status, "{url}: {text}");
    serde_json::from_str(&text).unwrap_or_default()
}

impl Agent {
    async fn start(folder: &Path) -> Self {
        let mut command = bloud(folder);
        command.args(["serve", "--listen", "127.0.0.1:0"]);
        let process = command.stderr(File::create(folder.join("log")).unwrap()).spawn().unwrap();
        let http = Client::builder().no_proxy().redirect(Policy::none()).build().unwrap();
        let mut agent = Self { process, url: String::new(), http };
        for _ in 0..1200 {
            let log = fs::read_to_string(folder.join("log")).unwrap();
            let address =
                log.split_once("listening on ").and_then(|(_, rest)| rest.split_once(','));
            if let Some((address, _)) = address {
                agent.url = format!("http://{address}");
                expect(200, agent.call("GET /api/setup/status", "")).await;
                return agent;
            }
            assert!(agent.process.try_wait().unwrap().is_none(), "{log}");
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        panic!("the agent did not start");
    }

    /// A request such as `GET /path`, with a session's cookie or none.
    fn call(&self, route: &str, cookie: &str) -> RequestBuilder {
        let (method, path) = route.split_once(' ').unwrap();
        let request = self.http.request(method.parse().unwrap(), format!("{}{path}", self.url));
        if cookie.is_empty() { request } else { request.header("cookie", cookie) }
    }

    /// Makes the admin `ada`, and returns her session's cookie.
    async fn set_up(&self) -> String {
        expect(200, self.call("POST /api/setup/create-user", "").json(&login("ada"))).await;
        self.sign_in("ada").await
    }

    async fn sign_in(&self, username: &str) -> String {
        let response =
            self.call("POST /auth/login", "").json(&login(username)).send().await.unwrap();
        assert_eq!(response.status(), 200);
        response.headers()["set-cookie"].to_str().unwrap().split(';').next().unwrap().to_owned()
    }
}

impl Drop for Agent {
    fn drop(&mut self) {
        drop(self.process.kill());
        drop(self.process.wait());
    }
}
