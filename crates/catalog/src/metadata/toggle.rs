//! Keys that are `true`, `false` or a value.

use std::{fmt, marker::PhantomData, str::FromStr};

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};

/// Off, on with the usual value, or on with a given one.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub enum Toggle<T> {
    /// Off, or on with the usual value.
    Flag(bool),
    /// On with this value.
    Value(T),
}

impl<T> Toggle<T> {
    pub(crate) fn is_on(&self) -> bool {
        !matches!(self, Self::Flag(false))
    }

    pub(crate) fn value(&self) -> Option<&T> {
        match self {
            Self::Value(value) => Some(value),
            Self::Flag(_) => None,
        }
    }
}

impl<T> Default for Toggle<T> {
    fn default() -> Self {
        Self::Flag(false)
    }
}

impl<'de, T: FromStr<Err: fmt::Display>> Deserialize<'de> for Toggle<T> {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        reader.deserialize_any(Visitor(PhantomData))
    }
}

struct Visitor<T>(PhantomData<T>);

impl<T: FromStr<Err: fmt::Display>> de::Visitor<'_> for Visitor<T> {
    type Value = Toggle<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("true, false or text")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Toggle::default())
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Self::Value, E> {
        Ok(Toggle::Flag(flag))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        match super::options::parse_bool(text) {
            Some(flag) => Ok(Toggle::Flag(flag)),
            None => text.parse().map(Toggle::Value).map_err(E::custom),
        }
    }
}
