//! Values with JSON's types, whose text is of any one kind.

use std::{borrow::Cow, collections::BTreeMap, fmt};

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::Number;

use super::Template;

/// A JSON value with a `T` wherever JSON has a string.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub enum Data<T> {
    /// Nothing.
    Null,
    /// `true` or `false`.
    Flag(bool),
    /// A number.
    Number(Number),
    /// Text.
    Text(T),
    /// A list.
    List(Vec<Self>),
    /// Values by name.
    Map(Fields<T>),
}

/// The members of a JSON object.
pub type Fields<T> = BTreeMap<String, Data<T>>;

impl<T> Data<T> {
    pub(crate) fn is_scalar(&self) -> bool {
        !matches!(self, Self::List(_) | Self::Map(_))
    }

    /// Each text, with the keys and indexes that lead to it.
    pub(crate) fn texts(&self) -> Vec<(Vec<String>, &T)> {
        let children: Vec<_> = match self {
            Self::Text(text) => return vec![(Vec::new(), text)],
            Self::List(items) => (0..).map(|at: usize| at.to_string()).zip(items).collect(),
            Self::Map(fields) => fields.iter().map(|(name, data)| (name.clone(), data)).collect(),
            Self::Null | Self::Flag(_) | Self::Number(_) => Vec::new(),
        };
        let mut texts = Vec::new();
        for (step, child) in children {
            for (mut path, text) in child.texts() {
                path.insert(0, step.clone());
                texts.push((path, text));
            }
        }
        texts
    }

    /// The JSON value, with each text spelt out by `spell`.
    pub fn to_json(&self, spell: &impl Fn(&T) -> String) -> serde_json::Value {
        match self {
            Self::Null => serde_json::Value::Null,
            Self::Flag(flag) => (*flag).into(),
            Self::Number(number) => number.clone().into(),
            Self::Text(text) => spell(text).into(),
            Self::List(items) => items.iter().map(|item| item.to_json(spell)).collect(),
            Self::Map(fields) => {
                fields.iter().map(|(name, data)| (name.clone(), data.to_json(spell))).collect()
            }
        }
    }
}

impl JsonSchema for Data<Template> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "Data".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({})
    }
}

/// By hand, as an untagged enum would hide which text is at fault, and why.
impl<'de> Deserialize<'de> for Data<Template> {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        reader.deserialize_any(Visitor)
    }
}

struct Visitor;

impl<'de> de::Visitor<'de> for Visitor {
    type Value = Data<Template>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Data::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Self::Value, E> {
        Ok(Data::Flag(flag))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self::Value, E> {
        Ok(Data::Number(number.into()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Self::Value, E> {
        Ok(Data::Number(number.into()))
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Self::Value, E> {
        Number::from_f64(number).map(Data::Number).ok_or_else(|| E::custom("not a finite number"))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        text.parse().map(Data::Text).map_err(E::custom)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
        Deserialize::deserialize(de::value::SeqAccessDeserializer::new(items)).map(Data::List)
    }

    fn visit_map<A: de::MapAccess<'de>>(self, fields: A) -> Result<Self::Value, A::Error> {
        Deserialize::deserialize(de::value::MapAccessDeserializer::new(fields)).map(Data::Map)
    }
}
