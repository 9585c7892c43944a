//! Comparing secrets.

use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

/// Whether `given` is `secret`, in a time that tells nothing of its text. Nothing matches an empty
/// secret.
pub(crate) fn same(secret: &str, given: &str) -> bool {
    let equal = Sha256::digest(secret).as_slice().ct_eq(Sha256::digest(given).as_slice());
    bool::from(equal) && !secret.is_empty()
}
