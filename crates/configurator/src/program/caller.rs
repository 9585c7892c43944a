//! The agent's end of the protocol. Nothing that a program writes is trusted.

use std::{
    path::{Path, PathBuf},
    process::Stdio,
};

use anyhow::{Context, anyhow, bail, ensure};
use serde::Serialize;
use tokio::{
    io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader},
    process::Command,
};

use super::{
    PROTOCOL,
    protocol::{Executed, Hook, Message, Request},
};
use crate::{AppState, Binding, Configurator, Consumer, Result, async_trait};

/// All that a program may write to standard output in one hook.
const MAX_OUTPUT: u64 = 1 << 20;

/// The characters of a program's reason for failing that are kept.
const MAX_REASON: usize = 2000;

/// A [`Configurator`] that has a program run each hook.
///
/// It tests a program in any language with the [`testing`](crate::testing) harness:
///
/// ```
/// use bloud_configurator::{program::Program, testing::TestApp};
///
/// # #[tokio::main]
/// # async fn main() -> bloud_configurator::Result<()> {
/// let app = TestApp::new("notes")?;
/// let script = r#"#!/bin/sh
///     read -r request
///     echo '{"type": "done", "protocol": 1, "changed": false}'"#;
/// let path = app.state.shared_path.join("configure");
/// bloud_configurator::write_atomically(&path, script.as_bytes(), 0o755)?;
/// assert!(!app.static_config(&Program::at(&path)).await?);
/// # Ok(())
/// # }
/// ```
pub struct Program(Box<dyn Launcher>);

impl Program {
    /// The program that `launcher` starts.
    pub fn new(launcher: impl Launcher + 'static) -> Self {
        Self(Box::new(launcher))
    }

    /// The program at `path`, for tests. It has an empty environment, and no confinement or timeout.
    pub fn at(path: impl AsRef<Path>) -> Self {
        Self::new(Unconfined(path.as_ref().to_owned()))
    }

    async fn call(&self, hook: Hook, state: &AppState) -> Result<bool> {
        self.0.launch(Call { hook, state: state.clone() }).await
    }
}

#[async_trait]
impl Configurator for Program {
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        self.call(Hook::Static, state).await
    }

    async fn health_check(&self, state: &AppState) -> Result<()> {
        self.call(Hook::Health, state).await.map(drop)
    }

    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        self.call(Hook::Dynamic, state).await.map(drop)
    }

    async fn link(&self, state: &AppState, integration: &str, binding: &Binding) -> Result<()> {
        let (integration, binding) = (integration.to_owned(), binding.clone().into());
        self.call(Hook::Link { integration, binding }, state).await.map(drop)
    }

    async fn unlink(&self, state: &AppState, integration: &str, provider: &str) -> Result<()> {
        let (integration, provider) = (integration.to_owned(), provider.to_owned());
        self.call(Hook::Unlink { integration, provider }, state).await.map(drop)
    }

    async fn release(&self, state: &AppState, consumer: &Consumer) -> Result<()> {
        self.call(Hook::Release { consumer: consumer.clone().into() }, state).await.map(drop)
    }
}

/// A way to start a program, and to end it.
#[async_trait]
pub trait Launcher: Send + Sync {
    /// Starts the program, [makes](Call::make) the call, and returns what that did.
    async fn launch(&self, call: Call) -> Result<bool>;
}

/// One hook that a program is to run.
pub struct Call {
    hook: Hook,
    /// What the program will be told. A launcher puts in the paths and the address that it sees.
    pub state: AppState,
}

impl Call {
    /// Talks to a program until it has answered, and returns whether it changed anything.
    pub async fn make(
        self,
        mut stdin: impl AsyncWrite + Unpin,
        stdout: impl AsyncRead + Unpin,
    ) -> Result<bool> {
        let Self { hook, state } = self;
        let request = Request { protocol: PROTOCOL, hook, app: state.clone().into() };
        send(&mut stdin, &request).await?;
        let mut stdout = BufReader::new(stdout).take(MAX_OUTPUT);
        loop {
            let mut line = Vec::new();
            stdout.read_until(b'\n', &mut line).await?;
            ensure!(stdout.limit() > 0, "the program wrote more than {} MiB", MAX_OUTPUT >> 20);
            ensure!(!line.is_empty(), "the program ended without an answer");
            let message = serde_json::from_slice(&line).map_err(|error| {
                let advice = "other text belongs on standard error";
                anyhow!(
                    "the program wrote a line that is no message ({}); {advice}",
                    cut(&state, &error)
                )
            })?;
            match message {
                Message::Done { protocol: PROTOCOL, changed } => return Ok(changed),
                Message::Done { protocol, .. } => {
                    bail!("the program speaks protocol {protocol}, and this Bloud {PROTOCOL}")
                }
                Message::Failed { message } => bail!(cut(&state, &message)),
                Message::Exec { command, input } => {
                    let command: Vec<_> = command.iter().map(String::as_str).collect();
                    let executed = match state.container.exec(&command, input.as_bytes()).await {
                        Ok(output) => Executed::Output(output),
                        Err(error) => Executed::Error(format!("{error:#}")),
                    };
                    send(&mut stdin, &executed).await?;
                }
            }
        }
    }
}

/// Secrets go first, as half of one would not be found later.
fn cut(state: &AppState, text: &impl ToString) -> String {
    state.censor(&text.to_string()).chars().take(MAX_REASON).collect()
}

async fn send(stdin: &mut (impl AsyncWrite + Unpin), message: &impl Serialize) -> Result<()> {
    let line = serde_json::to_string(message)? + "\n";
    // If the program has stopped reading, what it wrote says why.
    drop(stdin.write_all(line.as_bytes()).await);
    Ok(())
}

struct Unconfined(PathBuf);

#[async_trait]
impl Launcher for Unconfined {
    async fn launch(&self, call: Call) -> Result<bool> {
        let mut command = Command::new(&self.0);
        command.env_clear().stdin(Stdio::piped()).stdout(Stdio::piped()).kill_on_drop(true);
        let mut child =
            command.spawn().with_context(|| format!("cannot run {}", self.0.display()))?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (stdin, stdout) = pipes.context("the program has no pipes")?;
        let changed = call.make(stdin, stdout).await?;
        let status = child.wait().await?;
        ensure!(status.success(), "the program answered, and then ended with {status}");
        Ok(changed)
    }
}
