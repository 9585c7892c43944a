//! Measures, copies, moves and deletes folders whose files may belong to containers' users.

use std::{
    ffi::{OsStr, OsString},
    path::Path,
    process::Stdio,
};

use anyhow::{Context, Result, ensure};
use bloud_catalog::metadata::FolderName;
use tokio::process::Command;

use crate::{Agent, bounded};

/// Copies `$1` to `$2`. The entries named by the further arguments get hard links to their files.
const COPY: &str = r#"from=$1 to=$2
shift 2
mkdir -- "$to"
for name; do
    shift
    if [ -e "$from/$name" ]; then cp --archive --link -- "$from/$name" "$to/"; fi
    set -- "$@" ! -name "$name"
done
find "$from" -mindepth 1 -maxdepth 1 "$@" -exec cp --archive --reflink=auto -t "$to" -- {} +
chown --reference="$from" -- "$to"
chmod --reference="$from" -- "$to""#;

/// Runs the usual tools under the runtime's launcher. Every path is absolute.
pub(crate) struct Folders(Vec<OsString>);

impl Agent {
    pub(crate) fn folders(&self) -> Folders {
        Folders(self.runtime.launcher())
    }
}

impl Folders {
    /// The bytes that a copy would take, if the entries named in `linked` took none.
    pub(crate) async fn size(&self, folder: &Path, linked: &[FolderName]) -> Result<u64> {
        let mut du = self.command("du");
        du.args(["--summarize", "--block-size=1"]).current_dir(folder.parent().unwrap_or(folder));
        let name = Path::new(".").join(folder.file_name().unwrap_or_default());
        du.args(linked.iter().map(|entry| format!("--exclude={}/{entry}", name.display())));
        // Files that vanish meanwhile make it fail, though its sum will do.
        let output = du.arg(&name).output().await.context("cannot run du")?;
        let sum = String::from_utf8_lossy(&output.stdout);
        sum.split_whitespace().next().and_then(|bytes| bytes.parse().ok()).with_context(|| {
            let said = String::from_utf8_lossy(&output.stderr);
            format!("cannot measure {}: {}", folder.display(), said.trim())
        })
    }

    /// Makes `to` a copy of the folder `from`, in place of whatever is there.
    pub(crate) async fn copy(&self, from: &Path, to: &Path, linked: &[FolderName]) -> Result<()> {
        self.delete(to).await?;
        let mut copy = self.command("sh");
        copy.args(["-ec", COPY, "copy"])
            .args([from, to])
            .args(linked.iter().map(FolderName::as_str));
        finish(copy).await.with_context(|| format!("cannot copy {}", from.display()))
    }

    /// Renames a folder within its file system. Nothing may be at `to`.
    pub(crate) async fn rename(&self, from: &Path, to: &Path) -> Result<()> {
        let mut rename = self.command("mv");
        rename.arg("--no-target-directory").args([from, to]);
        finish(rename).await.with_context(|| format!("cannot move {}", from.display()))
    }

    /// Deletes a folder, if it is there.
    pub(crate) async fn delete(&self, folder: &Path) -> Result<()> {
        if folder.symlink_metadata().is_err() {
            return Ok(());
        }
        let mut delete = self.command("rm");
        delete.args(["--recursive", "--force", "--one-file-system"]).arg(folder);
        finish(delete).await.with_context(|| format!("cannot delete {}", folder.display()))
    }

    fn command(&self, program: &str) -> Command {
        let mut words = self.0.iter().map(OsString::as_os_str).chain([OsStr::new(program)]);
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words).stdin(Stdio::null()).kill_on_drop(true);
        command
    }
}

/// Returns once all that was written to the file system of `path` is on its disk.
pub(crate) async fn sync(path: &Path) -> Result<()> {
    let folder =
        std::fs::File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
    let synced = tokio::task::spawn_blocking(|| rustix::fs::syncfs(folder)).await?;
    synced.with_context(|| format!("cannot write out the disk of {}", path.display()))
}

async fn finish(mut command: Command) -> Result<()> {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let said = bounded::tail(child.stderr.take()).await;
    ensure!(child.wait().await?.success(), "{said}");
    Ok(())
}
