//! Checks out one commit of a repository that is not trusted.

use std::{env, fs, io, path::Path, process::Stdio, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use rustix::process::{Pid, Signal, kill_process_group};
use tokio::{process::Command, task::spawn_blocking, time::sleep};

use super::location::{Login, Remote, TRANSPORTS};
use crate::bounded;

/// What a fetch may cost.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) time: Duration,
    /// For the download and the checkout together.
    pub(super) bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: Duration::from_mins(2), bytes: 512 << 20 }
    }
}

/// What git needs to find its helpers, SSH keys, a proxy and certificates.
const INHERITED: [&str; 11] = [
    "PATH",
    "HOME",
    "SSH_AUTH_SOCK",
    "GIT_SSL_CAINFO",
    "SSL_CERT_FILE",
    "http_proxy",
    "https_proxy",
    "no_proxy",
    "HTTPS_PROXY",
    "ALL_PROXY",
    "NO_PROXY",
];

/// Hands git the credentials from its environment, which other users cannot read.
const CREDENTIAL_HELPER: &str =
    r#"!f() { printf 'username=%s\npassword=%s\n' "$BLOUD_GIT_USER" "$BLOUD_GIT_PASSWORD"; }; f"#;

/// Puts the files in `tree`, which is below the empty folder `scratch`, and returns the commit.
pub(super) async fn check_out(
    remote: &Remote,
    scratch: &Path,
    tree: &Path,
    limits: Limits,
) -> Result<String> {
    let git = Git { scratch, tree, login: remote.login.as_ref() };
    let revision = remote.revision.as_deref().unwrap_or("HEAD");
    let work = async {
        fs::create_dir_all(tree)?;
        git.run(&["init", "--quiet", "--template="]).await?;
        let fetch = ["fetch", "--quiet", "--depth=1", "--no-tags", "--no-recurse-submodules", "--"];
        git.run(&[&fetch[..], &[&remote.url, revision]].concat()).await?;
        git.run(&["checkout", "--quiet", "--detach", "FETCH_HEAD"]).await?;
        check_size(scratch, limits.bytes).await?;
        git.run(&["rev-parse", "HEAD"]).await
    };
    let watch = async {
        loop {
            sleep(Duration::from_millis(200)).await;
            check_size(scratch, limits.bytes).await?;
        }
    };
    tokio::select! {
        outcome = work => outcome,
        outcome = watch => outcome,
        () = sleep(limits.time) => bail!("git took more than {} seconds", limits.time.as_secs()),
    }
}

struct Git<'a> {
    scratch: &'a Path,
    tree: &'a Path,
    login: Option<&'a Login>,
}

impl Git<'_> {
    async fn run(&self, arguments: &[&str]) -> Result<String> {
        let mut command = Command::new("git");
        command.env_clear();
        command.envs(INHERITED.iter().filter_map(|name| Some((name, env::var_os(name)?))));
        // With no configuration there is no filter for the repository's attributes to name.
        command.envs([
            ("GIT_CONFIG_NOSYSTEM", "1"),
            ("GIT_CONFIG_GLOBAL", "/dev/null"),
            ("GIT_ALLOW_PROTOCOL", &TRANSPORTS.join(":")),
            ("GIT_TERMINAL_PROMPT", "0"),
            ("GIT_SSH_COMMAND", "ssh -o BatchMode=yes"),
        ]);
        command.env("GIT_DIR", self.scratch.join("git")).env("GIT_WORK_TREE", self.tree);
        command.args(["-c", "core.hooksPath=/dev/null", "-c", "maintenance.auto=false"]);
        if let Some(Login { origin, user, password }) = self.login {
            command.arg("-c").arg(format!("credential.{origin}.helper={CREDENTIAL_HELPER}"));
            command.env("BLOUD_GIT_USER", user).env("BLOUD_GIT_PASSWORD", password);
        }
        command.args(arguments).current_dir(self.tree).process_group(0).kill_on_drop(true);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = match command.spawn() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => bail!("git is not installed"),
            spawned => spawned.context("cannot run git")?,
        };
        let mut group = Group(child.id().and_then(|id| Pid::from_raw(id.try_into().ok()?)));
        let (stdout, stderr) =
            tokio::join!(bounded::tail(child.stdout.take()), bounded::tail(child.stderr.take()));
        let status = child.wait().await?;
        group.0 = None;
        ensure!(status.success(), "git failed: {}", self.censored(stderr));
        Ok(stdout)
    }

    /// Git repeats what the server says, and that could be what it was sent.
    fn censored(&self, text: String) -> String {
        let Some(Login { user, password, .. }) = self.login else { return text };
        text.replace(if password.is_empty() { user } else { password }, "[credentials]")
    }
}

/// Ends git's helpers with it, unless it has ended by itself.
struct Group(Option<Pid>);

impl Drop for Group {
    fn drop(&mut self) {
        if let Some(leader) = self.0 {
            // The only failure is that none is left.
            let _ = kill_process_group(leader, Signal::KILL);
        }
    }
}

async fn check_size(folder: &Path, limit: u64) -> Result<()> {
    /// Even an empty file takes room.
    const BLOCK: u64 = 4096;
    let mut folders = vec![folder.to_owned()];
    let measure = move || {
        let mut size = 0;
        while let Some(folder) = folders.pop().filter(|_| size <= limit) {
            // Git renames and deletes files meanwhile.
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                let Ok(found) = entry.metadata() else { continue };
                size += found.len().max(BLOCK);
                folders.extend(found.is_dir().then(|| entry.path()));
            }
        }
        size
    };
    let size = spawn_blocking(measure).await?;
    ensure!(size <= limit, "the repository is larger than {} MiB", limit >> 20);
    Ok(())
}
