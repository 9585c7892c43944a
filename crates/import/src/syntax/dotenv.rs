//! `.env` and `env_file`, as Compose reads them.

use anyhow::{Context, Result, bail, ensure};

/// Each name with its value, which has yet to be interpolated. A bare name has none.
pub(crate) fn parse(text: &str) -> Result<Vec<(String, Option<String>)>> {
    let (mut entries, mut rest) = (Vec::new(), text.trim_start());
    while !rest.is_empty() {
        let line = || format!("line {}", text[..text.len() - rest.len()].matches('\n').count() + 1);
        let after = if rest.starts_with('#') {
            split_line(rest).1
        } else {
            let (name, value, after) = entry(rest).with_context(line)?;
            entries.push((name.to_owned(), value));
            after
        };
        rest = after.trim_start();
    }
    Ok(entries)
}

fn split_line(text: &str) -> (&str, &str) {
    text.split_once('\n').unwrap_or((text, ""))
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() && c != '\n'
}

fn entry(text: &str) -> Result<(&str, Option<String>, &str)> {
    let exported = text.strip_prefix("export").filter(|rest| rest.starts_with(is_blank));
    let text = exported.map_or(text, |rest| rest.trim_start_matches(is_blank));
    let (name, rest) = text.split_at(text.find(['=', ':', '\n']).unwrap_or(text.len()));
    let name = name.trim();
    ensure!(
        !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_.-[]".contains(c)),
        "this is not `NAME=value`; begin a comment with `#`"
    );
    let Some(rest) = rest.strip_prefix(['=', ':']) else { return Ok((name, None, rest)) };
    let start = rest.trim_start_matches(is_blank);
    let Some(quote) = start.chars().next().filter(|c| ['"', '\''].contains(c)) else {
        let (line, after) = split_line(rest);
        let comment = line.match_indices('#').find(|(at, _)| line[..*at].ends_with(is_blank));
        let value = comment.map_or(line, |(at, _)| &line[..at]);
        return Ok((name, Some(value.trim().to_owned()), after));
    };
    let (value, after) = quoted(&start[1..], quote)?;
    let (trailing, after) = split_line(after);
    ensure!(
        trailing.trim().is_empty() || trailing.trim().starts_with('#'),
        "the value of {name} goes on after its closing quote"
    );
    Ok((name, Some(value), after))
}

fn quoted(text: &str, quote: char) -> Result<(String, &str)> {
    let (mut value, mut chars) = (String::new(), text.chars());
    while let Some(c) = chars.next() {
        let escaped = match (c, quote, chars.as_str().chars().next()) {
            _ if c == quote => return Ok((value, chars.as_str())),
            ('\\', '\'', Some('\'')) => "'",
            ('\\', '"', Some('"')) => "\"",
            ('\\', '"', Some('\\')) => "\\",
            ('\\', '"', Some('n')) => "\n",
            ('\\', '"', Some('r')) => "\r",
            ('\\', '"', Some('t')) => "\t",
            ('\\', '"', Some('$')) => "$$",
            _ => {
                value.extend((c == '$' && quote == '\'').then_some(c).into_iter().chain([c]));
                continue;
            }
        };
        value.push_str(escaped);
        chars.next();
    }
    bail!("a quote is never closed")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_comments_are_read_as_compose_does() {
        for (text, value) in [
            ("A=b c ", Some("b c")),
            ("# note\n export A = b # why", Some("b")),
            ("A=b#c", Some("b#c")),
            ("A= # none", Some("")),
            ("A: b=c", Some("b=c")),
            ("A='$b \\n' # why", Some("$$b \\n")),
            ("A=\"$b \\$c\\n\\\"\nd\"", Some("$b $$c\n\"\nd")),
            ("A", None),
        ] {
            assert_eq!(
                parse(text).unwrap(),
                [("A".to_owned(), value.map(str::to_owned))],
                "{text}"
            );
        }
        for text in ["A=1\nB='x", "A=1\nsome words", "A=1\nB=\"x\"y"] {
            assert_eq!(parse(text).unwrap_err().to_string(), "line 2");
        }
    }
}
