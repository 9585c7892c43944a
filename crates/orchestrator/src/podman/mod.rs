//! Podman, through its command line.

mod confined;
mod disks;
mod drill;
mod dumps;
mod layers;
mod networks;
mod pull;
mod repair;
mod storage;
mod survey;
mod volumes;

use std::{
    path::{Path, PathBuf},
    process::Stdio,
};

use anyhow::{Context, Result, ensure};
use bloud_catalog::{Host, metadata::Image};
use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWriteExt},
    process::Command,
    sync::OnceCell,
};

pub(crate) use self::{confined::Bounds, drill::DrillNetwork, layers::image_id, survey::Survey};

/// What a command may print. One that an app names could go on for ever.
const MAX_OUTPUT: u64 = 16 << 20;

/// The oldest Podman that has everything that units use.
const OLDEST: (u32, u32) = (4, 3);

/// The first `podman` on the `PATH`.
pub fn find_podman() -> Option<PathBuf> {
    which::which_all_global("podman").ok()?.find(|path| path.is_absolute())
}

#[derive(Clone)]
pub(crate) struct Podman {
    program: String,
    /// Marks the networks of this data folder.
    label: String,
    release: OnceCell<(u32, u32)>,
    storage: OnceCell<storage::Storage>,
}

impl Podman {
    pub(crate) fn new(host: &Host) -> Self {
        let label = format!("bloud.data={}", bloud_nixgen::digest([host.data_dir.as_str()]));
        let (release, storage) = Default::default();
        Self { program: host.podman.to_string(), label, release, storage }
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.program);
        // A hook must not speak for its unit, nor lend its unit's name to another container.
        command.args(arguments).env_remove("NOTIFY_SOCKET").env_remove("PODMAN_SYSTEMD_UNIT");
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .kill_on_drop(true);
        command
    }

    async fn run(&self, arguments: &[&str]) -> Result<String> {
        let what = format!("podman {}", arguments.join(" "));
        finish(self.command(arguments), &[], &what).await
    }

    pub(crate) async fn version(&self) -> Result<String> {
        let line = self.run(&["--version"]).await?;
        Ok(line.split_whitespace().next_back().unwrap_or_default().to_owned())
    }

    /// The major and minor version, unless that is too old. Podman is asked until it is fit.
    pub(crate) async fn release(&self) -> Result<(u32, u32)> {
        let ask = || async {
            let (major, minor) = OLDEST;
            ensure!(
                Path::new(&self.program).is_file(),
                "Podman is not installed; Bloud needs version {major}.{minor} or later"
            );
            let version = self.version().await?;
            let mut numbers = version.split('.').map(|number| number.parse().unwrap_or(0));
            let found = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
            ensure!(
                found >= OLDEST,
                "Podman {}.{} is too old; Bloud needs {major}.{minor} or later",
                found.0,
                found.1
            );
            Ok(found)
        };
        self.release.get_or_try_init(ask).await.copied()
    }

    pub(crate) async fn has_image(&self, image: &Image) -> Result<bool> {
        Ok(self.command(&["image", "exists", &image.to_string()]).output().await?.status.success())
    }

    /// One call, where [`has_image`](Self::has_image) would take one for each.
    pub(crate) async fn has_all(&self, images: &[&Image]) -> bool {
        let mut inspect = self.command(&["image", "inspect", "--format={{.Id}}"]);
        inspect.args(images.iter().map(ToString::to_string));
        inspect.output().await.is_ok_and(|output| output.status.success())
    }

    pub(crate) async fn exec(
        &self,
        container: &str,
        command: &[&str],
        input: &[u8],
    ) -> Result<String> {
        let mut exec = self.command(&["exec"]);
        if !input.is_empty() {
            exec.arg("--interactive").stdin(Stdio::piped());
        }
        exec.arg(container).args(command);
        finish(exec, input, command.first().unwrap_or(&"the command")).await
    }

    /// Deletes a folder, with the files that belong to containers' other users.
    pub(crate) async fn delete_folder(&self, folder: &str) -> Result<()> {
        // The slash makes `find` enter a folder that the owner linked to another disk.
        self.run(&["unshare", "find", &format!("{folder}/"), "-mindepth", "1", "-delete"]).await?;
        Ok(())
    }
}

async fn finish(mut command: Command, input: &[u8], what: &str) -> Result<String> {
    let mut child = command.spawn().with_context(|| format!("cannot run {what}"))?;
    let stdin = child.stdin.take();
    let feed = async {
        if let Some(mut stdin) = stdin {
            // If the command stops reading, its exit status says why.
            drop(stdin.write_all(input).await);
        }
        Ok(())
    };
    let (stdout, stderr) = (read(child.stdout.take(), what), read(child.stderr.take(), what));
    let ((), stdout, stderr) = tokio::try_join!(feed, stdout, stderr)?;
    let status = child.wait().await?;
    let said = if stderr.trim().is_empty() { &stdout } else { &stderr };
    ensure!(status.success(), "{what} failed ({status}): {}", said.trim());
    Ok(stdout)
}

async fn read(output: Option<impl AsyncRead + Unpin>, what: &str) -> Result<String> {
    let (mut output, mut bytes) = (output.context("no pipe")?.take(MAX_OUTPUT), Vec::new());
    output.read_to_end(&mut bytes).await?;
    ensure!(output.limit() > 0, "{what} printed more than {} MiB", MAX_OUTPUT >> 20);
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
