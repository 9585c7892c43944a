//! Dumps of one app's numbered databases, in the format that `dump.lua` describes.

use std::{
    fs::File,
    io::{BufRead, BufReader},
    ops::Range,
    path::Path,
};

use anyhow::{Context, bail};
use bloud_configurator::{AppState, Consumer, Exporter, Result, async_trait};

use super::{Redis, answer, checked_databases, flush, quoted, send};

const DUMP: &str = include_str!("dump.lua");

/// About how many bytes of commands one `redis-cli` is given.
const BATCH: usize = 4 << 20;

#[async_trait]
impl Exporter for Redis {
    async fn export(
        &self,
        state: &AppState,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()> {
        let databases = databases(consumer)?;
        let (first, count) = (databases.start.to_string(), databases.len().to_string());
        // With `-e`, a reply that is an error fails the command.
        let dump = ["redis-cli", "-e", "--raw", "EVAL", DUMP, "0", &first, &count];
        state.container.exec_into(&dump, file).await.context("cannot dump Redis's databases")
    }

    async fn import(
        &self,
        state: &AppState,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()> {
        let databases = databases(consumer)?;
        let lines = BufReader::new(File::open(file)?).lines();
        for database in databases.clone() {
            flush(state, database).await?;
        }
        let mut batch = String::new();
        for line in lines.filter(|line| !line.as_ref().is_ok_and(String::is_empty)) {
            batch +=
                &commands(&line?, databases.clone()).context("the dump of Redis is damaged")?;
            if batch.len() > BATCH {
                run(state, &std::mem::take(&mut batch)).await?;
            }
        }
        run(state, &batch).await
    }
}

fn databases(consumer: Option<&Consumer>) -> Result<Range<u32>> {
    let account = consumer.and_then(|consumer| consumer.account.as_ref());
    checked_databases(account.context("Redis dumps only one app's databases")?)
}

/// The commands that bring back the key of one line.
fn commands(line: &str, mut databases: Range<u32>) -> Option<String> {
    let [offset, expiry, key, value] = line.split(' ').collect::<Vec<_>>().try_into().ok()?;
    let (database, expiry) = (databases.nth(offset.parse().ok()?)?, expiry.parse::<u64>().ok()?);
    let (key, value) = (quoted(hex::decode(key).ok()?), quoted(hex::decode(value).ok()?));
    Some(format!("SELECT {database}\nRESTORE {key} {expiry} {value} REPLACE ABSTTL\n"))
}

async fn run(state: &AppState, commands: &str) -> Result<()> {
    let replies = send(state, commands).await?;
    let mut replies = replies.lines();
    for _ in commands.lines() {
        match replies.next().unwrap_or_default() {
            "OK" => {}
            reply => bail!("cannot load a key: {}", answer(reply)),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_goes_to_the_same_place_in_the_apps_new_run_of_databases() {
        let restore = "SELECT 1026\nRESTORE \"a\\x0a\" 9 \"\\x00\" REPLACE ABSTTL\n";
        assert_eq!(commands("2 9 610a 00", 1024..1027).as_deref(), Some(restore));
        for damaged in ["3 9 61 00", "0 9 6 00", "0 FLUSHALL 61 00", "0 9 61"] {
            assert_eq!(commands(damaged, 1024..1027), None, "{damaged}");
        }
    }
}
