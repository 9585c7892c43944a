//! What the command line prints.

use std::{fmt::Display, io::Write};

use anyhow::Result;
use bloud_catalog::Plan;
use serde::Serialize;

/// Prints a line that may hold text from apps or files.
macro_rules! say {
    ($($message:tt)*) => { $crate::output::line(&$crate::output::printable(&format!($($message)*))) };
}
pub(crate) use say;

pub(crate) fn line(text: &str) {
    // A reader that has gone, such as `head`, is no reason to panic.
    drop(writeln!(std::io::stdout(), "{text}"));
}

/// Spells out the control characters that a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    let mut printable = String::new();
    for c in text.chars() {
        if c.is_control() && !"\n\t".contains(c) {
            printable.extend(c.escape_default());
        } else {
            printable.push(c);
        }
    }
    printable
}

pub(crate) fn json(document: &impl Serialize) -> Result<()> {
    line(&serde_json::to_string_pretty(document)?);
    Ok(())
}

/// The word that an enum's variant has in JSON.
pub(crate) fn word(value: impl Serialize) -> String {
    let value = serde_json::to_value(value).unwrap_or_default();
    value.as_str().unwrap_or_default().to_owned()
}

pub(crate) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

pub(crate) fn table<const N: usize>(head: [&str; N], rows: impl IntoIterator<Item = [String; N]>) {
    let one_line = |cell: String| cell.split_whitespace().collect::<Vec<_>>().join(" ");
    let rows: Vec<_> =
        [head.map(str::to_owned)].into_iter().chain(rows).map(|row| row.map(one_line)).collect();
    let mut widths = [0; N];
    for row in &rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().clamp(*width, 200);
        }
    }
    for row in &rows {
        let cells: Vec<_> =
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        say!("{}", cells.join("  ").trim_end());
    }
}

/// What a plan would do. What stands in its way is left to the caller.
pub(crate) fn plan(plan: &Plan) {
    let item = |label: &str, text: String| {
        if !text.is_empty() {
            say!("{label:<12}{text}");
        }
    };
    item(
        "Address",
        list(plan.url.iter().map(|url| format!("{url}, where everyone signs in again"))),
    );
    item("Install", plan.levels.iter().map(list).collect::<Vec<_>>().join("; then "));
    item("Remove", list(&plan.removals));
    for (label, bindings) in [("Connect", &plan.bindings), ("Disconnect", &plan.unbindings)] {
        for binding in bindings {
            item(label, format!("{}'s {}: {}", binding.app, binding.integration, binding.provider));
        }
    }
    item("Reconfigure", list(&plan.reconfigure));
    for choice in &plan.choices {
        item(
            "Choose",
            format!("--use {}.{}=one of {}", choice.app, choice.integration, list(&choice.options)),
        );
    }
    for note in &plan.notes {
        item("Note", note.clone());
    }
    for request in plan.consent.iter().flat_map(|consent| &consent.apps) {
        let (app, from) = (&request.app, &request.catalog);
        item("Source", format!("{app} is from the catalog {}, at {}", from.name, from.location));
        item("Runs", list(&request.images));
        for permission in &request.access {
            item("Access", format!("{app} {}", permission.text));
        }
        if request.access.is_empty() {
            item("Access", format!("{app} asks for nothing but its own data and the internet"));
        }
    }
}
