//! The password of a repository, in a form that people can copy by hand.

use std::io;

use secrecy::{ExposeSecret, SecretString};

/// Crockford's base 32, which has no letter that looks like a digit.
const ALPHABET: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const LENGTH: usize = 32;
const GROUP: usize = 4;

/// The key to a repository. Without it, nobody can read the backups.
#[derive(Debug, Clone)]
pub struct RecoveryKey(SecretString);

impl RecoveryKey {
    /// A new key of 160 bits, as eight groups of four characters.
    pub fn generate() -> io::Result<Self> {
        let mut bytes = [0; LENGTH];
        getrandom::fill(&mut bytes).map_err(io::Error::other)?;
        let letters = bytes.iter().filter_map(|byte| ALPHABET.get(usize::from(byte % 32)));
        Ok(Self::grouped(&letters.map(|letter| char::from(*letter)).collect::<Vec<_>>()))
    }

    /// The key that is exactly this text.
    pub fn exact(text: &str) -> Self {
        Self(text.into())
    }

    /// What someone who typed `text` may have meant, the likeliest first.
    ///
    /// In a key of ours, case, spaces and hyphens do not count, and `O`, `I` and `L` are digits.
    /// A repository that was made with restic itself can have any password.
    pub fn readings(text: &str) -> Vec<Self> {
        let text = text.trim_start_matches('\u{feff}').trim();
        let letter = |c: char| match c.to_ascii_uppercase() {
            'O' => '0',
            'I' | 'L' => '1',
            other => other,
        };
        let letters: Vec<_> = text.chars().filter(|c| c.is_alphanumeric()).map(letter).collect();
        let is_known = |c: &char| u8::try_from(*c).is_ok_and(|byte| ALPHABET.contains(&byte));
        let is_ours = letters.len() == LENGTH && letters.iter().all(is_known);
        let ours = is_ours.then(|| Self::grouped(&letters)).filter(|key| key.expose() != text);
        ours.into_iter().chain([Self::exact(text)]).collect()
    }

    /// The key as it is shown, and as restic takes it.
    pub fn expose(&self) -> &str {
        self.0.expose_secret()
    }

    fn grouped(letters: &[char]) -> Self {
        Self::exact(&letters.chunks(GROUP).map(String::from_iter).collect::<Vec<_>>().join("-"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn readings(text: &str) -> Vec<String> {
        RecoveryKey::readings(text).iter().map(|key| key.expose().to_owned()).collect()
    }

    #[test]
    fn a_key_is_found_however_it_was_copied() {
        let key = "01AB-CDEF-GHJK-MNPQ-RSTV-WXYZ-2345-6789";
        for typed in [
            "\u{feff}01AB-CDEF-GHJK-MNPQ-RSTV-WXYZ-2345-6789\r\n",
            "olab cdef ghjk mnpq rstv wxyz 2345 6789",
            "\"OIAB\u{2013}CDEFGHJKMNPQRSTVWXYZ23456789\"",
        ] {
            assert_eq!(readings(typed)[0], key, "{typed:?}");
        }
        assert_eq!(readings("my own password\n"), ["my own password"]);
    }

    #[test]
    fn a_new_key_reads_as_itself() {
        let [one, other] = [(); 2].map(|()| RecoveryKey::generate().unwrap());
        assert_eq!(readings(one.expose()), [one.expose()]);
        assert_eq!(one.expose().len(), 39);
        assert_ne!(one.expose(), other.expose());
    }
}
