//! Reads the commands from their help. What the help hides is not promised.

use super::{Field, Fields, Interface};

/// Every command has these, so they are recorded once.
const GLOBAL: [&str; 2] = ["--data-dir", "--help"];

impl Interface {
    /// Adds the command that these words name, and those below it.
    pub(super) fn add_command(&mut self, words: &[&str], help: &dyn Fn(&[&str]) -> String) {
        let text = help(words);
        let usage = text.lines().find(|line| line.starts_with("Usage: ")).unwrap();
        let (mut fields, mut section, mut position) = (Fields::new(), "", 0);
        for line in text.lines() {
            if !line.starts_with("  ") {
                section = line;
                continue;
            }
            let (term, about) = line.trim().split_once("  ").unwrap_or((line.trim(), ""));
            if section == "Commands:" {
                if term != "help" {
                    self.add_command(&[words, &[term]].concat(), help);
                }
            } else if section == "Arguments:" {
                position += 1;
                let field = Field::new(term.starts_with('['), values(term, about));
                fields.insert(format!("argument {position}"), field);
            } else if term.starts_with('-')
                && (words.is_empty() || !term.split(' ').any(|word| GLOBAL.contains(&word)))
            {
                add_option(&mut fields, term, about, usage);
            }
        }
        self.0.insert([&["bloud"], words].concat().join(" "), fields);
    }
}

/// `term` is such as `-n, --lines <LINES>`.
fn add_option(fields: &mut Fields, term: &str, about: &str, usage: &str) {
    let types = if term.contains('<') { values(term, about) } else { vec!["flag".to_owned()] };
    for name in term.split([' ', ',']).filter(|word| word.starts_with('-')) {
        let is_required = usage.split(' ').any(|word| word == name);
        fields.insert(name.to_owned(), Field::new(!is_required, types.clone()));
    }
    if let Some(variable) = note(about, "env") {
        fields.insert(variable.trim_end_matches('=').to_owned(), Field::new(true, types));
    }
}

fn values(term: &str, about: &str) -> Vec<String> {
    let mut values = match note(about, "possible values") {
        Some(list) => list.split(", ").map(|value| format!("\"{value}\"")).collect(),
        None => vec!["string".to_owned()],
    };
    values.extend(term.ends_with("...").then(|| "several".to_owned()));
    values
}

/// What follows `[label: ` in a description.
fn note<'a>(about: &'a str, label: &str) -> Option<&'a str> {
    Some(about.split_once(&format!("[{label}: "))?.1.split_once(']')?.0)
}
