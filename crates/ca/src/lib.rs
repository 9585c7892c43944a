//! A certificate authority that can vouch for one name, the names below it, and nothing else.
//!
//! It reads no file and no clock: callers keep the PEM text and say what time it is.

mod authority;
mod certificate;
mod key;
#[cfg(test)]
mod tests;

pub use crate::{
    authority::{Authority, Leaf},
    certificate::Certificate,
};

/// Why a certificate could not be made or read.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn of(what: &str, cause: impl std::fmt::Display) -> Self {
        Self(format!("{what}: {cause}"))
    }
}

/// The first PEM block with this label, from its first line to its last.
fn pem_block<'a>(text: &'a str, label: &str) -> Result<&'a str, Error> {
    let (begin, end) = (format!("-----BEGIN {label}-----"), format!("-----END {label}-----"));
    let block = || {
        let rest = text.get(text.find(&begin)?..)?;
        rest.get(..rest.find(&end)? + end.len())
    };
    block().ok_or_else(|| Error(format!("it holds no {}", label.to_lowercase())))
}
