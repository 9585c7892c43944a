//! `apps.nix`, the NixOS module that carries a system's units.

use std::collections::BTreeMap;

use bloud_catalog::{AppName, system::System};

use crate::{AppFiles, HEADER, wanted_by};

pub(crate) fn module(system: &System, files: &BTreeMap<AppName, AppFiles>) -> String {
    let mut lines = vec![HEADER.to_owned(), "{".to_owned()];
    for app in system.apps.values() {
        let name = attribute(app.name.as_str());
        lines.push(format!("  bloud.apps.{name}.enable = true;"));
        for (key, value) in &app.options {
            let (key, value) = (attribute(key.as_str()), string(value));
            lines.push(format!("  bloud.apps.{name}.settings.{key} = {value};"));
        }
    }
    for app in system.apps.values() {
        for (unit, text) in files.get(&app.name).into_iter().flat_map(|files| &files.units) {
            // NixOS makes the links itself, and ignores the text's `[Install]` section.
            let wanters = wanted_by(app).into_iter().filter(|_| *unit == app.unit());
            let wanters: Vec<_> = wanters.map(|wanter| string(&wanter) + " ").collect();
            lines.push(format!("\n  systemd.user.units.{} = {{", attribute(unit)));
            lines.push(format!("    wantedBy = [ {}];", wanters.concat()));
            lines.push("    text =".to_owned());
            let text: Vec<_> = text.split_inclusive('\n').map(string).collect();
            lines.push(format!("      {};", text.join("\n      + ")));
            lines.push("  };".to_owned());
        }
    }
    lines.push("}\n".to_owned());
    lines.join("\n")
}

fn attribute(name: &str) -> String {
    const KEYWORDS: [&str; 10] =
        ["assert", "else", "if", "in", "inherit", "let", "or", "rec", "then", "with"];
    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
        && !KEYWORDS.contains(&name);
    if is_identifier { name.to_owned() } else { string(name) }
}

/// The one place where text becomes Nix.
fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '$' => quoted.extend(['\\', c]),
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}
