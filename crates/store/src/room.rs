//! Keeps the database from growing for ever, and from needing to grow while the disk is full.

use sqlx::{Executor, query, query_scalar};

use crate::{Result, Store};

impl Store {
    /// Forgets all but the latest `generations` and the one that a rollback goes to, and all but
    /// the latest `operations`. Returns how many of the two it forgot.
    pub async fn prune(&self, generations: u32, operations: u32) -> Result<u64> {
        const LATEST: &str = "SELECT id FROM operations ORDER BY id DESC LIMIT 1 OFFSET $1";
        const NEWEST: &str =
            "SELECT number FROM generations ORDER BY number DESC LIMIT 1 OFFSET $1";
        const PARENT: &str = "SELECT parent FROM generations
            WHERE number = (SELECT MAX(number) FROM generations) AND parent IS NOT NULL";

        let mut tx = self.write().await?;
        // Numbers follow on from the highest, so the latest of each has to stay.
        let last = query_scalar(LATEST).bind(i64::from(operations.max(1)));
        let operation: i64 = last.fetch_optional(&mut *tx).await?.unwrap_or(0);
        let last = query_scalar(NEWEST).bind(i64::from(generations.max(1)));
        let generation: i64 = last.fetch_optional(&mut *tx).await?.unwrap_or(0);
        let spared: i64 = query_scalar(PARENT).fetch_optional(&mut *tx).await?.unwrap_or(0);

        let unlink = query(
            "DELETE FROM run_operations WHERE operation IN
             (SELECT id FROM operations WHERE id <= $1 AND finished_at IS NOT NULL)",
        );
        unlink.bind(operation).execute(&mut *tx).await?;
        let delete = query("DELETE FROM operations WHERE id <= $1 AND finished_at IS NOT NULL");
        let mut forgotten = delete.bind(operation).execute(&mut *tx).await?.rows_affected();
        for statement in [
            "DELETE FROM steps WHERE run NOT IN (SELECT run FROM run_operations)
             AND run < (SELECT MAX(id) FROM runs)",
            "DELETE FROM runs WHERE id NOT IN (SELECT run FROM run_operations)
             AND id < (SELECT MAX(id) FROM runs)",
            // A target is as large as a generation, and only serves to resume its run.
            "UPDATE runs SET target = 'null' WHERE finished_at IS NOT NULL AND target <> 'null'",
        ] {
            query(statement).execute(&mut *tx).await?;
        }
        for statement in [
            "UPDATE operations SET generation = NULL WHERE generation <= $1 AND generation <> $2",
            "UPDATE generations SET parent = NULL WHERE parent <= $1 AND parent <> $2",
        ] {
            query(statement).bind(generation).bind(spared).execute(&mut *tx).await?;
        }
        let delete = query("DELETE FROM generations WHERE number <= $1 AND number <> $2");
        forgotten += delete.bind(generation).bind(spared).execute(&mut *tx).await?.rows_affected();
        tx.commit().await?;
        Ok(forgotten)
    }

    /// Leaves a mebibyte unused in a SQLite file, and as much in its log.
    ///
    /// SQLite fills those before it asks the disk for more, so a full disk stops no sign-in.
    pub async fn keep_spare_room(&self) -> Result<()> {
        if self.copies.is_some() {
            let grow = "DROP TABLE IF EXISTS spare_room;
                PRAGMA wal_checkpoint(RESTART);
                CREATE TABLE spare_room AS SELECT zeroblob(1048576) AS bytes;
                DROP TABLE spare_room;
                PRAGMA wal_checkpoint(RESTART)";
            let grow = async { Ok(self.pool.execute(grow).await.map(drop)?) };
            self.turn().await?.change(grow).await?;
        }
        Ok(())
    }

    /// Has the database stay open until the process ends, which is as safe as closing it.
    ///
    /// Closing deletes SQLite's log, and on a full disk the next process may not get that room back.
    pub fn keep_open(&self) {
        std::mem::forget(self.clone());
    }
}
