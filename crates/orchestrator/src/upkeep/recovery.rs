//! Brings a database that was restored from a copy up to what is on the machine.

use anyhow::Result;
use bloud_store::{NewGeneration, Store};

use crate::{
    DataDir,
    formats::{GENERATION, read_generation},
};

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
    let Some(written) = dir.read_wanted()? else { return Ok(()) };
    let current = store.current_generation().await?;
    let parent = current.as_ref().map(|current| current.number);
    if current.map(read_generation).transpose()?.as_ref() != Some(&written) {
        let wanted = GENERATION.write(&written)?;
        let summary = "recover from a damaged database".to_owned();
        store.add_generation(&NewGeneration { parent, summary, wanted }).await?;
    }
    Ok(())
}
