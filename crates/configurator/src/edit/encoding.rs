//! Turning a file's bytes into text, and that text back into the same bytes.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::text::Fault;

const BOM: char = '\u{feff}';

/// A byte that is not UTF-8 passes through the parsers as this private-use character plus its value.
const STRAY_BASE: u32 = 0x10_fe00;

pub(super) const NOT_WRITABLE: &str =
    "the file is not UTF-8, so only ASCII can be written to it; save it as UTF-8";

/// How a file spells its text.
#[derive(Clone, Copy)]
pub(super) struct Encoding {
    scheme: Scheme,
    /// How many byte-order marks it starts with. Careless tools add a second.
    marks: usize,
}

#[derive(Clone, Copy)]
enum Scheme {
    Utf8,
    Utf16Le,
    Utf16Be,
    /// The code page that the file declares.
    Declared(&'static encoding_rs::Encoding),
    /// ASCII, and bytes in a code page that nothing names. Those are kept but not read.
    Unknown,
}

impl Encoding {
    /// Decodes `contents`. The `declared` encoding counts only if the bytes do not mark another.
    pub(super) fn decode(
        contents: &[u8],
        declared: Option<String>,
    ) -> Result<(Self, String), Fault> {
        let declared = declared
            .and_then(|label| encoding_rs::Encoding::for_label(label.as_bytes()))
            .filter(|&declared| declared != UTF_8 && declared.is_ascii_compatible());
        let (scheme, codec) = match (contents, declared) {
            ([0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..], _) => {
                return Err(Fault::new("the file is UTF-32; save it as UTF-8"));
            }
            // Without a mark, UTF-16 shows in the zero half of its first character.
            ([0xff, 0xfe, ..] | [1..0x80, 0, ..], _) => (Scheme::Utf16Le, UTF_16LE),
            ([0xfe, 0xff, ..] | [0, 1..0x80, ..], _) => (Scheme::Utf16Be, UTF_16BE),
            ([0xef, 0xbb, 0xbf, ..], _) | (_, None) => (Scheme::Utf8, UTF_8),
            (_, Some(declared)) => (Scheme::Declared(declared), declared),
        };
        let (scheme, text) =
            match codec.decode_without_bom_handling_and_without_replacement(contents) {
                Some(text) => (scheme, text.into_owned()),
                None if codec == UTF_8 => (Scheme::Unknown, with_stray_bytes(contents)),
                None => return Err(not_valid(codec)),
            };

        let body = text.trim_start_matches(BOM);
        let marks = (text.len() - body.len()) / BOM.len_utf8();
        let encoding = Self { scheme, marks };
        // Some code pages have two spellings of a character, and would not keep the file's.
        if encoding.encode(body) != contents {
            return Err(not_valid(codec));
        }
        Ok((encoding, body.to_owned()))
    }

    pub(super) fn encode(self, text: &str) -> Vec<u8> {
        let text = BOM.to_string().repeat(self.marks) + text;
        match self.scheme {
            Scheme::Utf8 => text.into_bytes(),
            Scheme::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Scheme::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Scheme::Declared(codec) => codec.encode(&text).0.into_owned(),
            Scheme::Unknown => {
                let mut bytes = Vec::with_capacity(text.len());
                for character in text.chars() {
                    match stray_byte(character) {
                        Some(byte) => bytes.push(byte),
                        None => bytes.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
                    }
                }
                bytes
            }
        }
    }

    /// Whether the file's reader is sure to understand `text`.
    pub(super) fn can_write(self, text: &str) -> bool {
        text.is_ascii() || !matches!(self.scheme, Scheme::Declared(_) | Scheme::Unknown)
    }

    /// Whether `text`, taken from the file, stands for bytes that could not be decoded.
    pub(super) fn has_stray_bytes(self, text: &str) -> bool {
        matches!(self.scheme, Scheme::Unknown) && text.chars().any(|c| stray_byte(c).is_some())
    }
}

fn not_valid(codec: &'static encoding_rs::Encoding) -> Fault {
    let name = codec.name();
    Fault::new(format!("the file is not valid {name}; save it as UTF-8"))
}

fn with_stray_bytes(contents: &[u8]) -> String {
    let stand_in = |byte: &u8| char::from_u32(STRAY_BASE + u32::from(*byte));
    let mut text = String::with_capacity(contents.len());
    for chunk in contents.utf8_chunks() {
        for character in chunk.valid().chars() {
            if stray_byte(character).is_some() {
                // The file really holds one of the stand-ins, which has to survive as well.
                let bytes = character.to_string().into_bytes();
                text.extend(bytes.iter().filter_map(stand_in));
            } else {
                text.push(character);
            }
        }
        text.extend(chunk.invalid().iter().filter_map(stand_in));
    }
    text
}

fn stray_byte(character: char) -> Option<u8> {
    u32::from(character).checked_sub(STRAY_BASE)?.try_into().ok()
}
