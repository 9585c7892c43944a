//! Waits until an app is up.

use std::{path::Path, time::Duration};

use anyhow::{Result, anyhow, bail};
use bloud_catalog::{metadata::HealthCheck, system::App};
use bloud_configurator::{AppState, Configurator, probe_http};
use tokio::time::{Instant, sleep, timeout_at};

/// Most apps are up within a second or two, so tries start close together.
const FIRST_PAUSE: Duration = Duration::from_millis(50);

pub(super) async fn wait(
    app: &App,
    state: &AppState,
    configurator: Option<&dyn Configurator>,
) -> Result<()> {
    let check = app.metadata.health_check.clone().unwrap_or_default();
    let deadline = Instant::now() + Duration::from_secs(check.timeout.into());
    let mut pause = FIRST_PAUSE;
    let mut last_seen = anyhow!("it gave no answer");
    while let Ok(outcome) = timeout_at(deadline, attempt(&check, state, configurator)).await {
        let Err(error) = outcome else { return Ok(()) };
        last_seen = error;
        if container_has_ended() {
            bail!("{} ended before it was healthy", app.name);
        }
        if timeout_at(deadline, sleep(pause)).await.is_err() {
            break;
        }
        pause = (pause * 5 / 4).min(Duration::from_secs(check.interval.into()));
    }
    bail!("{} was not healthy after {} seconds: {last_seen:#}", app.name, check.timeout)
}

async fn attempt(
    check: &HealthCheck,
    state: &AppState,
    configurator: Option<&dyn Configurator>,
) -> Result<()> {
    if let Some(path) = &check.path {
        probe_http(&state.local_url(path.as_str())?).await?;
    }
    if !check.command.is_empty() {
        let command: Vec<_> = check.command.iter().map(String::as_str).collect();
        state.container.exec(&command, &[]).await?;
    }
    match configurator {
        Some(configurator) => configurator.health_check(state).await,
        None => Ok(()),
    }
}

/// systemd tells hooks the unit's main process, which lives as long as the container.
fn container_has_ended() -> bool {
    std::env::var("MAINPID").is_ok_and(|pid| !Path::new("/proc").join(pid).exists())
}
