//! Runs restic, and reads what it says.

use std::{
    collections::VecDeque,
    env,
    ffi::OsString,
    fs::File,
    io,
    path::{Path, PathBuf},
    process::Stdio,
};

use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use tokio::{
    io::{AsyncBufReadExt, AsyncRead, BufReader},
    process::Command,
    task::spawn_blocking,
};

use crate::{Error, RecoveryKey, Result, Target, target::Place};

/// How many of restic's last messages an error carries.
const MESSAGES: usize = 4;

/// restic's status when it made a snapshot, but could not read every file.
pub(crate) const INCOMPLETE: i32 = 3;

/// ssh's status when it could not connect or sign in.
const SSH_FAILED: i32 = 255;

/// No configuration file is read: in a user namespace, ssh would look for root's. It expands the
/// variables itself, after it has split its options, so a path may hold a space.
const SSH: &str = "ssh -F /dev/null -o BatchMode=yes -o IdentitiesOnly=yes -o ConnectTimeout=15 \
    -o ServerAliveInterval=30 -o StrictHostKeyChecking=accept-new \
    -o IdentityFile=${BLOUD_SSH_KEY} -o UserKnownHostsFile=${BLOUD_SSH_HOSTS}";

/// Is told the bytes done and the bytes in all, about once a second.
pub type Progress<'a> = &'a (dyn Fn(u64, u64) + Sync);

/// An S3 server's access key.
#[derive(Debug, Clone)]
pub struct S3Credentials {
    /// The key's id.
    pub id: String,
    /// Its secret.
    pub secret: SecretString,
}

/// All that it takes to run restic on a repository.
#[derive(Debug, Clone)]
pub struct Access {
    /// Where the repository is.
    pub target: Target,
    /// Its key.
    pub key: RecoveryKey,
    /// For an S3 target.
    pub s3: Option<S3Credentials>,
    /// A private folder for restic's cache, the SSH key and the keys of known servers.
    pub home: PathBuf,
    /// The command that restic is run under, such as `podman unshare`. It may be empty.
    pub launcher: Vec<OsString>,
    /// A name for this machine, with no comma. Its snapshots carry it.
    pub machine: String,
}

/// How a run of restic ended.
pub(crate) struct Outcome {
    command: String,
    pub(crate) status: Option<i32>,
    /// Its standard output, without reports of progress.
    pub(crate) output: String,
    pub(crate) said: String,
    /// Whether it could not read a file that still exists.
    pub(crate) has_skipped: bool,
}

/// A line of `--json`, with the fields of every kind that matters here.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Message {
    #[serde(rename = "message_type")]
    kind: String,
    total_bytes: u64,
    #[serde(alias = "bytes_restored")]
    bytes_done: u64,
    #[serde(rename = "message")]
    text: String,
    item: String,
    error: serde_json::Value,
}

impl Access {
    /// The public half of the key that SFTP signs in with, which is made if there is none.
    pub async fn ssh_key(home: &Path) -> Result<String> {
        let key = home.join("ssh-key");
        if !key.exists() {
            let mut make = Command::new("ssh-keygen");
            make.args(["-q", "-t", "ed25519", "-N", "", "-C", "bloud-backup", "-f"]).arg(&key);
            keygen(make).await?;
            sync_disk_of(home).await?;
        }
        let mut show = Command::new("ssh-keygen");
        show.args(["-y", "-f"]).arg(&key);
        keygen(show).await
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Result<Command> {
        let found = which::which_all_global("restic").ok();
        let restic = found.and_then(|mut paths| paths.find(|path| path.is_absolute()));
        let restic = restic.ok_or(Error::NoRestic)?.into_os_string();
        let mut words = self.launcher.iter().chain([&restic]);
        let mut command = Command::new(words.next().unwrap_or(&restic));
        command.args(words).args(arguments).arg("--json");

        // The owner's own repository, if their shell names one, is none of our business.
        let is_foreign = |name: &OsString| {
            name.to_str()
                .is_some_and(|name| name.starts_with("RESTIC_") || name.starts_with("AWS_"))
        };
        for name in env::vars_os().map(|(name, _)| name).filter(is_foreign) {
            command.env_remove(name);
        }
        command
            .env("RESTIC_REPOSITORY", self.target.repository())
            .env("RESTIC_PASSWORD", self.key.expose())
            .env("RESTIC_CACHE_DIR", self.home.join("cache"))
            .env("RESTIC_PROGRESS_FPS", "1");
        if let Some(S3Credentials { id, secret }) = &self.s3 {
            command
                .env("AWS_ACCESS_KEY_ID", id)
                .env("AWS_SECRET_ACCESS_KEY", secret.expose_secret());
        }
        if let Some(ssh) = self.ssh() {
            command.arg(format!("--option=sftp.command={ssh}")).envs(self.ssh_files());
        }
        Ok(command)
    }

    /// The command line that reaches an SFTP target. No word of it has a space.
    fn ssh(&self) -> Option<String> {
        let Place::Sftp { user, host, port, .. } = &self.target.0 else { return None };
        let host = host.trim_matches(['[', ']']);
        Some(format!("{SSH} -p {port} -l {user} -s -- {host} sftp"))
    }

    fn ssh_files(&self) -> [(&'static str, PathBuf); 2] {
        [
            ("BLOUD_SSH_KEY", self.home.join("ssh-key")),
            ("BLOUD_SSH_HOSTS", self.home.join("known-hosts")),
        ]
    }

    /// Why ssh does not get through to an SFTP target. restic often ends before it has passed that on.
    pub(crate) async fn ssh_failure(&self) -> Option<String> {
        let line = self.ssh()?;
        let mut ssh = Command::new("ssh");
        ssh.args(line.split_whitespace().skip(1)).envs(self.ssh_files());
        match finish("ssh", ssh, &|_, _| {}).await {
            Ok(outcome) => (outcome.status == Some(SSH_FAILED)).then_some(outcome.said),
            Err(error) => Some(format!("{error}; SFTP needs OpenSSH's client")),
        }
    }

    /// Runs a subcommand that has to succeed, and returns its output.
    pub(crate) async fn run(&self, arguments: &[&str]) -> Result<String> {
        let name = arguments.first().unwrap_or(&"");
        finish(name, self.command(arguments)?, &|_, _| {}).await?.success()
    }
}

/// Returns once all that other programs wrote to the file system of `folder` is on its disk.
pub(crate) async fn sync_disk_of(folder: &Path) -> Result<()> {
    let folder = File::open(folder)?;
    let synced = spawn_blocking(|| rustix::fs::syncfs(folder)).await.map_err(io::Error::other)?;
    Ok(synced.map_err(io::Error::from)?)
}

async fn keygen(mut command: Command) -> Result<String> {
    let failure = |said: String| io::Error::other(format!("ssh-keygen failed: {said}"));
    let output = command.stdin(Stdio::null()).output().await;
    let output =
        output.map_err(|error| failure(format!("{error}; SFTP needs OpenSSH's client")))?;
    if !output.status.success() {
        return Err(failure(String::from_utf8_lossy(&output.stderr).trim().to_owned()).into());
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

pub(crate) async fn finish(
    name: &str,
    mut command: Command,
    progress: Progress<'_>,
) -> Result<Outcome> {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).kill_on_drop(true);
    let mut child = command.spawn()?;
    let (mut output, mut messages) = (String::new(), VecDeque::new());
    let read_output =
        each_line(child.stdout.take(), |line| {
            match serde_json::from_str::<Message>(line)
                .ok()
                .filter(|message| message.kind == "status")
            {
                Some(status) => progress(status.bytes_done, status.total_bytes),
                None => output.extend([line, "\n"]),
            }
        });
    let mut has_skipped = false;
    let read_messages = each_line(child.stderr.take(), |line| {
        // restic 0.14 gives the number of ENOENT, and later ones its text.
        let has_vanished = ["no such file", "\"Err\":2}"].iter().any(|words| line.contains(words));
        has_skipped |= line.contains("\"message_type\":\"error\"") && !has_vanished;
        let text = plain(line);
        if !text.is_empty() && !messages.contains(&text) {
            messages.push_back(text);
            messages.drain(..messages.len().saturating_sub(MESSAGES));
        }
    });
    tokio::try_join!(read_output, read_messages)?;
    let status = child.wait().await?;
    let said =
        if messages.is_empty() { status.to_string() } else { Vec::from(messages).join("; ") };
    Ok(Outcome { command: name.to_owned(), status: status.code(), output, said, has_skipped })
}

async fn each_line(pipe: Option<impl AsyncRead + Unpin>, mut take: impl FnMut(&str)) -> Result<()> {
    let Some(pipe) = pipe else { return Ok(()) };
    let mut lines = BufReader::new(pipe).split(b'\n');
    while let Some(line) = lines.next_segment().await? {
        take(&String::from_utf8_lossy(&line));
    }
    Ok(())
}

/// A line of standard error as words. Newer versions write JSON there.
fn plain(line: &str) -> String {
    let text = match serde_json::from_str::<Message>(line) {
        Ok(Message { kind, item, error, .. }) if kind == "error" => {
            let reason = error.get("message").and_then(|text| text.as_str());
            format!("{item}: {}", reason.unwrap_or("cannot be read"))
        }
        Ok(message) => message.text,
        Err(_) => line.to_owned(),
    };
    text.trim().trim_start_matches("Fatal: ").split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Outcome {
    pub(crate) fn success(self) -> Result<String> {
        match self.status {
            Some(0) => Ok(self.output),
            _ => Err(Error::Failed { command: self.command, said: self.said }),
        }
    }
}
