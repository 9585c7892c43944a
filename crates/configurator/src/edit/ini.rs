//! INI files, Qt's included.

use std::ops::Range;

use super::editor::{Editor, Format};
use super::text::{self, BLANKS, Fault, Splice};
use crate::Result;

/// An INI file. Names are case-sensitive, and the section `""` holds the keys before any header.
///
/// INI has no escapes that all of its readers agree on, so keys and values are written byte for
/// byte, backslashes and quotes included. A value that would not read back is refused; pass text
/// that you do not control through [`Ini::quote`].
pub type Ini = Editor<Sections>;

impl Ini {
    /// The value of `key` as it is written, without a comment or enclosing quotes.
    pub fn get(&self, section: &str, key: &str) -> Result<Option<String>> {
        let Some(entry) = self.inspect(|ini, text| ini.find(text, section, key))? else {
            return Ok(None);
        };
        let value = unquoted(&self.text[entry.value.clone()]);
        self.check_decoded(key, value, entry.key.start)?;
        Ok(Some(value.to_owned()))
    }

    /// Gives `key` this `value`, unless the two differ only in enclosing quotes.
    pub fn set(&mut self, section: &str, key: &str, value: impl AsRef<str>) -> Result<()> {
        let value = value.as_ref();
        let splice = self.inspect(|ini, text| {
            check(section, key, value)?;
            Ok(match ini.find(text, section, key)? {
                Some(entry) if unquoted(&text[entry.value.clone()]) == unquoted(value) => None,
                Some(entry) => Some(entry.replace(text, value)),
                None => Some(ini.add(text, section, key, value)),
            })
        })?;
        self.apply(key, Vec::from_iter(splice), |ini, text| {
            matches!(ini.find(text, section, key), Ok(Some(new)) if text[new.value.clone()] == *value)
        })
    }

    /// Gives `key` this `value` only if it has none, so that the owner's own choice stays.
    pub fn set_default(&mut self, section: &str, key: &str, value: impl AsRef<str>) -> Result<()> {
        if self.parsed.entries(&self.text, section, key).next().is_some() {
            return Ok(());
        }
        self.set(section, key, value)
    }

    /// Deletes every line that sets `key`. The section's header stays.
    pub fn remove(&mut self, section: &str, key: &str) -> Result<()> {
        let entries = self.parsed.entries(&self.text, section, key);
        let ranges = entries.map(|entry| entry.key.start..entry.end);
        let splices = Splice::delete_all_lines(&self.text, ranges);
        self.apply(key, splices, |ini, text| ini.entries(text, section, key).next().is_none())
    }

    /// Puts `text` in double quotes with backslash escapes, as Qt and Git read them.
    pub fn quote(text: &str) -> String {
        let escaped = text
            .replace('\\', r"\\")
            .replace('"', r#"\""#)
            .replace('\n', r"\n")
            .replace('\r', r"\r")
            .replace('\t', r"\t");
        format!("\"{escaped}\"")
    }
}

/// The sections of an INI file, in order. The first is the one with no header.
pub struct Sections(Vec<Section>);

#[derive(Default)]
struct Section {
    name: Range<usize>,
    entries: Vec<Entry>,
}

struct Entry {
    indent: Range<usize>,
    key: Range<usize>,
    /// Empty and next to the key if the key stands alone, like `skip-networking`.
    value: Range<usize>,
    /// The end of the entry's last line.
    end: usize,
    is_multiline: bool,
}

impl Format for Sections {
    fn parse(text: &str) -> Result<Self, Fault> {
        let mut sections = Vec::new();
        let mut section = Section::default();
        for line in text::lines(text) {
            let content = text::trim(text, line.clone());
            if is_comment(&text[content.clone()]) {
                continue;
            }
            if text[content.clone()].starts_with('[') {
                sections.push(section);
                section = Section { name: parse_header(text, content)?, entries: Vec::new() };
                continue;
            }
            let entry = Entry::parse(text, line.clone());
            match section.entries.last_mut() {
                Some(last) if !text[content].contains('=') && last.goes_on(text, &entry) => {
                    last.end = line.end;
                    last.is_multiline = true;
                }
                _ => section.entries.push(entry.checked(text)?),
            }
        }
        sections.push(section);
        Ok(Self(sections))
    }
}

impl Sections {
    fn named(&self, text: &str, name: &str) -> impl Iterator<Item = &Section> {
        let sections = self.0.iter();
        sections.filter(move |section| text[section.name.clone()] == *name)
    }

    fn entries(&self, text: &str, section: &str, key: &str) -> impl Iterator<Item = &Entry> {
        self.named(text, section)
            .flat_map(|section| &section.entries)
            .filter(move |entry| text[entry.key.clone()] == *key)
    }

    /// Only a key that is asked for has to be unambiguous: some dialects repeat others on purpose.
    fn find(&self, text: &str, section: &str, key: &str) -> Result<Option<&Entry>, Fault> {
        let mut entries = self.entries(text, section, key);
        match (entries.next(), entries.next()) {
            (Some(a), Some(b)) => Err(Fault::given_twice(text, key, a.key.start, b.key.start)),
            (Some(entry), None) if entry.is_multiline => {
                let cause = format!("`{key}` seems to go on below this line; put it on one line");
                Err(Fault::at(entry.key.start, cause))
            }
            (entry, _) => Ok(entry),
        }
    }

    /// Adds a key at the end of its section, laid out like its neighbour.
    fn add(&self, text: &str, name: &str, key: &str, value: &str) -> Splice {
        let section = self.named(text, name).last();
        let neighbour = section.and_then(|section| section.entries.last());
        let indent = neighbour.map_or("", |entry| &text[entry.indent.clone()]);
        let is_spaced = neighbour
            .or_else(|| self.0.iter().find_map(|section| section.entries.first()))
            .is_some_and(|entry| text[entry.key.end..entry.value.start].starts_with(BLANKS));
        let separator = if is_spaced { " = " } else { "=" };
        let line = format!("{indent}{key}{separator}{value}");
        let line = line.trim_end();

        match (section, neighbour) {
            (_, Some(entry)) => Splice::lines_below(text, entry.end, line),
            _ if name.is_empty() => {
                Splice::insert(0, text::with_line_ends(text, &format!("{line}\n")))
            }
            (Some(section), None) => Splice::lines_below(text, section.name.end, line),
            (None, None) => {
                let last_line = text::lines(text).last().unwrap_or_default();
                let gap = if text[last_line].trim().is_empty() { "" } else { "\n" };
                Splice::lines_at_end(text, &format!("{gap}[{name}]\n{line}"))
            }
        }
    }
}

impl Entry {
    fn parse(text: &str, line: Range<usize>) -> Self {
        let start = text::trim(text, line.clone()).start;
        let content = &text[start..line.end];
        let (key, value) = if let Some(at) = separator(content).map(|at| start + at) {
            let end = at + 1 + Scan::of(&text[at + 1..line.end]).length;
            (text::trim(text, start..at), text::trim(text, at + 1..end))
        } else {
            let key = text::trim(text, start..start + Scan::of(content).length);
            (key.clone(), key.end..key.end)
        };
        Self { indent: line.start..start, key, value, end: line.end, is_multiline: false }
    }

    fn checked(self, text: &str) -> Result<Self, Fault> {
        let key = &text[self.key.clone()];
        let is_name = |c: char| c.is_alphanumeric() || "-_.\\/".contains(c);
        if key.is_empty() || (self.stands_alone() && !key.chars().all(is_name)) {
            let cause = "expected `[section]`, `key=value` or a comment";
            return Err(Fault::at(self.key.start, cause));
        }
        Ok(self)
    }

    fn stands_alone(&self) -> bool {
        self.key.end == self.value.start
    }

    /// Whether `next` is more of this entry's value, by a backslash or by its indentation.
    fn goes_on(&self, text: &str, next: &Self) -> bool {
        text[..self.end].ends_with('\\') || next.indent.len() > self.indent.len()
    }

    fn replace(&self, text: &str, value: &str) -> Splice {
        let is_spaced = text[self.key.end..self.value.start].starts_with(BLANKS);
        let before = match &text[..self.value.start] {
            _ if self.stands_alone() => "=",
            before if is_spaced && self.value.is_empty() && !before.ends_with(BLANKS) => " ",
            _ => "",
        };
        let touches_comment = text[self.value.end..].starts_with([';', '#']);
        let after = if touches_comment { " " } else { "" };
        Splice::replace(self.value.clone(), format!("{before}{value}{after}"))
    }
}

/// One pass over a value, up to any comment behind it.
struct Scan {
    length: usize,
    in_quotes: bool,
    in_escape: bool,
}

impl Scan {
    fn of(value: &str) -> Self {
        let mut scan = Self { length: value.len(), in_quotes: false, in_escape: false };
        for (at, character) in value.char_indices() {
            if !scan.in_quotes && value[..at].ends_with(BLANKS) && starts_remark(&value[at..]) {
                scan.length = at;
                break;
            }
            scan.in_quotes ^= character == '"' && !scan.in_escape;
            scan.in_escape = character == '\\' && !scan.in_escape;
        }
        scan
    }
}

/// Behind a value, `#` starts a comment only as a word of its own, unlike in `colour = #fff`.
fn starts_remark(rest: &str) -> bool {
    let is_word = |rest: &str| rest.is_empty() || rest.starts_with(BLANKS);
    rest.starts_with(';') || rest.strip_prefix('#').is_some_and(is_word)
}

fn is_comment(content: &str) -> bool {
    content.is_empty() || content.starts_with([';', '#'])
}

/// Finds the `=`, or the `:` of a line like `url: http://host/?a=b`.
fn separator(content: &str) -> Option<usize> {
    let first_word = content.split(BLANKS).next().unwrap_or_default();
    if first_word.ends_with(':') && !first_word.contains('=') {
        return Some(first_word.len() - 1);
    }
    content.find('=').or_else(|| content.find(':'))
}

fn parse_header(text: &str, content: Range<usize>) -> Result<Range<usize>, Fault> {
    let mut brackets = text[content.clone()].match_indices(']');
    brackets
        .find_map(|(at, _)| {
            let close = content.start + at;
            is_comment(text[close + 1..content.end].trim_start()).then_some(close)
        })
        .map(|close| text::trim(text, content.start + 1..close))
        .ok_or_else(|| Fault::at(content.start, "a section's header has to end in `]`"))
}

fn unquoted(value: &str) -> &str {
    let inside = |quote: char| {
        let inner = value.strip_prefix(quote)?.strip_suffix(quote)?;
        // In `"a", "b"` the outer quotes are no pair.
        let mut quotes = inner.match_indices(quote);
        quotes.all(|(at, _)| inner[..at].ends_with('\\')).then_some(inner)
    };
    inside('"').or_else(|| inside('\'')).unwrap_or(value)
}

/// Refuses what a reader would take for something else.
fn check(section: &str, key: &str, value: &str) -> Result<(), Fault> {
    let is_tidy = |text: &str| text.trim() == text && !text.contains(char::is_control);
    let scan = Scan::of(&format!(" {value}"));
    let why = if !is_tidy(section) || section.contains(']') {
        "the section's name holds `]`, a control character or outer spaces"
    } else if !is_tidy(key) || is_comment(key) || key.starts_with('[') || key.contains('=') {
        "it is not a valid key"
    } else if !is_tidy(value) {
        "the value holds a line break, a control character or outer spaces; use `Ini::quote`"
    } else if scan.length <= value.len() {
        "part of the value would be read as a comment; use `Ini::quote`"
    } else if scan.in_quotes || scan.in_escape {
        "an open quote or a final backslash would swallow the next line; use `Ini::quote`"
    } else {
        return Ok(());
    };
    Err(Fault::cannot_set(key, why))
}
