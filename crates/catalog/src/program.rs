//! Configurator programs, which are known by their contents.

use std::{
    fs,
    io::{self, Read},
    path::Path,
};

use sha2::{Digest, Sha256};

use crate::text::{InvalidText, Quoted, checked_text, require};

/// The size of the largest program.
pub(crate) const MAX_BYTES: u64 = 64 << 20;

checked_text!(
    /// The SHA-256 of a program, in hex.
    ProgramDigest, check_digest,
    { "type": "string" }
);

impl ProgramDigest {
    /// The digest of the file at `path`.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut file = fs::File::open(path)?.take(MAX_BYTES + 1);
        let (mut hasher, mut buffer) = (Sha256::new(), vec![0; 64 << 10]);
        loop {
            let length = file.read(&mut buffer)?;
            match buffer.get(..length) {
                Some([]) | None => return Ok(Self(hex::encode(hasher.finalize()))),
                Some(bytes) => hasher.update(bytes),
            }
        }
    }
}

fn check_digest(text: &str) -> Result<(), InvalidText> {
    require!(
        text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit()),
        "{} is not a SHA-256",
        Quoted(text)
    );
    Ok(())
}
