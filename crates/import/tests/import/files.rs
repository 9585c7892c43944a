//! What is read from an app's folder, and what is written to the new one.

use std::{fs, os::unix::fs::symlink};

use bloud_catalog::AppFolder;
use bloud_import::Status;

use crate::{folder, read, resolve_folder};

const NOTES: &str = "services: {web: {image: 'a:1', volumes: ['./data:/data', 'db:/db']}}";

#[test]
fn no_link_leads_out_of_the_folder() {
    for (link, keys) in [
        ("a.env", "env_file: a.env"),
        ("a.conf", "volumes: ['./a.conf:/a.conf']"),
        (".env", "init: true"),
    ] {
        let root =
            folder(&[("compose.yaml", format!("services: {{web: {{image: 'a:1', {keys}}}}}"))]);
        fs::write(root.path().join("private"), "A=1").unwrap();
        symlink("../private", root.path().join("app").join(link)).unwrap();
        let notes = read(&root.path().join("app")).remove(0).report.notes;
        assert!(notes[0].contains("leads out of the app's folder"), "{notes:?}");
    }
}

#[test]
fn existing_data_and_other_overrides_outlive_the_next_import() {
    let root = folder(&[("compose.yaml", NOTES), ("data/notes.db", "\0"), ("elsewhere/a", "")]);
    let (app, out) = (root.path().canonicalize().unwrap().join("app"), root.path().join("out"));
    let write = |data: &[String]| {
        let mut outcome = read(&app).remove(0);
        outcome.write(&out, &data.iter().map(|text| text.parse().unwrap()).collect::<Vec<_>>());
        outcome.report
    };
    assert!(write(&[]).notes.iter().any(|note| note.contains("`./data` is not copied")));
    fs::write(out.join("app/override.yaml"), "# Mine\ndisplayName: Mine\n").unwrap();
    write(&[app.display().to_string(), format!("db={}/elsewhere", app.display())]);
    fs::write(app.join("compose.yaml"), NOTES.replace("a:1", "a:2")).unwrap();
    write(&[]);

    let resolved = resolve_folder(AppFolder::read(&out).remove(0));
    let main = resolved.main().unwrap();
    assert_eq!((resolved.title.as_str(), main.image.tag()), ("Mine", Some("2")));
    let sources: Vec<_> =
        main.mounts.iter().map(|mount| std::path::Path::new(&mount.source)).collect();
    assert_eq!(sources, [app.join("data"), app.join("elsewhere")]);
    assert!(write(&[format!("other={}", app.display())]).notes[0].contains("`./volumes/db`"));
}

#[test]
fn an_app_that_someone_wrote_is_not_replaced() {
    let root = folder(&[("compose.yaml", NOTES), ("metadata.yaml", "name: app")]);
    let mut outcome = read(&root.path().join("app")).remove(0);
    outcome.write(root.path(), &[]);
    assert_eq!(outcome.report.status, Status::Refused);
    assert_eq!(fs::read_to_string(root.path().join("app/metadata.yaml")).unwrap(), "name: app");
}
