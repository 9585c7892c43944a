//! `bloud doctor`, which asks the agent if it can, and otherwise looks for itself.

use std::{os::unix::process::CommandExt, process::ExitCode, time::Duration};

use anyhow::{Context, Result};
use bloud_orchestrator::{Finding, Verdict, examine_without_agent};
use serde_json::json;
use tokio::time::timeout;

use super::Client;
use crate::{
    arguments::Format,
    location::Location,
    output::{self, say, word},
};

/// An agent that takes longer than this is as good as down.
const PATIENCE: Duration = Duration::from_mins(1);

/// Fails if a check does. A warning is no failure.
pub(crate) async fn doctor(location: &Location, format: Format) -> Result<ExitCode> {
    let dir = &location.agent_dir()?;
    let is_anothers = dir.path() != location.data_dir()?.path();
    if let Some(owner) = is_anothers.then(bloud_setup::other_owner).flatten() {
        // Lingering, ids and units are that user's, and root must leave no file in their folder.
        let mut doctor = owner.command("/proc/self/exe");
        let error = doctor.arg("doctor").args(format.json.then_some("--json")).exec();
        return Err(error).with_context(|| format!("cannot run as {}", owner.name));
    }
    let ask = async { Client::new(dir)?.get::<Vec<Finding>>("/api/system/doctor").await };
    let findings = match timeout(PATIENCE, ask).await {
        Ok(Ok(findings)) => findings,
        _ => Box::pin(examine_without_agent(dir)).await,
    };
    let is_well = findings.iter().all(|finding| finding.verdict != Verdict::Failed);
    if format.json {
        output::json(&json!({ "ok": is_well, "findings": findings }))?;
    } else {
        for Finding { check, verdict, message, remedy, .. } in findings {
            let verdict = if verdict == Verdict::Failed { "FAILED".into() } else { word(verdict) };
            say!("{verdict:<9}{check:<14}{}", message.replace('\n', " "));
            if let Some(remedy) = remedy {
                say!("{:<9}{:<14}{remedy}", "", "  remedy:");
            }
        }
    }
    Ok(if is_well { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
