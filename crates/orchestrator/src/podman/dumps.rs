//! Commands in a container whose input or output is a file of any size.

use std::{fs::File, os::unix::fs::OpenOptionsExt, path::Path};

use anyhow::{Context, Result, ensure};
use tokio::io::{AsyncReadExt, copy};

use super::{Podman, finish};
use crate::{
    bounded,
    space::{MIB, ensure_room},
};

/// Nobody knows the size of a dump beforehand, so the disk is looked at after each piece.
const PIECE: u64 = 16 * MIB;

impl Podman {
    pub(crate) async fn exec_into(
        &self,
        container: &str,
        command: &[&str],
        path: &Path,
    ) -> Result<()> {
        let context = || format!("cannot write {}", path.display());
        let file = File::options().write(true).create(true).truncate(true).mode(0o600).open(path);
        let mut file = tokio::fs::File::from(file.with_context(context)?);
        let mut exec = self.command(&["exec", container]);
        let mut child = exec.args(command).spawn().context("cannot run podman")?;
        // Through a pipe, as Podman ends well even if it could not write all of the output.
        let mut output = child.stdout.take().context("podman has no pipe")?;
        let write = async {
            while copy(&mut (&mut output).take(PIECE), &mut file).await.with_context(context)?
                == PIECE
            {
                ensure_room(path, PIECE, "go on with the dump")?;
            }
            file.sync_all().await.with_context(context)
        };
        let ((), said) =
            tokio::try_join!(write, async { Ok(bounded::tail(child.stderr.take()).await) })
                .inspect_err(|_| drop(std::fs::remove_file(path)))?;
        let status = child.wait().await?;
        ensure!(status.success(), "it ended with {status}: {said}");
        Ok(())
    }

    pub(crate) async fn exec_from(
        &self,
        container: &str,
        command: &[&str],
        path: &Path,
    ) -> Result<String> {
        let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
        let mut exec = self.command(&["exec", "--interactive", container]);
        exec.args(command).stdin(file);
        finish(exec, &[], "the command").await
    }
}
