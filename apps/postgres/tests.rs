use bloud_configurator::testing::TestApp;

use super::*;

fn consumer(user: &str, password: &str, database: &str) -> Consumer {
    Consumer::new("notes", Some(Account::new(user, password, database)))
}

fn server(consumers: impl IntoIterator<Item = Consumer>) -> TestApp {
    let mut app = TestApp::new("postgres").unwrap();
    app.state.consumers.extend(consumers);
    app
}

/// The input of the only command that ran.
fn script(app: &TestApp) -> String {
    let calls = app.container.calls();
    assert_eq!(calls.len(), 1);
    assert_eq!(calls[0].command, PSQL);
    calls[0].input.clone()
}

#[tokio::test]
async fn one_psql_gets_every_account_and_no_password() {
    let app = server([
        consumer("notes", "hunter2", "notes"),
        Consumer::new("viewer", None),
        consumer("wiki", "hunter2", "pages"),
    ]);
    Postgres.dynamic_config(&app.state).await.unwrap();

    let script = script(&app);
    let rows = script.strip_prefix(SESSION).unwrap().strip_suffix(PLACES).unwrap();
    let rows = rows.strip_suffix(PROVISION).unwrap();
    let rows: Vec<_> = rows.lines().map(|row| row.split_once('$').unwrap()).collect();
    assert_eq!(rows.len(), 2);
    assert_eq!(rows[0].0, "INSERT INTO account VALUES (E'notes', E'notes', E'SCRAM-SHA-256");
    assert_eq!(rows[1].0, "INSERT INTO account VALUES (E'wiki', E'pages', E'SCRAM-SHA-256");
    assert_ne!(rows[0].1, rows[1].1, "each verifier has its own salt");
    assert!(!script.contains("hunter2"));
}

#[tokio::test]
async fn a_database_is_made_once_and_again_only_after_its_release() {
    let notes = consumer("notes", "hunter2", "my notes");
    let app = server([notes.clone()]);
    let is_made = async || {
        app.container.answer(" pg_advisory_lock \n\ndata/base/7 my notes\n");
        Postgres.dynamic_config(&app.state).await.unwrap();
        app.container.calls().pop().unwrap().input.contains("', true);")
    };
    app.write("data/base/7/PG_VERSION", "17").unwrap();
    assert!(is_made().await);
    std::fs::remove_dir_all(app.state.data_path.join("data/base/7")).unwrap();
    assert!(!is_made().await);
    Postgres.release(&app.state, &notes).await.unwrap();
    assert!(is_made().await);
}

#[tokio::test]
async fn the_servers_own_databases_are_closed_before_there_is_a_consumer() {
    let app = server([]);
    Postgres.dynamic_config(&app.state).await.unwrap();
    assert!(script(&app).contains("REVOKE ALL ON DATABASE postgres, template1 FROM PUBLIC;"));
}

#[test]
fn a_verifier_matches_one_made_with_pythons_hashlib() {
    let salt: Vec<u8> = (0..16).collect();
    assert_eq!(
        verifier("pencil", &salt).unwrap(),
        "SCRAM-SHA-256$4096:AAECAwQFBgcICQoLDA0ODw==$zHCdol2044/ZyWzPLi7oxApCkamKw9Z+E4U/QApd/5Y=:dd5peBOitVnLNFu7VmwP+HiDaaw4OUCv396eVCWhYiE="
    );
}

#[test]
fn quotes_and_backslashes_stay_inside_a_literal() {
    assert_eq!(literal(r"o'brien\'; --"), r"E'o''brien\\''; --'");
}

#[tokio::test]
async fn an_unusable_account_is_refused_before_anything_runs() {
    let long = "n".repeat(64);
    for (user, password, database, cause) in [
        ("postgres", "hunter2", "notes", "the server's own"),
        ("", "hunter2", "notes", "1 to 63 bytes"),
        ("notes", "hunter2", &long, "1 to 63 bytes"),
        ("no\ntes", "hunter2", "notes", "control character"),
        ("notes", "", "notes", "empty"),
        ("notes", "hunter2é", "notes", "not ASCII"),
    ] {
        let app = server([consumer(user, password, database)]);
        let error = format!("{:#}", Postgres.dynamic_config(&app.state).await.unwrap_err());
        assert!(error.starts_with("cannot give notes a database: "), "{error}");
        assert!(error.contains(cause) && !error.contains("hunter2"), "{error}");
        assert_eq!(app.container.calls(), []);
    }
}

#[tokio::test]
async fn a_failure_carries_what_psql_said() {
    let app = server([consumer("notes", "hunter2", "notes")]);
    app.container.fail("ERROR:  no space left");
    let error = Postgres.dynamic_config(&app.state).await.unwrap_err();
    assert_eq!(error.root_cause().to_string(), "ERROR:  no space left");
}

#[tokio::test]
async fn release_names_only_the_consumer_that_leaves() {
    let app = server([consumer("wiki", "hunter2", "pages")]);
    Postgres.release(&app.state, &consumer("notes", "hunter2", "memos")).await.unwrap();
    let row = "INSERT INTO account VALUES (E'notes', E'memos', E'', false);\n";
    assert_eq!(script(&app), [SESSION, row, RELEASE].concat());
}

#[tokio::test]
async fn release_runs_nothing_for_the_superuser_or_without_an_account() {
    let app = server([]);
    Postgres.release(&app.state, &Consumer::new("viewer", None)).await.unwrap();
    Postgres.release(&app.state, &consumer("postgres", "hunter2", "postgres")).await.unwrap_err();
    assert_eq!(app.container.calls(), []);
}

#[tokio::test]
async fn extensions_go_into_each_apps_own_database_though_anothers_fail() {
    let extended = |app: &str, extension: &str| {
        let mut account = Account::new(app, "hunter2", app);
        account.extensions.push(extension.to_owned());
        Consumer::new(app, Some(account))
    };
    let app = server([extended("maps", "postgis"), extended("photos", "vector")]);
    app.container.answer("");
    app.container.fail("no extension named postgis");
    let error = format!("{:#}", Postgres.dynamic_config(&app.state).await.unwrap_err());
    assert_eq!(error, "cannot give maps its extensions: no extension named postgis");

    let last = app.container.calls().pop().unwrap();
    assert_eq!(last.command[..3], ["env", "PGDATABASE=photos", "psql"]);
    assert!(!last.command.concat().contains("--dbname"));
    assert!(last.input.contains("ARRAY[E'vector']"));
}
