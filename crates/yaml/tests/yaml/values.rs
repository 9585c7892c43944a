//! What a scalar means for each type that asks for it.

use std::collections::BTreeMap;

use bloud_yaml::closest;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{App, Status, clean, outline, read};

#[test]
fn loose_spellings_read_like_the_clean_one() {
    let cases: [(&str, &[&str]); 7] = [
        ("port: 80", &["port: '80'", "port: \"80\"", "port: 080", "port: 0x50", "port: 0o120"]),
        ("isSystem: true", &["isSystem: 'true'", "isSystem: YES", "isSystem: On"]),
        ("isSystem: false", &["isSystem: 'False'", "isSystem: no", "isSystem: OFF"]),
        ("status: end-of-life", &["status: END-OF-LIFE", "status: EndOfLife"]),
        ("", &["port:", "healthCheck: ~", "mounts:", "mounts: ''", "env: null", "displayName:"]),
        ("port: 1", &["x-port: &p 1\nport: *p", "x-base: &b {port: 1}\n<<: *b"]),
        ("displayName: b", &["title: b", "<<: {display_name: c}\ndisplayName: b"]),
    ];
    let app = |rest| clean::<App>(format!("name: a\n{rest}\n"));
    for (canonical, spellings) in cases {
        for spelling in spellings {
            assert_eq!(app(*spelling), app(canonical), "{spelling}");
        }
    }
}

#[test]
fn text_is_kept_as_written() {
    for text in ["1.10", "0755", "1e3", "no", "True", "0x1F", "12:30", "2026-01-01", "“a”"] {
        assert_eq!(clean::<String>(text), text);
    }
    assert_eq!(clean::<String>("'null'"), "null");
    assert_eq!(clean::<Option<String>>("''"), Some(String::new()));
}

#[test]
fn an_open_type_gets_only_lossless_conversions() {
    let cases = [
        ("TRUE", json!(true)),
        ("false", json!(false)),
        ("80", json!(80)),
        ("-1", json!(-1)),
        ("~", json!(null)),
        ("'true'", json!("true")),
        ("'80'", json!("80")),
        ("!!str 80", json!("80")),
        ("yes", json!("yes")),
        ("0755", json!("0755")),
        ("+1", json!("+1")),
        ("-0", json!("-0")),
        ("1.10", json!("1.10")),
        ("1.5", json!(1.5)),
        ("1.0", json!(1.0)),
        ("99999999999999999999", json!("99999999999999999999")),
        ("{null: [1], x-a: b}", json!({"null": [1], "x-a": "b"})),
    ];
    for (text, expected) in cases {
        assert_eq!(clean::<Value>(text), expected, "{text}");
    }
}

#[test]
fn keys_take_the_type_that_is_asked_for() {
    let map: BTreeMap<u16, Status> = clean("80: stable");
    assert_eq!(map, BTreeMap::from([(80, Status::Stable)]));
}

#[test]
fn variants_carry_data() {
    #[derive(Debug, PartialEq, Deserialize)]
    enum Probe {
        Skip,
        Load(f64),
        Ports(u16, u16),
        Http { path: String },
    }

    let reading = read::<Vec<Probe>>(
        "- skip:\n- load: '0.5'\n- ports: [1, 2]\n- http: {path: /}\n- ports: [1, 2, 3]\n- load: inf\n- http: {}\n",
    );
    let http = Probe::Http { path: "/".to_owned() };
    assert_eq!(reading.value.unwrap(), [Probe::Skip, Probe::Load(0.5), Probe::Ports(1, 2), http]);
    assert_eq!(
        outline(&reading.problems),
        ["InvalidValue 5 4.ports", "InvalidValue 6 5.load", "MissingKey 7 6.http.path"]
    );
}

#[test]
fn only_close_words_are_suggested() {
    let cases = [
        ("prot", Some("port")),
        ("PORT", Some("port")),
        ("postgresql", Some("postgres")),
        ("mysql", None),
        ("y", None),
        ("", None),
    ];
    for (word, expected) in cases {
        assert_eq!(closest(word, ["x", "port", "postgres"]), expected, "{word}");
    }
}
