//! Making, hashing and comparing secrets.

use anyhow::{Context, Result};
use secrecy::SecretString;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

/// `N` random bytes.
pub(crate) fn bytes<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).context("cannot get random bytes")?;
    Ok(bytes)
}

/// A name that nothing else has had.
pub(crate) fn id() -> Result<String> {
    bytes::<16>().map(hex::encode)
}

/// A secret that is safe in a cookie, a header and a URL.
pub(crate) fn token() -> Result<SecretString> {
    Ok(hex::encode(bytes::<32>()?).into())
}

/// A fast hash, which is enough for a secret that is too random to guess.
pub(crate) fn hash(secret: &str) -> String {
    hex::encode(Sha256::digest(secret))
}

/// Whether `given` is `secret`, in a time that tells nothing of its text. Nothing matches an empty
/// secret.
pub(crate) fn same(secret: &str, given: &str) -> bool {
    let equal = Sha256::digest(secret).as_slice().ct_eq(Sha256::digest(given).as_slice());
    bool::from(equal) && !secret.is_empty()
}
