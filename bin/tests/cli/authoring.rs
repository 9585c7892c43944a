//! `bloud new`, and an added catalog up to the point where it takes systemd.

use serde_json::{Value, json};

use crate::{Home, NOTES, agent::Agent, assert_mentions};

#[test]
fn a_new_app_passes_the_strict_check_and_has_the_schema_beside_it() {
    let home = Home::new();
    for name in ["my-notes", "no", "007"] {
        home.bloud(&format!("new {name} --out apps"), 0);
    }
    assert_mentions(&home.bloud("check --strict apps", 0).stdout, &["3 apps: no problems"]);
    let metadata = home.read("apps/my-notes/metadata.yaml");
    let (_, schema) = metadata.lines().next().unwrap().split_once("$schema=").unwrap();
    let schema: Value = serde_json::from_str(&home.read(&format!("apps/no/{schema}"))).unwrap();
    assert_eq!(schema, home.bloud("schema", 0).json());
}

#[test]
fn new_overwrites_nothing_and_refuses_a_name_that_cannot_be_installed() {
    let home = Home::new();
    home.write("notes/integration.md", "mine");
    assert_mentions(&home.bloud("new notes", 1).stderr, &["integration.md exists"]);
    assert_eq!(home.read("notes/integration.md"), "mine");
    assert!(!home.path("notes/metadata.yaml").exists());
    for (name, code) in [("postgres", 1), ("bloud", 1), ("my_notes", 2)] {
        assert_mentions(&home.bloud(&format!("new {name}"), code).stderr, &[name]);
        assert!(!home.path(name).exists());
    }
}

#[test]
fn an_added_catalogs_app_says_where_it_is_from_and_what_it_asks_for() {
    let home = Home::new();
    let _agent = Agent::start(&home, "");
    home.write("extra/notes/metadata.yaml", format!("{NOTES}volumes: [/srv:/srv]"));
    home.write("extra/redis/metadata.yaml", NOTES.replace("name: notes", "name: redis"));
    home.write("extra/broken/metadata.yaml", "name: [");
    let added = home.bloud("catalog add extra", 0).stdout;
    assert_mentions(
        &added,
        &["extra has notes", "redis is left out", "extra/broken/metadata.yaml:"],
    );

    let catalog_of = |name: &str| {
        let listing = home.bloud("apps --all --json", 0).json();
        let app = listing["apps"].as_array().unwrap().iter().find(|app| app["name"] == name);
        app.map(|app| app["catalog"].clone())
    };
    assert_eq!(
        [catalog_of("notes"), catalog_of("redis")],
        [Some(json!("extra")), Some(json!(null))]
    );
    let refused = home.bloud("install notes", 1);
    assert_mentions(
        &refused.stdout,
        &["from the catalog extra", "notes can change /srv on the host"],
    );
    assert_mentions(&refused.stderr, &["Allow this, and go on?", "nothing was changed"]);

    std::fs::remove_dir_all(home.path("extra")).unwrap();
    assert_mentions(&home.bloud("catalog refresh", 1).stderr, &["extra was not refreshed"]);
    assert_eq!(home.bloud("catalog list --json", 0).json()[0]["apps"], json!(["notes"]));
    home.bloud("catalog remove extra", 0);
    assert_eq!(catalog_of("notes"), None);
    assert_mentions(&home.bloud("catalog remove extra", 1).stderr, &["no catalog named extra"]);
}
