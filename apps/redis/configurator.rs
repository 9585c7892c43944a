//! The server's settings, and for each consumer a user that is kept to its numbered databases.

#[path = "dumps.rs"]
mod dumps;

use std::{fmt::Write, ops::Range};

use anyhow::{Context, ensure};
use bloud_configurator::{
    Account, AppState, Configurator, Consumer, Exporter, ExposeSecret, Result, SecretString,
    async_trait, write_atomically,
};
use sha2::{Digest, Sha256};

const SETTINGS: &str = "config/redis.conf";
const DATABASES: u32 = 4096;
const ADMIN: &str = "default";

/// What a consumer may do. Later rules override earlier ones.
const RULES: &[&str] = &[
    "allkeys allchannels",
    // Listed, rather than `+@all`, because the image loads modules whose indexes span databases.
    "+@keyspace +@string +@hash +@list +@set +@sortedset +@stream +@bitmap +@hyperloglog +@geo",
    "+@connection +@transaction +@scripting +@pubsub +info +time +memory|usage -@admin",
    // These reach other databases or servers. No rule can tell a `COPY` with `DB` from one without.
    "-select -flushall -swapdb -move -copy -migrate",
    // Functions and the script cache belong to the whole server, and tracking reports the names
    // of keys in every database.
    "-function -script|flush -script|kill -script|debug -client|tracking",
];

/// As a script, so that a `SELECT` that fails cannot leave `FLUSHDB` to empty another database.
const FLUSH: &str = "redis.call('SELECT', ARGV[1]) return redis.call('FLUSHDB')";

pub(crate) struct Redis;

#[async_trait]
impl Configurator for Redis {
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        let password = hashed(state.secret("adminPassword")?);
        let settings = format!(
            "# Bloud writes this file at every start. Changes to it are lost.\n\
             user {ADMIN} on {password} allkeys allchannels +@all\n\
             databases {DATABASES}\n\
             dir /data\n\
             appendonly yes\n"
        );
        write_atomically(&state.file(SETTINGS)?, settings.as_bytes(), 0o600)
            .with_context(|| format!("cannot write {SETTINGS}"))
    }

    async fn health_check(&self, state: &AppState) -> Result<()> {
        expect(state, "PING", &["PONG"]).await
    }

    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        let mut wanted = vec![ADMIN];
        for Consumer { app, account, .. } in &state.consumers {
            let Some(account) = account else { continue };
            set_user(state, account).await.with_context(|| format!("cannot give {app} a user"))?;
            wanted.push(&account.user);
        }

        let users = send(state, "ACL USERS").await?;
        ensure!(users.lines().any(|user| user == ADMIN), "cannot list users: {}", answer(&users));
        for user in users.lines().filter(|user| !wanted.contains(user)) {
            delete_user(state, user).await?;
        }
        Ok(())
    }

    async fn release(&self, state: &AppState, consumer: &Consumer) -> Result<()> {
        let Some(account) = &consumer.account else { return Ok(()) };
        let failure = || format!("cannot empty the database of {}", consumer.app);
        let databases = checked_databases(account).with_context(failure)?;
        // First, because it closes the connections that could write again.
        delete_user(state, &account.user).await?;
        for database in databases {
            flush(state, database).await.with_context(failure)?;
        }
        Ok(())
    }

    fn exporter(&self) -> Option<&dyn Exporter> {
        Some(self)
    }
}

async fn flush(state: &AppState, database: u32) -> Result<()> {
    expect(state, &format!("EVAL \"{FLUSH}\" 0 {database}"), &["OK"]).await
}

/// Replaces all of a user's rules at once, which leaves its connections open.
async fn set_user(state: &AppState, account: &Account) -> Result<()> {
    let selects = checked_databases(account)?.map(|database| format!("+select|{database}"));
    let selects = selects.collect::<Vec<_>>().join(" ");
    let (user, password, rules) =
        (quoted(&account.user), hashed(&account.password), RULES.join(" "));
    let command = format!("ACL SETUSER {user} reset on {password} {rules} {selects}");
    expect(state, &command, &["OK"]).await
}

async fn delete_user(state: &AppState, user: &str) -> Result<()> {
    expect(state, &format!("ACL DELUSER {}", quoted(user)), &["0", "1"])
        .await
        .with_context(|| format!("cannot delete the user {user}"))
}

/// The numbers of the account's databases, provided that the account can be a consumer's.
fn checked_databases(Account { user, database, databases, .. }: &Account) -> Result<Range<u32>> {
    ensure!(user != ADMIN, "the user {ADMIN} is the server's own");
    // Every connection starts in database 0, so that one cannot be anybody's own.
    let highest = DATABASES.saturating_sub(*databases);
    let first = database.parse().ok().filter(|first| (1..=highest).contains(first));
    let first = first.with_context(|| {
        format!("its database is {database:?}, but has to be from 1 to {highest}")
    })?;
    Ok(first..first + databases)
}

/// `redis-cli` succeeds whatever the server replies, so only the reply tells.
async fn expect(state: &AppState, command: &str, replies: &[&str]) -> Result<()> {
    let reply = send(state, command).await?;
    ensure!(replies.contains(&reply.trim()), "{}", answer(&reply));
    Ok(())
}

/// `redis-cli` signs in with `REDISCLI_AUTH` from the container's environment.
async fn send(state: &AppState, command: &str) -> Result<String> {
    state.container.exec(&["redis-cli", "--raw"], format!("{command}\n").as_bytes()).await
}

fn answer(reply: &str) -> String {
    match reply.trim() {
        "" => "Redis did not answer".to_owned(),
        reply => format!("Redis answered: {reply}"),
    }
}

/// A password as an ACL rule that does not reveal it.
fn hashed(password: &SecretString) -> String {
    format!("#{}", hex::encode(Sha256::digest(password.expose_secret())))
}

/// One argument, as `redis-cli` splits a line.
fn quoted(text: impl AsRef<[u8]>) -> String {
    let escaped = text.as_ref().iter().fold(String::new(), |mut escaped, &byte| {
        if byte.is_ascii_alphanumeric() || byte == b'_' {
            escaped.push(byte.into());
        } else {
            let _ = write!(escaped, r"\x{byte:02x}");
        }
        escaped
    });
    format!("\"{escaped}\"")
}

#[cfg(test)]
#[path = "tests.rs"]
mod tests;
