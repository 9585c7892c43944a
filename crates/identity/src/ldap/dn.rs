//! Distinguished names, in the text form of RFC 4514.

use std::{fmt, str::Bytes};

/// A name, with its most specific part first. Names that differ only in case are equal.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Dn(Vec<Part>);

#[derive(Debug, Clone)]
struct Part {
    attribute: String,
    value: String,
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        self.attribute.eq_ignore_ascii_case(&other.attribute)
            && fold(&self.value) == fold(&other.value)
    }
}

/// Text as it is compared: in lower case, with single spaces and none at the ends.
pub(super) fn fold(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

impl Dn {
    /// Reads a name. One with several values in a part is refused, since no entry here has that.
    pub(super) fn parse(text: &str) -> Option<Self> {
        if text.trim().is_empty() {
            return Some(Self::default());
        }
        let mut escaped = false;
        let parts = text.split(|character| {
            let ends = character == ',' && !escaped;
            escaped = character == '\\' && !escaped;
            ends
        });
        parts.map(Part::parse).collect::<Option<_>>().map(Self)
    }

    pub(super) fn child(&self, attribute: &str, value: &str) -> Self {
        let part = Part { attribute: attribute.to_owned(), value: value.to_owned() };
        Self([part].into_iter().chain(self.0.iter().cloned()).collect())
    }

    pub(super) fn is_root(&self) -> bool {
        self.0.is_empty()
    }

    /// The attribute and value of the first part.
    pub(super) fn leaf(&self) -> Option<(&str, &str)> {
        self.0.first().map(|part| (part.attribute.as_str(), part.value.as_str()))
    }

    /// How many levels this is below `base`, unless it is elsewhere.
    pub(super) fn depth_under(&self, base: &Self) -> Option<usize> {
        self.0.strip_suffix(base.0.as_slice()).map(<[Part]>::len)
    }
}

impl Part {
    fn parse(text: &str) -> Option<Self> {
        let (attribute, value) = text.split_once('=')?;
        let attribute = attribute.trim();
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-.".contains(&byte);
        if attribute.is_empty() || !attribute.bytes().all(is_allowed) {
            return None;
        }
        let mut unescaped = Vec::new();
        let mut bytes = value.bytes();
        while let Some(byte) = bytes.next() {
            unescaped.push(match byte {
                b'\\' => unescape(&mut bytes)?,
                b'+' | b'"' | b';' | b'<' | b'>' | 0 => return None,
                plain => plain,
            });
        }
        let value = str::from_utf8(&unescaped).ok()?.trim().to_owned();
        Some(Self { attribute: attribute.to_owned(), value })
    }
}

/// Reads what follows a backslash: a special character, or two hexadecimal digits.
fn unescape(bytes: &mut Bytes) -> Option<u8> {
    let first = bytes.next()?;
    if br##" "#+,;<=>\"##.contains(&first) {
        return Some(first);
    }
    hex::decode([first, bytes.next()?]).ok()?.pop()
}

impl fmt::Display for Dn {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, Part { attribute, value }) in self.0.iter().enumerate() {
            write!(f, "{}{attribute}=", if index == 0 { "" } else { "," })?;
            for (at, character) in value.char_indices() {
                match character {
                    '\0' => f.write_str(r"\00"),
                    '"' | '+' | ',' | ';' | '<' | '>' | '\\' => write!(f, r"\{character}"),
                    '#' | ' ' if at == 0 => write!(f, r"\{character}"),
                    ' ' if at + 1 == value.len() => f.write_str(r"\ "),
                    _ => write!(f, "{character}"),
                }?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Dn;

    fn named(value: &str) -> Dn {
        Dn::default().child("dc", "home").child("cn", value)
    }

    #[test]
    fn spellings_of_one_name_are_equal() {
        for text in [r"cn=Zoë\, Jr,dc=home", r" CN = zo\C3\AB\2c  jr , DC=Home "] {
            assert_eq!(Dn::parse(text), Some(named("Zoë, Jr")), "{text}");
        }
    }

    #[test]
    fn no_value_escapes_its_part() {
        for value in ["a,ou=users", r"ends\", r"a\,b", "#1", " a ", "a+sn=b", "<\"\0;>"] {
            assert_eq!(Dn::parse(&named(value).to_string()), Some(named(value)), "{value}");
        }
    }

    #[test]
    fn malformed_names_are_refused() {
        for text in
            ["ada", "=ada", "cn=a,", "cn=a,,dc=b", r"cn=a\", r"cn=\zz", r"cn=\ff", "cn=a+sn=b"]
        {
            assert_eq!(Dn::parse(text), None, "{text}");
        }
    }
}
