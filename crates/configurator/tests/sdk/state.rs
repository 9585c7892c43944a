use std::fs;
use std::os::unix::fs::symlink;

use bloud_configurator::testing::TestApp;
use bloud_configurator::{Account, Binding, Consumer, ExposeSecret};

use crate::support::error;

#[test]
fn look_ups_say_what_there_is_instead() {
    let mut app = TestApp::new("notes")
        .unwrap()
        .with_option("theme", "dark")
        .with_binding("database", Binding::new("postgres", "db"));
    let state = &mut app.state;
    assert_eq!(state.option("theme").unwrap(), "dark");
    assert_eq!(error(state.option("them")), "notes has no option `them`; it has theme");
    assert_eq!(error(state.secret("key")), "notes has no secret `key`; it has none");
    assert_eq!(state.binding("database").unwrap().provider, "postgres");
    assert!(state.binding("cache").is_none());

    assert_eq!(error(state.local_url("/")), "notes has no port on the host");
    state.port = Some(8085);
    for path in ["/api?a=b", "api?a=b"] {
        assert_eq!(state.local_url(path).unwrap(), "http://127.0.0.1:8085/api?a=b");
    }
}

#[test]
fn file_stays_inside_the_apps_folder() {
    let app = TestApp::new("notes").unwrap();
    let data = &app.state.data_path;
    fs::create_dir(data.join("real")).unwrap();
    symlink("real", data.join("inside")).unwrap();
    symlink(&app.state.shared_path, data.join("outside")).unwrap();
    symlink("../missing", data.join("dangling")).unwrap();

    for (relative, resolved) in [("./new/a", "new/a"), ("new/../a", "a"), ("inside/a", "real/a")] {
        assert_eq!(app.state.file(relative).unwrap(), data.join(resolved));
    }
    for (relative, reason) in [
        ("/a", "not relative"),
        ("new/../../a", "`..` leads out"),
        ("outside/a", "outside is a symbolic link that leads out"),
        ("new/../outside", "outside is a symbolic link that leads out"),
        ("dangling", "dangling is a symbolic link that leads nowhere"),
    ] {
        let found = error(app.state.file(relative));
        assert!(found.contains(reason), "{found}");
    }
}

#[test]
fn debug_output_holds_no_secret() {
    let account = Account::new("notes", "hunter2", "notes");
    let mut binding = Binding::new("postgres", "db");
    binding.api_key = Some("hunter2".into());
    binding.account = Some(account.clone());
    let mut app = TestApp::new("notes")
        .unwrap()
        .with_option("password", "hunter2")
        .with_secret("key", "hunter2")
        .with_binding("database", binding);
    app.state.consumers.push(Consumer::new("other", Some(account)));

    assert_eq!(app.state.secret("key").unwrap().expose_secret(), "hunter2");
    assert!(!format!("{:?}", app.state).contains("hunter2"));
}
