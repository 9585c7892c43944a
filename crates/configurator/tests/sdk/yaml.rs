use std::fmt::Write;

use bloud_configurator::edit::Yaml;
use bloud_configurator::{Value, json};
use proptest::prelude::*;

use crate::support::{Saved, any_value, error, seeded, some_of, utf8};

#[test]
fn set_follows_the_layout_of_the_file() {
    for (before, after) in [
        ("", "s:\n  k: new\n"),
        ("# mine\n---\n", "# mine\n---\ns:\n  k: new\n"),
        ("s:\n  k:   'old'  # why\n", "s:\n  k:   new  # why\n"),
        ("s:\n  k: \"new\"\n", "s:\n  k: \"new\"\n"),
        ("s:\n  k: # why\n", "s:\n  k: new # why\n"),
        ("s:\n  k: &unused old\n", "s:\n  k: &unused new\n"),
        ("s:\n  k: !secret old\n", "s:\n  k: new\n"),
        ("s:\n  k: |\n    old\n\n# a\na: 1\n", "s:\n  k: new\n\n# a\na: 1\n"),
        ("s:\n  k: # why\n  - 1\n  -\n  a: 1\n", "s:\n  k: new # why\n  a: 1\n"),
        ("s: ~ # why\n", "s: # why\n  k: new\n"),
        ("s:", "s:\n  k: new"),
        ("s:\n  k: !!null\n", "s:\n  k: new\n"),
        ("s: &s {}\n", "s: &s {k: new}\n"),
        ("s: &s\n  a: 1\n", "s: &s\n  a: 1\n  k: new\n"),
        ("s: {}\n", "s: {k: new}\n"),
        ("s: {a: 1} # why\n", "s: {a: 1, k: new} # why\n"),
        ("s:\n  a: 1 # a\n\n# t\nt: 2\n", "s:\n  a: 1 # a\n  k: new\n\n# t\nt: 2\n"),
        ("s:\n  a: |+\n    x\n\nt: 2\n", "s:\n  a: |+\n    x\n\n  k: new\nt: 2\n"),
        ("t:\n    a: 1\n", "t:\n    a: 1\ns:\n    k: new\n"),
        ("t: &t {k: old}\ns:\n  <<: *t\n", "t: &t {k: old}\ns:\n  <<: *t\n  k: new\n"),
        ("t: &t {k: new}\ns: *t\n", "t: &t {k: new}\ns: *t\n"),
    ] {
        let mut yaml = Yaml::parse(before).unwrap();
        yaml.set(&["s", "k"], "new").unwrap();
        assert_eq!(utf8(yaml.to_bytes()), after);
    }
}

#[test]
fn text_that_any_reader_could_mistake_is_quoted() {
    let mut yaml = Yaml::parse("").unwrap();
    let value = json!(["no", "1:30", "a: b", "a\nb", "", {"on": "/path", "x": [[]]}]);
    yaml.set(&["k"], value).unwrap();
    let lines = [
        "k:",
        r#"  - "no""#,
        r#"  - "1:30""#,
        r#"  - "a: b""#,
        r#"  - "a\nb""#,
        r#"  - """#,
        r#"  - "on": /path"#,
        "    x:",
        "      - []\n",
    ];
    assert_eq!(utf8(yaml.to_bytes()), lines.join("\n"));
}

#[test]
fn get_resolves_types_aliases_and_tags() {
    let text = "a: &a [0x10, -1, 1.5, '2', !!str 3, True, ~, nan]\nb: *a\nc: !secret name\n";
    let yaml = Yaml::parse(text).unwrap();
    let list = json!([16, -1, 1.5, "2", "3", true, null, "nan"]);
    assert_eq!(yaml.get(&["b"]).unwrap(), Some(list));
    assert_eq!(yaml.get(&["c"]).unwrap(), Some(json!({"!secret": "name"})));
}

#[test]
fn remove_leaves_a_mapping_behind() {
    for (before, path, after) in [
        ("# mine\nk: 1\n", &["k"][..], "# mine\n"),
        ("s:\n  k: 1\n", &["s", "k"], "s:\n  {}\n"),
        ("s: {a: 1, k: 2}\n", &["s", "k"], "s: {a: 1}\n"),
        ("- k: 1\n  a: 2\n", &["0", "k"], "- a: 2\n"),
        ("- k: 1\n  # a\n  a: 2\n", &["0", "k"], "- \n  # a\n  a: 2\n"),
    ] {
        let mut yaml = Yaml::parse(before).unwrap();
        yaml.remove(path).unwrap();
        assert_eq!(utf8(yaml.to_bytes()), after);
    }
}

#[test]
fn faults_are_refused_with_their_line() {
    let mut bomb = "a0: &a0 [x, x]\n".to_owned();
    for level in 1..40 {
        writeln!(bomb, "a{level}: &a{level} [*a{0}, *a{0}]", level - 1).unwrap();
    }
    for (text, message) in [
        ("s:\n\tk: 1\n", "line 2: YAML is indented with spaces, not tabs"),
        ("a: 1\nb: c: d\n", "line 2: not valid YAML"),
        ("a: 1\n'a': 2\n", "line 2: `a` is given twice, here and on line 1"),
        ("a: 1\n---\nb: 2\n", "line 2: the file holds more than one document"),
        ("t: &t {k: 1}\ns: *t\n", "line 2: `s` is an alias"),
        ("t: &t {s: {a: 1}}\n<<: *t\n", "line 2: `s` is merged in by `<<`"),
        ("s: &s\n  k: 1\nt: *s\n", "line 2: cannot change `s.k`: other values would change"),
        ("a: &a [*a]\n", "line 1: an alias is inside its own anchor"),
        (&bomb, "aliases expand to more than 4 MiB"),
        (&"[".repeat(500_000), "line 1: nested more than 64 levels deep"),
        (&"- ".repeat(500_000), "line 1: nested more than 64 levels deep"),
    ] {
        let found = error(Yaml::parse(text).and_then(|mut yaml| yaml.set(&["s", "k"], "new")));
        assert!(found.contains(message), "{found}");
    }
}

const ENTRIES: &[&str] = &[
    "  %: 1.50\n",
    "  %:\n",
    "  '%':   'it''s é' # wh✓\n",
    "  %: \"a \\\" # b\"\n",
    "  %: &% !!str \"a # b\" # why\n",
    "  %: &% # why\n    [1, &x%_ {}]\n",
    "  %: &%\n  - [1]\n",
    "  %: &%\n",
    "  %: two\n    lines\n",
    "  %: |\n    k: é\n    # text\n",
    "  %: >-\n    folded\n",
    "  %:\n  - [1]\n  - k: 2\n",
    "  %:\n      k:\n        - é\n",
    "  %: {k: [1,\n    2]}  \n",
];

const COMMENTS: &[&str] = &["  # k: %\n", "# é\n", "\n"];

fn oracle(text: &str) -> Value {
    serde_yaml::from_str(text).unwrap()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_edit_keeps_the_rest_reads_back_and_is_idempotent(
        above in some_of(ENTRIES, "a"),
        old in prop::option::of(prop::sample::select(ENTRIES)),
        comments in some_of(COMMENTS, "c"),
        below in some_of(ENTRIES, "b"),
        value in any_value(),
        saved in Saved::any(),
    ) {
        let above = format!("s:\n  first: 1\n{above}");
        let below = format!("{comments}{below}t: 0\n");
        let before = format!("{above}{}{below}", old.unwrap_or("").replace('%', "k"));
        let mut yaml = Yaml::parse(saved.write(&before)).unwrap();
        yaml.set(&["s", "k"], value.clone()).unwrap();

        let mut expected = oracle(&before);
        expected["s"]["k"] = value.clone();
        prop_assert_eq!(oracle(&saved.read(&yaml.to_bytes())), expected);

        let mut again = Yaml::parse(yaml.to_bytes()).unwrap();
        again.set(&["s", "k"], value).unwrap();
        prop_assert_eq!(again.to_bytes(), yaml.to_bytes());
        again.remove(&["s", "k"]).unwrap();
        prop_assert_eq!(saved.read(&again.to_bytes()), above + &below);
    }
}
