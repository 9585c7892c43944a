//! `.env` files, as shells, systemd and the dotenv libraries read them.

use std::ops::Range;

use super::editor::{Editor, Format};
use super::text::{self, BLANKS, BREAKS, Fault, Splice};
use crate::Result;

/// A file of `NAME=value` lines, with optional `export`, quotes and comments.
///
/// Values are quoted where they need it, so that a reader expands nothing in them. Podman's
/// `--env-file` knows no quotes: a container's environment belongs in the app's metadata.
pub type Env = Editor<Variables>;

impl Env {
    /// The value of `name`, without quotes or escapes. `$OTHER` in it is not expanded.
    pub fn get(&self, name: &str) -> Result<Option<String>> {
        let Some(variable) = self.inspect(|env, text| env.find(text, name))? else {
            return Ok(None);
        };
        self.check_decoded(name, &variable.value.text, variable.name.start)?;
        Ok(Some(variable.value.text.clone()))
    }

    /// The name of each variable, in the order of the file.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.parsed.0.iter().map(|variable| &self.text[variable.name.clone()])
    }

    /// Gives `name` this `value`, unless it has it already, in whatever quotes.
    pub fn set(&mut self, name: &str, value: impl AsRef<str>) -> Result<()> {
        let value = value.as_ref();
        let splice = self.inspect(|env, text| {
            check(name, value)?;
            let written = quote(value);
            Ok(match env.find(text, name)? {
                Some(old) if old.value.is(value) => None,
                Some(old) => {
                    let written = text::with_line_ends(text, &written);
                    Some(Splice::replace(old.value.span.clone(), written))
                }
                None => {
                    let is_exported = env.0.last().is_some_and(|last| last.is_exported);
                    let export = if is_exported { "export " } else { "" };
                    Some(Splice::lines_at_end(text, &format!("{export}{name}={written}")))
                }
            })
        })?;
        self.apply(
            name,
            Vec::from_iter(splice),
            |env, text| matches!(env.find(text, name), Ok(Some(new)) if new.value.is(value)),
        )
    }

    /// Gives `name` this `value` only if it has none, so that the owner's own choice stays.
    pub fn set_default(&mut self, name: &str, value: impl AsRef<str>) -> Result<()> {
        if self.parsed.named(&self.text, name).next().is_some() {
            return Ok(());
        }
        self.set(name, value)
    }

    /// Deletes every line that sets `name`.
    pub fn remove(&mut self, name: &str) -> Result<()> {
        let variables = self.parsed.named(&self.text, name);
        let ranges = variables.map(|variable| variable.name.start..variable.value.span.end);
        let splices = Splice::delete_all_lines(&self.text, ranges);
        self.apply(name, splices, |env, text| env.named(text, name).next().is_none())
    }
}

/// The variables of an env file, in order.
pub struct Variables(Vec<Variable>);

struct Variable {
    is_exported: bool,
    name: Range<usize>,
    value: Word,
}

/// A value as a shell would read it: any run of bare and quoted parts.
struct Word {
    span: Range<usize>,
    text: String,
    /// Whether a reader would put a variable or a command's output in it.
    expands: bool,
}

impl Format for Variables {
    fn parse(text: &str) -> Result<Self, Fault> {
        let mut variables = Vec::new();
        let mut offset = 0;
        while offset < text.len() {
            let line = text::trim(text, offset..text::line_end(text, offset));
            offset = line.end;
            if !line.is_empty() && !text[line.clone()].starts_with('#') {
                let variable = Variable::parse(text, line)?;
                offset = variable.value.span.end;
                variables.push(variable);
            }
            offset = text::next_line(text, text::line_end(text, offset));
        }
        Ok(Self(variables))
    }
}

impl Variables {
    fn named(&self, text: &str, name: &str) -> impl Iterator<Item = &Variable> {
        let variables = self.0.iter();
        variables.filter(move |variable| text[variable.name.clone()] == *name)
    }

    fn find(&self, text: &str, name: &str) -> Result<Option<&Variable>, Fault> {
        let mut variables = self.named(text, name);
        match (variables.next(), variables.next()) {
            (Some(a), Some(b)) => Err(Fault::given_twice(text, name, a.name.start, b.name.start)),
            (variable, _) => Ok(variable),
        }
    }
}

impl Variable {
    fn parse(text: &str, line: Range<usize>) -> Result<Self, Fault> {
        let malformed = || Fault::at(line.start, "expected `NAME=value` or a comment");
        let (before, _) = text[line.clone()].split_once('=').ok_or_else(malformed)?;
        let equals = line.start + before.len();
        let is_exported = matches!(before.trim_end().split_once(BLANKS), Some(("export", _)));
        let skipped = if is_exported { "export".len() } else { 0 };
        let name = text::trim(text, line.start + skipped..equals);
        if !is_name(&text[name.clone()]) {
            return Err(malformed());
        }
        Ok(Self { is_exported, name, value: Word::parse(text, equals + 1)? })
    }
}

impl Word {
    fn parse(text: &str, after_equals: usize) -> Result<Self, Fault> {
        let rest = text[after_equals..].trim_start_matches(BLANKS);
        let start = text.len() - rest.len();
        let mut word =
            Self { span: after_equals..after_equals, text: String::new(), expands: false };
        let mut characters = rest.char_indices().map(|(at, c)| (start + at, c)).peekable();
        let mut open: Option<(usize, char)> = None;
        // Blanks count only if more of the value follows them.
        let mut length = 0;
        while let Some((at, character)) = characters.next() {
            let quote = open.map(|(_, quote)| quote);
            match (character, quote) {
                ('\n' | '\r', None) => break,
                ('#', None) if text[..at].ends_with(BLANKS) => break,
                (' ' | '\t', None) => {
                    word.text.push(character);
                    continue;
                }
                ('\r', _) => {
                    characters.next_if(|&(_, next)| next == '\n');
                    word.text.push('\n');
                }
                _ if Some(character) == quote => open = None,
                ('\'' | '"', None) if opens_quote(text, start, at) => open = Some((at, character)),
                ('\\', None | Some('"')) => {
                    let escaped = characters.next_if(|&(_, next)| unescape(next, quote).is_some());
                    let escaped = escaped.and_then(|(_, next)| unescape(next, quote));
                    word.text.push(escaped.unwrap_or('\\'));
                }
                _ => {
                    word.expands |= quote != Some('\'') && matches!(character, '$' | '`');
                    word.text.push(character);
                }
            }
            word.span = start..characters.peek().map_or(text.len(), |&(next, _)| next);
            length = word.text.len();
        }
        if let Some((at, _)) = open {
            return Err(Fault::at(at, "a quote is never closed"));
        }
        word.text.truncate(length);
        Ok(word)
    }

    fn is(&self, value: &str) -> bool {
        !self.expands && self.text == value
    }
}

/// In a value that starts bare, such as `Ann's`, a quote needs a partner on its line.
fn opens_quote(text: &str, start: usize, at: usize) -> bool {
    let mut rest = text[at..].chars().take_while(|c| !BREAKS.contains(c));
    let quote = rest.next();
    text[start..].starts_with(['\'', '"']) || rest.any(|c| Some(c) == quote)
}

/// What a backslash makes of `character`.
fn unescape(character: char, quote: Option<char>) -> Option<char> {
    match (character, quote) {
        ('\\' | '"' | '$' | '`', _) | ('\'' | ' ' | '#', None) => Some(character),
        ('n', Some(_)) => Some('\n'),
        _ => None,
    }
}

fn quote(value: &str) -> String {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "_-.,:/@%+=".contains(c);
    if value.chars().all(is_safe) {
        return value.to_owned();
    }
    // Readers disagree about backslashes between single quotes.
    if !value.contains(['\'', '\\']) {
        return format!("'{value}'");
    }
    let mut quoted = String::from('"');
    for character in value.chars() {
        if matches!(character, '\\' | '"' | '$' | '`') {
            quoted.push('\\');
        }
        quoted.push(character);
    }
    quoted + "\""
}

fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_.-".contains(c))
}

fn check(name: &str, value: &str) -> Result<(), Fault> {
    let why = if !is_name(name) {
        "it is not a variable's name"
    } else if value.contains(|c: char| c.is_control() && c != '\n' && c != '\t') {
        "the value holds a control character"
    } else {
        return Ok(());
    };
    Err(Fault::cannot_set(name, why))
}
