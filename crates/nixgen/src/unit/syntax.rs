//! The syntax of unit files. All quoting for systemd is here.

use std::{collections::BTreeSet, fmt::Display};

/// The lines of a unit file.
#[derive(Default)]
pub(super) struct Lines(String);

impl Lines {
    pub(super) fn raw(&mut self, text: &str) {
        self.0.push_str(text);
    }

    pub(super) fn section(&mut self, name: &str) {
        self.raw(&format!("\n[{name}]\n"));
    }

    /// `value` is written as it is: it has been quoted, or is made of checked names.
    pub(super) fn set(&mut self, key: &str, value: impl Display) {
        self.raw(&format!("{key}={value}\n"));
    }

    pub(super) fn set_all(&mut self, key: &str, units: BTreeSet<String>) {
        if !units.is_empty() {
            self.set(key, Vec::from_iter(units).join(" "));
        }
    }

    pub(super) fn into_text(self) -> String {
        self.0
    }
}

/// In a word, stands for `${`, which begins a variable of the unit. No other text holds a NUL.
pub(super) const VARIABLE: &str = "\0";

/// Joins the words of an `Exec…=` line, where `$` is special too.
pub(super) fn command_line(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let words: Vec<_> = words
        .into_iter()
        .map(|word| quote(&word.as_ref().replace('$', "$$").replace(VARIABLE, "${")))
        .collect();
    words.join(" ")
}

/// Makes text one word, with no specifiers in it.
pub(super) fn quote(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-./:=,@+".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.to_owned();
    }
    let escape = |c: char| match c {
        '%' => "%%".to_owned(),
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        _ if c.is_control() || is_noncharacter(c) => {
            let bytes: Vec<_> =
                c.to_string().bytes().map(|byte| format!("\\x{byte:02x}")).collect();
            bytes.concat()
        }
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// Writes a path for `EnvironmentFile=`, which takes no quotes and reads it as a pattern.
pub(super) fn file_pattern(path: &str) -> Result<String, String> {
    match path.chars().find(|c| "*?[\\".contains(*c)) {
        Some(c) => Err(format!("systemd cannot read {path}, because its path holds a {c}")),
        None => Ok(path.replace('%', "%%")),
    }
}

/// systemd takes these for invalid UTF-8, and then refuses the whole file.
fn is_noncharacter(c: char) -> bool {
    matches!(c, '\u{fdd0}'..='\u{fdef}') || u32::from(c) & 0xfffe == 0xfffe
}

/// systemd has no way to write these characters in the path of a program.
pub(super) fn check_program(path: &str) -> Result<(), String> {
    match path.chars().find(|c| "\"'\\$".contains(*c)) {
        Some(c) => Err(format!("systemd cannot run {path}, because its path holds a {c}")),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_special_character_is_disarmed() {
        for (word, written) in [
            ("--a=b/c", "--a=b/c"),
            ("", r#""""#),
            (";", r#"";""#),
            ("100% of ${HOME}", r#""100%% of $${HOME}""#),
            ("a\nExecStart=b\\", r#""a\nExecStart=b\\""#),
            ("\"'`\r\u{ffff}é", r#""\"'`\x0d\xef\xbf\xbfé""#),
        ] {
            assert_eq!(command_line([word]), written);
        }
    }
}
