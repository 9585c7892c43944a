//! Argon2id, away from the async thread.

use std::sync::Arc;

use anyhow::{Result, anyhow};
use argon2::{
    Argon2, Params,
    password_hash::{PasswordHasher, PasswordVerifier},
};
use secrecy::{ExposeSecret, SecretString};
use tokio::sync::Semaphore;

/// One of OWASP's settings: 46 MiB, one pass, one lane.
///
/// Do not go to 32 MiB or below. Once glibc has freed a block of up to that size it serves the next
/// from the heap and keeps it, and the idle agent would be larger by that much for good.
const MEMORY_KIB: u32 = 46 * 1024;

/// Hashes one password at a time, which bounds the memory that a crowd can claim.
pub(super) struct Hasher(Arc<Semaphore>);

impl Hasher {
    pub(super) fn new() -> Self {
        Self(Arc::new(Semaphore::new(1)))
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
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        // The thread holds the turn, since it works on when the request is dropped.
        let turn = self.0.clone().acquire_owned().await?;
        tokio::task::spawn_blocking(move || {
            let _turn = turn;
            work()
        })
        .await?
    }
}

fn hash(password: &SecretString) -> Result<SecretString> {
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
}
