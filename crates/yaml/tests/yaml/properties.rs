//! What holds for any input.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use crate::{App, as_editors_save, clean, read};

const FRAGMENTS: &[&str] = &[
    "\nname: ",
    "\nport: ",
    "\nmounts: ",
    "\nenv: ",
    "\nhealthCheck: ",
    "\n  path: ",
    "\n  - ",
    "size: ",
    "<<: ",
    "&a ",
    "*a ",
    "[",
    "]",
    "{",
    "}",
    "{{",
    ", ",
    "a",
    "1",
    "é",
    "'",
    "\"",
    "|",
    "!",
    "? ",
    "#",
    "\n",
    " ",
    "\t",
    "\u{a0}",
    "\n---\n",
];

fn tree() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        "[ -~\n\té\u{a0}🎬]{0,12}".prop_map(Value::from),
    ];
    leaf.prop_recursive(4, 24, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Value::from),
            prop::collection::btree_map("[ -~]{0,6}", inner, 0..4).prop_map(Value::from_iter),
        ]
    })
}

/// There is a value or an error, and every problem is one line about a line that exists.
fn assert_accounted_for(bytes: &[u8]) {
    let reading = read::<App>(bytes);
    assert!(reading.value.is_some() || reading.problems.iter().any(|p| !p.kind.is_warning()));
    let lines = bytes.split(|byte| b"\r\n".contains(byte)).count();
    for problem in reading.problems {
        assert!((1..=lines).contains(&problem.line), "{problem}");
        assert!(!problem.to_string().contains('\n'), "{problem}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn json_reads_as_itself_however_it_is_saved(value in tree()) {
        for file in as_editors_save(&format!("{value:#}\n")) {
            prop_assert_eq!(&clean::<Value>(file), &value);
        }
    }

    #[test]
    fn any_bytes_are_accounted_for(bytes in any::<Vec<u8>>()) {
        assert_accounted_for(&bytes);
    }

    #[test]
    fn any_jumble_of_yaml_is_accounted_for(parts in prop::collection::vec(select(FRAGMENTS), 0..12)) {
        assert_accounted_for(parts.concat().as_bytes());
    }

    #[test]
    fn each_invalid_item_is_reported_and_each_valid_one_kept(items in any::<Vec<Option<u16>>>()) {
        let lines = items.iter().map(|item| item.map_or("- a\n".to_owned(), |n| format!("- {n}\n")));
        let reading = read::<Vec<u16>>(lines.collect::<String>() + "- 0");

        let valid: Vec<_> = items.iter().flatten().copied().chain([0]).collect();
        let invalid = (1..).zip(&items).filter(|(_, item)| item.is_none()).map(|(line, _)| line);
        prop_assert_eq!(reading.value, Some(valid));
        prop_assert!(reading.problems.iter().map(|problem| problem.line).eq(invalid));
    }
}
