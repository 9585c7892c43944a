//! Comparing and quoting the words of a file.

/// How many characters of the author's text a message repeats.
const MAX_QUOTED: usize = 80;

/// The candidate that `word` is most likely a misspelling of, if any is close.
///
/// Letter case is ignored. Of equally close candidates, the first wins.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let length = word.chars().count();
    // One slip for every three letters, but never the whole word.
    let tolerance = (length / 3).max(1).min(length.saturating_sub(1));
    candidates
        .into_iter()
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Whether two names differ at most in letter case, `_` and `-`.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| !matches!(c, '_' | '-')).flat_map(char::to_lowercase)
    }
    letters(a).eq(letters(b))
}

/// The one of `names` that `word` spells, exactly if possible.
pub(crate) fn resolve(word: &str, names: &[&'static str]) -> Option<&'static str> {
    let exact = names.iter().find(|name| **name == word);
    exact.or_else(|| names.iter().find(|name| same_name(name, word))).copied()
}

/// The author's text, short and on one line, in backticks.
pub(crate) fn quote(text: &str) -> String {
    format!("`{}`", shorten(text))
}

pub(crate) fn shorten(text: &str) -> String {
    clip(text, MAX_QUOTED)
}

/// At most `limit` characters of `text`, with control characters escaped.
pub(crate) fn clip(text: &str, limit: usize) -> String {
    let mut clipped = String::new();
    let mut chars = text.chars();
    for c in chars.by_ref().take(limit) {
        if c.is_control() {
            clipped.extend(c.escape_debug());
        } else {
            clipped.push(c);
        }
    }
    if chars.next().is_some() {
        clipped.push('…');
    }
    clipped
}
