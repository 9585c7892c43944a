//! What the editors' tests share.

use bloud_configurator::{Result, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
pub(crate) fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(0xb10d), failure_persistence: None, ..Config::default() }
}

/// The whole message of the error that `result` has to be.
#[track_caller]
pub(crate) fn error<T>(result: Result<T>) -> String {
    format!("{:#}", result.err().expect("this should have been refused"))
}

pub(crate) fn utf8(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

/// How an editor or an operating system saved a file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Saved {
    line_break: &'static str,
    has_final_break: bool,
    has_bom: bool,
    is_utf16: bool,
}

impl Saved {
    pub(crate) fn any() -> impl Strategy<Value = Self> {
        let line_break = prop::sample::select(&["\n", "\r\n"][..]);
        (line_break, any::<[bool; 3]>()).prop_map(
            |(line_break, [has_final_break, has_bom, is_utf16])| Self {
                line_break,
                has_final_break,
                has_bom: has_bom || is_utf16,
                is_utf16,
            },
        )
    }

    /// Saves `text`, whose every line ends in LF.
    pub(crate) fn write(self, text: &str) -> Vec<u8> {
        let text = if self.has_final_break { text } else { text.strip_suffix('\n').unwrap() };
        let bom = if self.has_bom { "\u{feff}" } else { "" };
        let text = format!("{bom}{}", text.replace('\n', self.line_break));
        if self.is_utf16 {
            return text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        }
        text.into_bytes()
    }

    /// Undoes [`Self::write`], and fails unless `bytes` are still saved this way.
    pub(crate) fn read(self, bytes: &[u8]) -> String {
        let text = if self.is_utf16 {
            let units = bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair));
            String::from_utf16(&units.collect::<Vec<_>>()).unwrap()
        } else {
            utf8(bytes.to_vec())
        };
        let end = if self.has_final_break { "" } else { "\n" };
        let text =
            text.strip_prefix('\u{feff}').unwrap_or(&text).replace(self.line_break, "\n") + end;
        assert_eq!(self.write(&text), bytes, "the encoding or the line ends changed");
        text
    }
}

/// Up to four of `snippets`, with each `%` made unique by `label` and a number.
pub(crate) fn some_of(
    snippets: &'static [&str],
    label: &'static str,
) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(snippets), 0..5).prop_map(move |snippets| {
        let numbered = snippets.iter().enumerate();
        numbered.map(|(index, snippet)| snippet.replace('%', &format!("{label}{index}"))).collect()
    })
}

/// Text that is rich in what one format or another gives a meaning to.
pub(crate) fn awkward_text() -> impl Strategy<Value = String> {
    prop_oneof![
        4 => r#"[ab1 \t\n"'\\$`#;:=,&<>*!|%@{}\[\]é✓😀-]{0,8}"#,
        1 => r"[a-z0-9/.:_-]{1,8}",
        1 => r"true|no|null|~|0x1F|1e3|007|2026-01-02|<<|\]\]>|\$\{HOME\}",
    ]
}

pub(crate) fn any_value() -> impl Strategy<Value = Value> {
    let scalar = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any::<i16>().prop_map(|number| Value::from(f64::from(number) + 0.5)),
        awkward_text().prop_map(Value::from),
        any::<[char; 2]>().prop_map(|text| String::from_iter(text).into()),
    ];
    scalar.prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..3).prop_map(Value::from),
            prop::collection::vec((awkward_text(), inner), 0..3).prop_map(Value::from_iter),
        ]
    })
}

/// Whether `new` is `old` with something added in one place.
pub(crate) fn is_one_insertion(old: &str, new: &str) -> bool {
    let shared = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    new.len() >= old.len() && new.as_bytes().ends_with(&old.as_bytes()[shared..])
}
