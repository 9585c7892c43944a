use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use bloud_store::{Error, Store};
use sqlx::any::AnyConnectOptions;

use crate::{enqueue, on_postgres};

fn mode(path: &Path) -> u32 {
    fs::metadata(path).unwrap().permissions().mode() & 0o777
}

#[tokio::test]
async fn a_sqlite_file_is_private_and_may_have_any_name() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a b", "a?mode=ro", "a#b", "100%", "%41", ":memory:", "a@b\\c\n", "é🎬"] {
        let store = Store::sqlite(&folder.path().join(name)).await.unwrap();
        assert_eq!(enqueue(&store, name).await, 1);
        for suffix in ["", "-wal", "-shm"] {
            assert_eq!(
                mode(&folder.path().join(format!("{name}{suffix}"))),
                0o600,
                "{name}{suffix}"
            );
        }
    }
}

#[tokio::test]
async fn a_restored_sqlite_file_is_made_private() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bloud.db");
    fs::write(&path, "").unwrap();
    fs::set_permissions(&path, Permissions::from_mode(0o644)).unwrap();
    Store::sqlite(&path).await.unwrap();
    assert_eq!(mode(&path), 0o600);
}

#[tokio::test]
async fn what_is_no_sqlite_file_is_refused_and_kept() {
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path(), &folder.path().join("absent/bloud.db")] {
        let error = Store::sqlite(path).await.unwrap_err();
        assert!(error.to_string().contains(path.to_str().unwrap()), "{error:?}");
    }

    let path = folder.path().join("notes.txt");
    fs::write(&path, "not a database").unwrap();
    let error = Store::sqlite(&path).await.unwrap_err();
    assert!(matches!(error, Error::Damaged { .. }), "{error:?}");
    assert_eq!(fs::read_to_string(&path).unwrap(), "not a database");
}

#[tokio::test]
async fn errors_do_not_show_the_password() {
    // An empty folder stands for the socket folder of a server that is down.
    let folder = tempfile::tempdir().unwrap();
    let socket = folder.path().to_str().unwrap().replace('/', "%2F");
    let cases = [
        (format!("postgres://bloud:hunter2@{socket}/bloud"), "cannot open"),
        (format!("postgres://{socket}/bloud?password=hunter2"), "cannot open"),
        (format!("postgres://bloud:hunter2@{socket}:port/bloud"), "malformed"),
        (format!("postgres://bloud:1/hunter2@{socket}/bloud"), "percent-encode"),
        (format!("postgres://bloud:1?hunter2@{socket}/bloud"), "percent-encode"),
        (format!("mysql://bloud:hunter2@{socket}/bloud"), "must start with"),
        ("sqlite::memory:".to_owned(), "must name a SQLite file"),
    ];
    for (url, words) in cases {
        let error = Store::connect(&url).await.unwrap_err();
        assert!(error.to_string().contains(words), "{url}: {error}");
        assert!(!format!("{error} {error:?}").contains("hunter2"), "{error:?}");
    }
}

#[tokio::test]
async fn a_postgres_store_does_not_show_its_url() {
    on_postgres(|database| async move {
        let url = database.url.parse::<AnyConnectOptions>().unwrap().database_url;
        let shown = format!("{:?}", database.open().await);
        assert!(!shown.contains(url.path()), "{shown}");
    })
    .await;
}

#[tokio::test]
async fn a_postgres_database_has_one_store_even_across_a_lost_connection() {
    on_postgres(|database| async move {
        let store = database.open().await;
        let ended = database
            .execute(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE locktype = 'advisory'
                 AND database = (SELECT oid FROM pg_database WHERE datname = current_database())",
            )
            .await;
        assert_eq!(ended, 1);
        assert_eq!(enqueue(&store, "a").await, 1);

        let second = Store::connect(&database.url).await;
        assert!(matches!(second, Err(Error::InUse)), "{second:?}");
        drop(store);
        assert_eq!(enqueue(&database.open().await, "b").await, 2);
    })
    .await;
}
