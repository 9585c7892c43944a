//! The one way by which the database is changed.
//!
//! A write counts only if the next agent would find it, so a SQLite database's [`Files`] are
//! checked before and after each.

use std::ops::{Deref, DerefMut};

use sqlx::any::AnyArguments;
use sqlx::query::Query;
use sqlx::{Any, AnyConnection, Executor, Transaction};
use tokio::sync::MutexGuard;

use crate::copies::{Copies, RESCUED};
use crate::files::{Files, Loss};
use crate::{Result, Store};

/// What writers share. They take turns with it.
#[derive(Debug, Default)]
pub(crate) struct Writer {
    /// Only SQLite has them.
    pub(crate) files: Option<Files>,
    /// Whether a copy was made since the files were last seen in their place.
    is_rescued: bool,
}

/// The sole right to change a database whose files were just seen in their place.
pub(crate) struct Turn<'s> {
    store: &'s Store,
    writer: MutexGuard<'s, Writer>,
}

/// A transaction that no other writer can interleave with. Dropping it rolls it back.
pub(crate) struct Write<'s> {
    transaction: Transaction<'static, Any>,
    turn: Turn<'s>,
}

impl Store {
    /// Waits for other writers. Fails with [`Damaged`](crate::Error::Damaged) if a file is lost.
    pub(crate) async fn turn(&self) -> Result<Turn<'_>> {
        let mut turn = Turn { store: self, writer: self.writer.lock().await };
        turn.verify().await?;
        Ok(turn)
    }

    pub(crate) async fn write(&self) -> Result<Write<'_>> {
        let turn = self.turn().await?;
        let transaction = self.pool.begin_with(self.backend.begin()).await?;
        self.remembered.forget();
        Ok(Write { transaction, turn })
    }

    /// Makes a change of one statement, and counts the rows that it affected.
    pub(crate) async fn execute(&self, statement: Query<'_, Any, AnyArguments>) -> Result<u64> {
        let mut tx = self.write().await?;
        let done = statement.execute(&mut *tx).await?;
        tx.commit().await?;
        Ok(done.rows_affected())
    }
}

impl Turn<'_> {
    /// Does what may write to the files, and succeeds only if they are still in their place then.
    pub(crate) async fn change(mut self, work: impl Future<Output = Result<()>>) -> Result<()> {
        self.writer.files.iter_mut().for_each(Files::begin_change);
        let outcome = work.await;
        self.writer.files.iter_mut().for_each(Files::end_change);
        self.verify().await.and(outcome)
    }

    async fn verify(&mut self) -> Result<()> {
        let loss = self.writer.files.as_ref().and_then(Files::loss);
        let Some((loss, copies)) = loss.zip(self.store.copies.as_deref()) else {
            self.writer.is_rescued = false;
            return Ok(());
        };
        // A folder that went has taken the whole database along, and its place is not ours to fill.
        if loss == Loss::File && !self.writer.is_rescued {
            match self.rescue(copies).await {
                Ok(()) => self.writer.is_rescued = true,
                Err(error) => tracing::warn!("cannot rescue the open database: {error}"),
            }
        }
        Err(copies.damage(loss.reason()))
    }

    /// Copies what only the open connection can still read, for the next agent to recover from.
    async fn rescue(&self, copies: &Copies) -> Result<()> {
        let mut connection = self.store.pool.acquire().await?;
        // The log is emptied, or SQLite would apply it to the file that took the database's place.
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").await?;
        copies.make(&mut connection, RESCUED).await
    }
}

impl Write<'_> {
    pub(crate) async fn commit(self) -> Result<()> {
        self.turn.change(async { Ok(self.transaction.commit().await?) }).await
    }
}

impl Deref for Write<'_> {
    type Target = AnyConnection;

    fn deref(&self) -> &AnyConnection {
        &self.transaction
    }
}

impl DerefMut for Write<'_> {
    fn deref_mut(&mut self) -> &mut AnyConnection {
        &mut self.transaction
    }
}
