//! How values are kept in the two column types that the schema uses, `BIGINT` and `TEXT`.

use jiff::Timestamp;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::any::AnyRow;
use sqlx::error::BoxDynError;
use sqlx::{Any, Decode, Row, Type};

use crate::Status;

/// The present, as a time column holds it.
pub(crate) fn now() -> i64 {
    Timestamp::now().as_microsecond()
}

/// Escapes NUL, which PostgreSQL refuses in text. Reading a `String` undoes it.
pub(crate) fn text(text: &str) -> String {
    text.replace('\\', r"\\").replace('\0', r"\0")
}

/// A document as JSON text, which never holds a raw NUL.
pub(crate) fn json(document: &(impl Serialize + ?Sized)) -> sqlx::Result<String> {
    serde_json::to_string(document).map_err(|error| sqlx::Error::Encode(error.into()))
}

/// The name of a table or a column, as a statement holds it.
pub(crate) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A value that is read from one column.
pub(crate) trait Column: Sized {
    type Stored: Type<Any> + for<'r> Decode<'r, Any>;

    fn from_stored(stored: Self::Stored) -> Result<Self, BoxDynError>;
}

/// Reads the column `name`.
pub(crate) fn get<T: Column>(row: &AnyRow, name: &str) -> sqlx::Result<T> {
    T::from_stored(row.try_get(name)?)
        .map_err(|source| sqlx::Error::ColumnDecode { index: name.to_owned(), source })
}

/// Reads the document in the column `name`. SQL's null reads as JSON's.
pub(crate) fn get_json<T: DeserializeOwned>(row: &AnyRow, name: &str) -> sqlx::Result<T> {
    let stored: Option<String> = row.try_get(name)?;
    serde_json::from_str(stored.as_deref().unwrap_or("null"))
        .map_err(|error| sqlx::Error::ColumnDecode { index: name.to_owned(), source: error.into() })
}

impl Column for i64 {
    type Stored = Self;

    fn from_stored(stored: Self) -> Result<Self, BoxDynError> {
        Ok(stored)
    }
}

impl Column for String {
    type Stored = Self;

    fn from_stored(stored: Self) -> Result<Self, BoxDynError> {
        let parts: Vec<_> = stored.split(r"\\").map(|part| part.replace(r"\0", "\0")).collect();
        Ok(parts.join("\\"))
    }
}

impl Column for Timestamp {
    type Stored = i64;

    fn from_stored(stored: i64) -> Result<Self, BoxDynError> {
        Ok(Self::from_microsecond(stored)?)
    }
}

impl Column for Status {
    type Stored = String;

    fn from_stored(stored: String) -> Result<Self, BoxDynError> {
        Ok(serde_json::from_value(stored.into())?)
    }
}

impl<T: Column> Column for Option<T> {
    type Stored = Option<T::Stored>;

    fn from_stored(stored: Self::Stored) -> Result<Self, BoxDynError> {
        stored.map(T::from_stored).transpose()
    }
}
