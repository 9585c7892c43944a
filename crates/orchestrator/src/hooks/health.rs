//! Waits until an app is up.

use std::{path::Path, time::Duration};

use anyhow::{Result, anyhow, bail};
use bloud_catalog::system::App;
use bloud_wiring::Setup;
use tokio::time::{Instant, sleep, timeout_at};

/// Most apps are up within a second or two, so tries start close together.
const FIRST_PAUSE: Duration = Duration::from_millis(50);

pub(super) async fn wait(app: &App, setup: &Setup<'_>) -> Result<()> {
    let check = app.metadata.health_check.clone().unwrap_or_default();
    let deadline = Instant::now() + Duration::from_secs(check.timeout.into());
    let mut pause = FIRST_PAUSE;
    let mut last_seen = anyhow!("it gave no answer");
    while let Ok(outcome) = timeout_at(deadline, setup.check_health()).await {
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

/// systemd tells hooks the unit's main process, which lives as long as the container.
fn container_has_ended() -> bool {
    std::env::var("MAINPID").is_ok_and(|pid| !Path::new("/proc").join(pid).exists())
}
