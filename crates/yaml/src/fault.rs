//! The error type that serde sees.

use std::fmt::Display;

use serde::de::{self, Expected, Unexpected};

use crate::problem::did_you_mean;
use crate::words::{clip, closest, quote, shorten};

/// How many characters of a type's own message are kept.
const MAX_MESSAGE: usize = 600;

/// Why an attempt at reading stopped, and where.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub(crate) struct Fault {
    /// Positions that lead to the node at fault. It grows at the front as the error rises.
    pub(crate) trail: Vec<usize>,
    pub(crate) cause: Cause,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("missing key `{0}`")]
    Missing(&'static str),
    /// A field was given under two names, one of them a `#[serde(alias)]`.
    #[error("`{0}` is given twice")]
    Repeated(&'static str),
    #[error("{message}")]
    Invalid { message: String, suggestion: Option<String> },
}

impl Fault {
    fn new(cause: Cause) -> Self {
        Self { trail: Vec::new(), cause }
    }

    fn invalid(message: String, suggestion: Option<String>) -> Self {
        Self::new(Cause::Invalid { message, suggestion })
    }

    pub(crate) fn expected(expected: impl Display, found: impl Display) -> Self {
        Self::invalid(format!("expected {expected}, found {found}"), None)
    }

    /// Places the fault inside the child at `position`.
    pub(crate) fn within(mut self, position: usize) -> Self {
        self.trail.insert(0, position);
        self
    }

    /// Blames the quotes if the scalar `text` was refused and a word processor has been at it.
    pub(crate) fn about(mut self, text: &str) -> Self {
        if let Cause::Invalid { message, suggestion } = &mut self.cause
            && text.starts_with(['“', '”', '„', '‘', '’', '‚', '«', '»'])
        {
            message.push_str(" (typographic quotes count as part of the value)");
            *suggestion = Some("remove them, or use straight quotes (\")".to_owned());
        }
        self
    }
}

impl de::Error for Fault {
    /// Splits "cause; suggestion" at the first separator outside backticks.
    fn custom<T: Display>(message: T) -> Self {
        let mut cause = String::new();
        let mut suggestion: Option<String> = None;
        for (index, part) in message.to_string().split('`').enumerate() {
            let current = suggestion.as_mut().unwrap_or(&mut cause);
            if index > 0 {
                current.push('`');
            }
            if index % 2 == 1 {
                current.push_str(&shorten(part));
            } else if let (None, Some((before, after))) = (&suggestion, part.split_once("; ")) {
                cause.push_str(before);
                suggestion = Some(after.to_owned());
            } else {
                suggestion.as_mut().unwrap_or(&mut cause).push_str(part);
            }
        }
        Self::invalid(clip(&cause, MAX_MESSAGE), suggestion.map(|text| clip(&text, MAX_MESSAGE)))
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::expected(expected, describe(found))
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::expected(expected, describe(found))
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Self::expected(expected, format_args!("a list of {length}"))
    }

    fn unknown_variant(word: &str, choices: &'static [&'static str]) -> Self {
        let found = describe(Unexpected::Str(word));
        let suggestion = closest(word, choices.iter().copied()).map(did_you_mean);
        Self::invalid(format!("expected {}, found {found}", one_of(choices)), suggestion)
    }

    fn missing_field(field: &'static str) -> Self {
        Self::new(Cause::Missing(field))
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::new(Cause::Repeated(field))
    }
}

pub(crate) fn one_of(choices: &[&str]) -> String {
    let quoted: Vec<_> = choices.iter().map(|choice| quote(choice)).collect();
    match quoted.as_slice() {
        [only] => only.clone(),
        _ => format!("one of {}", quoted.join(", ")),
    }
}

fn describe(found: Unexpected<'_>) -> String {
    match found {
        Unexpected::Str("") | Unexpected::Unit => "nothing".to_owned(),
        Unexpected::Str(text) => quote(text),
        Unexpected::Bool(value) => format!("`{value}`"),
        Unexpected::Unsigned(value) => format!("`{value}`"),
        Unexpected::Signed(value) => format!("`{value}`"),
        Unexpected::Seq => "a list".to_owned(),
        Unexpected::Map => "a map".to_owned(),
        other => shorten(&other.to_string()),
    }
}
