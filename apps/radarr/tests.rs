//! Radarr and Sonarr, which are wired alike, against their fakes.

use bloud_configurator::{Value, json};
use bloud_fakes::Fake;

use super::fake::FakeServarr;
use crate::media::Home;

/// Each app with its library and its field for the category.
const APPS: [(&str, &str, &str); 2] =
    [("radarr", "/data/movies", "movieCategory"), ("sonarr", "/data/shows", "tvCategory")];

fn fake<'a>(home: &'a Home, app: &str) -> &'a Fake<FakeServarr> {
    if app == "radarr" { &home.radarr } else { &home.sonarr }
}

fn clients(home: &Home, app: &str) -> Vec<Value> {
    fake(home, app).program().providers.clone()
}

#[tokio::test]
async fn after_a_slow_start_each_has_its_settings_its_library_and_qbittorrent() {
    for (app, library, category) in APPS {
        let mut home = Home::new();
        fake(&home, app).start_slowly(3);
        home.install(&format!("{app} qbittorrent")).await.unwrap();

        let config = home.read(&format!("{app}/config/config.xml"));
        for element in [">External</AuthenticationMethod>", ">Docker</UpdateMechanism>"] {
            assert!(config.contains(element), "{config}");
        }
        assert_eq!(fake(&home, app).program().api_key, home.secret(app, "apiKey"));
        assert_eq!(fake(&home, app).program().root_folders[0]["path"], library);
        let [client] = &clients(&home, app)[..] else { panic!("{app} needs one client") };
        let fields = ["host", "port", category].map(|name| &client["fields"][name]);
        assert_eq!(json!(fields), json!(["qbittorrent", 8079, app]));
        assert_eq!(client["enable"], true);
        assert!(home.qbittorrent.program().categories.contains(app));
        home.assert_settled().await;
    }
}

#[tokio::test]
async fn the_owners_client_and_choices_outlast_a_repair_and_a_removal() {
    for (app, _, category) in APPS {
        let mut home = Home::new();
        home.install(app).await.unwrap();
        let own = json!({"id": 99, "name": "qBittorrent", "fields": {"host": "seedbox"}});
        fake(&home, app).program().providers.push(own.clone());
        home.install("qbittorrent").await.unwrap();

        let mut edited = clients(&home, app).remove(1);
        edited["priority"] = json!(7);
        edited["fields"][category] = json!("mine");
        edited["fields"]["password"] = json!("masked in replies");
        fake(&home, app).program().providers[1] = edited.clone();
        home.assert_settled().await;

        fake(&home, app).program().providers[1]["fields"]["port"] = json!(1);
        home.restart(app).await.unwrap();
        assert_eq!(clients(&home, app), [own.clone(), edited]);

        home.remove("qbittorrent").await.unwrap();
        assert_eq!(clients(&home, app), [own]);
        home.assert_settled().await;
    }
}

#[tokio::test]
async fn a_client_that_fails_its_test_is_not_saved_and_says_why() {
    let mut home = Home::new();
    home.install("qbittorrent").await.unwrap();
    home.network.leave("qbittorrent:8079");
    let error = home.install("radarr").await.unwrap_err().to_string();
    assert!(error.starts_with("radarr to qbittorrent: POST"), "{error}");
    assert!(error.ends_with("Unable to connect to qBittorrent"), "{error}");
    assert_eq!(home.radarr.program().root_folders.len(), 1);

    home.restart("qbittorrent").await.unwrap();
    assert_eq!(clients(&home, "radarr").len(), 1);
}

#[tokio::test]
async fn a_client_whose_provider_left_while_radarr_was_away_is_removed() {
    let mut home = Home::new();
    home.install("radarr qbittorrent").await.unwrap();
    home.remove("radarr qbittorrent").await.unwrap();
    assert_eq!(clients(&home, "radarr").len(), 1);
    home.install("radarr").await.unwrap();
    assert_eq!(clients(&home, "radarr").len(), 0);
}
