//! Brings a database that was restored from a copy up to what is on the machine.

use std::fs;

use anyhow::Result;
use bloud_catalog::Wanted;
use bloud_store::{NewGeneration, Store};

use crate::DataDir;

/// Makes a generation of what the units were last written from, if the copy is older than that.
///
/// Going by the copy would remove apps, or start old versions on data that they cannot read.
pub(crate) async fn catch_up(store: &Store, dir: &DataDir) -> Result<()> {
    let Some(recovery) = store.recovery() else { return Ok(()) };
    // Once anything has been asked of the restored database, it knows better than the files.
    let latest = store.operations(1).await?;
    if latest.iter().any(|it| !it.status.is_finished() || it.created_at >= recovery.at) {
        return Ok(());
    }
    tracing::warn!(
        "the database was damaged ({}), and was restored from its copy of {:.0}",
        recovery.reason,
        recovery.copied_at
    );
    let written = fs::read(dir.wanted()).ok();
    let Some(written) = written.and_then(|json| serde_json::from_slice::<Wanted>(&json).ok())
    else {
        return Ok(());
    };
    let (wanted, current) = (serde_json::to_value(written)?, store.current_generation().await?);
    if current.as_ref().is_none_or(|current| current.wanted != wanted) {
        let parent = current.map(|current| current.number);
        let summary = "recover from a damaged database".to_owned();
        store.add_generation(&NewGeneration { parent, summary, wanted }).await?;
    }
    Ok(())
}
