//! `bloud check`.

use serde_json::json;

use crate::{Home, NOTES, assert_mentions};

#[test]
fn a_path_is_an_app_its_file_or_a_folder_of_apps() {
    let home = Home::new();
    home.write("apps/notes/metadata.yaml", NOTES);
    for path in ["apps", "apps/notes", "apps/notes/", "apps/notes/metadata.yaml"] {
        let document = home.bloud(&format!("check {path} --strict --json"), 0).json();
        assert_eq!(document, json!({ "ok": true, "apps": 1, "problems": [] }));
    }
    assert_eq!(home.bloud("check apps", 0).stdout, "1 app: no problems\n");
    assert_eq!(home.bloud("check nowhere --json", 1).json()["problems"][0]["code"], "unreadable");
}

#[test]
fn the_bundled_apps_pass_the_strict_check() {
    let home = Home::new();
    let apps = concat!(env!("CARGO_MANIFEST_DIR"), "/../apps");
    std::os::unix::fs::symlink(apps, home.path("apps")).unwrap();
    let expected = json!({ "ok": true, "apps": bloud_apps::folders().count(), "problems": [] });
    assert_eq!(home.bloud("check apps --strict --json", 0).json(), expected);
}

#[test]
fn an_unknown_key_is_a_warning_unless_strict() {
    let home = Home::new();
    home.write("notes/metadata.yaml", format!("{NOTES}enviroment: {{}}\n"));
    let said = home.bloud("check notes", 0).stdout;
    assert_mentions(&said, &["notes/metadata.yaml:9", "warning", "environment"]);

    let document = home.bloud("check notes --strict --json", 1).json();
    assert_eq!(document["ok"], false);
    assert_eq!(document["problems"][0]["severity"], "error");
}

#[test]
fn every_problem_is_reported_at_once() {
    let home = Home::new();
    home.write("apps/journal/metadata.yaml", NOTES);
    home.write("apps/notes/metadata.yaml", NOTES.replace("8090", "many").replace("prod", "de"));
    let document = home.bloud("check apps --json", 1).json();
    let problems = document["problems"].as_array().unwrap().iter();
    let places = problems.map(|problem| json!([problem["file"], problem["line"], problem["code"]]));
    let expected = json!([
        ["apps/journal/metadata.yaml", 1, "name-mismatch"],
        ["apps/notes/metadata.yaml", 4, "invalid-value"],
        ["apps/notes/metadata.yaml", 6, "invalid-value"],
    ]);
    assert_eq!(json!(places.collect::<Vec<_>>()), expected);
}

#[test]
fn text_from_a_file_cannot_steer_the_terminal() {
    let home = Home::new();
    home.write("notes/metadata.yaml", format!("{NOTES}\"\\e[2Jkey\": 1\n"));
    let said = home.bloud("check notes", 0).stdout;
    assert!(said.contains("[2Jkey") && !said.contains('\x1b'), "{said:?}");
}
