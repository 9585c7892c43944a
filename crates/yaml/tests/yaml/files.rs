//! Encodings, syntax and size.

use std::fmt::Write as _;

use bloud_yaml::{Document, Kind, MAX_BYTES};
use serde_json::{Value, json};

use crate::{App, as_editors_save, assert_only_problem, clean, outline, read, utf16};

#[test]
fn every_way_of_saving_reads_alike() {
    let expected = json!({"name": "Café 🎬", "notes": "one\ntwo\n"});
    for text in [
        "name: Café 🎬\nnotes: |\n  one\n  two\n",
        "name: Café 🎬\nnotes: |\n  one\n  two",
        "%YAML 1.2\n---\nname: Café 🎬\nnotes: |\n  one\n  two\n...\n",
        "# 日本語\n---\nname: !!str Café 🎬\nnotes: |\n  one\n  two\n---\n# nothing\n",
        "{\n\t\"name\": \"Café 🎬\",\n\t\"notes\": \"one\\ntwo\\n\"\n}\n",
    ] {
        for file in as_editors_save(text) {
            assert_eq!(clean::<Value>(file), expected);
        }
    }
}

#[test]
fn other_encodings_are_named() {
    let utf32 = |text: &str, unit: fn(u32) -> [u8; 4]| -> Vec<u8> {
        text.chars().map(u32::from).flat_map(unit).collect()
    };
    let cases = [
        (b"name: a\r\ntitle: Caf\xe9\r\n".to_vec(), 2, "Latin-1"),
        (utf32("name: a", u32::to_le_bytes), 1, "UTF-32"),
        (utf32("name: a", u32::to_be_bytes), 1, "UTF-32"),
        (utf32("\u{feff}name: a", u32::to_le_bytes), 1, "UTF-32"),
        (utf32("\u{feff}name: a", u32::to_be_bytes), 1, "UTF-32"),
        (b"name: a\n\ntitle: \0\n".to_vec(), 3, "NUL"),
        (b"n\0ame: a\n".to_vec(), 1, "NUL"),
        (b"name: a\ntitle: \x1b[1m\n".to_vec(), 2, "U+001B"),
        ([utf16("a: b\n", u16::to_le_bytes), vec![0, 0xd8]].concat(), 2, "half"),
        ([utf16("a: b\n", u16::to_le_bytes), vec![b'c']].concat(), 2, "ends in the middle"),
    ];
    for (bytes, line, words) in cases {
        assert_only_problem(bytes, Kind::Encoding, line, words);
    }
}

#[test]
fn syntax_errors_name_their_cause() {
    let cases = [
        ("", 1, "empty"),
        ("# later\n---\n", 1, "empty"),
        ("name: a\n---\nname: b\n", 3, "second document"),
        ("name: a\nenv:\n\ta: b\n", 3, "tab is used as indentation"),
        ("name: a\n\tport: 1\n", 2, "tab is used as indentation"),
        ("env:\n  a: b\n\n\tc: d\n", 4, "tab is used as indentation"),
        ("mounts:\n\t- a\n", 2, "tab is used as indentation"),
        ("title: |\n\ttext\n", 2, "tab is used as indentation"),
        ("name: a\nenv:\n\u{a0}\u{a0}a: b\n", 3, "non-breaking space is used as indentation"),
        ("name: a\nenv:\n \u{a0}a: b\n", 3, "non-breaking space is used as indentation"),
        ("name: a\ntitle: |\n\u{a0}\u{a0}text\nport: 1\n", 3, "non-breaking"),
        ("title: |\n  text\nname:\u{a0}a\n", 3, "after a colon"),
        ("name:\u{a0}a\n", 1, "after a colon"),
        ("name:\u{a0}a\nport: 1\n", 1, "after a colon"),
        ("name: a\nport:\u{a0}1\ntitle: b\n", 2, "after a colon"),
        ("name: a\ntitle: {{name}}\n", 2, "`title`: a value starts with an unquoted `{{`"),
        ("name: a\ntitle: {{ name }}/b\n", 2, "put the whole value in quotes"),
        ("name: a\ntitle: {{a}}:{{b}}\n", 2, "unquoted `{{`"),
        ("name: a\nmounts:\n  - {{data}}/a:/b\n", 3, "unquoted `{{`"),
        ("name: a\n[a]: b\n", 2, "used as a key"),
        ("name: !secret a\n", 1, "unknown tag `!secret`"),
        ("name: a\nenv: !!python/object {}\n", 2, "unknown tag `!!python/object`"),
        ("name: a\ntitle: Note: this\n", 2, "contains `: ` in quotes"),
        ("name: *a\n", 1, "define the anchor first"),
        ("env: &a\n  b: *a\n", 2, "contains it"),
        ("name: a\n<<: b\n", 2, "expected a map to merge"),
        ("name: a\ntitle: \"b\n", 2, "quote is closed"),
        ("name: a\nmounts: [a\n", 2, "invalid YAML"),
    ];
    for (text, line, words) in cases {
        assert_only_problem(text, Kind::Syntax, line, words);
    }
}

#[test]
fn every_unquoted_template_is_listed() {
    let problems = read::<App>("name: {{a}}\nport: 1\ntitle: {{b}}\n").problems;
    assert_eq!(outline(&problems), ["Syntax 1 name", "Syntax 3 title"]);
}

#[test]
fn odd_spaces_and_braces_inside_text_are_kept() {
    let cases = [
        ("a: Note:\u{a0}b\u{a0}!\n", "Note:\u{a0}b\u{a0}!"),
        ("# c:\u{a0}d\na: \"b\n  \u{a0}c\"\n", "b \u{a0}c"),
        ("a: |\n  \u{a0}b\n  c:\u{a0}d\n  \te\n", "\u{a0}b\nc:\u{a0}d\n\te\n"),
        ("a: >\n  b:\u{a0}c", "b:\u{a0}c\n"),
        ("a: '{{b}}'\n", "{{b}}"),
        ("a: b/{{c}}\n", "b/{{c}}"),
    ];
    for (text, expected) in cases {
        assert_eq!(clean::<Value>(text), json!({"a": expected}));
    }
}

#[test]
fn own_keys_win_over_merged_ones_and_earlier_merges_over_later() {
    let text = "one: &one {a: 1, b: 1}\ntwo: &two {b: 2, c: 2}\nboth: {<<: [*one, *two], a: 0, '<<': text}\n";
    assert_eq!(clean::<Value>(text)["both"], json!({"a": 0, "b": 1, "c": 2, "<<": "text"}));
}

#[test]
fn oversized_documents_are_refused() {
    let mut bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n".to_owned();
    let mut tower = "a0: &a0 []\n".to_owned();
    for n in 1..80 {
        let alias = format!("*a{},", n - 1);
        writeln!(bomb, "a{n}: &a{n} [{}]", alias.repeat(10)).unwrap();
        writeln!(tower, "a{n}: &a{n} [{alias}]").unwrap();
    }
    let cases = [
        ("#".repeat(MAX_BYTES + 1), 1, "1 MiB"),
        ("[".repeat(MAX_BYTES), 1, "nested"),
        ("{a: ".repeat(MAX_BYTES / 4), 1, "nested"),
        ("- ".repeat(MAX_BYTES / 2), 1, "nested"),
        ("? ".repeat(MAX_BYTES / 2), 1, "nested"),
        ("[".repeat(65) + &"]".repeat(65), 1, "nested"),
        (tower, 64, "nested"),
        (bomb, 5, "aliases expand"),
        (format!("a: &a {}\nb: [{}]", "x".repeat(100_000), "*a,".repeat(50)), 2, "aliases expand"),
    ];
    for (text, line, words) in cases {
        assert_only_problem(text, Kind::TooLarge, line, words);
    }
}

#[test]
fn documents_at_the_limits_are_read() {
    assert!(clean::<Value>("[".repeat(64) + &"]".repeat(64)).is_array());
    assert_eq!(clean::<Vec<u8>>("- 1\n".repeat(MAX_BYTES / 4)).len(), MAX_BYTES / 4);
}

#[test]
fn a_path_leads_to_the_line_of_its_deepest_node() {
    let text = "# app\nname: a\nhealth_check:\n  path: /\nmounts:\n  - a\n  - size: 1\n    source:\n      b\n";
    let document = Document::parse(text.as_bytes()).unwrap();
    let cases: [(&[&str], usize); 8] = [
        (&[], 2),
        (&["absent"], 2),
        (&["healthCheck"], 3),
        (&["healthCheck", "PATH"], 4),
        (&["healthCheck", "timeout"], 3),
        (&["mounts", "0", "source"], 6),
        (&["mounts", "1", "source"], 8),
        (&["mounts", "2"], 5),
    ];
    for (path, line) in cases {
        assert_eq!(document.line(path), line, "{path:?}");
    }
}
