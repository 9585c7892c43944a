//! One suite, run on SQLite and on PostgreSQL.
//!
//! The PostgreSQL half needs a superuser's URL in `BLOUD_TEST_POSTGRES`, and says that it was
//! skipped without one. Each test gets a database of its own.

#![cfg(test)]

/// Declares a SQLite and a PostgreSQL test for each `async fn(Database)` named.
macro_rules! on_both {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[tokio::test]
            async fn sqlite() {
                crate::on_sqlite(super::$test).await;
            }

            #[tokio::test]
            async fn postgres() {
                crate::on_postgres(super::$test).await;
            }
        }
    )*};
}

mod accounts;
mod apps;
mod files;
mod grants;
mod opening;
mod pruning;
mod queue;
mod recovery;
mod runs;
mod versions;
mod ways_back;

use std::io::Write as _;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{env, io, panic, process, thread};

use bloud_store::{Failure, NewGeneration, Operation, Store};
use serde_json::json;
use sqlx::any::AnyConnectOptions;
use sqlx::{AnyConnection, AssertSqlSafe, Connection, Executor};

struct Database {
    url: String,
}

impl Database {
    async fn open(&self) -> Store {
        Store::connect(&self.url).await.unwrap()
    }

    fn file(&self) -> Option<&str> {
        self.url.strip_prefix("sqlite://")
    }

    /// Runs SQL behind the store's back, and counts the rows it returns.
    async fn execute(&self, sql: &str) -> usize {
        sqlx::any::install_default_drivers();
        let mut connection = AnyConnection::connect(&self.url).await.unwrap();
        let rows = connection.fetch_all(AssertSqlSafe(sql)).await.unwrap();
        connection.close().await.unwrap();
        rows.len()
    }
}

async fn on_sqlite<F: Future<Output = ()>>(test: fn(Database) -> F) {
    let folder = tempfile::tempdir().unwrap();
    test(Database { url: format!("sqlite://{}/bloud.db", folder.path().display()) }).await;
}

async fn on_postgres<F: Future<Output = ()> + Send + 'static>(test: fn(Database) -> F) {
    static COUNT: AtomicU32 = AtomicU32::new(0);

    let Some(url) = env::var("BLOUD_TEST_POSTGRES").ok().filter(|url| !url.is_empty()) else {
        // Unlike `eprintln!`, this gets past the test harness's capture.
        let thread = thread::current();
        let notice = format!(
            "skipped {}: BLOUD_TEST_POSTGRES is not set\n",
            thread.name().unwrap_or("a test")
        );
        io::stderr().write_all(notice.as_bytes()).unwrap();
        return;
    };
    let name = format!("bloud_test_{}_{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
    let mut own = url.parse::<AnyConnectOptions>().unwrap().database_url;
    own.set_path(&name);

    let server = Database { url };
    server.execute(&format!("CREATE DATABASE {name}")).await;
    // A task of its own, so that the database is dropped after a failure too.
    let outcome = tokio::spawn(test(Database { url: own.into() })).await;
    server.execute(&format!("DROP DATABASE {name} WITH (FORCE)")).await;
    if let Err(error) = outcome {
        panic::resume_unwind(error.into_panic());
    }
}

fn failure(message: &str) -> Failure {
    Failure {
        step: Some("start".to_owned()),
        app: Some("miniflux".to_owned()),
        message: message.to_owned(),
        log: vec![message.to_owned()],
    }
}

fn generation(parent: Option<i64>, summary: &str) -> NewGeneration {
    NewGeneration { parent, summary: summary.to_owned(), wanted: json!({"apps": [summary]}) }
}

async fn enqueue(store: &Store, request: &str) -> i64 {
    store.enqueue(&json!(request)).await.unwrap().id
}

/// Queues a request and begins a run for it. Returns the ids of the operation and the run.
async fn begin(store: &Store, request: &str) -> (i64, i64) {
    let id = enqueue(store, request).await;
    let run = store.begin_run(&[(id, vec![request.to_owned()])], &json!(request)).await.unwrap();
    (id, run.id)
}

async fn operation(store: &Store, id: i64) -> Operation {
    store.operation(id).await.unwrap().unwrap()
}

fn ids(operations: &[Operation]) -> Vec<i64> {
    operations.iter().map(|operation| operation.id).collect()
}
