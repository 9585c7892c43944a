//! Today's Bloud beside later ones, whose migrations are made up here.

use bloud_store::accounts::Role;
use bloud_store::{Error, Export, MIGRATIONS, Migration, Store, WayBack};
use serde_json::{Value, json};

use crate::Database;
use crate::accounts::add;

on_both![
    an_older_bloud_uses_what_was_only_added_to,
    an_older_bloud_reverts_what_it_cannot_use_and_keeps_a_copy,
    a_revert_that_fails_changes_nothing,
    every_migration_has_a_way_back_that_keeps_the_accounts,
    an_export_is_loaded_at_its_own_schema_and_migrated,
    an_export_of_a_later_schema_is_taken_only_if_this_bloud_can_use_it,
];

/// The schema of the first release.
const FIRST: usize = 5;

/// `(oldest, sql, revert)`, where `oldest` counts on from today's schema.
type Change = (i64, &'static str, &'static str);

const ADDS: Change = (
    0,
    "ALTER TABLE users ADD COLUMN language TEXT NOT NULL DEFAULT 'en'",
    "ALTER TABLE users DROP COLUMN language",
);

/// Columns that today's statements can neither read nor fill, one of them required.
const RENAMES: Change = (
    2,
    "ALTER TABLE users RENAME COLUMN addresses TO known_addresses;
     ALTER TABLE deleted_users RENAME COLUMN subject TO former_subject",
    "ALTER TABLE deleted_users RENAME COLUMN former_subject TO subject;
     ALTER TABLE users RENAME COLUMN known_addresses TO addresses",
);

const ADDS_MORE: Change = (2, "CREATE TABLE pets (name TEXT)", "DROP TABLE pets");

fn later(changes: &[Change]) -> &'static [Migration] {
    let today = MIGRATIONS.last().unwrap().schema;
    let added = changes.iter().zip(today + 1..).map(|(&(oldest, sql, revert), schema)| {
        let way_back = Some(WayBack { oldest: today + oldest, revert });
        Migration { schema, name: "later", sql, way_back }
    });
    MIGRATIONS.iter().copied().chain(added).collect::<Vec<_>>().leak()
}

impl Database {
    async fn open_with(&self, migrations: &'static [Migration]) -> Store {
        Store::connect_with(&self.url, migrations).await.unwrap()
    }

    /// Adds a person whose language is Welsh, as a later Bloud would.
    async fn add_welsh_speaker(&self, name: &str) {
        self.execute(&format!(
            "INSERT INTO users
             (id, subject, username, display_name, role, group_names, created_at, language)
             VALUES (100, '{name}', '{name}', '', 'member', '[]', 0, 'cy')"
        ))
        .await;
    }

    async fn welsh_speakers(&self, table: &str) -> usize {
        self.execute(&format!("SELECT id FROM {table} WHERE language = 'cy'")).await
    }
}

async fn people(store: &Store) -> Vec<String> {
    store.users().await.unwrap().into_iter().map(|user| user.username).collect()
}

async fn an_older_bloud_uses_what_was_only_added_to(database: Database) {
    add(&database.open().await, "ada", Role::Admin).await;
    database.open_with(later(&[ADDS])).await;
    database.add_welsh_speaker("ben").await;

    add(&database.open().await, "cy", Role::Member).await;
    assert_eq!(people(&database.open_with(later(&[ADDS])).await).await, ["ada", "ben", "cy"]);
    assert_eq!(database.welsh_speakers("users").await, 1);
}

async fn an_older_bloud_reverts_what_it_cannot_use_and_keeps_a_copy(database: Database) {
    let newest = later(&[ADDS, RENAMES, ADDS_MORE]);
    add(&database.open().await, "ada", Role::Admin).await;
    database.open_with(newest).await;
    database.add_welsh_speaker("ben").await;
    database.execute("INSERT INTO pets VALUES ('Rex')").await;
    if let Some(file) = database.file() {
        Store::examine(file.as_ref()).await.unwrap();
    }

    let older = database.open().await;
    add(&older, "cy", Role::Member).await;
    assert_eq!(people(&older).await, ["ada", "ben", "cy"]);
    drop(older);

    let (url, prefix) = match database.file() {
        Some(file) => (format!("sqlite://{file}.copies/000003-before-revert.db"), ""),
        None => (database.url.clone(), "before_revert_"),
    };
    assert_eq!(Database { url }.execute(&format!("SELECT name FROM {prefix}pets")).await, 1);

    // It went back no further than it had to, and the later Bloud can come again.
    database.open_with(newest).await;
    assert_eq!(database.welsh_speakers("users").await, 1);
    assert_eq!(database.execute("SELECT known_addresses FROM users").await, 3);
}

async fn a_revert_that_fails_changes_nothing(database: Database) {
    let newest = later(&[ADDS, (2, RENAMES.1, "DROP TABLE nonesuch"), ADDS_MORE]);
    database.open_with(newest).await;
    database.execute("INSERT INTO pets VALUES ('Rex')").await;

    let outcome = Store::connect(&database.url).await;
    assert!(matches!(outcome, Err(Error::Revert(_))), "{outcome:?}");
    database.open_with(newest).await;
    assert_eq!(database.execute("SELECT name FROM pets").await, 1);
}

/// This holds real migrations to the rules, from the first one that is added.
async fn every_migration_has_a_way_back_that_keeps_the_accounts(database: Database) {
    let history = later(&[ADDS, RENAMES]);
    add(&database.open().await, "ada", Role::Admin).await;
    for (migration, schema) in history.iter().zip(1..).skip(FIRST) {
        assert_eq!(migration.schema, schema);
        let way_back = migration.way_back.expect("a migration needs a way back");
        assert!(way_back.oldest <= schema);
    }
    database.open_with(history).await;
    // So that each revert runs, also that of a migration which only adds.
    database.execute("UPDATE ways_back SET oldest = version").await;
    for known in (FIRST..history.len()).rev() {
        database.open_with(&history[..known]).await;
        assert_eq!(database.execute("SELECT version FROM _sqlx_migrations").await, known);
    }
    assert_eq!(people(&database.open().await).await, ["ada"]);
}

async fn export_of(migrations: &'static [Migration]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let database = Database { url: format!("sqlite://{}/old.db", folder.path().display()) };
    let store = database.open().await;
    add(&store, "ada", Role::Admin).await;
    let ben = add(&store, "ben", Role::Member).await;
    store.delete_user(ben.id).await.unwrap().unwrap();
    drop(store);
    json!(database.open_with(migrations).await.export().await.unwrap())
}

fn parse(export: Value) -> Export {
    serde_json::from_value(export).unwrap()
}

async fn an_export_is_loaded_at_its_own_schema_and_migrated(database: Database) {
    let numbered = export_of(MIGRATIONS).await;
    assert_eq!(numbered["schema"]["number"], MIGRATIONS.len());
    let of_the_first_release = json!({
        "deleted_users": [{"id": 2, "subject": "subject of ben", "deactivated": 0}],
        "layouts": [{"user_id": 1, "app_order": "[]", "hidden_apps": "[]"}],
        "users": [{
            "id": 1, "subject": "subject of ada", "username": "ada", "display_name": "",
            "role": "admin", "group_names": "[]", "totp_step": 0, "hash_pending": 1,
            "addresses": "[]", "created_at": 0,
        }],
    });
    let store = database.open_with(later(&[ADDS, RENAMES])).await;
    for export in [numbered, of_the_first_release] {
        store.import(&parse(export)).await.unwrap();
        let now = json!(store.export().await.unwrap());
        assert_eq!(now["users"][0]["language"], "en");
        assert_eq!(now["users"][0]["known_addresses"], "[]");
        assert_eq!(now["deleted_users"][0]["former_subject"], "subject of ben");
    }
}

async fn an_export_of_a_later_schema_is_taken_only_if_this_bloud_can_use_it(database: Database) {
    let store = database.open().await;
    add(&store, "eve", Role::Admin).await;
    let outcome = store.import(&parse(export_of(later(&[ADDS, RENAMES])).await)).await;
    assert!(matches!(outcome, Err(Error::NewerExport { .. })), "{outcome:?}");
    assert_eq!(people(&store).await, ["eve"]);

    store.import(&parse(export_of(later(&[ADDS])).await)).await.unwrap();
    assert_eq!(people(&store).await, ["ada"]);
}
