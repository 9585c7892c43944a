//! A value of a document that knows where it stands, so that messages can name it.

use std::fmt;

use anyhow::{Result, anyhow, bail};
use bloud_yaml::{Document, Loose};

/// Reads YAML or JSON. `file` is how messages name it.
pub(crate) fn parse(file: &str, bytes: &[u8]) -> Result<Loose> {
    Document::parse(bytes).and_then(|document| document.loose()).map_err(|problems| {
        let first: Vec<_> = problems.iter().take(3).map(ToString::to_string).collect();
        anyhow!("{file}: {}", first.join(". "))
    })
}

#[derive(Clone)]
pub(crate) struct Node<'a> {
    path: String,
    pub(crate) value: &'a Loose,
}

impl<'a> Node<'a> {
    pub(crate) fn root(value: &'a Loose) -> Self {
        Self { path: String::new(), value }
    }

    fn child(&self, step: impl fmt::Display, value: &'a Loose) -> Self {
        let dot = if self.path.is_empty() { "" } else { "." };
        Self { path: format!("{}{dot}{step}", self.path), value }
    }

    /// The value of a key, which is null if there is none.
    pub(crate) fn get(&self, key: &str) -> Self {
        let found = match self.value {
            Loose::Map(entries) => entries.iter().find(|(name, _)| name == key),
            _ => None,
        };
        self.child(key, found.map_or(&Loose::Null, |(_, value)| value))
    }

    pub(crate) fn is_null(&self) -> bool {
        *self.value == Loose::Null
    }

    pub(crate) fn is_map(&self) -> bool {
        matches!(self.value, Loose::Map(_))
    }

    /// Whether it says no more than its absence would.
    pub(crate) fn is_empty(&self) -> bool {
        match self.value {
            Loose::Null => true,
            Loose::Text(text) => text.is_empty(),
            Loose::List(items) => items.is_empty(),
            Loose::Map(entries) => entries.is_empty(),
        }
    }

    /// Its text, if it is a scalar that has any.
    pub(crate) fn word(&self) -> Option<&'a str> {
        match self.value {
            Loose::Text(text) => Some(text.trim()).filter(|text| !text.is_empty()),
            _ => None,
        }
    }

    pub(crate) fn is_true(&self) -> bool {
        self.word().is_some_and(|word| word.eq_ignore_ascii_case("true"))
    }

    /// The text of a scalar. Null has none.
    pub(crate) fn text(&self) -> Result<&'a str> {
        match self.value {
            Loose::Null => Ok(""),
            Loose::Text(text) => Ok(text),
            Loose::List(_) => bail!("{self} is a list, where text is expected"),
            Loose::Map(_) => {
                bail!("{self} is a map, where text is expected; quote text that has `: ` in it")
            }
        }
    }

    /// The items of a list. Anything else is a list of one, or of none.
    pub(crate) fn items(&self) -> Vec<Self> {
        match self.value {
            Loose::List(items) => {
                items.iter().enumerate().map(|(at, it)| self.child(at, it)).collect()
            }
            _ if self.is_empty() => Vec::new(),
            _ => vec![self.clone()],
        }
    }

    pub(crate) fn entries(&self) -> Result<Vec<(&'a str, Self)>> {
        match self.value {
            Loose::Map(entries) => {
                Ok(entries.iter().map(|(key, value)| (&**key, self.child(key, value))).collect())
            }
            _ if self.is_empty() => Ok(Vec::new()),
            _ => bail!("{self} is not a map of keys and values"),
        }
    }

    /// A map, or a list of `NAME=value`. A bare name has no value.
    pub(crate) fn pairs(&self) -> Result<Vec<(&'a str, Option<&'a str>)>> {
        let of_entry =
            |(key, node): (_, Self)| Ok((key, Some(node.text()?).filter(|_| !node.is_null())));
        if self.is_map() {
            return self.entries()?.into_iter().map(of_entry).collect();
        }
        let of_item = |item: Self| {
            let text = item.text()?;
            Ok(text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value))))
        };
        self.items().into_iter().filter(|item| !item.is_empty()).map(of_item).collect()
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.path.is_empty() { f.write_str("the file") } else { write!(f, "`{}`", self.path) }
    }
}
