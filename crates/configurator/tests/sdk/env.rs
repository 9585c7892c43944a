use std::process::Command;

use bloud_configurator::edit::Env;
use proptest::prelude::*;

use crate::support::{Saved, awkward_text, error, seeded, some_of, utf8};

#[test]
fn set_changes_one_value_or_adds_one_line() {
    for (before, value, after) in [
        ("", "new", "K=new\n"),
        ("export K=old # why\n", "new", "export K=new # why\n"),
        ("K = 'old'\n", "new", "K = new\n"),
        ("K= # why\n", "new", "K=new # why\n"),
        ("K=\"a\nK=b\"\nA=1\n", "new", "K=new\nA=1\n"),
        ("K=\"new\"\n", "new", "K=\"new\"\n"),
        ("export A=1", "new", "export A=1\nexport K=new"),
        ("#K=1\n", "a b", "#K=1\nK='a b'\n"),
        ("K=a$b\n", "a$b", "K='a$b'\n"),
        ("", "it's $5", "K=\"it's \\$5\"\n"),
    ] {
        let mut env = Env::parse(before).unwrap();
        env.set("K", value).unwrap();
        assert_eq!(utf8(env.to_bytes()), after);
    }
}

#[test]
fn get_undoes_quotes_and_escapes() {
    for (text, value) in [
        ("K=two words  \n", "two words"),
        ("K=a#b #c\n", "a#b"),
        ("K=Ann's\nA='x'\n", "Ann's"),
        (r"K='it'\''s'", "it's"),
        (r#"K="a\"b\nc\d""#, "a\"b\nc\\d"),
        ("K='a\r\nb'\r\n", "a\nb"),
    ] {
        assert_eq!(Env::parse(text).unwrap().get("K").unwrap().unwrap(), value);
    }
}

#[test]
fn set_default_leaves_the_owners_choice() {
    let mut env = Env::parse("MINE=\n").unwrap();
    env.set_default("MINE", "ours").unwrap();
    env.set_default("OTHER", "ours").unwrap();
    assert_eq!(utf8(env.to_bytes()), "MINE=\nOTHER=ours\n");
}

#[test]
fn faults_are_refused_with_their_cause() {
    for (text, name, value, message) in [
        ("A=1\nwords\n", "K", "v", "line 2: expected `NAME=value`"),
        ("A=1\nB=\"open\n", "K", "v", "line 2: a quote is never closed"),
        ("K=1\nK=2\n", "K", "v", "line 2: `K` is given twice, here and on line 1"),
        ("", "A B", "v", "cannot set `A B`: it is not a variable's name"),
        ("", "K", "a\rb", "cannot set `K`: the value holds a control"),
    ] {
        let found = error(Env::parse(text).and_then(|mut env| env.set(name, value)));
        assert!(found.starts_with(message), "{found}");
    }
}

const OTHER_LINES: &[&str] =
    &["%=1\n", "export %='two words' # why\n", "%=\"é\nK=inside\"\n", "# K=% isn't set\n", "\n"];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_edit_keeps_the_rest_reads_back_and_is_idempotent(
        above in some_of(OTHER_LINES, "A"),
        old in prop::sample::select(&["", "K=old\n", "export K=\"o\nld\" # why\n", "K=\n"][..]),
        below in some_of(OTHER_LINES, "B"),
        value in awkward_text(),
        saved in Saved::any(),
    ) {
        let (above, below) = (format!("# Mine\n{above}"), format!("{below}LAST=1\n"));
        let mut env = Env::parse(saved.write(&format!("{above}{old}{below}"))).unwrap();
        env.set("K", &value).unwrap();
        let after = saved.read(&env.to_bytes());

        let script = format!("{after}printf %s \"$K\"");
        let shell = Command::new("/bin/sh").env_clear().args(["-c", &script]).output().unwrap();
        prop_assert_eq!(&utf8(shell.stdout), &value);

        let mut again = Env::parse(env.to_bytes()).unwrap();
        again.set("K", &value).unwrap();
        prop_assert_eq!(again.to_bytes(), env.to_bytes());
        again.remove("K").unwrap();
        prop_assert_eq!(saved.read(&again.to_bytes()), above + &below);
    }
}
