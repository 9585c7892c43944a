//! The configurator's own command and SQL, on a real PostgreSQL with Immich's table in it.

use std::{
    io::Write,
    process::{self, Command, Stdio},
    sync::Arc,
};

use anyhow::ensure;
use bloud_configurator::{Container, testing::TestApp};

use super::*;

/// Runs commands on this machine, with the variables that Immich's container has.
struct Server(Vec<(&'static str, String)>);

impl Server {
    fn at(url: &str, database: &str) -> Self {
        let parts: Vec<_> = url.trim_start_matches("postgres://").split([':', '@', '/']).collect();
        let names = ["DB_USERNAME", "DB_PASSWORD", "DB_HOSTNAME", "DB_PORT", "DB_DATABASE_NAME"];
        let values = parts[..4].iter().copied().chain([database]).map(str::to_owned);
        Self(names.into_iter().zip(values).collect())
    }

    async fn sql(&self, query: &str) -> String {
        self.exec(&["sh", "-c", &format!("{PSQL} -At")], query.as_bytes()).await.unwrap()
    }

    async fn settings(&self) -> Value {
        self.sql("SELECT value FROM system_metadata").await.parse().unwrap()
    }
}

#[async_trait]
impl Container for Server {
    async fn exec(&self, command: &[&str], input: &[u8]) -> Result<String> {
        let mut child = Command::new(command[0]);
        child.args(&command[1..]).envs(self.0.clone());
        let mut child = child.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        child.stdin.take().unwrap().write_all(input)?;
        let output = child.wait_with_output()?;
        ensure!(output.status.success(), "psql failed");
        Ok(String::from_utf8(output.stdout)?)
    }
}

#[tokio::test]
async fn sign_in_is_set_and_repaired_and_the_owners_settings_stay() {
    let what = "Immich's settings on PostgreSQL";
    let Some(url) = bloud_fakes::variable_or_skip("BLOUD_TEST_POSTGRES", what) else { return };
    let database = format!("immich_{}", process::id());
    Server::at(&url, "postgres").sql(&format!("CREATE DATABASE {database}")).await;
    let server = Arc::new(Server::at(&url, &database));
    let mut app = TestApp::new("immich").unwrap();
    app.state.container = server.clone();
    app.state.url = "http://localhost:18001".to_owned();
    let (issuer, client_id) = ("http://signin/oidc".to_owned(), "immich".to_owned());
    app.state.sign_in = SignIn::Oidc { issuer, client_id, client_secret: r"it's \ odd".into() };

    Immich.dynamic_config(&app.state).await.expect_err("Immich has yet to make its tables");
    server
        .sql("CREATE TABLE system_metadata (key varchar PRIMARY KEY, value jsonb NOT NULL)")
        .await;
    Immich.dynamic_config(&app.state).await.unwrap();
    let first = server.settings().await;
    assert_eq!(first["oauth"]["clientSecret"], r"it's \ odd");
    assert_eq!(first["oauth"]["autoLaunch"], true);

    let version = || server.sql("SELECT xmin FROM system_metadata");
    let before = version().await;
    Immich.dynamic_config(&app.state).await.unwrap();
    assert_eq!(version().await, before, "a second run writes nothing");

    // Immich leaves a setting out when the owner puts it back to its default.
    let owners = r#"value #- '{oauth,autoLaunch}' || '{"trash": {"days": 90}}'"#;
    server.sql(&format!("UPDATE system_metadata SET value = {owners}")).await;
    app.state.url = "https://immich.example.org".to_owned();
    Immich.dynamic_config(&app.state).await.unwrap();
    let mut expected = first;
    expected["trash"] = json!({ "days": 90 });
    expected["oauth"].as_object_mut().unwrap().remove("autoLaunch");
    expected["oauth"]["mobileRedirectUri"] =
        json!("https://immich.example.org/api/oauth/mobile-redirect");
    assert_eq!(server.settings().await, expected);

    Server::at(&url, "postgres").sql(&format!("DROP DATABASE {database}")).await;
}
