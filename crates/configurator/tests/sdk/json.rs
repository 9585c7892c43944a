use bloud_configurator::edit::Json;
use bloud_configurator::{Value, json};
use proptest::prelude::*;

use crate::support::{Saved, any_value, error, seeded, some_of, utf8};

#[test]
fn set_follows_the_layout_of_the_file() {
    for (before, after) in [
        ("", "{\n  \"s\": {\n    \"k\": 1\n  }\n}\n"),
        ("{}", "{\n  \"s\": {\n    \"k\": 1\n  }\n}"),
        (r#"{"s":{"k":0}}"#, r#"{"s":{"k":1}}"#),
        (r#"{"s":{"k":1.0}}"#, r#"{"s":{"k":1.0}}"#),
        (r#"{"s":{"k":"1"}}"#, r#"{"s":{"k":1}}"#),
        (r#"{"s":{}}"#, r#"{"s":{"k":1}}"#),
        (r#"{"s":null}"#, r#"{"s":{"k":1}}"#),
        (r#"{"s":{"a":0}}"#, r#"{"s":{"a":0,"k":1}}"#),
        (r#"{ "s": { "a": 0, } }"#, r#"{ "s": { "a": 0, "k": 1, } }"#),
        ("{\n\t\"a\": 0 // why\n}", "{\n\t\"a\": 0, // why\n\t\"s\": {\n\t\t\"k\": 1\n\t}\n}"),
        ("{\"s\": {\n \"a\": 0,\n}}", "{\"s\": {\n \"a\": 0,\n \"k\": 1,\n}}"),
        ("{\"s\": {\n \"a\": 0}}", "{\"s\": {\n \"a\": 0,\n \"k\": 1}}"),
        ("{\n \"s\": {\n  // none\n }\n}", "{\n \"s\": {\n  // none\n  \"k\": 1\n }\n}"),
    ] {
        let mut json = Json::parse(before).unwrap();
        json.set(&["s", "k"], 1).unwrap();
        assert_eq!(utf8(json.to_bytes()), after);
    }
}

#[test]
fn remove_takes_one_comma_and_no_comment() {
    for (before, after) in [
        (r#"{"k": 1}"#, "{}"),
        (r#"{"k": 1, "a": 2}"#, r#"{"a": 2}"#),
        (r#"{"a": 2, "k": 1}"#, r#"{"a": 2}"#),
        ("{\n \"a\": 2, // a\n \"k\": [\n  1\n ]\n}", "{\n \"a\": 2 // a\n}"),
        ("{\n \"k\": 1, // k\n \"a\": 2\n}", "{\n // k\n \"a\": 2\n}"),
        ("[]", "[]"),
    ] {
        let mut json = Json::parse(before).unwrap();
        json.remove(&["k"]).unwrap();
        assert_eq!(utf8(json.to_bytes()), after);
    }
}

#[test]
fn a_path_leads_through_lists_and_odd_keys() {
    let mut json = Json::parse(r#"{"users":[{"a/b~":1}]}"#).unwrap();
    json.set_default(&["users", "0", "a/b~"], 2).unwrap();
    json.set_default(&["users", "0", ""], 3).unwrap();
    assert_eq!(json.get(&["users"]).unwrap(), Some(json!([{"a/b~": 1, "": 3}])));
    assert_eq!(json.get(&["users", "1"]).unwrap(), None);
}

#[test]
fn faults_are_refused_with_their_line() {
    for (text, message) in [
        ("{\n\"a\": 1\n\"b\": 2}", "line 2: not valid JSON: Expected comma"),
        ("{\"a\": 1,\n\"a\": 2}", "line 2: `a` is given twice, here and on line 1"),
        ("{\n\"s\": 5}", "line 2: `s` is a single value"),
        ("{\n\"s\": []}", "line 2: `s` is a list"),
        ("{\"a\": 1e999}", "line 1: a number is malformed or out of range"),
        (&"[".repeat(500_000), "line 1: nested more than 64 levels deep"),
        (&("[".repeat(70) + &"]".repeat(70)), "line 1: nested more than 64 levels deep"),
    ] {
        let found = error(Json::parse(text).and_then(|mut json| json.set(&["s", "k"], 1)));
        assert!(found.starts_with(message), "{found}");
    }
}

const OTHER_ENTRIES: &[&str] = &[
    "    \"%\": 1.50,\n",
    "    \"%\" : \"\\u00e9 }, é\", // why\n",
    "    \"%\": {\"k\": [\n      null]},\n",
    "    // \"k\": \"%\",\n",
    "\n",
];

/// Reads the generated documents with a parser that knows no comments.
fn oracle(text: &str) -> Value {
    let lines = text.lines().map(|line| line.split(" // ").next().unwrap());
    serde_json::from_str(&lines.collect::<String>()).unwrap()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_edit_keeps_the_rest_reads_back_and_is_idempotent(
        above in some_of(OTHER_ENTRIES, "a"),
        old in prop::sample::select(&["", "    \"k\": 0,\n", "    \"k\": [\n      {}],\n"][..]),
        below in some_of(OTHER_ENTRIES, "b"),
        value in any_value(),
        saved in Saved::any(),
    ) {
        let above = format!("{{\n  \"s\": {{\n{above}");
        let below = format!("{below}    \"z\": 0 // last\n  }}\n}}\n");
        let before = format!("{above}{old}{below}");
        let mut json = Json::parse(saved.write(&before)).unwrap();
        json.set(&["s", "k"], value.clone()).unwrap();

        let mut expected = oracle(&before);
        expected["s"]["k"] = value.clone();
        prop_assert_eq!(oracle(&saved.read(&json.to_bytes())), expected);

        let mut again = Json::parse(json.to_bytes()).unwrap();
        again.set(&["s", "k"], value).unwrap();
        prop_assert_eq!(again.to_bytes(), json.to_bytes());
        again.remove(&["s", "k"]).unwrap();
        prop_assert_eq!(saved.read(&again.to_bytes()), above + &below);
    }
}
