//! Miniflux's API, through the proxy.

use serde_json::{Value, json};

use crate::machine::{DATA, Response, request, sh};

pub(crate) const FEEDS: [&str; 3] = ["Gardening", "L'été à Zürich", "Tides"];

/// A user of the Miniflux that an app runs.
pub(crate) struct User {
    app: &'static str,
    login: String,
}

impl User {
    /// With the password that Bloud has for it now.
    pub(crate) fn admin(app: &'static str) -> Self {
        let password = sh(&format!("cat {DATA}/_agent/secrets/{app}/adminPassword"));
        Self::new(app, "miniflux-admin", &password)
    }

    pub(crate) fn new(app: &'static str, name: &str, password: &str) -> Self {
        Self { app, login: format!("{name}:{password}") }
    }

    fn ask(&self, path: &str, curl: &[&str]) -> Response {
        let path = format!("/embed/{}/v1/{path}", self.app);
        request(&path, &[&["--user", &self.login], curl].concat())
    }

    #[track_caller]
    fn call(&self, path: &str, curl: &[&str]) -> Value {
        let response = self.ask(path, curl);
        assert!((200..300).contains(&response.status), "{path}: {response:?}");
        serde_json::from_str(&response.body).unwrap()
    }

    pub(crate) fn is_served(&self) -> bool {
        self.ask("me", &[]).status == 200
    }

    /// An import, since that fetches nothing.
    pub(crate) fn subscribe(&self, titles: &[&str]) {
        let outline = |title: &&str| {
            let host: String = title.matches(|one: char| one.is_ascii_alphabetic()).collect();
            format!(r#"<outline title="{title}" xmlUrl="http://{host}.invalid/feed"/>"#)
        };
        let outlines: Vec<_> = titles.iter().map(outline).collect();
        let opml = format!(r#"<opml version="2.0"><body>{}</body></opml>"#, outlines.concat());
        self.call("import", &["--data-binary", &opml]);
    }

    /// Their titles, sorted.
    #[track_caller]
    pub(crate) fn feeds(&self) -> Vec<String> {
        let feeds = self.call("feeds", &[]);
        let title = |feed: &Value| feed["title"].as_str().unwrap().to_owned();
        let mut titles: Vec<_> = feeds.as_array().unwrap().iter().map(title).collect();
        titles.sort();
        titles
    }

    /// Gives another user a password, with which the API takes them.
    pub(crate) fn set_password(&self, name: &str, password: &str) -> Self {
        let id = &self.call(&format!("users/{name}"), &[])["id"];
        let change = json!({ "password": password }).to_string();
        self.call(&format!("users/{id}"), &["--request", "PUT", "--json", &change]);
        Self::new(self.app, name, password)
    }
}
