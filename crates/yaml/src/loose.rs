//! A document without a type, for formats whose keys take several shapes.

use crate::tree::Value;

/// A value whose scalars are the text that was written: `1.10` and `True` stay as they are.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Loose {
    /// Nothing, `~` or `null`.
    #[default]
    Null,
    /// Any other scalar.
    Text(String),
    /// A list.
    List(Vec<Self>),
    /// A map's own entries in their order, and then those that it merges in.
    Map(Vec<(String, Self)>),
}

impl Loose {
    pub(crate) fn of(value: &Value) -> Self {
        match value {
            Value::Scalar(scalar) if !value.is_null() => Self::Text(scalar.text.to_string()),
            Value::List(items) => Self::List(items.iter().map(|it| Self::of(&it.value)).collect()),
            Value::Map(entries) => Self::Map(
                entries.iter().map(|it| (it.key.to_string(), Self::of(&it.node.value))).collect(),
            ),
            _ => Self::Null,
        }
    }
}
