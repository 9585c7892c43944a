//! Hands the children of lists, maps and enum variants to serde.

use std::iter::Enumerate;
use std::slice::Iter;
use std::sync::Arc;

use serde::de::value::StrDeserializer;
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess, VariantAccess,
    Visitor,
};

use super::{Reader, Remark};
use crate::fault::{Cause, Fault};
use crate::tree::{Entry, Node, Scalar, Value};
use crate::words::resolve;

pub(super) struct Items<'a> {
    parent: Reader<'a>,
    rest: Enumerate<Iter<'a, Node>>,
}

impl<'a> Items<'a> {
    pub(super) fn visit<'de, V: Visitor<'de>>(
        parent: Reader<'a>,
        items: &'a [Node],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let mut access = Self { parent, rest: items.iter().enumerate() };
        let value = visitor.visit_seq(&mut access)?;
        // A tuple stops asking once it is full.
        match access.next() {
            None => Ok(value),
            Some((wanted, _)) => {
                Err(Fault::invalid_length(items.len(), &format!("a list of {wanted}").as_str()))
            }
        }
    }

    fn next(&mut self) -> Option<(usize, &'a Node)> {
        self.rest.find(|(_, item)| !item.value.is_pruned())
    }
}

impl<'de> SeqAccess<'de> for Items<'_> {
    type Error = Fault;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        self.next()
            .map(|(position, item)| self.parent.read_child(position, &item.value, seed))
            .transpose()
    }
}

pub(super) struct Entries<'a> {
    parent: Reader<'a>,
    rest: Enumerate<Iter<'a, Entry>>,
    /// The entry whose key was handed out last.
    current: Option<(usize, &'a Entry)>,
    /// The keys of a struct. A map takes any key.
    fields: Option<&'static [&'static str]>,
    /// The fields met so far, with their lines.
    seen: Vec<(&'static str, usize)>,
}

impl<'a> Entries<'a> {
    pub(super) fn visit<'de, V: Visitor<'de>>(
        parent: Reader<'a>,
        entries: &'a [Entry],
        fields: Option<&'static [&'static str]>,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let mut access = Self {
            parent,
            rest: entries.iter().enumerate(),
            current: None,
            fields,
            seen: Vec::new(),
        };
        visitor.visit_map(&mut access).map_err(|fault| match (&fault.cause, access.current) {
            (Cause::Repeated(_), Some((position, _))) if fault.trail.is_empty() => {
                fault.within(position)
            }
            _ => fault,
        })
    }

    /// The field that `entry` sets, or `None` if it is to be skipped.
    fn field(
        &mut self,
        position: usize,
        entry: &Entry,
        fields: &'static [&'static str],
    ) -> Option<&'static str> {
        let key = &*entry.key;
        if key.starts_with("x-") && !fields.contains(&key) {
            return None;
        }
        let Some(field) = resolve(key, fields) else {
            self.parent.remark(position, Remark::Unknown { key, fields });
            return None;
        };
        if let Some(&(_, first_line)) = self.seen.iter().find(|(seen, _)| *seen == field) {
            if !entry.merged {
                self.parent.remark(position, Remark::Repeated { field, first_line });
            }
            return None;
        }
        self.seen.push((field, entry.node.line));
        if field != key {
            self.parent.remark(position, Remark::Respelled { field });
        }
        Some(field)
    }
}

impl<'de> MapAccess<'de> for Entries<'_> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        while let Some((position, entry)) = self.rest.next() {
            let key = match self.fields {
                Some(fields) => self.field(position, entry, fields).map(Arc::from),
                None => Some(Arc::clone(&entry.key)),
            };
            if let Some(text) = key
                && !entry.node.value.is_pruned()
            {
                self.current = Some((position, entry));
                // Not plain, so that a key such as `null` or `80` is text unless its type objects.
                let key = Value::Scalar(Scalar { text, plain: false });
                return self.parent.read_child(position, &key, seed).map(Some);
            }
        }
        Ok(None)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Fault> {
        let (position, entry) =
            self.current.ok_or_else(|| Fault::custom("a value was asked for before its key"))?;
        self.parent.read_child(position, &entry.node.value, seed)
    }
}

/// An enum variant written as a map with one entry.
pub(super) struct Variant<'a> {
    pub(super) parent: Reader<'a>,
    pub(super) name: &'a str,
    pub(super) content: &'a Value,
}

impl<'de> EnumAccess<'de> for Variant<'_> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Fault> {
        Ok((seed.deserialize(StrDeserializer::<Fault>::new(self.name))?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_> {
    type Error = Fault;

    fn unit_variant(self) -> Result<(), Fault> {
        self.newtype_variant()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Fault> {
        self.parent.read_child(0, self.content, seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Fault> {
        self.parent.descend(0, self.content, |child| child.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.parent.descend(0, self.content, |child| child.deserialize_struct("", fields, visitor))
    }
}
