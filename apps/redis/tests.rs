use std::os::unix::fs::MetadataExt;

use bloud_configurator::testing::TestApp;

use super::*;

/// The SHA-256 of `hunter2`.
const HASH: &str = "f52fbd32b2b3b86ff88ef6c490628285f482af15ddcb29541f94bcf526a3f6c7";

fn consumer(user: &str, database: &str) -> Consumer {
    Consumer::new("notes", Some(Account::new(user, "hunter2", database)))
}

fn server(replies: &[&str]) -> TestApp {
    let app = TestApp::new("redis").unwrap().with_secret("adminPassword", "hunter2");
    for reply in replies {
        app.container.answer(reply);
    }
    app
}

fn commands(app: &TestApp) -> Vec<String> {
    let calls = app.container.calls();
    assert!(calls.iter().all(|call| call.command == ["redis-cli", "--raw"]));
    calls.iter().map(|call| call.input.trim_end().to_owned()).collect()
}

#[tokio::test]
async fn the_settings_are_private_and_hold_only_a_hash() {
    let app = server(&[]);
    assert!(app.static_config(&Redis).await.unwrap());
    let settings = app.read(SETTINGS).unwrap();
    assert!(settings.contains(&format!("\nuser default on #{HASH} ")), "{settings}");
    assert!(!settings.contains("hunter2"));
    assert_eq!(app.state.file(SETTINGS).unwrap().metadata().unwrap().mode() & 0o777, 0o600);
}

#[tokio::test]
async fn a_new_password_needs_a_restart_and_a_new_consumer_does_not() {
    let mut app = server(&[]);
    app.static_config(&Redis).await.unwrap();
    app.state.consumers.push(consumer("notes", "3"));
    assert!(!app.static_config(&Redis).await.unwrap());
    assert!(app.with_secret("adminPassword", "other").static_config(&Redis).await.unwrap());
}

#[tokio::test]
async fn only_pong_is_healthy() {
    for (reply, is_healthy) in [
        ("PONG\n", true),
        ("LOADING Redis is loading the dataset in memory\n\n", false),
        ("NOAUTH Authentication required.\n\n", false),
        ("", false),
    ] {
        let app = server(&[reply]);
        assert_eq!(Redis.health_check(&app.state).await.is_ok(), is_healthy, "{reply}");
        assert_eq!(commands(&app), ["PING"]);
    }
}

#[tokio::test]
async fn consumers_get_users_and_former_ones_lose_only_theirs() {
    let mut app = server(&["OK\n", "default\ngone\nnotes\n", "1\n"]);
    app.state.consumers = vec![consumer("notes", "3"), Consumer::new("viewer", None)];
    Redis.dynamic_config(&app.state).await.unwrap();

    let commands = commands(&app);
    assert!(commands[0].starts_with(&format!("ACL SETUSER \"notes\" reset on #{HASH} ")));
    assert!(commands[0].ends_with(" +select|3"));
    assert_eq!(commands[1..], ["ACL USERS", "ACL DELUSER \"gone\""]);
}

#[tokio::test]
async fn an_error_reply_at_any_step_is_a_failure() {
    let good = ["OK\n", "default\ngone\n", "1\n"];
    for step in 0..good.len() {
        let mut app = server(&good[..step]);
        app.container.answer("ERR not now\n\n");
        app.state.consumers.push(consumer("notes", "3"));
        let error = format!("{:#}", Redis.dynamic_config(&app.state).await.unwrap_err());
        assert!(error.ends_with("Redis answered: ERR not now"), "{error}");
        assert_eq!(commands(&app).len(), step + 1);
    }
}

#[tokio::test]
async fn release_deletes_the_user_if_there_is_one_and_then_flushes() {
    for deleted in ["1\n", "0\n"] {
        let app = server(&[deleted, "OK\n"]);
        Redis.release(&app.state, &consumer("notes", "3")).await.unwrap();
        assert_eq!(commands(&app), ["ACL DELUSER \"notes\"", &format!("EVAL \"{FLUSH}\" 0 3")]);
    }
}

#[tokio::test]
async fn an_unusable_account_is_refused_before_anything_runs() {
    for (user, database) in [("default", "3"), ("notes", "0"), ("notes", "4096"), ("notes", "3 x")]
    {
        let mut app = server(&[]);
        app.state.consumers.push(consumer(user, database));
        Redis.dynamic_config(&app.state).await.unwrap_err();
        Redis.release(&app.state, &consumer(user, database)).await.unwrap_err();
        assert_eq!(app.container.calls(), []);
    }
}

#[test]
fn a_name_stays_one_argument() {
    assert_eq!(quoted("a_1 \"\\\n"), r#""a_1\x20\x22\x5c\x0a""#);
}
