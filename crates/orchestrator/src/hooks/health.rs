//! Waits until an app is up.

use std::{path::Path, time::Duration};

use anyhow::{Context, Result, anyhow, bail, ensure};
use bloud_catalog::system::{App, Container};
use bloud_wiring::Setup;
use tokio::time::{Instant, sleep, timeout, timeout_at};

use crate::{podman::Podman, secrets::Secrets};

/// Most apps are up within a second or two, so tries start close together.
const FIRST_PAUSE: Duration = Duration::from_millis(20);

/// How long one run of a container's health check may take.
const ATTEMPT: Duration = Duration::from_secs(30);

pub(super) async fn wait(app: &App, setup: &Setup<'_>) -> Result<()> {
    let check = app.metadata.health_check.clone().unwrap_or_default();
    repeat(app.name.as_str(), check.timeout, check.interval, || setup.check_health()).await?;
    let until = Instant::now() + Duration::from_secs(check.uptime.into());
    while Instant::now() < until {
        sleep(FIRST_PAUSE).await;
        ensure_alive(app.name.as_str())?;
    }
    Ok(())
}

/// Waits for the health check that a container has of its own, if it has one.
pub(super) async fn wait_for(
    container: &Container,
    podman: &Podman,
    secrets: &Secrets,
) -> Result<()> {
    let Some(check) = &container.declared.health_check else { return Ok(()) };
    let words = container.health_command.iter().map(|word| secrets.expand(word));
    let words = words.collect::<Result<Vec<_>>>()?;
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let attempt = || async {
        let outcome = timeout(ATTEMPT, podman.exec(&container.name, &words, &[])).await;
        outcome.context("its health check did not end")?.map(drop)
    };
    let outcome = repeat(&container.name, check.timeout, 2, attempt).await;
    // The command may repeat its arguments.
    outcome.or_else(|error| bail!(secrets.censor()?.apply(format!("{error:#}"))))
}

async fn repeat<F: Future<Output = Result<()>>>(
    name: &str,
    seconds: u32,
    interval: u32,
    attempt: impl Fn() -> F,
) -> Result<()> {
    let began = Instant::now();
    let deadline = began + Duration::from_secs(seconds.into());
    let mut last_seen = anyhow!("it gave no answer");
    while let Ok(outcome) = timeout_at(deadline, attempt()).await {
        let Err(error) = outcome else { return Ok(()) };
        last_seen = error;
        ensure_alive(name)?;
        // Health is noticed about 4% later than it came, at most.
        let pause =
            (began.elapsed() / 24).min(Duration::from_secs(interval.into())).max(FIRST_PAUSE);
        if timeout_at(deadline, sleep(pause)).await.is_err() {
            break;
        }
    }
    bail!("{name} was not healthy after {seconds} seconds: {last_seen:#}")
}

/// systemd tells hooks the unit's main process, which lives as long as the container.
fn ensure_alive(name: &str) -> Result<()> {
    let has_ended =
        std::env::var("MAINPID").is_ok_and(|pid| !Path::new("/proc").join(pid).exists());
    ensure!(!has_ended, "{name} ended before it was healthy");
    Ok(())
}
