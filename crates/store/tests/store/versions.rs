//! Databases of an older and of a newer Bloud.

use std::fs;

use bloud_store::{Error, Store};
use sqlx::migrate::{Migration, MigrationType, Migrator};
use sqlx::{AnyConnection, Connection, SqlStr};

use crate::{Database, enqueue, ids};

on_both![a_newer_database_with_no_way_back_is_refused_untouched, a_migration_first_keeps_a_copy];

impl Database {
    /// What the first Bloud left, with one operation in its queue.
    async fn make_old(&self) {
        if let Some(file) = self.file() {
            fs::write(file, "").unwrap();
        }
        let sql = SqlStr::from_static(include_str!("../../migrations/0001_initial.sql"));
        let first = Migration::new(1, "initial".into(), MigrationType::Simple, sql, false);
        sqlx::any::install_default_drivers();
        let mut connection = AnyConnection::connect(&self.url).await.unwrap();
        Migrator::with_migrations(vec![first])
            .run_direct(None, &mut connection, false)
            .await
            .unwrap();
        connection.close().await.unwrap();
        self.execute(
            "INSERT INTO operations (id, request, status, created_at) VALUES (1, '7', 'queued', 0)",
        )
        .await;
    }
}

async fn a_newer_database_with_no_way_back_is_refused_untouched(database: Database) {
    database.make_old().await;
    database
        .execute(
            "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
             SELECT 9999, 'later', success, checksum, 0 FROM _sqlx_migrations",
        )
        .await;
    let bytes = || database.file().map(|file| fs::read(file).unwrap());
    let before = bytes();

    let error = Store::connect(&database.url).await.unwrap_err();
    assert!(matches!(error, Error::Newer { schema: 9999, .. }), "{error:?}");
    assert!(bytes() == before);
    assert_eq!(database.execute("SELECT version FROM _sqlx_migrations").await, 2);
}

async fn a_migration_first_keeps_a_copy(database: Database) {
    database.make_old().await;
    let store = database.open().await;
    enqueue(&store, "later").await;
    assert_eq!(ids(&store.queued().await.unwrap()), [1, 2]);

    let (copy, prefix) = match database.file() {
        Some(file) => (format!("sqlite://{file}.copies/000001-before-migration.db"), ""),
        None => (database.url.clone(), "before_migration_"),
    };
    let copy = Database { url: copy };
    assert_eq!(copy.execute(&format!("SELECT id FROM {prefix}operations")).await, 1);
    assert_eq!(copy.execute(&format!("SELECT version FROM {prefix}_sqlx_migrations")).await, 1);
}
