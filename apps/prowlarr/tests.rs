//! Prowlarr's links, against its fake and those of Radarr and Sonarr.

use bloud_configurator::{Value, json};

use crate::media::Home;

fn applications(home: &Home) -> Vec<Value> {
    home.prowlarr.program().providers.clone()
}

#[tokio::test]
async fn it_is_linked_to_each_app_for_as_long_as_that_is_there() {
    let mut home = Home::new();
    home.prowlarr.start_slowly(3);
    for app in ["radarr", "prowlarr", "sonarr"] {
        home.install(app).await.unwrap();
    }
    let both = applications(&home);
    assert_eq!(both.len(), 2);
    for (application, (app, port)) in both.iter().zip([("radarr", 7878), ("sonarr", 8989)]) {
        let fields = &application["fields"];
        assert_eq!(fields["baseUrl"], format!("http://{app}:{port}/embed/{app}"));
        assert_eq!(fields["apiKey"], home.secret(app, "apiKey"));
        assert_eq!(application["syncLevel"], "fullSync");
    }
    // Though it shows each key as asterisks.
    home.assert_settled().await;

    home.remove("radarr").await.unwrap();
    assert_eq!(applications(&home), both[1..]);
}

#[tokio::test]
async fn a_new_key_reaches_it_behind_the_mask_and_the_owners_choices_stay() {
    let mut home = Home::new();
    home.install("prowlarr radarr").await.unwrap();
    let mut expected = applications(&home).remove(0);
    expected["syncLevel"] = json!("addOnly");
    expected["fields"]["syncCategories"] = json!([2040]);
    home.prowlarr.program().providers[0] = expected.clone();

    home.remove("prowlarr radarr").await.unwrap();
    home.clear_data("radarr");
    home.install("prowlarr radarr").await.unwrap();
    assert_ne!(expected["fields"]["apiKey"], home.secret("radarr", "apiKey"));
    expected["fields"]["apiKey"] = json!(home.secret("radarr", "apiKey"));
    assert_eq!(applications(&home), [expected]);
    home.assert_settled().await;
}

#[tokio::test]
async fn an_app_that_refuses_its_key_does_not_keep_the_other_from_being_linked() {
    let mut home = Home::new();
    home.install("radarr sonarr").await.unwrap();
    "reset by the owner".clone_into(&mut home.radarr.program().api_key);
    let error = home.install("prowlarr").await.unwrap_err().to_string();
    assert!(
        error.contains("prowlarr to radarr") && error.ends_with("API Key is invalid"),
        "{error}"
    );
    assert_eq!(applications(&home)[0]["name"], "Sonarr (Bloud)");

    home.restart("radarr").await.unwrap();
    assert_eq!(applications(&home).len(), 2);
}
