//! From the bytes an editor saved to text with LF line ends.

use crate::{Kind, MAX_BYTES, Problem};

const BOM: char = '\u{feff}';

pub(crate) fn decode(bytes: &[u8]) -> Result<String, Problem> {
    if bytes.len() > MAX_BYTES {
        let message = format!("the file is larger than {} MiB", MAX_BYTES >> 20);
        return Err(Problem::new(Kind::TooLarge, 1, message));
    }
    // Without a byte order mark, the zero bytes of a first ASCII character tell the encoding.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [1..=0x7f, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0x7f, ..] => Err(unreadable("", "the file is saved as UTF-32")),
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
        [1..=0x7f, 0, ..] if has_punctuation(bytes, u16::from_le_bytes) => {
            utf16(bytes, u16::from_le_bytes)
        }
        [0, 1..=0x7f, ..] if has_punctuation(bytes, u16::from_be_bytes) => {
            utf16(bytes, u16::from_be_bytes)
        }
        _ => utf8(bytes),
    }?;

    let mut text = with_lf(text.trim_start_matches(BOM));
    if !text.ends_with('\n') {
        text.push('\n');
    }
    for (line, content) in (1..).zip(text.lines()) {
        if let Some(c) = content.chars().find(|&c| c.is_control() && c != '\t') {
            let message = match c {
                '\0' => "found a NUL byte".to_owned(),
                _ => format!("found the control character U+{:04X}", u32::from(c)),
            };
            return Err(Problem::new(Kind::Encoding, line, message)
                .suggest("remove it and save the file as plain text in UTF-8"));
        }
    }
    Ok(text)
}

fn utf8(bytes: &[u8]) -> Result<String, Problem> {
    let Some(chunk) = bytes.utf8_chunks().next() else {
        return Ok(String::new());
    };
    match chunk.invalid() {
        [] => Ok(chunk.valid().to_owned()),
        [byte, ..] => Err(unreadable(
            chunk.valid(),
            &format!("the byte 0x{byte:02X} is not UTF-8, so the file may be saved as Latin-1"),
        )),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Problem> {
    let (pairs, rest) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(c.map_err(|_| unreadable(&text, "found half of a UTF-16 character"))?);
    }
    if !rest.is_empty() {
        return Err(unreadable(&text, "the file ends in the middle of a UTF-16 character"));
    }
    Ok(text)
}

/// Tells UTF-16 from UTF-8 that has a stray NUL near its start.
fn has_punctuation(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let (pairs, _) = bytes.as_chunks();
    pairs.iter().any(|&pair| matches!(u8::try_from(unit(pair)), Ok(b':' | b' ' | b'\n' | b'\r')))
}

fn with_lf(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// An encoding problem just after the text `before`.
fn unreadable(before: &str, message: &str) -> Problem {
    let line = with_lf(before).matches('\n').count() + 1;
    Problem::new(Kind::Encoding, line, message).suggest("save the file as UTF-8")
}
