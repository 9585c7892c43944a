//! `$NAME`, `${NAME}`, and the forms with `-`, `?` and `+`.

use anyhow::{Context, Result, bail, ensure};

const MAX_DEPTH: usize = 16;
/// Variables that name each other could double a value at every line.
const MAX_BYTES: usize = 64 * 1024;

/// Where values come from.
pub(crate) trait Scope {
    /// A variable's value, if it is set.
    fn value(&mut self, name: &str) -> Option<String>;

    /// What stands for a variable that turned out to mean `value`.
    fn spell(&mut self, _name: &str, value: String) -> String {
        value
    }

    /// What stands for a variable that is unset, and has no default.
    fn missing(&mut self, name: &str) -> Result<String>;

    /// What stands for a variable that has to be set, and is not.
    fn required(&mut self, name: &str, message: &str) -> Result<String> {
        Err(unset(name, message))
    }
}

pub(crate) fn unset(name: &str, message: &str) -> anyhow::Error {
    let message = if message.is_empty() { String::new() } else { format!(" ({message})") };
    anyhow::anyhow!("the variable {name} needs a value{message}; give it one in `.env`")
}

pub(crate) fn interpolate(text: &str, scope: &mut dyn Scope) -> Result<String> {
    ensure!(!text.contains('\0'), "it holds a NUL, which no program can be given");
    expand(text, scope, 0)
}

fn expand(text: &str, scope: &mut dyn Scope, depth: usize) -> Result<String> {
    ensure!(depth <= MAX_DEPTH, "its variables are nested more than {MAX_DEPTH} deep");
    let (mut done, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('$') {
        done.push_str(before);
        let (name, after_name) = split_name(after);
        let (value, after) = if let Some(after) = after.strip_prefix('$') {
            ("$".to_owned(), after)
        } else if let Some(inner) = after.strip_prefix('{') {
            let (inner, after) =
                split_braces(inner).context("a `${` has no `}`; write `$$` for a dollar sign")?;
            (braced(inner, scope, depth)?, after)
        } else if name.is_empty() {
            ("$".to_owned(), after)
        } else {
            (braced(name, scope, depth)?, after_name)
        };
        done.push_str(&value);
        ensure!(done.len() <= MAX_BYTES, "it is longer than 64 KiB with its variables filled in");
        rest = after;
    }
    Ok(done + rest)
}

/// Splits a leading variable's name off. It is empty if there is none.
pub(crate) fn split_name(text: &str) -> (&str, &str) {
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len());
    text.split_at(if text.starts_with(|c: char| c.is_ascii_digit()) { 0 } else { end })
}

/// Splits at the brace that closes one which is already open. A default may have a lone `{`.
fn split_braces(text: &str) -> Option<(&str, &str)> {
    let mut open = 1_usize;
    let closes = |c| {
        open = open + usize::from(c == '{') - usize::from(c == '}');
        open == 0
    };
    let end = text.find(closes).or_else(|| text.rfind('}'))?;
    Some((&text[..end], &text[end + 1..]))
}

fn braced(inner: &str, scope: &mut dyn Scope, depth: usize) -> Result<String> {
    let (name, rest) = split_name(inner);
    let (needs_text, form) = rest.strip_prefix(':').map_or((false, rest), |form| (true, form));
    let mut operand = form.chars();
    let (operator, operand) = (operand.next(), operand.as_str());
    if name.is_empty() || !(rest.is_empty() || matches!(operator, Some('-' | '?' | '+'))) {
        let shown: String = inner.chars().take(40).collect();
        bail!("`${{{shown}}}` is not a form that Compose has; write `$$` for a dollar sign");
    }
    let value = scope.value(name).filter(|value| !(needs_text && value.is_empty()));
    let value = match (operator, value) {
        (Some('+'), Some(_)) => return expand(operand, scope, depth + 1),
        (Some('+'), None) => return Ok(String::new()),
        (_, Some(value)) => value,
        (Some('-'), None) => expand(operand, scope, depth + 1)?,
        (Some(_), None) => return scope.required(name, operand),
        (None, None) => return scope.missing(name),
    };
    Ok(scope.spell(name, value))
}
