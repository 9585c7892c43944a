//! The program's end of the protocol.

use std::{
    io::{self, BufRead, Write},
    process::ExitCode,
    sync::Arc,
};

use anyhow::{Context, bail, ensure};
use serde_json::Value;

use super::{
    PROTOCOL,
    protocol::{Executed, Hook, Message, Request},
};
use crate::{Configurator, Container, Result, async_trait};

/// Runs the hook that standard input asks for, and answers on standard output.
pub fn main(configurator: &dyn Configurator) -> ExitCode {
    let (answer, code) = match serve(configurator) {
        Ok(changed) => (Message::Done { protocol: PROTOCOL, changed }, ExitCode::SUCCESS),
        Err(error) => (Message::Failed { message: format!("{error:#}") }, ExitCode::FAILURE),
    };
    write(&answer).map_or(ExitCode::FAILURE, |()| code)
}

fn serve(configurator: &dyn Configurator) -> Result<bool> {
    let request = read(&mut io::stdin().lock())?;
    let version = request.get("protocol").unwrap_or(&Value::Null);
    ensure!(*version == PROTOCOL, "the program speaks protocol {PROTOCOL}, and not {version}");
    let Request { hook, app, .. } =
        serde_json::from_value(request).context("cannot read the request")?;
    let state = app.into_state(Arc::new(ThroughAgent));
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        match hook {
            Hook::Static => return configurator.static_config(&state).await,
            Hook::Health => configurator.health_check(&state).await?,
            Hook::Dynamic => configurator.dynamic_config(&state).await?,
            Hook::Link { integration, binding } => {
                configurator.link(&state, &integration, &binding.into()).await?;
            }
            Hook::Unlink { integration, provider } => {
                configurator.unlink(&state, &integration, &provider).await?;
            }
            Hook::Release { consumer } => configurator.release(&state, &consumer.into()).await?,
            Hook::Unknown => {}
        }
        Ok(false)
    })
}

fn read(input: &mut impl BufRead) -> Result<Value> {
    let mut line = String::new();
    input.read_line(&mut line)?;
    serde_json::from_str(&line).context("expected a line of JSON from Bloud on standard input")
}

fn write(message: &Message) -> Result<()> {
    Ok(writeln!(io::stdout(), "{}", serde_json::to_string(message)?)?)
}

/// A program cannot reach Podman, so the agent runs its commands.
struct ThroughAgent;

#[async_trait]
impl Container for ThroughAgent {
    async fn exec(&self, command: &[&str], input: &[u8]) -> Result<String> {
        let input = str::from_utf8(input).context("a program's commands take only text")?;
        let command = command.iter().map(ToString::to_string).collect();
        // Held from question to answer, so that two threads cannot get each other's.
        let mut answers = io::stdin().lock();
        write(&Message::Exec { command, input: input.to_owned() })?;
        match serde_json::from_value(read(&mut answers)?)? {
            Executed::Output(output) => Ok(output),
            Executed::Error(error) => bail!(error),
        }
    }
}
