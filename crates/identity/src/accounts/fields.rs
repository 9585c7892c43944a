//! The rules for what people type. Each function returns the form that is stored.

use std::collections::BTreeSet;

use secrecy::{ExposeSecret, SecretString};

use super::{Error, Result};

fn require(holds: bool, rule: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Invalid(rule.to_owned())) }
}

fn consists_of(text: &str, punctuation: &str) -> bool {
    text.chars().all(|c| c.is_ascii_alphanumeric() || punctuation.contains(c))
}

/// A username as it is looked up.
pub(super) fn folded(username: &str) -> String {
    username.trim().to_ascii_lowercase()
}

pub(super) fn username(text: &str) -> Result<String> {
    let holds = (3..=30).contains(&text.len()) && consists_of(text, "_");
    require(holds, "a username has 3 to 30 letters, digits or underscores")?;
    Ok(folded(text))
}

/// A username that an upstream provider chose, which may be an email address.
pub(super) fn upstream_username(text: &str) -> Result<String> {
    let holds = (1..=150).contains(&text.len()) && consists_of(text, "_.@+-");
    require(holds, "a username has only letters, digits and `_.@+-`")?;
    Ok(folded(text))
}

pub(super) fn password(password: &SecretString) -> Result<()> {
    let length = password.expose_secret().chars().count();
    require((8..=1024).contains(&length), "a password has at least 8 characters, and at most 1024")
}

/// The name of a person or a token.
pub(super) fn name(text: &str) -> Result<String> {
    let text = text.trim();
    let holds = (1..=100).contains(&text.chars().count()) && !text.contains(char::is_control);
    require(holds, "a name has 1 to 100 characters, on one line")?;
    Ok(text.to_owned())
}

pub(super) fn email(text: &str) -> Result<String> {
    let text = text.trim();
    let is_part = |part: &str| !part.is_empty() && consists_of(part, ".!#$%&'*+/=?^_`{|}~-");
    let has_parts = text.split_once('@').is_some_and(|(name, host)| is_part(name) && is_part(host));
    require(has_parts && text.len() <= 254, "that is not an email address")?;
    Ok(text.to_ascii_lowercase())
}

/// Group names, in lower case, sorted and each once. None has a comma, as headers join them by one.
pub(super) fn groups(names: &[String]) -> Result<Vec<String>> {
    let names: BTreeSet<_> = names.iter().map(|name| folded(name)).collect();
    let is_name = |name: &String| (1..=64).contains(&name.len()) && consists_of(name, " _.-");
    require(names.iter().all(is_name), "a group's name has 1 to 64 letters, digits or ` _.-`")?;
    require(names.len() <= 64, "name at most 64 groups")?;
    Ok(names.into_iter().collect())
}

/// The groups that a person is put in.
pub(super) fn memberships(names: &[String]) -> Result<Vec<String>> {
    let names = groups(names)?;
    let holds = names.iter().all(|name| name != crate::directory::ADMINS);
    require(holds, "the group `admins` comes with the role; change the role instead")?;
    Ok(names)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_normalised_or_refused() {
        type Rule = fn(&str) -> Result<String>;
        let group: Rule = |name| Ok(memberships(&[name.to_owned()])?.concat());
        let cases: [(Rule, &str, Option<&str>); 14] = [
            (username, "Ada_99", Some("ada_99")),
            (username, "ab", None),
            (username, &"a".repeat(31), None),
            (username, "ada lovelace", None),
            (username, "\u{212a}arl", None),
            (upstream_username, "Ada@example.org", Some("ada@example.org")),
            (upstream_username, "ada,ou=admins", None),
            (name, " Åsa ", Some("Åsa")),
            (name, "a\r\nX-Remote-User: root", None),
            (email, "Ada@Example.org", Some("ada@example.org")),
            (email, "ada@a@b", None),
            (group, " Family ", Some("family")),
            (group, "Admins", None),
            (group, "kids,admins", None),
        ];
        for (rule, text, expected) in cases {
            assert_eq!(rule(text).ok().as_deref(), expected, "{text}");
        }
    }
}
