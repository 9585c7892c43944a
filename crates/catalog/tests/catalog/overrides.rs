//! The owner's layer over an app's metadata.

use bloud_catalog::Catalog;

use crate::{IMAGE, folder, head};

fn overridden(overrides: &str) -> Catalog {
    let metadata = head("app") + IMAGE + "environment: {A: a, B: b}\ncommand: [x, y]\n";
    Catalog::new([folder("app", metadata).with_overrides("mine.yaml", overrides.as_bytes())])
}

#[test]
fn maps_merge_lists_are_replaced_and_null_removes() {
    let catalog = overridden("environment: {B: ~, C: 1.10}\ncommand: [z]");
    let app = serde_json::to_value(catalog.get("app").unwrap()).unwrap();
    assert_eq!(app["environment"], serde_json::json!({ "A": "a", "C": "1.10" }));
    assert_eq!(app["command"], serde_json::json!(["z"]));
    assert_eq!(overridden("# nothing yet\n").get("app").unwrap().command.len(), 2);
}

#[test]
fn a_problem_is_placed_in_the_file_that_has_it() {
    for overrides in ["\nport: http", "environment:\n  C: '{{options.c}}'", "port: 1\nport: 2"] {
        let catalog = overridden(overrides);
        let problem = &catalog.problems()["app"][0];
        assert_eq!((problem.file.as_str(), problem.line), ("mine.yaml", 2), "{problem}");
        assert!(catalog.get("app").is_none());
    }
}
