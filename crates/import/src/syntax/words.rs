//! A command that is written as one string.

use anyhow::{Result, ensure};

/// Splits at spaces, with a shell's quotes and backslashes. Nothing else is special, not even `#`.
pub(crate) fn split(text: &str) -> Result<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let literal = match (c, quote) {
            (' ' | '\t' | '\r' | '\n', None) => {
                words.extend(word.take());
                continue;
            }
            ('\\', None) if chars.next_if_eq(&'\n').is_some() => continue,
            ('\\', None) => chars.next().or(Some(c)),
            ('\\', Some('"')) => chars.next_if(|next| "\"\\".contains(*next)).or(Some(c)),
            ('"' | '\'', None) => quote.replace(c),
            _ if quote == Some(c) => {
                quote = None;
                None
            }
            _ => Some(c),
        };
        word.get_or_insert_default().extend(literal);
    }
    ensure!(quote.is_none(), "a quote is never closed");
    words.extend(word);
    Ok(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_quotes_and_backslashes_are_special() {
        let words = split("sh -c 'a \"b\"' \"c\\\"\\n\"d e\\ f \\\n '' #g").unwrap();
        assert_eq!(words, ["sh", "-c", "a \"b\"", "c\"\\nd", "e f", "", "#g"]);
        assert!(split("a 'b").is_err());
    }
}
