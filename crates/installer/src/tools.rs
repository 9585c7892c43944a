//! Runs the programs that do the work, which are found on the `PATH`.

use std::{
    ffi::OsStr,
    io::{self, BufRead, BufReader, Write},
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};

pub(crate) struct Tool {
    name: &'static str,
    command: Command,
}

/// Fails if one of `programs` is missing.
pub(crate) fn require(programs: &[&str]) -> Result<()> {
    let missing: Vec<_> =
        programs.iter().copied().filter(|name| which::which(name).is_err()).collect();
    ensure!(missing.is_empty(), "this system lacks {}", missing.join(", "));
    Ok(())
}

impl Tool {
    /// `line` is a program and its fixed arguments, with spaces between them.
    pub(crate) fn new(line: &'static str) -> Self {
        let mut words = line.split_whitespace();
        let name = words.next().unwrap_or_default();
        let mut command = Command::new(name);
        command.args(words).env("LC_ALL", "C.UTF-8").stdin(Stdio::null());
        Self { name, command }
    }

    pub(crate) fn arg(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.command.arg(argument);
        self
    }

    /// Gives it `text`, which must fit a pipe's buffer, as its input.
    pub(crate) fn input(mut self, text: &str) -> Result<Self> {
        let (reader, mut writer) = io::pipe()?;
        writer.write_all(text.as_bytes())?;
        self.command.stdin(reader);
        Ok(self)
    }

    /// Its output. If it fails, the error has what it said.
    pub(crate) fn run(self) -> Result<String> {
        let Self { name, mut command } = self;
        let output = command.output().with_context(|| format!("cannot run {name}"))?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{name} failed: {}", complaint.trim());
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }

    /// Hands each line that it prints to `follow`, as it comes.
    pub(crate) fn follow(self, mut follow: impl FnMut(&str)) -> Result<()> {
        let Self { name, mut command } = self;
        let (reader, writer) = io::pipe()?;
        command.stdout(writer.try_clone()?).stderr(writer);
        let mut child = command.spawn().with_context(|| format!("cannot run {name}"))?;
        // It holds the pipe's other end, which would keep the loop from ending.
        drop(command);
        for line in BufReader::new(reader).split(b'\n').map_while(Result::ok) {
            follow(String::from_utf8_lossy(&line).trim_end());
        }
        let status = child.wait()?;
        ensure!(status.success(), "{name} failed ({status})");
        Ok(())
    }
}
