//! A role and a database for each consumer.
//!
//! The accounts go into a temporary table, and the SQL files beside this one work from that.

#[path = "dumps.rs"]
mod dumps;

use std::collections::BTreeMap;

use anyhow::{Context, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use bloud_configurator::{
    Account, AppState, Configurator, Consumer, Exporter, ExposeSecret, Holding, Result, async_trait,
};
use pbkdf2::hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};

const SESSION: &str = include_str!("session.sql");
const PROVISION: &str = include_str!("provision.sql");
const PLACES: &str = include_str!("places.sql");
const EXTEND: &str = include_str!("extend.sql");
const RELEASE: &str = include_str!("release.sql");

/// The image trusts its own socket, so this needs no password.
const PSQL: &[&str] = &[
    "psql",
    "--no-psqlrc",
    "--no-password",
    "--quiet",
    "--username=postgres",
    "--dbname=postgres",
    "--set=ON_ERROR_STOP=1",
    "--set=SHOW_CONTEXT=never",
];

/// PostgreSQL cuts a longer name short, which could give two apps the same one.
const MAX_NAME_BYTES: usize = 63;
const SCRAM_ROUNDS: u32 = 4096;

pub(crate) struct Postgres;

#[async_trait]
impl Configurator for Postgres {
    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        let mut rows = String::new();
        for Consumer { app, account, .. } in &state.consumers {
            let Some(account) = account else { continue };
            let is_new = !holding(state, account).is_noted();
            rows += &new_verifier(account)
                .and_then(|verifier| row(account, &verifier, is_new))
                .with_context(|| format!("cannot give {app} a database"))?;
        }
        let provisioned = run_and_locate(state, &rows, PROVISION).await;
        let places = provisioned.context("cannot set up the apps' roles and databases")?;
        for account in state.consumers.iter().filter_map(|consumer| consumer.account.as_ref()) {
            let holding = holding(state, account);
            match places.get(&account.database) {
                // Another database under the same name is for the owner to accept.
                Some(_) if holding.is_noted() => {}
                Some(place) => holding.note(place)?,
                None => holding.note_absence()?,
            }
        }

        // One app's missing extension does not keep the others from theirs.
        let mut outcome = Ok(());
        for Consumer { app, account, .. } in &state.consumers {
            let is_there = |account: &&Account| holding(state, account).loss().is_none();
            let Some(account) = account.as_ref().filter(is_there) else { continue };
            let extended = extend(state, account).await;
            outcome =
                outcome.and(extended.with_context(|| format!("cannot give {app} its extensions")));
        }
        outcome
    }

    async fn release(&self, state: &AppState, consumer: &Consumer) -> Result<()> {
        let Some(account) = &consumer.account else { return Ok(()) };
        let failure = || format!("cannot drop the database and role of {}", consumer.app);
        let row = row(account, "", false).with_context(failure)?;
        run(state, &row, RELEASE).await.with_context(failure)?;
        holding(state, account).forget()
    }

    fn exporter(&self) -> Option<&dyn Exporter> {
        Some(self)
    }
}

async fn run(state: &AppState, rows: &str, steps: &str) -> Result<String> {
    state.container.exec(PSQL, [SESSION, rows, steps].concat().as_bytes()).await
}

/// Returns the folder that each account's database has afterwards, by the database's name.
async fn run_and_locate(
    state: &AppState,
    rows: &str,
    steps: &str,
) -> Result<BTreeMap<String, String>> {
    let printed = run(state, rows, &[steps, PLACES].concat()).await?;
    let places = printed.lines().filter(|line| line.starts_with("data/base/"));
    let places = places.filter_map(|line| line.split_once(' '));
    Ok(places.map(|(place, database)| (database.to_owned(), place.to_owned())).collect())
}

fn holding(state: &AppState, account: &Account) -> Holding {
    Holding::of(&state.data_path, &account.database)
}

async fn extend(state: &AppState, account: &Account) -> Result<()> {
    if account.extensions.is_empty() {
        return Ok(());
    }
    // `psql` would read a name with a `=` as a connection string, but not one in the environment.
    let database = format!("PGDATABASE={}", account.database);
    let psql = PSQL.iter().copied().filter(|word| !word.starts_with("--dbname"));
    let command: Vec<_> = ["env", &database].into_iter().chain(psql).collect();
    let names: Vec<_> = account.extensions.iter().map(|name| literal(name)).collect();
    let script = EXTEND.replace(":names", &names.join(", "));
    state.container.exec(&command, script.as_bytes()).await.map(drop)
}

fn row(Account { user, database, .. }: &Account, verifier: &str, is_new: bool) -> Result<String> {
    ensure!(user != "postgres", "the role postgres is the server's own");
    for name in [user, database] {
        ensure!(
            (1..=MAX_NAME_BYTES).contains(&name.len()) && !name.contains(char::is_control),
            "the name {name:?} has to be 1 to {MAX_NAME_BYTES} bytes with no control character"
        );
    }
    let values = [user, database, verifier].map(literal).join(", ");
    Ok(format!("INSERT INTO account VALUES ({values}, {is_new});\n"))
}

/// An `E` string reads the same whatever `standard_conforming_strings` is.
pub(crate) fn literal(text: &str) -> String {
    format!("E'{}'", text.replace('\\', r"\\").replace('\'', "''"))
}

fn new_verifier(account: &Account) -> Result<String> {
    let mut salt = [0; 16];
    getrandom::fill(&mut salt).context("cannot draw a salt")?;
    verifier(account.password.expose_secret(), &salt)
}

/// The password as the server stores it. A server that never sees a password cannot repeat it in
/// a log or an error.
fn verifier(password: &str, salt: &[u8]) -> Result<String> {
    // Clients normalise any other password before they hash it.
    ensure!(!password.is_empty() && password.is_ascii(), "its password is empty or not ASCII");
    let salted = pbkdf2::pbkdf2_hmac_array::<Sha256, 32>(password.as_bytes(), salt, SCRAM_ROUNDS);
    let mac = Hmac::<Sha256>::new_from_slice(&salted)?;
    let key = |label: &str| mac.clone().chain_update(label).finalize().into_bytes();
    let stored = BASE64_STANDARD.encode(Sha256::digest(key("Client Key")));
    let server = BASE64_STANDARD.encode(key("Server Key"));
    let salt = BASE64_STANDARD.encode(salt);
    Ok(format!("SCRAM-SHA-256${SCRAM_ROUNDS}:{salt}${stored}:{server}"))
}

#[cfg(test)]
#[path = "tests.rs"]
mod tests;
