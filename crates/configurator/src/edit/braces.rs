//! Adding to and deleting from a mapping in braces, which JSON and YAML lay out alike.

use std::ops::Range;

use super::text::{self, BLANKS, Splice};
use super::tree::{Entry, Map};

/// Adds an entry behind `last`: on a line of its own if that has one, else on the same line.
///
/// `render` gets the indentation of the entry's own line, if it has one.
pub(super) fn append(
    text: &str,
    last: &Entry,
    render: impl FnOnce(Option<&str>) -> String,
) -> Vec<Splice> {
    let end = last.value.span.end;
    let trailing_comma = comma_after(text, end);
    let Some(indent) = text::indent_before(text, last.key.start) else {
        let is_compact = !text[last.key.end..last.value.span.start].contains(' ');
        let space = if is_compact { "" } else { " " };
        return vec![Splice::insert(end, format!(",{space}{}", render(None)))];
    };

    let comma = if trailing_comma.is_some() { "," } else { "" };
    let line = format!("\n{indent}{}{comma}", render(Some(indent)));
    let after = trailing_comma.as_ref().map_or(end, |comma| comma.end);
    // A comment behind the last entry stays with it.
    let line_end = text::line_end(text, after);
    let is_line_free = skip_trivia(&text[..line_end], after) == line_end;
    let offset = if is_line_free { line_end } else { after };
    vec![
        Splice::insert(end, if comma.is_empty() { "," } else { "" }),
        Splice::insert(offset, text::with_line_ends(text, &line)),
    ]
}

/// Deletes `entry` and one comma, and its lines too if nothing else is left on them.
pub(super) fn remove(text: &str, map: &Map, entry: &Entry) -> Vec<Splice> {
    let mut span = entry.span();
    let comma = comma_after(text, span.end).or_else(|| {
        let earlier = map.entries.iter().take_while(|other| other.key != entry.key);
        comma_after(text, earlier.last()?.value.span.end)
    });
    let is_blank = |range: Range<usize>| text[range].trim_matches(BLANKS).is_empty();
    match &comma {
        Some(comma) if comma.start >= span.end && is_blank(span.end..comma.start) => {
            span.end = text.len() - text[comma.end..].trim_start_matches(BLANKS).len();
        }
        Some(comma) if comma.end <= span.start && is_blank(comma.end..span.start) => {
            span.start = comma.start;
        }
        _ => {}
    }

    let has_own_lines = text::indent_before(text, span.start).is_some()
        && is_blank(span.end..text::line_end(text, span.end));
    let entry = if has_own_lines { Splice::delete_lines(text, span) } else { Splice::delete(span) };
    comma.map(Splice::delete).into_iter().chain([entry]).collect()
}

fn comma_after(text: &str, offset: usize) -> Option<Range<usize>> {
    let next = skip_trivia(text, offset);
    text[next..].starts_with(',').then_some(next..next + 1)
}

/// Skips white space and either format's comments, from the end of a token.
fn skip_trivia(text: &str, mut offset: usize) -> usize {
    loop {
        let rest = text[offset..].trim_start();
        offset = text.len() - rest.len();
        if rest.starts_with('#') || rest.starts_with("//") {
            offset = text::line_end(text, offset);
        } else if let Some((_, after)) = rest.strip_prefix("/*").and_then(|c| c.split_once("*/")) {
            offset = text.len() - after.len();
        } else {
            return offset;
        }
    }
}
