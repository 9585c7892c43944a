//! Dumps of one app's database, and of the whole server.

use std::path::Path;

use anyhow::Context;
use bloud_configurator::{Account, AppState, Consumer, Exporter, Holding, Result, async_trait};

use super::{Postgres, extend, holding, row, run, run_and_locate};

const BEGIN_IMPORT: &str = include_str!("begin-import.sql");
const FINISH_IMPORT: &str = include_str!("finish-import.sql");

/// Where a dump is loaded before it takes the place of the app's database. No app's has a space.
const INCOMING: &str = "bloud incoming";

/// In the container: the parts of a dump that are loaded.
const CONTENTS: &str = "/tmp/bloud-contents";

/// The dump would drop and make the role that loads it. Only its opening part is looked at.
const LOAD_ALL: &str = r"sed '1,/^CREATE ROLE postgres;$/{
        /^DROP ROLE IF EXISTS postgres;$/d
        /^CREATE ROLE postgres;$/d
    }' | psql --no-psqlrc --no-password --quiet --username=postgres --dbname=postgres \
        --set=ON_ERROR_STOP=1 --output=/dev/null";

/// A database's owner chooses its default settings, which would also hold for the superuser.
const OWN_SETTINGS: &str = "PGOPTIONS=-c role=none -c statement_timeout=0";

#[async_trait]
impl Exporter for Postgres {
    async fn export(
        &self,
        state: &AppState,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()> {
        let Some(consumer) = consumer else {
            let dump = [
                "env",
                OWN_SETTINGS,
                "pg_dumpall",
                "--username=postgres",
                "--clean",
                "--if-exists",
            ];
            return state.container.exec_into(&dump, file).await.context("cannot dump the server");
        };
        let database = format!("PGDATABASE={}", account(consumer)?.database);
        // Backups share what two dumps have in common, which compression would hide.
        let dump = ["pg_dump", "--username=postgres", "--format=custom", "--compress=0"];
        let dump = [&["env", OWN_SETTINGS, &database][..], &dump].concat();
        let dumped = state.container.exec_into(&dump, file).await;
        dumped.with_context(|| format!("cannot dump the database of {}", consumer.app))
    }

    async fn holds(&self, state: &AppState, consumer: &Consumer) -> Result<bool> {
        let row = row(account(consumer)?, "", false)?;
        Ok(!run_and_locate(state, &row, "").await?.is_empty())
    }

    async fn import(
        &self,
        state: &AppState,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()> {
        let Some(consumer) = consumer else { return load_all(state, file).await };
        let loaded = load(state, account(consumer)?, file).await;
        loaded.with_context(|| format!("cannot load the database of {}", consumer.app))
    }
}

fn account(consumer: &Consumer) -> Result<&Account> {
    consumer.account.as_ref().with_context(|| format!("{} has no database", consumer.app))
}

async fn load_all(state: &AppState, file: &Path) -> Result<()> {
    // An earlier load may be at work still, and would keep its database from being dropped.
    let end_others = "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity
        WHERE backend_type = 'client backend' AND pid <> pg_backend_pid();";
    state.container.exec(super::PSQL, end_others.as_bytes()).await?;
    // Each database comes back in another folder, which the next configuration notes.
    Holding::forget_all(&state.data_path)?;
    let loaded = state.container.exec_from(&["sh", "-c", LOAD_ALL], file).await;
    loaded.map(drop).context("cannot load the old server's dump")
}

/// The app's database stays as it is until the dump has been loaded in full beside it.
async fn load(state: &AppState, account: &Account, file: &Path) -> Result<()> {
    let row = row(account, "", false)?;
    run(state, &row, BEGIN_IMPORT).await?;
    let mut incoming = account.clone();
    INCOMING.clone_into(&mut incoming.database);
    extend(state, &incoming).await?;

    // Reading on to the end spares Podman a broken pipe.
    let list = ["sh", "-c", "pg_restore --list && cat >/dev/null"];
    let contents = loadable(&state.container.exec_from(&list, file).await?);
    state.container.exec(&["sh", "-c", "cat >\"$0\"", CONTENTS], contents.as_bytes()).await?;
    // As the app's own role: a dump holds functions of the app's, and loading it can call them.
    let restore = [
        "env",
        &format!("PGUSER={}", account.user),
        "pg_restore",
        &format!("--dbname={INCOMING}"),
        &format!("--use-list={CONTENTS}"),
        "--no-password",
        "--no-owner",
        "--no-acl",
        "--exit-on-error",
    ];
    state.container.exec_from(&restore, file).await?;
    let places = run_and_locate(state, &row, FINISH_IMPORT).await?;
    places.values().try_for_each(|place| holding(state, account).note(place))
}

/// A dump's list of contents without the comments on extensions, which are the superuser's.
fn loadable(contents: &str) -> String {
    let is_loadable =
        |line: &&str| !line.split(' ').skip(3).take(3).eq(["COMMENT", "-", "EXTENSION"]);
    contents.lines().filter(is_loadable).flat_map(|line| [line, "\n"]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_comments_on_extensions_are_left_out() {
        let extension = "2; 3079 16385 EXTENSION - vector \n";
        let its_comment = "3652; 0 0 COMMENT - EXTENSION vector \n";
        let apps_comment = "3653; 0 0 COMMENT public TABLE face seeker\n";
        let all = [extension, its_comment, apps_comment].concat();
        assert_eq!(loadable(&all), [extension, apps_comment].concat());
    }
}
