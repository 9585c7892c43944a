//! Limits how many lines each container adds to the journal.
//!
//! journald counts lines by system unit, and to it all of a user's services are one. A container
//! that went past its limit would silence every other, and the agent too. Lifting that limit would
//! let the container push everyone's history out of the journal instead.

use std::{
    collections::VecDeque,
    env,
    ffi::OsString,
    io::{self, BufRead, Read, Write},
    os::unix::process::CommandExt,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use rustix::fs::Mode;

use crate::Hooks;

/// journald allows 10,000 lines in the same time, and several times that while it has room.
const LINES: u32 = 2000;
const PERIOD: Duration = Duration::from_secs(30);

/// How many of the last lines are written in any case, as they may say why the container ended.
const LAST_WORDS: usize = 10;

/// journald splits a line that is longer.
const LINE_BYTES: u64 = 48 * 1024;

impl Hooks {
    /// Becomes `command`, whose output a second process passes on to standard error, up to a
    /// limit. With no command, it is that second process.
    pub fn limit_log(command: &[OsString]) -> Result<()> {
        let Some((program, arguments)) = command.split_first() else {
            return Ok(pass_on(io::stdin().lock(), io::stderr(), Instant::now)?);
        };
        let (reader, writer) = io::pipe()?;
        // Any user of the container may open `/dev/stdout` anew, as nginx does.
        rustix::fs::fchmod(&writer, Mode::from_raw_mode(0o622))?;
        let mut limiter = Command::new(env::current_exe()?);
        limiter.arg("limit-log").stdin(reader).stdout(Stdio::null());
        limiter.spawn().context("cannot start the limiter of the log")?;
        let error =
            Command::new(program).args(arguments).stdout(writer.try_clone()?).stderr(writer).exec();
        Err(error).with_context(|| format!("cannot run {}", program.display()))
    }
}

fn pass_on(
    mut input: impl BufRead,
    mut journal: impl Write,
    now: impl Fn() -> Instant,
) -> io::Result<()> {
    // The container must not be held up, or ended, because the journal is away.
    let mut write = |line: &[u8]| drop(journal.write_all(line));
    let (mut began, mut passed, mut dropped) = (now(), 0, 0);
    let (mut last_words, mut has_id) = (VecDeque::new(), false);
    loop {
        let mut line = Vec::new();
        let has_ended = input.by_ref().take(LINE_BYTES).read_until(b'\n', &mut line)? == 0;
        if has_ended || now().duration_since(began) >= PERIOD {
            let left_out = dropped - last_words.len();
            if left_out > 0 {
                write(format!("Bloud left out {left_out} lines of this log.\n").as_bytes());
            }
            last_words.drain(..).for_each(|line: Vec<u8>| write(&line));
            (began, passed, dropped) = (now(), 0, 0);
        }
        if has_ended {
            return Ok(());
        }
        // `podman run --detach` prints the container's id.
        if !has_id && line.len() == 65 && line.trim_ascii_end().iter().all(u8::is_ascii_hexdigit) {
            has_id = true;
            continue;
        }
        if !line.ends_with(b"\n") {
            line.push(b'\n');
        }
        if passed < LINES {
            passed += 1;
            write(&line);
            continue;
        }
        if dropped == 0 {
            let seconds = PERIOD.as_secs();
            let notice = format!(
                "Bloud leaves lines out of this log: it takes {LINES} in {seconds} seconds at most.\n"
            );
            write(notice.as_bytes());
        }
        dropped += 1;
        last_words.push_back(line);
        last_words.drain(..last_words.len().saturating_sub(LAST_WORDS));
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// What is logged of `input`, if `step` passes between two looks at the clock.
    fn logged(input: &str, step: Duration) -> Vec<String> {
        let (clock, mut journal) = (Cell::new(Instant::now()), Vec::new());
        pass_on(input.as_bytes(), &mut journal, || clock.replace(clock.get() + step)).unwrap();
        String::from_utf8(journal).unwrap().lines().map(str::to_owned).collect()
    }

    fn numbers(count: u32) -> String {
        (1..=count).map(|number| number.to_string()).collect::<Vec<_>>().join("\n")
    }

    #[test]
    fn a_flood_is_cut_and_the_log_says_so_and_keeps_its_end() {
        let log = logged(&numbers(60_000), Duration::ZERO);
        assert_eq!(log.len(), 2012);
        assert_eq!(log[1999], "2000");
        assert!(log[2000].starts_with("Bloud leaves lines out"));
        assert_eq!(log[2001..2003], ["Bloud left out 57990 lines of this log.", "59991"]);
        assert_eq!(log[2011], "60000");
    }

    #[test]
    fn a_steady_log_is_whole_but_for_the_containers_id() {
        let input = format!("{}\n{}", "a".repeat(64), numbers(5000));
        assert_eq!(logged(&input, Duration::from_millis(20)).join("\n"), numbers(5000));
    }
}
