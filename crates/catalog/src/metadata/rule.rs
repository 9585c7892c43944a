//! Traefik's rule language, checked here because Traefik drops a bad rule without failing.

use crate::text::{InvalidText, Quoted, check_one_line, checked_text, require};

/// Each matcher with its least and greatest number of arguments.
const MATCHERS: [(&str, usize, usize); 11] = [
    ("ClientIP", 1, 1),
    ("Header", 2, 2),
    ("HeaderRegexp", 2, 2),
    ("Host", 1, 1),
    ("HostRegexp", 1, 1),
    ("Method", 1, 1),
    ("Path", 1, 1),
    ("PathPrefix", 1, 1),
    ("PathRegexp", 1, 1),
    ("Query", 1, 2),
    ("QueryRegexp", 1, 2),
];

checked_text!(
    /// A Traefik rule that picks requests.
    Rule, check_rule,
    { "type": "string", "examples": ["PathPrefix(`/openid`)"] }
);

fn check_rule(text: &str) -> Result<(), InvalidText> {
    require!(text.len() <= 1024, "the rule is longer than 1024 bytes");
    check_proxy_text(text)?;
    require!(
        expression(text).is_some_and(|rest| rest.trim().is_empty()),
        "{} is not a Traefik rule; join matchers such as PathPrefix(`/openid`) with && and ||",
        Quoted(text)
    );
    Ok(())
}

/// Refuses what would not stay text in Traefik's files, which it runs as Go templates.
pub(super) fn check_proxy_text(text: &str) -> Result<(), InvalidText> {
    check_one_line(text)?;
    require!(
        !text.contains("{{"),
        "{} holds two opening braces, which the proxy would run as a template",
        Quoted(text)
    );
    Ok(())
}

// Each of these consumes one construct and returns the text after it.

fn expression(text: &str) -> Option<&str> {
    let mut rest = term(text)?;
    while let Some(next) = token(rest, "&&").or_else(|| token(rest, "||")) {
        rest = term(next)?;
    }
    Some(rest)
}

fn term(text: &str) -> Option<&str> {
    let text = text.trim_start_matches([' ', '!']);
    if let Some(inner) = token(text, "(") {
        return token(expression(inner)?, ")");
    }
    let (name, arguments) = text.split_once('(')?;
    let (_, least, most) = MATCHERS.into_iter().find(|(known, ..)| *known == name.trim_end())?;
    let (mut rest, mut count) = (string(arguments)?, 1);
    while let Some(next) = token(rest, ",") {
        (rest, count) = (string(next)?, count + 1);
    }
    token(rest, ")").filter(|_| (least..=most).contains(&count))
}

fn string(text: &str) -> Option<&str> {
    let raw = || Some(token(text, "`")?.split_once('`')?.1);
    // Traefik reads escapes between double quotes, and could see the string end somewhere else.
    let plain = token(text, "\"").and_then(|rest| rest.split_once('"'));
    plain.filter(|(inner, _)| !inner.ends_with('\\')).map(|(_, rest)| rest).or_else(raw)
}

fn token<'a>(text: &'a str, token: &str) -> Option<&'a str> {
    text.trim_start().strip_prefix(token)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_rules_pass() {
        for (text, valid) in [
            ("PathPrefix(`/openid`)", true),
            (r#"(Path("/a") || Path(`/b)`)) && !Header(`A`, `b`)"#, true),
            ("/openid", false),
            ("PathPrefix(/openid)", false),
            ("PathPrefix(`/a`, `/b`)", false),
            ("PathPrefix(`/a`) ||", false),
            ("Path(`/a`))", false),
            (r#"Path("\")"#, false),
            ("Path(`/{{ env \"HOME\" }}`)", false),
        ] {
            assert_eq!(text.parse::<Rule>().is_ok(), valid, "{text}");
        }
    }
}
