//! Finds every problem with a deserializer that stops at the first.
//!
//! After each failed attempt the tree is repaired and read again. An invalid node is pruned. A
//! missing key gets a [filler](crate::filler), to bring out the next missing key, and the map
//! that holds it is pruned in the end. A failure that a repair may have caused is not reported.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use serde::de::DeserializeOwned;

use crate::de::{Reader, Remark};
use crate::fault::{Cause, Fault};
use crate::problem::{Report, did_you_mean};
use crate::tree::{Entry, Node, Value};
use crate::words::{closest, same_name};
use crate::{Kind, Problem, Reading, filler};

/// The positions that lead from the root to a node. Repairs never move a node.
type Trail = Vec<usize>;

pub(crate) fn read<T: DeserializeOwned>(
    root: &Node,
    report: Report,
    stand_ins: &[(&str, &str)],
) -> Reading<T> {
    let mut recovery = Recovery {
        tree: root.clone(),
        stand_ins: stand_ins.to_vec(),
        repaired: BTreeSet::new(),
        filled: BTreeSet::new(),
        findings: Findings { original: root, report, remarked: HashSet::new() },
    };
    let value = recovery.run();
    Reading { value, problems: recovery.findings.report.finish() }
}

struct Recovery<'a> {
    tree: Node,
    stand_ins: Vec<(&'a str, &'a str)>,
    /// The nodes that are no longer what the author wrote.
    repaired: BTreeSet<Trail>,
    /// The maps that hold a filler.
    filled: BTreeSet<Trail>,
    findings: Findings<'a>,
}

impl Recovery<'_> {
    fn run<T: DeserializeOwned>(&mut self) -> Option<T> {
        while !self.tree.value.is_pruned() && !self.findings.report.is_full() {
            let findings = RefCell::new(&mut self.findings);
            let listener = |trail, remark: Remark<'_>| findings.borrow_mut().remark(trail, &remark);
            match T::deserialize(Reader::new(&self.tree.value, &listener)) {
                Ok(value) if self.filled.is_empty() => return Some(value),
                Ok(_) => {
                    while let Some(trail) = self.filled.pop_last() {
                        self.prune(&trail);
                    }
                }
                Err(fault) => self.repair(fault)?,
            }
        }
        None
    }

    /// Reports a fault and changes the tree so that the next attempt gets past it.
    fn repair(&mut self, Fault { trail, cause }: Fault) -> Option<()> {
        let is_repaired = self.is_repaired(&trail);
        let node = self.tree.descendant_mut(&trail)?;

        if let Value::Filler(attempt) = node.value {
            match filler::next_attempt(attempt) {
                Some(next) => node.value = Value::Filler(next),
                None => self.prune(trail.split_last()?.1),
            }
        } else if let Cause::Missing(field) = cause
            && let Some((position, was_given)) = vacancy(node, field)
        {
            if !was_given {
                self.findings.fault(&trail, cause);
            }
            self.fill(trail, position, field)?;
        } else {
            if !is_repaired {
                self.findings.fault(&trail, cause);
            }
            self.prune(&trail);
        }
        Some(())
    }

    /// Whether the node at `trail`, or one inside it, has been changed.
    fn is_repaired(&self, trail: &Trail) -> bool {
        self.repaired.range::<Trail, _>(trail..).next().is_some_and(|next| next.starts_with(trail))
    }

    /// Gives the required `field` of the map at `map` its stand-in, or else a filler.
    fn fill(&mut self, map: Trail, position: usize, field: &str) -> Option<()> {
        let trail = [map.as_slice(), &[position]].concat();
        let stand_in = self.stand_ins.iter().position(|&(key, _)| map.is_empty() && key == field);
        self.tree.descendant_mut(&trail)?.value = if let Some(index) = stand_in {
            // Used up, so that one the type refuses is not tried for ever.
            Value::plain(self.stand_ins.swap_remove(index).1)
        } else {
            self.filled.insert(map);
            Value::Filler(0)
        };
        self.repaired.insert(trail);
        Some(())
    }

    fn prune(&mut self, trail: &[usize]) {
        if let Some(node) = self.tree.descendant_mut(trail) {
            node.value = Value::Pruned;
            self.repaired.insert(trail.to_vec());
        }
    }
}

/// Makes room for `field` in a map. Returns its position, and whether the author gave the key.
fn vacancy(node: &mut Node, field: &str) -> Option<(usize, bool)> {
    if node.value.is_blank() {
        node.value = Value::Map(Arc::default());
    }
    let Value::Map(entries) = &mut node.value else {
        return None;
    };
    if let Some((position, entry)) =
        entries.iter().enumerate().find(|(_, entry)| same_name(&entry.key, field))
    {
        return entry.node.value.is_pruned().then_some((position, true));
    }
    let vacant = Node { line: node.line, value: Value::Pruned };
    Arc::make_mut(entries).push(Entry { key: field.into(), node: vacant, merged: false });
    Some((entries.len() - 1, false))
}

/// Words what the attempts find as problems, placed in the tree as the author wrote it.
struct Findings<'a> {
    original: &'a Node,
    report: Report,
    /// The keys already remarked on, which every further attempt meets again.
    remarked: HashSet<Trail>,
}

impl Findings<'_> {
    fn fault(&mut self, trail: &[usize], cause: Cause) {
        let (line, mut path) = self.original.locate(trail);
        let problem = match cause {
            Cause::Missing(field) => {
                path.push(field.to_owned());
                Problem::new(Kind::MissingKey, line, "this required key is missing")
                    .suggest(format!("add `{field}:` with a value"))
            }
            Cause::Repeated(field) => Problem::new(
                Kind::DuplicateKey,
                line,
                format!("`{field}` is given twice, under two names"),
            )
            .suggest("keep one of them"),
            Cause::Invalid { message, suggestion } => {
                Problem { suggestion, ..Problem::new(Kind::InvalidValue, line, message) }
            }
        };
        self.report.push(problem.at(path));
    }

    fn remark(&mut self, trail: Trail, remark: &Remark<'_>) {
        let kind = match remark {
            Remark::Repeated { .. } => Kind::DuplicateKey,
            Remark::Unknown { .. } | Remark::Respelled { .. } => Kind::UnknownKey,
        };
        if self.remarked.contains(&trail) {
            return;
        }
        self.report.add(kind, || {
            let (line, path) = self.original.locate(&trail);
            self.remarked.insert(trail);
            match *remark {
                Remark::Unknown { key, fields } => Problem {
                    suggestion: closest(key, fields.iter().copied()).map(did_you_mean),
                    ..Problem::new(kind, line, "unknown key, which is ignored")
                },
                Remark::Respelled { field } => {
                    Problem::new(kind, line, format!("unknown key, read as `{field}`"))
                        .suggest(format!("write it as `{field}`"))
                }
                Remark::Repeated { field, first_line } => {
                    let message =
                        format!("`{field}` is given twice, on lines {first_line} and {line}");
                    Problem::new(kind, line, message).suggest("keep one of them")
                }
            }
            .at(path)
        });
    }
}
