//! Runs a configurator program in a container of its own, which ends with the hook.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Stdio,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use bloud_configurator::program::Call;
use tokio::time::timeout;

use super::Podman;
use crate::bounded;

/// The host's own programs and libraries, so that what runs on the host runs in there too.
const SYSTEM: [&str; 11] = [
    "/usr",
    "/bin",
    "/sbin",
    "/lib",
    "/lib64",
    "/nix/store",
    "/etc/alternatives",
    "/etc/ca-certificates",
    "/etc/ld.so.cache",
    "/etc/pki",
    "/etc/ssl/certs",
];

const PROGRAM: &str = "/configurator";

const OPTIONS: [&str; 14] = [
    "--rm",
    "--interactive",
    "--read-only",
    "--read-only-tmpfs=false",
    "--tmpfs=/tmp:size=64m",
    "--cap-drop=all",
    "--security-opt=no-new-privileges",
    // SELinux would keep a container from the host's /usr.
    "--security-opt=label=disable",
    // Its output may hold secrets.
    "--log-driver=none",
    "--sdnotify=ignore",
    "--http-proxy=false",
    "--unsetenv-all",
    "--env=PATH=/usr/local/bin:/usr/bin:/bin",
    "--env=HOME=/tmp",
];

/// What Podman may take to start and remove the container, beyond the program's own time.
const MARGIN: Duration = Duration::from_secs(30);

/// All that a program gets to see and reach.
pub(crate) struct Bounds {
    pub(crate) app: String,
    pub(crate) program: PathBuf,
    /// Each as Podman's `SOURCE:TARGET:ro` or `rw`.
    pub(crate) volumes: Vec<String>,
    /// With none, it is on the host's.
    pub(crate) networks: Vec<String>,
    pub(crate) timeout: Duration,
}

impl Podman {
    pub(crate) async fn call(&self, bounds: &Bounds, call: Call) -> Result<bool> {
        // The container's root holds nothing but what is mounted on it.
        let root = tempfile::Builder::new().prefix("").tempdir()?;
        let unique = root.path().file_name().unwrap_or_default().to_string_lossy();
        let name = format!("{}__configurator-{unique}", bounds.app);
        let mut command = self.command(&["run"]);
        command.args(OPTIONS).args(bounds.arguments(&name)?);
        command.arg("--rootfs").arg(root.path()).arg(PROGRAM).stdin(Stdio::piped());

        let started = Instant::now();
        let mut child = command.spawn().context("cannot run podman")?;
        let mut container = Removal { podman: self, name: Some(name) };
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (stdin, stdout) = pipes.context("podman has no pipes")?;
        let (state, stderr) = (call.state.clone(), child.stderr.take());
        let work = async {
            let answer = call.make(stdin, stdout).await;
            let is_late = started.elapsed() >= bounds.timeout;
            if answer.is_err() {
                // It may be waiting for a reader. The container holds its children too.
                container.now().await;
            }
            let status = child.wait().await?;
            container.name = None;
            let changed =
                answer.map_err(|error| if is_late { bounds.lateness() } else { error })?;
            ensure!(status.success(), "the program answered, and then ended with {status}");
            Ok(changed)
        };
        let both = async { tokio::join!(work, bounded::tail(stderr)) };
        let (outcome, said) =
            timeout(bounds.timeout + MARGIN, both).await.map_err(|_| bounds.lateness())?;
        let said = state.censor(&said);
        match outcome {
            Err(error) if !said.is_empty() => bail!("{error:#}; on standard error: {said}"),
            Ok(_) if !said.is_empty() => tracing::info!("{}'s program: {said}", bounds.app),
            _ => {}
        }
        outcome
    }
}

impl Bounds {
    fn arguments(&self, name: &str) -> Result<Vec<String>> {
        let program = fs::canonicalize(&self.program)
            .with_context(|| format!("cannot find the copy of {}'s program", self.app))?;
        let mut arguments = vec![
            format!("--name={name}"),
            format!("--label=bloud.app={}", self.app),
            // Podman's own watchdog, which holds even if this process is killed.
            format!("--timeout={}", self.timeout.as_secs()),
            format!("--volume={}:{PROGRAM}:ro", self.program.display()),
        ];
        for path in SYSTEM.into_iter().filter(|path| Path::new(path).exists()) {
            ensure!(
                !program.starts_with(fs::canonicalize(path)?),
                "programs can read {path}, so none is run while Bloud's data is in there"
            );
            arguments.push(format!("--volume={path}:{path}:ro"));
        }
        arguments.extend(self.volumes.iter().map(|volume| format!("--volume={volume}")));
        arguments.extend(self.networks.iter().map(|network| format!("--network={network}")));
        arguments.extend(self.networks.is_empty().then(|| "--network=host".to_owned()));
        Ok(arguments)
    }

    fn lateness(&self) -> anyhow::Error {
        anyhow!("the program took more than {} seconds, and was ended", self.timeout.as_secs())
    }
}

/// Ends a container whose hook is given up on, as when an app's time to get healthy runs out.
struct Removal<'a> {
    podman: &'a Podman,
    /// None once the container is gone.
    name: Option<String>,
}

impl Removal<'_> {
    fn start(&mut self) -> Option<tokio::process::Child> {
        let name = self.name.take()?;
        let mut command = self.podman.command(&["rm", "--force", "--ignore", "--time=0", &name]);
        // If this fails, the container still ends at its own timeout.
        command.stdout(Stdio::null()).stderr(Stdio::null()).kill_on_drop(false).spawn().ok()
    }

    async fn now(&mut self) {
        if let Some(mut removal) = self.start() {
            drop(removal.wait().await);
        }
    }
}

impl Drop for Removal<'_> {
    fn drop(&mut self) {
        self.start();
    }
}
