//! Random secrets, and the hashes that they are stored as.

use anyhow::{Result, anyhow};
use secrecy::SecretString;
use sha2::{Digest, Sha256};

/// `N` random bytes.
pub(super) fn bytes<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|error| anyhow!("cannot get random bytes: {error}"))?;
    Ok(bytes)
}

/// A name that nothing else has had.
pub(super) fn id() -> Result<String> {
    bytes::<16>().map(hex::encode)
}

/// A secret that is safe in a cookie, a header and a URL.
pub(super) fn token() -> Result<SecretString> {
    Ok(hex::encode(bytes::<32>()?).into())
}

/// A fast hash, which is enough for a secret that is too random to guess.
pub(super) fn hash(secret: &str) -> String {
    hex::encode(Sha256::digest(secret))
}
