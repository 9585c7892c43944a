//! Editing by path, for the formats that hold mappings, lists and scalars: JSON and YAML.

use std::collections::HashMap;
use std::marker::PhantomData;
use std::ops::Range;

use serde_json::Value;

use super::editor::{Editor, Format};
use super::text::{Fault, Splice};
use crate::Result;
use crate::value::same;

/// How one format is read, and how it spells each kind of edit.
pub trait Syntax {
    /// The root, or `None` if `text` holds nothing but comments.
    fn parse(text: &str) -> Result<Option<Node>, Fault>;
    /// Gives a text with no root the mapping `root`.
    fn create(text: &str, root: &Value) -> Vec<Splice>;
    /// Adds an entry at the end of `map`.
    fn insert(text: &str, map: &Map, name: &str, value: &Value) -> Vec<Splice>;
    /// Replaces the value of `entry`.
    fn replace(text: &str, map: &Map, entry: &Entry, value: &Value) -> Vec<Splice>;
    /// Deletes `entry`.
    fn remove(text: &str, map: &Map, entry: &Entry) -> Vec<Splice>;
}

/// A parsed document in the syntax `S`.
pub struct Tree<S> {
    root: Option<Node>,
    /// What the document means, which is what an edit is checked against.
    value: Value,
    syntax: PhantomData<S>,
}

/// A value and its place in the text.
pub struct Node {
    pub(super) span: Range<usize>,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    /// A value that can only be replaced as a whole: a scalar, or a YAML alias or tagged value.
    Leaf(Value),
    List(Vec<Node>),
    Map(Map),
}

/// A JSON object or a YAML mapping.
pub struct Map {
    /// From `{` to `}`, both included. A YAML block mapping has none.
    pub(super) braces: Option<Range<usize>>,
    pub(super) entries: Vec<Entry>,
}

/// A key and its value.
pub struct Entry {
    pub(super) name: String,
    pub(super) key: Range<usize>,
    /// Whether this is YAML's `<<`, whose value lends its keys to the mapping.
    pub(super) is_merge: bool,
    pub(super) value: Node,
}

impl<S: Syntax> Editor<Tree<S>> {
    /// The value at `path`, which is a list of keys. A number in it picks an item of a list.
    pub fn get(&self, path: &[&str]) -> Result<Option<Value>> {
        let Some(value) = self.parsed.value.pointer(&pointer(path)) else {
            return Ok(None);
        };
        let place = self.parsed.locate(path).ok().flatten();
        let offset = place.and_then(|place| place.entry).map(|entry| entry.key.start);
        self.check_decoded(&path.join("."), &value.to_string(), offset.unwrap_or(0))?;
        Ok(Some(value.clone()))
    }

    /// Gives the key at `path` this `value`, and creates the mappings that lead to it.
    ///
    /// Spelling does not count as a difference, but type does: `"80"` is not `80`. A list or a
    /// mapping replaces the old one as a whole.
    pub fn set(&mut self, path: &[&str], value: impl Into<Value>) -> Result<()> {
        let value = value.into();
        let old = self.parsed.value.pointer(&pointer(path));
        if old.is_some_and(|old| same(old, &value)) {
            return Ok(());
        }
        let plan = self.inspect(|tree, text| tree.plan_set(text, path, value))?;
        self.carry_out(path, plan)
    }

    /// Gives the key at `path` this `value` only if it has none, so that the owner's choice stays.
    pub fn set_default(&mut self, path: &[&str], value: impl Into<Value>) -> Result<()> {
        if self.parsed.value.pointer(&pointer(path)).is_some() {
            return Ok(());
        }
        self.set(path, value)
    }

    /// Deletes the key at `path`, if it is there.
    pub fn remove(&mut self, path: &[&str]) -> Result<()> {
        if self.parsed.value.pointer(&pointer(path)).is_none() {
            return Ok(());
        }
        let plan = self.inspect(|tree, text| tree.plan_remove(text, path))?;
        self.carry_out(path, plan)
    }

    fn carry_out(&mut self, path: &[&str], plan: Plan) -> Result<()> {
        self.apply(&path.join("."), plan.splices, |new, _| same(&new.value, &plan.expected))
    }
}

impl<S: Syntax> Format for Tree<S> {
    fn parse(text: &str) -> Result<Self, Fault> {
        let root = S::parse(text)?;
        let value = root.as_ref().map_or_else(|| serde_json::json!({}), Node::to_value);
        Ok(Self { root, value, syntax: PhantomData })
    }
}

/// An edit, and what the whole document has to mean after it.
struct Plan {
    splices: Vec<Splice>,
    expected: Value,
}

/// The last mapping on a path that is written out in the text.
struct Place<'a> {
    map: &'a Map,
    /// The keys that lead to `map`, the key to look for in it, and the keys that are left.
    above: &'a [&'a str],
    name: &'a str,
    below: &'a [&'a str],
    entry: Option<&'a Entry>,
}

impl<S: Syntax> Tree<S> {
    /// Follows `path` as far as it goes. Finds nothing only in an empty document.
    fn locate<'a>(&'a self, path: &'a [&'a str]) -> Result<Option<Place<'a>>, Fault> {
        let Some(mut node) = self.root.as_ref() else {
            return Ok(None);
        };
        let mut rest = path;
        while let Some((&name, below)) = rest.split_first() {
            let (above, _) = path.split_at(path.len() - rest.len());
            let refuse = |why| Fault::at(node.span.start, format!("{} {why}", words_for(above)));
            node = match &node.kind {
                Kind::Map(map) => match map.entries.iter().find(|entry| entry.name == name) {
                    Some(entry) if !below.is_empty() && !entry.value.is_null() => &entry.value,
                    entry => {
                        return Ok(Some(Place { map, above, name, below, entry }));
                    }
                },
                Kind::List(items) => {
                    let item = name.parse().ok().and_then(|index: usize| items.get(index));
                    item.filter(|_| !below.is_empty())
                        .ok_or_else(|| refuse("is a list; set it whole, or a key of an item"))?
                }
                Kind::Leaf(Value::Object(_) | Value::Array(_)) => {
                    return Err(refuse("is an alias or has a tag; write it out to edit it"));
                }
                Kind::Leaf(_) => return Err(refuse("is a single value, and holds no keys")),
            };
            rest = below;
        }
        Err(Fault::empty_path())
    }

    fn plan_set(&self, text: &str, path: &[&str], value: Value) -> Result<Plan, Fault> {
        let Some(place) = self.locate(path)? else {
            if path.is_empty() {
                return Err(Fault::empty_path());
            }
            let expected = nested(path, value);
            let splices = S::create(text, &expected);
            return Ok(Plan { splices, expected });
        };
        let value = nested(place.below, value);
        let splices = match place.entry {
            Some(entry) => S::replace(text, place.map, entry, &value),
            None => S::insert(text, place.map, place.name, &value),
        };
        let mut expected = self.value.clone();
        if let Some(Value::Object(map)) = expected.pointer_mut(&pointer(place.above)) {
            let old = map.insert(place.name.to_owned(), value);
            // A mapping of our own would hide every key of the merged one.
            if !place.below.is_empty() && old.is_some_and(|old| !old.is_null()) {
                return Err(place.merged());
            }
        }
        Ok(Plan { splices, expected })
    }

    fn plan_remove(&self, text: &str, path: &[&str]) -> Result<Plan, Fault> {
        let place = self.locate(path)?.ok_or_else(Fault::empty_path)?;
        let entry = place.entry.ok_or_else(|| place.merged())?;
        let mut expected = self.value.clone();
        if let Some(Value::Object(map)) = expected.pointer_mut(&pointer(place.above)) {
            map.remove(place.name);
        }
        let splices = S::remove(text, place.map, entry);
        Ok(Plan { splices, expected })
    }
}

impl Place<'_> {
    fn merged(&self) -> Fault {
        let merge = self.map.entries.iter().find(|entry| entry.is_merge);
        Fault {
            offset: merge.map(|entry| entry.key.start),
            cause: format!("`{}` is merged in by `<<`; write it out to edit it", self.name),
        }
    }
}

impl Node {
    pub(super) fn to_value(&self) -> Value {
        match &self.kind {
            Kind::Leaf(value) => value.clone(),
            Kind::List(items) => items.iter().map(Self::to_value).collect(),
            Kind::Map(map) => map.to_value(),
        }
    }

    fn is_null(&self) -> bool {
        matches!(self.kind, Kind::Leaf(Value::Null))
    }
}

impl Map {
    /// Refuses a key that is given twice.
    pub(super) fn new(
        text: &str,
        braces: Option<Range<usize>>,
        entries: Vec<Entry>,
    ) -> Result<Self, Fault> {
        let mut seen = HashMap::new();
        for Entry { name, key, .. } in &entries {
            if let Some(first) = seen.insert(name, key.start) {
                return Err(Fault::given_twice(text, name, first, key.start));
            }
        }
        Ok(Self { braces, entries })
    }

    fn to_value(&self) -> Value {
        let mut values = serde_json::Map::new();
        let mut merged = Vec::new();
        for entry in &self.entries {
            match entry.value.to_value() {
                Value::Array(maps) if entry.is_merge => merged = maps,
                map if entry.is_merge => merged = vec![map],
                value => drop(values.insert(entry.name.clone(), value)),
            }
        }
        for (name, value) in merged.iter().filter_map(Value::as_object).flatten() {
            values.entry(name).or_insert_with(|| value.clone());
        }
        Value::Object(values)
    }
}

impl Entry {
    pub(super) fn span(&self) -> Range<usize> {
        self.key.start..self.value.span.end
    }
}

/// `path` as a JSON pointer.
fn pointer(path: &[&str]) -> String {
    let escaped = path.iter().map(|key| key.replace('~', "~0").replace('/', "~1"));
    escaped.fold(String::new(), |pointer, key| pointer + "/" + &key)
}

/// `value` inside one mapping for each key of `path`.
fn nested(path: &[&str], value: Value) -> Value {
    path.iter().rfold(value, |value, &key| Value::from_iter([(key, value)]))
}

fn words_for(path: &[&str]) -> String {
    if path.is_empty() {
        return "the document".to_owned();
    }
    format!("`{}`", path.join("."))
}
