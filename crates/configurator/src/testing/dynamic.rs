//! Proves that dynamic configuration is safe to repeat, by watching what it sends.

use std::{
    io,
    sync::{Arc, Mutex},
};

use anyhow::{Context, bail};
use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, copy},
    net::{TcpListener, TcpStream},
    task::JoinSet,
};

use super::{Snapshot, TestApp, lock};
use crate::{AppState, Configurator, Result};

impl TestApp {
    /// Runs `dynamic_config` and each `link`, twice, and returns the writes of the first run.
    ///
    /// Set `state.port`, and each binding's ports, to fakes on loopback. A write is any request to
    /// one of them but `GET`, `HEAD` or `OPTIONS`. It fails if the second run sends a write or
    /// touches a file. `harmless` names requests that only look like writes, as `POST /login`.
    ///
    /// A relay stands before each fake, so hooks see other port numbers than were set. Commands
    /// in the container are not judged; `container.calls()` has them.
    ///
    /// ```
    /// use axum::{Json, Router, extract::State, routing::get};
    /// use bloud_configurator::testing::TestApp;
    /// use bloud_configurator::{AppState, Configurator, Resource, Result, async_trait, json};
    /// use tokio::{net::TcpListener, sync::watch::Sender};
    ///
    /// struct Notes;
    ///
    /// #[async_trait]
    /// impl Configurator for Notes {
    ///     async fn dynamic_config(&self, state: &AppState) -> Result<()> {
    ///         let settings = Resource::at(&state.local_url("/settings")?)?;
    ///         settings.ensure(&json!({"signUps": false})).await.map(drop)
    ///     }
    /// }
    ///
    /// # #[tokio::main]
    /// # async fn main() -> Result<()> {
    /// type Settings = State<Sender<bloud_configurator::Value>>;
    /// let settings = get(async |kept: Settings| Json(kept.borrow().clone()))
    ///     .put(async |kept: Settings, Json(new)| Json(kept.send_replace(new)));
    /// let fake = Router::new().route("/settings", settings).with_state(Sender::new(json!({})));
    /// let listener = TcpListener::bind("127.0.0.1:0").await?;
    ///
    /// let mut app = TestApp::new("notes")?;
    /// app.state.port = Some(listener.local_addr()?.port());
    /// tokio::spawn(axum::serve(listener, fake).into_future());
    /// assert_eq!(app.dynamic_config(&Notes, &[]).await?, ["PUT /settings"]);
    /// # Ok(())
    /// # }
    /// ```
    pub async fn dynamic_config(
        &self,
        configurator: &dyn Configurator,
        harmless: &[&str],
    ) -> Result<Vec<String>> {
        let (mut state, mut relays) = (self.state.clone(), Relays::default());
        relays.watch(&mut state.port).await?;
        for binding in state.integrations.values_mut().flatten() {
            relays.watch(&mut binding.local_port).await?;
            if binding.local_port.is_none() && binding.host == state.host {
                relays.watch(&mut binding.port).await?;
            }
        }

        configure(configurator, &state).await?;
        let first = relays.take_writes(harmless);
        let before = Snapshot::of(self.root.path())?;
        configure(configurator, &state).await.context("the second run failed")?;
        if let Some(write) = relays.take_writes(harmless).first() {
            bail!("the second run sent {write}");
        }
        if let Some(path) = before.difference(&Snapshot::of(self.root.path())?) {
            bail!("the second run changed {}", path.display());
        }
        Ok(first)
    }
}

async fn configure(configurator: &dyn Configurator, state: &AppState) -> Result<()> {
    configurator.dynamic_config(state).await?;
    for (integration, bindings) in &state.integrations {
        for binding in bindings {
            let linked = configurator.link(state, integration, binding).await;
            linked.with_context(|| format!("the link to {} failed", binding.provider))?;
        }
    }
    Ok(())
}

/// Each request's method and path.
type Log = Arc<Mutex<Vec<String>>>;

#[derive(Default)]
struct Relays {
    log: Log,
    /// They end when this is dropped.
    tasks: JoinSet<()>,
}

impl Relays {
    /// Replaces a port by that of a relay to it.
    async fn watch(&mut self, port: &mut Option<u16>) -> io::Result<()> {
        let Some(target) = *port else { return Ok(()) };
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        *port = Some(listener.local_addr()?.port());
        let log = self.log.clone();
        self.tasks.spawn(async move {
            let mut connections = JoinSet::new();
            while let Ok((client, _)) = listener.accept().await {
                connections.spawn(relay(client, target, log.clone()));
            }
        });
        Ok(())
    }

    fn take_writes(&self, harmless: &[&str]) -> Vec<String> {
        let is_read =
            |request: &str| ["GET ", "HEAD ", "OPTIONS "].iter().any(|m| request.starts_with(m));
        let mut requests = std::mem::take(&mut *lock(&self.log));
        requests.retain(|request| !is_read(request) && !harmless.contains(&request.as_str()));
        requests
    }
}

async fn relay(mut client: TcpStream, port: u16, log: Log) -> io::Result<()> {
    let mut server = TcpStream::connect(("127.0.0.1", port)).await?;
    let ((requests, mut to_client), (mut answers, mut to_server)) =
        (client.split(), server.split());
    let mut requests = BufReader::new(requests);
    let forward = async {
        loop {
            let mut head = String::new();
            while requests.read_line(&mut head).await? > "\r\n".len() {}
            let mut words = head.split([' ', '?']);
            let Some((method, path)) = words.next().zip(words.next()) else { return Ok(()) };
            lock(&log).push(format!("{method} {path}"));
            to_server.write_all(head.as_bytes()).await?;
            let head = head.to_lowercase();
            let length = head.lines().find_map(|line| line.strip_prefix("content-length:"));
            let length = length.and_then(|length| length.trim().parse().ok());
            // Only a write has a body of unknown length, and one write is all it takes to fail.
            let unknown = head.contains("\ntransfer-encoding:").then_some(u64::MAX);
            let mut body = (&mut requests).take(length.or(unknown).unwrap_or(0));
            copy(&mut body, &mut to_server).await?;
        }
    };
    tokio::select! {
        outcome = forward => outcome,
        outcome = copy(&mut answers, &mut to_client) => outcome.map(drop),
    }
}
