//! The NixOS system that holds the units of the `nixos` runtime.
//!
//! The agent reads it as files, and changes it only by asking `nixos/bloud-system`, which runs as
//! root behind a socket. That script defines the requests and the answers.

mod updates;

use std::{
    collections::VecDeque,
    fs::{self, File, TryLockError},
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, bail, ensure};
use bloud_catalog::AppName;
use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader, Split},
    net::UnixStream,
    sync::watch,
    time::sleep,
};

pub use self::updates::{SystemAttempt, SystemChange, SystemUpdates};
use crate::{Action, Agent, Event, Request};

const SOCKET: &str = "/run/bloud-system.socket";
const STATE: &str = "/var/lib/bloud-system";
const ETC: &str = "/etc/bloud";

/// The last line of an answer, one way or the other.
const DONE: &str = "done";
const FAILED: &str = "failed";

/// How many of the last lines a failure carries. Nix names the cause at the end of its trace.
const REASON_LINES: usize = 30;

/// The least time between two events, as a build can print faster than a browser reads.
const EVENT_PAUSE: Duration = Duration::from_millis(100);

/// The pause before the proxy's install is tried again. It doubles, up to an hour.
const FIRST_RETRY: Duration = Duration::from_mins(1);

#[derive(Default)]
pub(crate) struct NixOs {
    last_line: watch::Sender<String>,
}

impl NixOs {
    pub(crate) fn check() -> Result<()> {
        ensure!(
            Path::new(SOCKET).exists(),
            "the nixos runtime needs {SOCKET}, which Bloud's NixOS module makes if \
             `bloud.nixos.flake` is set"
        );
        Ok(())
    }

    /// Where the running system has a unit.
    pub(crate) fn unit(name: &str) -> PathBuf {
        Path::new(ETC).join("units").join(name)
    }

    /// What a module of the running system adds to an app's unit.
    pub(crate) fn module(app: &AppName) -> Option<String> {
        fs::read_to_string(Path::new(ETC).join("modules").join(app.as_str())).ok()
    }

    /// The paths that the containers of an app's module mount, each with whether it is read-only.
    pub(crate) fn mounts(app: &AppName) -> Vec<(PathBuf, bool)> {
        let listed = fs::read_to_string(Path::new(ETC).join("mounts").join(app.as_str()));
        let mount = |line: &str| {
            let mut parts = line.split(':');
            let source = parts.next().filter(|source| source.starts_with('/'))?;
            let mut options = parts.nth(1).unwrap_or_default().split(',');
            Some((source.into(), options.any(|option| option == "ro")))
        };
        listed.unwrap_or_default().lines().filter_map(mount).collect()
    }

    /// Whether the running system was built with this `apps.nix`.
    pub(crate) fn has(apps: &str) -> bool {
        fs::read(Path::new(ETC).join("apps.nix")).is_ok_and(|bytes| bytes == apps.as_bytes())
    }

    pub(crate) fn progress(&self) -> watch::Receiver<String> {
        self.last_line.subscribe()
    }

    /// Has the system rebuilt with this `apps.nix`. If that fails, the system is as it was.
    pub(crate) async fn switch(&self, apps: &str) -> Result<()> {
        // A switch that an earlier agent began may have replaced the files, and yet fail.
        if !is_changing() && Self::has(apps) {
            return Ok(());
        }
        let mut answer = Answer::to(&format!("apps\n{apps}")).await?;
        let mut tail = VecDeque::new();
        while let Some(line) = answer.next().await? {
            if tail.len() > REASON_LINES {
                tail.pop_front();
            }
            tail.push_back(line.clone());
            if line != DONE && line != FAILED {
                self.last_line.send_replace(line);
            }
        }
        let verdict = tail.pop_back_if(|line| line == DONE || line == FAILED);
        let reason = Vec::from(tail).join("\n");
        match verdict.as_deref() {
            Some(DONE) => {
                ensure!(
                    Self::has(apps),
                    "the rebuilt system lacks the apps; `bloud.nixos.flake` has to be the flake's \
                     `self`"
                );
                Ok(())
            }
            Some(_) => bail!("NixOS was not rebuilt:\n{reason}"),
            None => bail!("the rebuild of NixOS was cut short:\n{reason}"),
        }
    }
}

/// Whether a request is being carried out, whoever made it.
fn is_changing() -> bool {
    let lock = File::open(Path::new(STATE).join("lock"));
    lock.is_ok_and(|lock| matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

/// What is printed for a request. The work goes on if this is dropped.
struct Answer(Split<BufReader<UnixStream>>);

impl Answer {
    async fn to(request: &str) -> Result<Self> {
        let ask = async {
            let mut stream = UnixStream::connect(SOCKET).await?;
            stream.write_all(request.as_bytes()).await?;
            stream.shutdown().await?;
            std::io::Result::Ok(Self(BufReader::new(stream).split(b'\n')))
        };
        ask.await.with_context(|| format!("cannot ask {SOCKET} to rebuild the system"))
    }

    /// The next line that is not blank.
    async fn next(&mut self) -> Result<Option<String>> {
        while let Some(bytes) = self.0.next_segment().await.context("lost the system's rebuild")? {
            if !bytes.trim_ascii().is_empty() {
                return Ok(Some(String::from_utf8_lossy(&bytes).into_owned()));
            }
        }
        Ok(None)
    }
}

impl Agent {
    /// What the `nixos` runtime needs done in the background. On any other it returns at once.
    pub(crate) async fn follow_nixos(&self) {
        let Some(mut lines) = self.runtime.write_progress() else { return };
        let relay = async {
            while lines.changed().await.is_ok() {
                let line = lines.borrow_and_update().clone();
                self.emit(Event::Rebuild { line });
                sleep(EVENT_PAUSE).await;
            }
        };
        tokio::join!(relay, self.insist_on_proxy());
    }

    /// An appliance that was first started with no network has no dashboard in which to try again.
    async fn insist_on_proxy(&self) {
        let mut pause = FIRST_RETRY;
        loop {
            sleep(pause).await;
            pause = (pause * 2).min(Duration::from_hours(1));
            let (Ok(present), Ok(last)) = (self.present().await, self.store.operations(1).await)
            else {
                continue;
            };
            if !present.wanted.apps.is_empty() {
                return;
            }
            if last.iter().all(|operation| operation.status.is_finished())
                && let Err(error) = self.enqueue(&Request::new(Action::Prepare, Vec::new())).await
            {
                tracing::warn!("cannot try the proxy's install again: {error}");
            }
        }
    }
}
