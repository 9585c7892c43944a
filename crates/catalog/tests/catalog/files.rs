//! Whole files, however they were saved, and the folders that hold them.

use std::{fmt::Write, fs, path::Path};

use bloud_catalog::{AppFolder, AppName, Catalog, Wanted, metadata::Metadata};
use serde_json::Value;

use crate::{IMAGE, folder, head, host_with, problems};

const EVERYTHING: &str = include_str!("everything.yaml");

#[track_caller]
fn clean(file: impl AsRef<[u8]>) -> Catalog {
    let db = head("db") + IMAGE + "containerPort: 5432\nprovides: {contract: postgres}";
    let app = folder("app", file).with_executable(Path::new("/bin/sh"));
    let catalog = Catalog::new([app, folder("db", db)]);
    assert_eq!(problems(&catalog, "app"), []);
    catalog
}

#[test]
fn the_example_uses_every_key_of_the_schema() {
    let schema = Metadata::json_schema();
    for part in schema["$defs"].as_object().unwrap().values().chain([&schema]) {
        for key in part["properties"].as_object().into_iter().flat_map(|keys| keys.keys()) {
            assert!(EVERYTHING.contains(&format!("{key}:")), "{key}");
        }
    }
}

#[test]
fn the_manuals_first_example_installs() {
    let manual = include_str!("../../../../docs/authoring.md");
    let example = manual.split("```").find_map(|block| block.strip_prefix("yaml")).unwrap();
    let wanted = host_with(&clean(example.replace("name: notes", "name: app")), "app");
    assert_eq!(wanted.apps.keys().map(AppName::as_str).collect::<Vec<_>>(), ["app", "db"]);
}

#[test]
fn a_generation_survives_json() {
    let wanted = host_with(&clean(EVERYTHING), "app");
    let stored = serde_json::to_string(&wanted).unwrap();
    assert_eq!(serde_json::from_str::<Wanted>(&stored).unwrap(), wanted);
}

#[test]
fn the_schema_takes_what_is_written_and_what_is_stored() {
    let schema = jsonschema::validator_for(&Metadata::json_schema()).unwrap();
    let written: Value = serde_yaml::from_str(EVERYTHING).unwrap();
    let stored = |name| serde_json::to_value(clean(EVERYTHING).get(name)).unwrap();
    for value in [&written, &stored("app"), &stored("db")] {
        assert_eq!(schema.iter_errors(value).map(|e| e.to_string()).collect::<Vec<_>>(), [""; 0]);
    }
    for key in ["name", "port", "category", "userns", "volumes"] {
        let mut broken = written.clone();
        broken[key] = "No Good".into();
        assert!(!schema.is_valid(&broken), "{key}");
    }
}

#[test]
fn every_way_of_saving_reads_alike() {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{feff}{EVERYTHING}").encode_utf16().flat_map(bytes).collect()
    };
    let environment = r#"{A: "{{options.level}}", B: 1.10}"#;
    let anchored = EVERYTHING
        .replace(
            &format!("\nenvironment: {environment}"),
            &format!("\nenvironment: &e {environment}"),
        )
        .replace(&format!(" environment: {environment}"), " environment: {<<: *e}");
    let quoted = ["8000", "53", "1.5", "30", "90"].iter().fold(EVERYTHING.to_owned(), |text, n| {
        text.replacen(&format!(": {n}"), &format!(": '{n}'"), 1)
    });
    let expected = clean(EVERYTHING);
    for (way, file) in [
        ("BOM", format!("\u{feff}{EVERYTHING}").into_bytes()),
        ("CRLF", EVERYTHING.replace('\n', "\r\n").into_bytes()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("anchors", anchored.into_bytes()),
        ("quoted numbers", quoted.into_bytes()),
    ] {
        assert_ne!(file, EVERYTHING.as_bytes(), "{way}");
        assert_eq!(clean(file).get("app"), expected.get("app"), "{way}");
    }
}

#[test]
fn what_is_ambiguous_or_too_large_is_refused_with_its_cause() {
    let mut bomb = "a0: &a0 [x]\n".to_owned();
    for level in 1..12 {
        writeln!(bomb, "a{level}: &a{level} [{}]", format!("*a{}, ", level - 1).repeat(9)).unwrap();
    }
    for (rest, code, cause) in [
        ("environment:\n\tA: b\n".to_owned(), "syntax", "tab"),
        ("port: 1\nport: 2\n".to_owned(), "duplicate-key", "twice"),
        ("#".repeat(1 << 20), "too-large", "1 MiB"),
        (bomb, "too-large", "alias"),
    ] {
        let catalog = Catalog::new([folder("app", head("app") + IMAGE + &rest)]);
        let found = problems(&catalog, "app");
        assert!(catalog.get("app").is_none(), "{cause}");
        assert_eq!((found.len(), &*found[0].code), (1, code), "{found:?}");
        assert!(found[0].message.contains(cause), "{found:?}");
    }
}

#[test]
fn a_path_names_an_app_its_file_or_a_folder_of_apps() {
    let root = tempfile::tempdir().unwrap();
    for (path, text) in [
        ("one/metadata.yaml", head("one") + IMAGE),
        ("one/icon.png", "PNG".to_owned()),
        ("two/Metadata.yml", head("two") + IMAGE),
        ("nix/metadata.yaml", head("nix")),
        ("nix/module.nix", "{}".to_owned()),
        ("lost/icon.png", String::new()),
        ("src/lib.rs", String::new()),
        (".hidden/metadata.yaml", String::new()),
        ("_draft/metadata.yaml", String::new()),
    ] {
        let path = root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let read = |path: &Path| Catalog::new(AppFolder::read(path));
    for (path, usable, unreadable) in [
        ("", &["nix", "one", "two"][..], &["lost"][..]),
        ("one", &["one"], &[]),
        ("one/", &["one"], &[]),
        ("one/metadata.yaml", &["one"], &[]),
        ("two", &["two"], &[]),
        ("lost", &[], &["lost"]),
        ("absent", &[], &["absent"]),
        ("absent/metadata.yaml", &[], &["absent"]),
    ] {
        let catalog = read(&root.path().join(path));
        let found = catalog.problems();
        assert_eq!(
            catalog.apps().map(|app| app.name.as_str()).collect::<Vec<_>>(),
            usable,
            "{path}"
        );
        assert_eq!(found.keys().copied().collect::<Vec<_>>(), unreadable, "{path}");
        assert!(found.values().flatten().all(|problem| problem.code == "unreadable"), "{path}");
    }
    assert_eq!(read(root.path()).icon("one"), Some(&b"PNG"[..]));
}
