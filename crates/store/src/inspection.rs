//! Looks at a database without changing it.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use sqlx::{AnyConnection, Connection, Executor, query_scalar};

use crate::open::{Backend, file_url};
use crate::schema::{Fit, History};
use crate::{Error, MIGRATIONS, Result, Store};

/// SQLite's codes for a malformed file, for one that is no database, and for two kinds of read
/// that the disk refused.
const DAMAGE: [&str; 7] = ["11", "267", "523", "779", "26", "266", "8458"];

/// SQLite's code for a journal that only a writer can roll back. A file has such a journal only
/// while it is being made.
const UNFINISHED: &str = "776";

/// What a SQLite file holds.
pub(crate) enum Condition {
    /// Nothing: it is missing, or has no tables yet.
    Empty,
    /// A whole database that this Bloud can open.
    Sound,
    /// A whole database of this later schema, with no way back.
    Newer(i64),
    /// Something unreadable, for this reason.
    Damaged(String),
}

impl Store {
    /// Says what is wrong with a SQLite file, if it is damaged or is from a newer Bloud.
    pub async fn examine(path: &Path) -> Result<()> {
        let history = History(MIGRATIONS);
        match condition(path, history).await? {
            Condition::Newer(schema) => Err(history.refusal(schema)),
            Condition::Damaged(reason) => Err(Error::Damaged { path: path.to_owned(), reason }),
            Condition::Empty | Condition::Sound => Ok(()),
        }
    }
}

pub(crate) async fn condition(path: &Path, history: History) -> Result<Condition> {
    let failed = |source| Error::File { path: path.to_owned(), source };
    match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Condition::Empty),
        Err(error) => return Err(failed(error)),
        Ok(found) if found.is_dir() => return Err(failed(ErrorKind::IsADirectory.into())),
        // SQLite would delete the log beside an empty file, and that may be all that is left.
        Ok(found) if found.len() == 0 => return Ok(Condition::Empty),
        Ok(_) => {}
    }
    sqlx::any::install_default_drivers();
    let url = format!("{}?mode=ro", file_url(path).map_err(failed)?);
    read(&url, history).await.or_else(|error| {
        let Some(cause) = error.as_database_error() else { return Err(Error::Open(error)) };
        match cause.code().as_deref() {
            Some(code) if DAMAGE.contains(&code) => Ok(Condition::Damaged(cause.message().into())),
            Some(UNFINISHED) => Ok(Condition::Empty),
            _ => Err(Error::Open(error)),
        }
    })
}

async fn read(url: &str, history: History) -> sqlx::Result<Condition> {
    let mut connection = AnyConnection::connect(url).await?;
    let read = async {
        // The agent would keep the 2 MB of the usual cache.
        connection.execute("PRAGMA cache_size = -256").await?;
        let check = query_scalar("PRAGMA integrity_check(1)");
        let verdict: String = check.fetch_one(&mut connection).await?;
        if verdict != "ok" {
            return Ok(Condition::Damaged(verdict.lines().last().unwrap_or_default().to_owned()));
        }
        Ok(match history.fit(Backend::Sqlite, &mut connection).await? {
            Fit::Empty => Condition::Empty,
            Fit::Older(_) | Fit::Usable | Fit::Revertible(_) => Condition::Sound,
            Fit::Newer(schema) => Condition::Newer(schema),
        })
    };
    let outcome = read.await;
    connection.close().await?;
    outcome
}
