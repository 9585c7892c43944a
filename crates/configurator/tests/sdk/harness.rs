use std::fs;

use bloud_configurator::edit::Yaml;
use bloud_configurator::testing::TestApp;
use bloud_configurator::{AppState, Configurator, Method, Registry, Result, async_trait, client};

use crate::support::error;

/// Gives the file `log` what a function makes of its contents, and reports a fixed answer.
struct Careless(fn(String) -> String, bool);

#[async_trait]
impl Configurator for Careless {
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        let path = state.file("log")?;
        fs::write(&path, self.0(fs::read_to_string(&path).unwrap_or_default()))?;
        Ok(self.1)
    }
}

struct Careful;

#[async_trait]
impl Configurator for Careful {
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        let mut yaml = Yaml::open(state.file("app.yaml")?)?;
        yaml.set(&["id"], state.container.exec(&["id"], b"").await?)?;
        yaml.save()
    }
}

#[tokio::test]
async fn a_static_config_that_misreports_is_caught() {
    for (configurator, message) in [
        (Careless(|_| "same".into(), false), "log but returned false"),
        (Careless(|_| "same".into(), true), "the second run of static_config returned true"),
        (Careless(|old| old + "more", true), "the second run of static_config changed"),
    ] {
        let found = error(TestApp::new("notes").unwrap().static_config(&configurator).await);
        assert!(found.contains(message), "{found}");
    }
}

#[tokio::test]
async fn a_registered_configurator_reports_its_first_run_only() {
    let registry = Registry::default().with("notes", Careful);
    assert!(registry.get("other").is_none());
    let (app, configurator) = (TestApp::new("notes").unwrap(), registry.get("notes").unwrap());
    assert!(app.static_config(configurator).await.unwrap());
    assert!(!app.static_config(configurator).await.unwrap());
}

#[tokio::test]
async fn the_fake_container_records_commands_and_answers_in_turn() {
    let app = TestApp::new("notes").unwrap();
    app.container.answer("one");
    app.container.fail("two");
    let exec = || app.state.container.exec(&["psql", "-q"], b"SELECT 1");
    assert_eq!(exec().await.unwrap(), "one");
    assert_eq!(error(exec().await), "two");
    assert_eq!(exec().await.unwrap(), "");

    let calls = app.container.calls();
    assert_eq!(calls.len(), 3);
    assert_eq!(calls[0].command, ["psql", "-q"]);
    assert_eq!(calls[0].input, "SELECT 1");
}

/// Sends one request to the app at each run, whatever the app holds.
struct Blunt(Method);

#[async_trait]
impl Configurator for Blunt {
    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        let (client, url) = (client()?, state.local_url("/settings?key=1")?);
        // Both go over one connection.
        client.get(&url).send().await?.text().await?;
        client.request(self.0.clone(), &url).body("PUT /decoy HTTP/1.1\r\n\r\n").send().await?;
        Ok(())
    }
}

#[tokio::test]
async fn a_dynamic_config_that_writes_again_is_caught() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let mut app = TestApp::new("notes").unwrap();
    app.state.port = Some(listener.local_addr().unwrap().port());
    let fake = axum::Router::new().fallback(async |body: String| body);
    tokio::spawn(axum::serve(listener, fake).into_future());

    let found = error(app.dynamic_config(&Blunt(Method::POST), &[]).await);
    assert_eq!(found, "the second run sent POST /settings");
    for (method, harmless) in [(Method::GET, &[][..]), (Method::POST, &["POST /settings"])] {
        assert_eq!(app.dynamic_config(&Blunt(method), harmless).await.unwrap(), [""; 0]);
    }
}
