//! Every kind of JSON that the agent stores, with its number, and the one reader of them all.
//!
//! A value says which format it is in by the key `format`. Without that key it is in format 1.
//! The reader migrates an earlier format before any type sees it. It refuses a later one, unless
//! that names this one or an earlier one as its `oldestReader`, as one that only adds keys can.
//!
//! Whoever renames a stored field, or tightens a check that stored text has to pass, adds a
//! migration to each format that holds it. An app's definition is in [`GENERATION`],
//! [`APP_RECORD`], [`RUN`], [`APP_MANIFEST`] and [`HOST_MANIFEST`].

use std::{fs, path::Path};

use anyhow::{Context, Result, ensure};
use bloud_catalog::Wanted;
use bloud_configurator::write_atomically;
use bloud_store::{Generation, Store};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

/// What is wanted of the host, in the store and in the file that hooks read.
pub(crate) const GENERATION: Format = Format::new("generation", &[]);
/// An uninstalled app whose data is kept.
pub(crate) const APP_RECORD: Format = Format::new("app-record", &[]);
/// What a run is to bring about.
pub(crate) const RUN: Format = Format::new("run", &[run_2]);
/// What a snapshot or a backup of an app is of.
pub(crate) const APP_MANIFEST: Format = Format::new("app-manifest", &[]);
/// What a backup of the host is of.
pub(crate) const HOST_MANIFEST: Format = Format::new("host-manifest", &[]);
/// How far the move of an app's data has come.
pub(crate) const MOVE: Format = Format::new("move", &[]);
/// Where backups go, and the keys to them.
pub(crate) const BACKUP_TARGET: Format = Format::new("backup-target", &[]);
/// The folders that apps use, as they were last seen.
pub(crate) const LOCATIONS: Format = Format::new("locations", &[]);
/// The data folder, as it was last seen.
pub(crate) const DATA_FOLDER: Format = Format::new("data-folder", &[]);
/// The secrets that have existed.
pub(crate) const KNOWN_SECRETS: Format = Format::new("known-secrets", &[]);
/// The starter files that an app has been given.
pub(crate) const STARTER_FILES: Format = Format::new("starter-files", &[]);

/// A request in the queue, which the API shows as it is stored.
pub(crate) const REQUEST: Format = Format::unmarked("request");
/// The added catalogs.
pub(crate) const CATALOG_INDEX: Format = Format::unmarked("catalog-index");

// Each of these is the store's document of that name.
pub(crate) const ALERT_LEDGER: Format = Format::unmarked("alerts");
pub(crate) const ALERT_RECIPIENTS: Format = Format::unmarked("alert-recipients");
pub(crate) const BACKUP_RECORD: Format = Format::new("backup-record", &[]);
pub(crate) const BACKUP_SETTINGS: Format = Format::unmarked("backup-settings");
pub(crate) const UPDATE_WINDOW: Format = Format::unmarked("update-window");
pub(crate) const UPDATES_TRIED: Format = Format::unmarked("updates-tried");

/// Format 2 knows which apps had no data, and which get another place for it.
fn run_2(run: &mut Value) -> Result<()> {
    if let Some(transfer) = run.pointer_mut("/work/Transfer") {
        set(transfer, "relinks", json!({}))?;
    }
    set(run, "without_data", json!([]))
}

const NUMBER: &str = "format";
const OLDEST_READER: &str = "oldestReader";

/// A value that only a later version can read.
#[derive(Debug, thiserror::Error)]
#[error("a newer Bloud made it, in {name} format {number}; update this one first")]
pub(crate) struct Newer {
    name: &'static str,
    number: usize,
}

/// Takes a value from one format to the next.
type Migration = fn(&mut Value) -> Result<()>;

pub(crate) struct Format {
    name: &'static str,
    /// The first leads from format 1 to format 2.
    migrations: &'static [Migration],
    is_marked: bool,
}

impl Format {
    const fn new(name: &'static str, migrations: &'static [Migration]) -> Self {
        Self { name, migrations, is_marked: true }
    }

    /// A format 1 that has no place for its number, as a map of names has none. Its successor has
    /// to be an object that does.
    const fn unmarked(name: &'static str) -> Self {
        Self { name, migrations: &[], is_marked: false }
    }

    fn number(&self) -> usize {
        self.migrations.len() + 1
    }

    pub(crate) fn read<T: DeserializeOwned>(&self, mut value: Value) -> Result<T> {
        let mut take = |key| {
            let object =
                value.as_object_mut().filter(|it| it.get(key).is_some_and(Value::is_number));
            object.and_then(|object| object.remove(key)).map(serde_json::from_value).transpose()
        };
        let number: usize = take(NUMBER)?.unwrap_or(1);
        let Self { name, migrations, .. } = self;
        ensure!(take(OLDEST_READER)?.unwrap_or(number) <= self.number(), Newer { name, number });
        let done = number.checked_sub(1).context("there is no format 0")?;
        for (migrate, from) in migrations.iter().skip(done).zip(number..) {
            migrate(&mut value)
                .with_context(|| format!("cannot migrate it from {name} format {from}"))?;
        }
        Ok(serde_json::from_value(value)?)
    }

    pub(crate) fn write(&self, value: &impl Serialize) -> Result<Value> {
        let mut value = serde_json::to_value(value)?;
        if self.is_marked {
            set(&mut value, NUMBER, self.number().into())?;
        }
        Ok(value)
    }

    pub(crate) fn parse<T: DeserializeOwned>(&self, json: &[u8]) -> Result<T> {
        self.read(serde_json::from_slice(json)?)
    }

    /// Reads a file, if it exists.
    pub(crate) fn load<T: DeserializeOwned>(&self, path: &Path) -> Result<Option<T>> {
        let load = || match fs::read(path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(None),
            json => self.parse(&json?).map(Some),
        };
        load().with_context(|| format!("cannot read {}", path.display()))
    }

    /// Writes a file that only the owner can read.
    pub(crate) fn save(&self, path: &Path, value: &impl Serialize) -> Result<()> {
        write_atomically(path, &serde_json::to_vec_pretty(&self.write(value)?)?, 0o600)
            .with_context(|| format!("cannot write {}", path.display()))?;
        Ok(())
    }

    /// Reads the store's document of this format. One that was never stored has its default.
    pub(crate) async fn get<T: DeserializeOwned + Default>(&self, store: &Store) -> Result<T> {
        let Some(document) = store.document(self.name).await? else { return Ok(T::default()) };
        self.read(document).with_context(|| format!("cannot read the document {}", self.name))
    }

    pub(crate) async fn put(&self, store: &Store, value: &(impl Serialize + Sync)) -> Result<()> {
        Ok(store.put_document(self.name, &self.write(value)?).await?)
    }
}

pub(crate) fn read_generation(Generation { number, wanted, .. }: Generation) -> Result<Wanted> {
    GENERATION.read(wanted).with_context(|| format!("cannot read generation {number}"))
}

fn set(object: &mut Value, key: &str, value: Value) -> Result<()> {
    object.as_object_mut().context("it is not an object")?.insert(key.to_owned(), value);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const THIRD: Format = Format::new(
        "test",
        &[
            |value| set(value, "second", value["first"].clone()),
            |value| set(value, "third", value["second"].clone()),
        ],
    );

    #[test]
    fn a_value_gets_the_migrations_after_its_own_format() {
        for (stored, read) in [
            (json!({ "first": 1 }), json!({ "first": 1, "second": 1, "third": 1 })),
            (json!({ "format": 2, "second": 2 }), json!({ "second": 2, "third": 2 })),
            (THIRD.write(&json!({ "third": 3 })).unwrap(), json!({ "third": 3 })),
            (json!({ "format": 4, "oldestReader": 3, "new": 4 }), json!({ "new": 4 })),
        ] {
            assert_eq!(THIRD.read::<Value>(stored).unwrap(), read);
        }
    }

    #[test]
    fn a_later_format_is_refused_by_name() {
        for format in [THIRD, CATALOG_INDEX] {
            let error = format.read::<Value>(json!({ "format": 4 })).unwrap_err().to_string();
            assert!(error.contains(&format!("a newer Bloud made it, in {} format 4", format.name)));
        }
        THIRD.read::<Value>(json!({ "format": 0 })).unwrap_err();
    }

    #[test]
    fn an_entry_named_format_is_no_number() {
        let index = json!({ "format": { "copy": "a" } });
        let stored = CATALOG_INDEX.write(&index).unwrap();
        assert_eq!(CATALOG_INDEX.read::<Value>(stored).unwrap(), index);
    }
}
