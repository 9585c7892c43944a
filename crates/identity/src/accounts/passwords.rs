//! Argon2id, away from the async thread.

use std::{sync::Arc, time::Duration};

use anyhow::{Context, anyhow};
use argon2::{
    Argon2, Params,
    password_hash::{PasswordHasher, PasswordVerifier},
};
use secrecy::{ExposeSecret, SecretString};
use tokio::sync::Semaphore;

use super::error::{Error, Result};

/// One of OWASP's settings: 46 MiB, one pass, one lane.
///
/// Do not go to 32 MiB or below. Once glibc has freed a block of up to that size it serves the next
/// from the heap and keeps it, and the idle agent would be larger by that much for good.
const MEMORY_KIB: u32 = 46 * 1024;

/// How many passwords may be in line. One more is refused at once, instead of waiting for seconds.
const LINE: usize = 32;

/// Hashes one password at a time, which bounds the memory that a crowd can claim.
pub(super) struct Hasher {
    turn: Arc<Semaphore>,
    line: Semaphore,
}

impl Hasher {
    pub(super) fn new() -> Self {
        Self { turn: Arc::new(Semaphore::new(1)), line: Semaphore::new(LINE) }
    }

    /// The hash as a PHC string, with a new salt.
    pub(super) async fn hash(&self, password: &SecretString) -> Result<SecretString> {
        let password = password.clone();
        self.in_turn(move || hash(&password)).await
    }

    /// Whether the password is right. With no hash it is wrong, and takes as long to be so.
    pub(super) async fn verify(
        &self,
        password: &SecretString,
        stored: Option<SecretString>,
    ) -> Result<bool> {
        let password = password.clone();
        self.in_turn(move || {
            let Some(stored) = stored else { return hash(&password).map(|_| false) };
            let password = password.expose_secret().as_bytes();
            Ok(Argon2::default().verify_password(password, stored.expose_secret()).is_ok())
        })
        .await
    }

    async fn in_turn<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> anyhow::Result<T> + Send + 'static,
    ) -> Result<T> {
        let _place = self.line.try_acquire().map_err(|_| Error::Limited(Duration::from_secs(2)))?;
        // The thread holds the turn, since it works on when the request is dropped.
        let turn = self.turn.clone().acquire_owned().await.context("the hasher is closed")?;
        let hashing = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            work()
        });
        Ok(hashing.await.context("the hasher broke down")??)
    }
}

fn hash(password: &SecretString) -> anyhow::Result<SecretString> {
    let params = Params::new(MEMORY_KIB, 1, 1, None).map_err(|error| anyhow!("{error}"))?;
    let hash = Argon2::from(params).hash_password(password.expose_secret().as_bytes());
    Ok(hash.map_err(|error| anyhow!("cannot hash a password: {error}"))?.to_string().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn only_the_hashed_password_verifies() {
        let (hasher, password) = (Hasher::new(), SecretString::from("correct horse"));
        let stored = hasher.hash(&password).await.unwrap();
        assert!(stored.expose_secret().starts_with("$argon2id$v=19$m=47104,t=1,p=1$"));
        assert!(hasher.verify(&password, Some(stored.clone())).await.unwrap());
        assert!(!hasher.verify(&"Correct horse".into(), Some(stored)).await.unwrap());
        assert!(!hasher.verify(&password, None).await.unwrap());
    }

    #[tokio::test]
    async fn a_full_line_refuses_at_once() {
        let (hasher, password) = (Hasher::new(), SecretString::from("correct horse"));
        let crowd = hasher.line.acquire_many(32).await.unwrap();
        assert!(matches!(hasher.verify(&password, None).await, Err(Error::Limited(_))));
        drop(crowd);
        assert!(hasher.hash(&password).await.is_ok());
    }
}
