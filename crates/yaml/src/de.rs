//! A deserializer that lets the target type decide what a node means.

mod access;
mod scalar;

use std::fmt::Display;

use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, Deserializer, Visitor};

use self::access::{Entries, Items, Variant};
use crate::fault::{Fault, one_of};
use crate::filler::Filler;
use crate::tree::{Entry, Value};
use crate::words::resolve;

/// Something about a struct's key that is worth reporting but does not stop the reading.
pub(crate) enum Remark<'a> {
    Unknown { key: &'a str, fields: &'static [&'static str] },
    Respelled { field: &'static str },
    Repeated { field: &'static str, first_line: usize },
}

/// Receives each remark with the trail of positions that leads to its key.
pub(crate) type Listener<'a> = &'a dyn Fn(Vec<usize>, Remark<'_>);

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    value: &'a Value,
    /// The enclosing collection and this value's position in it.
    parent: Option<(&'a Reader<'a>, usize)>,
    listener: Listener<'a>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(value: &'a Value, listener: Listener<'a>) -> Self {
        Self { value, parent: None, listener }
    }

    /// Runs `read` on the child at `position`, and places any fault there.
    fn descend<T>(
        &self,
        position: usize,
        value: &Value,
        read: impl FnOnce(Reader<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let child = Reader { value, parent: Some((self, position)), listener: self.listener };
        read(child).map_err(|fault| fault.about(value.text().unwrap_or_default()).within(position))
    }

    fn read_child<'de, S: DeserializeSeed<'de>>(
        &self,
        position: usize,
        value: &Value,
        seed: S,
    ) -> Result<S::Value, Fault> {
        self.descend(position, value, |child| match *value {
            Value::Filler(attempt) => seed.deserialize(Filler(attempt)),
            _ => seed.deserialize(child),
        })
    }

    fn remark(&self, position: usize, remark: Remark<'_>) {
        let ancestors = std::iter::successors(self.parent, |(parent, _)| parent.parent);
        let mut trail = vec![position];
        trail.extend(ancestors.map(|(_, position)| position));
        trail.reverse();
        (self.listener)(trail, remark);
    }

    fn mismatch(&self, expected: impl Display) -> Fault {
        Fault::expected(expected, self.value.describe())
    }

    fn scalar<T>(&self, expected: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T, Fault> {
        self.value.text().and_then(parse).ok_or_else(|| self.mismatch(expected))
    }

    fn integer<T: TryFrom<i128> + Display>(&self, min: &T, max: &T) -> Result<T, Fault> {
        let number = self.scalar("a whole number", scalar::integer)?;
        T::try_from(number)
            .map_err(|_| self.mismatch(format_args!("a whole number from {min} to {max}")))
    }

    fn entries(&self) -> Result<&'a [Entry], Fault> {
        match self.value {
            Value::Map(entries) => Ok(entries),
            value if value.is_blank() => Ok(&[]),
            _ => Err(self.mismatch("a map of keys and values")),
        }
    }
}

macro_rules! integers {
    ($($method:ident $visit:ident $type:ty,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            visitor.$visit(self.integer(&<$type>::MIN, &<$type>::MAX)?)
        }
    )*};
}

macro_rules! forward {
    ($($method:ident($($ignored:ty),*) => $target:ident,)*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $ignored,)* visitor: V) -> Result<V::Value, Fault> {
            self.$target(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Fault;

    /// Converts a scalar only where turning it back into text would lose nothing of note.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.value {
            Value::List(_) => self.deserialize_seq(visitor),
            Value::Map(_) => self.deserialize_map(visitor),
            value if value.is_null() => visitor.visit_unit(),
            Value::Scalar(scalar) if scalar.plain => scalar::visit_plain(&scalar.text, visitor),
            _ => self.deserialize_str(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_bool(self.scalar("`true` or `false`", scalar::boolean)?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_f64(self.scalar("a number", scalar::float)?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.value.text() {
            Some(_) if self.value.is_null() => visitor.visit_str(""),
            Some(text) => visitor.visit_str(text),
            None => Err(self.mismatch("text")),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.value.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.value.is_blank() { visitor.visit_unit() } else { Err(self.mismatch("nothing")) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.value {
            Value::List(items) => Items::visit(self, items, visitor),
            value if value.is_blank() => Items::visit(self, &[], visitor),
            _ => Err(self.mismatch("a list")),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        Entries::visit(self, self.entries()?, None, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        Entries::visit(self, self.entries()?, Some(fields), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let name = |word| resolve(word, variants).unwrap_or(word);
        match self.value {
            Value::Scalar(scalar) => visitor.visit_enum(StrDeserializer::new(name(&scalar.text))),
            Value::Map(entries)
                if let [entry] = entries.as_slice()
                    && !entry.node.value.is_pruned() =>
            {
                visitor.visit_enum(Variant {
                    parent: self,
                    name: name(&entry.key),
                    content: &entry.node.value,
                })
            }
            _ => Err(self.mismatch(one_of(variants))),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_unit()
    }

    integers! {
        deserialize_i8 visit_i8 i8,
        deserialize_i16 visit_i16 i16,
        deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64,
        deserialize_i128 visit_i128 i128,
        deserialize_u8 visit_u8 u8,
        deserialize_u16 visit_u16 u16,
        deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64,
        deserialize_u128 visit_u128 u128,
    }

    forward! {
        deserialize_f32() => deserialize_f64,
        deserialize_char() => deserialize_str,
        deserialize_string() => deserialize_str,
        deserialize_identifier() => deserialize_str,
        deserialize_bytes() => deserialize_str,
        deserialize_byte_buf() => deserialize_str,
        deserialize_unit_struct(&'static str) => deserialize_unit,
        deserialize_tuple(usize) => deserialize_seq,
        deserialize_tuple_struct(&'static str, usize) => deserialize_seq,
    }
}
