//! Small things that root does to a machine.

use std::{
    env,
    fs::{self, Permissions},
    io,
    net::{Ipv4Addr, TcpListener},
    os::unix::fs::PermissionsExt,
    path::Path,
    process::Command,
};

use anyhow::{Context, Result, ensure};
use bloud_configurator::write_atomically;

/// Where the service looks for programs. `su` may leave root with a `PATH` that lacks some.
pub(crate) const PATH: &str = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

pub(crate) fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.env("PATH", PATH);
    command
}

/// The output of a command that has to succeed.
pub(crate) fn run(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.output().with_context(|| format!("cannot run {name}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{name} failed: {}", complaint.trim());
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// Whether there is a program of that name, or a file at that absolute path.
pub(crate) fn has(name: &str) -> bool {
    env::split_paths(PATH).any(|folder| folder.join(name).exists())
}

pub(crate) fn is_free(port: u16) -> bool {
    TcpListener::bind((Ipv4Addr::UNSPECIFIED, port)).is_ok()
}

/// Replaces a file all at once. Neither it nor a new folder for it depends on the umask.
pub(crate) fn write(path: &str, bytes: &[u8], mode: u32) -> Result<()> {
    let attempt = || -> io::Result<()> {
        let folder = Path::new(path).parent().unwrap_or(Path::new("/"));
        if !folder.exists() {
            fs::create_dir_all(folder)?;
            fs::set_permissions(folder, Permissions::from_mode(0o755))?;
            rustix::fs::sync();
        }
        write_atomically(Path::new(path), bytes, mode).map(drop)
    };
    attempt().with_context(|| format!("cannot write {path}"))
}

pub(crate) fn read(path: &str) -> Result<Option<String>> {
    if_present(fs::read_to_string(path)).with_context(|| format!("cannot read {path}"))
}

pub(crate) fn remove(path: &str) -> Result<()> {
    if_present(fs::remove_file(path)).map(drop).with_context(|| format!("cannot remove {path}"))
}

fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}
