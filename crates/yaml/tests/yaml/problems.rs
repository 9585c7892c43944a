//! Every problem is reported, once, and the rest is still read.

use std::fmt::Write as _;

use bloud_yaml::{Document, Kind};
use serde::Deserialize;

use crate::{App, HealthCheck, Name, assert_only_problem, clean, outline, read};

#[test]
fn messages_name_the_key_and_the_cause() {
    use Kind::{DuplicateKey, InvalidValue, MissingKey, UnknownKey};
    let cases = [
        (
            "healthCheck: {path: /, timeout: soon}",
            InvalidValue,
            "`healthCheck.timeout`: expected a whole number, found `soon`",
        ),
        ("port: 70000", InvalidValue, "from 0 to 65535, found `70000`"),
        ("port: “80”", InvalidValue, "typographic quotes"),
        ("status: ‘stable’", InvalidValue, "typographic quotes"),
        ("port: \"a\\nb\"", InvalidValue, "found `a\\nb`"),
        ("isSystem: maybe", InvalidValue, "expected `true` or `false`"),
        (
            "status: stabel",
            InvalidValue,
            "one of `stable`, `end-of-life`, found `stabel`; did you mean `stable`?",
        ),
        ("mounts: a", InvalidValue, "expected a list, found `a`"),
        ("title: [a]", InvalidValue, "expected text, found a list"),
        ("env: {A: b}", InvalidValue, "`env.A`: `A` is not a name"),
        ("healthCheck: {}", MissingKey, "`healthCheck.path`"),
        ("prot: 1", UnknownKey, "did you mean `port`?"),
        ("display_name: b", UnknownKey, "read as `displayName`"),
        ("name: b", DuplicateKey, "`name`: the key is given twice, on lines 1 and 2"),
        ("Name: b", DuplicateKey, "`name` is given twice, on lines 1 and 2"),
    ];
    for (line, kind, words) in cases {
        assert_only_problem(format!("name: a\n{line}\n"), kind, 2, words);
    }
    assert_only_problem("name: a\ntitle: b\ndisplayName: c", DuplicateKey, 3, "under two names");
    assert_only_problem("- name: a", InvalidValue, 1, "expected a map");
}

#[test]
fn a_custom_message_is_split_outside_backticks() {
    let problem = &read::<App>("name: 'a; b'").problems[0];
    assert_eq!(problem.message, "`name`: `a; b` is not a name");
    assert_eq!(problem.suggestion.as_deref(), Some("use a-z; or `-`"));
}

#[test]
fn one_reading_finds_everything_and_keeps_the_rest() {
    let reading = read::<App>(
        "name: a
displayname: B
port: http
colour: red
healthCheck:
  path: [a]
  timeout: soon
  retries: 1
mounts:
  - {}
  - {source: b, status: stable, size: 1, check: {path: /}}
  - {source: B, status: stable, check: }
env: {a: b, C: d, a: e}
",
    );
    assert_eq!(
        outline(&reading.problems),
        [
            "UnknownKey 2 displayname",
            "InvalidValue 3 port",
            "UnknownKey 4 colour",
            "InvalidValue 6 healthCheck.path",
            "InvalidValue 7 healthCheck.timeout",
            "UnknownKey 8 healthCheck.retries",
            "MissingKey 10 mounts.0.source",
            "MissingKey 10 mounts.0.status",
            "MissingKey 10 mounts.0.size",
            "MissingKey 10 mounts.0.check",
            "InvalidValue 12 mounts.2.source",
            "MissingKey 12 mounts.2.check.path",
            "MissingKey 12 mounts.2.size",
            "DuplicateKey 13 env.a",
            "InvalidValue 13 env.C",
        ]
    );
    let rest = "{name: a, displayName: B, env: {a: b},
        mounts: [{source: b, status: stable, size: 1, check: {path: /}}]}";
    assert_eq!(reading.value, Some(clean(rest)));
}

#[test]
fn an_anchor_is_pruned_only_where_it_does_not_fit() {
    let reading = read::<App>("name: a\nenv: &e {path: /, timeout: soon}\nhealthCheck: *e\n");
    assert_eq!(outline(&reading.problems), ["InvalidValue 2 healthCheck.timeout"]);
    assert_eq!(reading.value.unwrap().env.len(), 2);
}

#[test]
fn a_check_on_the_whole_does_not_complain_of_what_was_pruned() {
    #[derive(Debug, Deserialize)]
    #[serde(try_from = "Vec<HealthCheck>")]
    struct NonEmpty;

    impl TryFrom<Vec<HealthCheck>> for NonEmpty {
        type Error = &'static str;

        fn try_from(items: Vec<HealthCheck>) -> Result<Self, Self::Error> {
            items.first().map(|_| Self).ok_or("the list is empty")
        }
    }

    for (text, expected) in
        [("[]", "InvalidValue 1 "), ("[{}]", "MissingKey 1 0.path"), ("[a]", "InvalidValue 1 0")]
    {
        let reading = read::<NonEmpty>(text);
        assert_eq!(outline(&reading.problems), [expected]);
        assert!(reading.value.is_none());
    }
}

#[test]
fn a_stand_in_keeps_the_value_and_the_error() {
    for (text, problem) in [("port: 1", "MissingKey 1 name"), ("Name: A", "InvalidValue 1 Name")] {
        let document = Document::parse(text.as_bytes()).unwrap();
        let cases: [(&[_], _); 3] = [
            (&[("name", "folder")], Some(Name("folder".to_owned()))),
            (&[("name", "NOT VALID")], None),
            (&[], None),
        ];
        for (stand_ins, name) in cases {
            let mut reading = document.read::<App>(stand_ins);
            reading.problems.retain(|problem| !problem.kind.is_warning());
            assert_eq!(outline(&reading.problems), [problem]);
            assert_eq!(reading.value.map(|app| app.name), name);
        }
    }
}

#[test]
fn long_lists_of_problems_are_cut_short() {
    let mut text = "name: a\n".to_owned();
    for n in 0..500 {
        writeln!(text, "unknown{n}: 1").unwrap();
    }
    write!(text, "mounts: [{}]", "a,".repeat(500)).unwrap();

    let problems = read::<App>(text).problems;
    let notices: Vec<_> = problems[200..].iter().map(|problem| &problem.message).collect();
    assert_eq!(
        notices,
        [
            "there are more errors than the 100 listed",
            "there are more warnings than the 100 listed"
        ]
    );
}

#[test]
fn long_values_are_cut_short() {
    let long = "É".repeat(500);
    let problems =
        read::<App>(format!("name: {long}\nport: {long}\nstatus: {long}\n{long}: 1")).problems;
    assert_eq!(problems.len(), 4);
    for problem in problems {
        assert_eq!(problem.message.matches('É').count(), 80, "{problem}");
    }
}
