//! Reads apps' logs from the journal.

use std::process::Stdio;

use anyhow::{Context, Result};
use bloud_nixgen::log_identifier;
use futures_util::{
    StreamExt,
    stream::{self, BoxStream},
};
use jiff::Timestamp;
use serde::Deserialize;
use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::Command,
};

use crate::{LogLine, LogQuery};

#[derive(Deserialize)]
struct Entry {
    #[serde(rename = "__REALTIME_TIMESTAMP")]
    microseconds: String,
    #[serde(rename = "MESSAGE")]
    message: Message,
}

/// The journal gives bytes where a message has control characters or is not UTF-8.
#[derive(Deserialize)]
#[serde(untagged)]
enum Message {
    Text(String),
    Bytes(Vec<u8>),
}

pub(super) fn read(containers: &[String], query: LogQuery) -> Result<BoxStream<'static, LogLine>> {
    let mut command = Command::new("journalctl");
    command.args(["--output=json", "--output-fields=MESSAGE", "--all", "--quiet"]);
    command.arg(format!("--lines={}", query.lines)).args(query.follow.then_some("--follow"));
    // The last lines of a short-lived hook can lose their unit, but never their identifier.
    command
        .args(containers.iter().map(|name| format!("SYSLOG_IDENTIFIER={}", log_identifier(name))));
    command.arg(format!("_UID={}", rustix::process::getuid().as_raw()));
    command.stdin(Stdio::null()).stdout(Stdio::piped()).kill_on_drop(true);

    let mut child = command.spawn().context("cannot run journalctl")?;
    let lines = BufReader::new(child.stdout.take().context("journalctl has no output")?).lines();
    let lines = stream::unfold((child, lines), |(child, mut lines)| async move {
        Some((lines.next_line().await.ok()??, (child, lines)))
    });
    // With `--since`, journalctl would give the first lines after it rather than the last.
    let is_recent = move |line: &LogLine| query.since.is_none_or(|since| line.time >= since);
    Ok(lines.filter_map(move |line| async move { parse(&line).filter(is_recent) }).boxed())
}

fn parse(line: &str) -> Option<LogLine> {
    let entry: Entry = serde_json::from_str(line).ok()?;
    let text = match entry.message {
        Message::Text(text) => text,
        Message::Bytes(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
    };
    let time = Timestamp::from_microsecond(entry.microseconds.parse().ok()?).ok()?;
    Some(LogLine { time, text: text.trim_end().to_owned() })
}
