//! Reads YAML as people write it, and reports every problem with its line.
//!
//! [`Document::parse`] turns bytes into a tree, whichever editor saved them. [`Document::read`]
//! fills a serde type from that tree. The type decides what a scalar means, so `1.10` stays
//! `"1.10"` where text is wanted and `"80"` is 80 where a number is. Reading goes on past an
//! error, so that one run shows everything there is to fix.
//!
//! ```
//! use bloud_yaml::Document;
//!
//! #[derive(serde::Deserialize)]
//! struct App {
//!     version: String,
//!     port: Option<u16>,
//! }
//!
//! let document = Document::parse(b"version: 1.10\nport: http\n").unwrap();
//! let reading = document.read::<App>(&[]);
//!
//! assert_eq!(reading.value.unwrap().version, "1.10");
//! assert_eq!(
//!     reading.problems[0].to_string(),
//!     "line 2: `port`: expected a whole number, found `http`",
//! );
//! ```
//!
//! # Limits
//!
//! For `#[serde(flatten)]` and for untagged or internally tagged enums, serde buffers the input
//! before it knows the type. Within those, scalars are not converted, unknown keys go unnoticed
//! and an error is placed at the enclosing node.

mod de;
mod decode;
mod fault;
mod filler;
mod loose;
mod overlay;
mod parse;
mod problem;
mod recover;
mod syntax;
mod tree;
mod words;

use serde::de::DeserializeOwned;

pub use crate::loose::Loose;
use crate::problem::Report;
pub use crate::problem::{Kind, Problem};
use crate::tree::Node;
pub use crate::words::closest;

/// The size of the largest file that is read.
pub const MAX_BYTES: usize = 1 << 20;

/// Reads any text file as [`Document::parse`] does: from UTF-8 or UTF-16, to LF line ends.
pub fn decode(bytes: &[u8]) -> Result<String, Problem> {
    decode::decode(bytes)
}

/// One YAML document, with its aliases and merge keys resolved.
#[derive(Debug, Clone)]
pub struct Document {
    root: Node,
    /// Keys given twice. They leave the tree usable, so they are reported with the rest.
    duplicates: Report,
}

/// What [`Document::read`] made of a document.
#[derive(Debug, Clone)]
pub struct Reading<T> {
    /// The value without its invalid parts, or `None` if it cannot do without them.
    pub value: Option<T>,
    /// Errors and warnings, in the order of their lines.
    pub problems: Vec<Problem>,
}

impl Document {
    /// Parses a file saved as UTF-8 or UTF-16, with any line ends.
    ///
    /// A key given twice does not fail here: [`read`](Self::read) reports it.
    pub fn parse(bytes: &[u8]) -> Result<Self, Vec<Problem>> {
        let text = decode::decode(bytes).map_err(|problem| vec![problem])?;
        parse::parse(&text)
    }

    /// Reads the document as a `T`, leaving out and reporting whatever does not fit.
    ///
    /// Each of `stand_ins` is a top-level key and a scalar's text. The text takes the place of
    /// a required key that is missing or invalid, so that there is still a value. The error is
    /// reported all the same.
    pub fn read<T: DeserializeOwned>(&self, stand_ins: &[(&str, &str)]) -> Reading<T> {
        recover::read(&self.root, self.duplicates.clone(), stand_ins)
    }

    /// The document as it is written, unless it gives a key twice.
    pub fn loose(&self) -> Result<Loose, Vec<Problem>> {
        let problems = self.duplicates.clone().finish();
        if problems.is_empty() { Ok(Loose::of(&self.root.value)) } else { Err(problems) }
    }

    /// This document with another over it: maps are merged key by key, a null removes its key,
    /// and anything else replaces what was there. Each value keeps the line of its own file.
    #[must_use]
    pub fn overlaid(&self, top: &Self) -> Self {
        let root = overlay::overlay(Some(&self.root), &top.root);
        Self { root, duplicates: self.duplicates.clone() }
    }

    /// Whether there is a node at `path`, which is written as for [`line`](Self::line).
    pub fn has(&self, path: &[impl AsRef<str>]) -> bool {
        let found = path
            .iter()
            .try_fold(&self.root, |node, segment| node.child(node.position(segment.as_ref())?));
        found.is_some()
    }

    /// The 1-based line of the deepest node of `path` that exists; for a map entry, of its key.
    ///
    /// A segment is a list index in decimal, or a key in any spelling that reading accepts.
    pub fn line(&self, path: &[impl AsRef<str>]) -> usize {
        let mut node = &self.root;
        for segment in path {
            match node.position(segment.as_ref()).and_then(|at| node.child(at)) {
                Some(child) => node = child,
                None => break,
            }
        }
        node.line
    }
}
