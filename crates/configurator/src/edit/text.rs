//! Lines and splices. Positions are byte offsets, and a line ends in LF, CRLF or CR.

use std::iter;
use std::ops::Range;

use super::MAX_DEPTH;

pub(super) const BLANKS: [char; 2] = [' ', '\t'];
pub(super) const BREAKS: [char; 2] = ['\n', '\r'];

/// Why a text cannot be read or changed, and where.
#[derive(Debug)]
pub struct Fault {
    pub(super) offset: Option<usize>,
    pub(super) cause: String,
}

impl Fault {
    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self { offset: None, cause: cause.into() }
    }

    pub(super) fn at(offset: usize, cause: impl Into<String>) -> Self {
        Self { offset: Some(offset), cause: cause.into() }
    }

    pub(super) fn cannot_set(key: &str, why: &str) -> Self {
        let key = key.replace(char::is_control, "\u{fffd}");
        Self::new(format!("cannot set `{key}`: {why}"))
    }

    pub(super) fn empty_path() -> Self {
        Self::new("a path needs at least one key")
    }

    pub(super) fn too_deep(offset: usize) -> Self {
        Self::at(offset, format!("nested more than {MAX_DEPTH} levels deep"))
    }

    /// Readers disagree on whether the first or the last of two equal keys counts.
    pub(super) fn given_twice(text: &str, key: &str, first: usize, second: usize) -> Self {
        let line = line_number(text, first);
        let cause = format!("`{key}` is given twice, here and on line {line}; delete one");
        Self::at(second, cause)
    }
}

/// The replacement of a range of the text.
pub struct Splice {
    pub(super) range: Range<usize>,
    pub(super) text: String,
}

impl Splice {
    pub(super) fn replace(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }

    pub(super) fn insert(offset: usize, text: impl Into<String>) -> Self {
        Self::replace(offset..offset, text)
    }

    pub(super) fn delete(range: Range<usize>) -> Self {
        Self::replace(range, "")
    }

    /// Adds `lines` below the line that holds `offset`.
    pub(super) fn lines_below(text: &str, offset: usize, lines: &str) -> Self {
        Self::insert(line_end(text, offset), with_line_ends(text, &format!("\n{lines}")))
    }

    /// Adds `lines` at the end, which has a final line break afterwards only if it had one.
    pub(super) fn lines_at_end(text: &str, lines: &str) -> Self {
        if text.is_empty() || text.ends_with(BREAKS) {
            Self::insert(text.len(), with_line_ends(text, &format!("{lines}\n")))
        } else {
            Self::lines_below(text, text.len(), lines)
        }
    }

    /// Deletes every line that one of `ranges`, which are in order, touches.
    pub(super) fn delete_all_lines(
        text: &str,
        ranges: impl Iterator<Item = Range<usize>>,
    ) -> Vec<Self> {
        // Neighbours go as one, so that the last of the text can take the line break before them.
        let mut runs: Vec<Range<usize>> = Vec::new();
        for range in ranges {
            match runs.last_mut() {
                Some(run)
                    if next_line(text, line_end(text, run.end))
                        == line_start(text, range.start) =>
                {
                    run.end = range.end;
                }
                _ => runs.push(range),
            }
        }
        runs.into_iter().map(|run| Self::delete_lines(text, run)).collect()
    }

    /// Deletes every line that `range` touches.
    pub(super) fn delete_lines(text: &str, range: Range<usize>) -> Self {
        let (start, end) = (line_start(text, range.start), line_end(text, range.end));
        if end < text.len() {
            return Self::delete(start..next_line(text, end));
        }
        // The text has no final line break, and the line before must not leave it one.
        let before = &text[..start];
        let before = before.strip_suffix('\n').unwrap_or(before);
        Self::delete(before.strip_suffix('\r').unwrap_or(before).len()..end)
    }
}

/// Applies `splices`. Insertions at one offset keep their order, and deletions may overlap.
pub(super) fn splice(text: &str, mut splices: Vec<Splice>) -> String {
    splices.sort_by_key(|splice| splice.range.start);
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for splice in splices {
        result.push_str(&text[done..splice.range.start.max(done)]);
        result.push_str(&splice.text);
        done = splice.range.end.max(done);
    }
    result + &text[done..]
}

/// Gives `lines`, which are separated by LF, the line ends of `text`'s first line.
pub(super) fn with_line_ends(text: &str, lines: &str) -> String {
    let end = line_end(text, 0);
    match &text[end..next_line(text, end)] {
        "" => lines.to_owned(),
        line_break => lines.replace('\n', line_break),
    }
}

/// The range of each line, without its line break.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    iter::from_fn(move || {
        let line = (start < text.len()).then(|| start..line_end(text, start))?;
        start = next_line(text, line.end);
        Some(line)
    })
}

pub(super) fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind(BREAKS).map_or(0, |found| found + 1)
}

pub(super) fn line_end(text: &str, offset: usize) -> usize {
    let found = text[offset..].find(BREAKS);
    found.map_or(text.len(), |found| offset + found)
}

/// The start of the line that follows the one that ends at `end`.
pub(super) fn next_line(text: &str, end: usize) -> usize {
    let length = if text[end..].starts_with("\r\n") { 2 } else { 1 };
    text.len().min(end + length)
}

/// Counts from 1.
pub(super) fn line_number(text: &str, offset: usize) -> usize {
    let earlier = lines(text).take_while(|line| line.end < offset).count();
    earlier + 1
}

/// What stands before `offset` on its line, if that is only blanks.
pub(super) fn indent_before(text: &str, offset: usize) -> Option<&str> {
    let before = &text[line_start(text, offset)..offset];
    before.trim_start_matches(BLANKS).is_empty().then_some(before)
}

/// The blanks at the start of the line that holds `offset`.
pub(super) fn line_indent(text: &str, offset: usize) -> &str {
    let line = &text[line_start(text, offset)..];
    &line[..line.len() - line.trim_start_matches(BLANKS).len()]
}

/// One level of indentation: that of the first indented line that starts with `opener`.
pub(super) fn indent_unit(text: &str, opener: char) -> &str {
    let mut indents = text.split(BREAKS).filter_map(|line| {
        let indent = line_indent(line, 0);
        line[indent.len()..].starts_with(opener).then_some(indent)
    });
    indents.find(|indent| !indent.is_empty()).unwrap_or("  ")
}

/// `range` without the white space at its ends. A blank range shrinks to its end.
pub(super) fn trim(text: &str, range: Range<usize>) -> Range<usize> {
    let rest = text[range.clone()].trim_start();
    let start = range.end - rest.len();
    start..start + rest.trim_end().len()
}

pub(super) fn without_nul(text: &str) -> Result<(), Fault> {
    match text.find('\0') {
        Some(offset) => Err(Fault::at(offset, "a NUL byte: this is not a text file")),
        None => Ok(()),
    }
}
