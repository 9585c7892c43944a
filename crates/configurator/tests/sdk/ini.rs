use bloud_configurator::edit::Ini;
use proptest::prelude::*;

use crate::support::{Saved, awkward_text, error, is_one_insertion, seeded, some_of, utf8};

#[test]
fn set_changes_one_value_or_adds_one_line() {
    for (before, after) in [
        ("", "[s]\nk=new\n"),
        ("[s]\nk=old\n", "[s]\nk=new\n"),
        ("[s]\n\tk  =  old ; why\n", "[s]\n\tk  =  new ; why\n"),
        ("[s]\nk=old # why\n", "[s]\nk=new # why\n"),
        ("[s]\nk = #fff\n", "[s]\nk = new\n"),
        ("[s]\nk=\"a ; b\"\n", "[s]\nk=new\n"),
        ("[s]\nk =\n", "[s]\nk = new\n"),
        ("[s]\nk = ; why\n", "[s]\nk = new ; why\n"),
        ("[s]\nk\n", "[s]\nk=new\n"),
        ("[s]\nk: http://a/?b=c\n", "[s]\nk: new\n"),
        ("[s]\nk=\"new\"\n", "[s]\nk=\"new\"\n"),
        ("[s]\n;k=old\n", "[s]\nk=new\n;k=old\n"),
        ("[ s ] ; mine\nK=1", "[ s ] ; mine\nK=1\nk=new"),
        ("[s]\n  a = 1\n\n; t\n[t]\nk=1\n", "[s]\n  a = 1\n  k = new\n\n; t\n[t]\nk=1\n"),
        ("[s]\na=1\n  more\n", "[s]\na=1\n  more\nk=new\n"),
        ("[s]\nk=old\n[t]\n[s]\na=1\na=2\n", "[s]\nk=new\n[t]\n[s]\na=1\na=2\n"),
        ("[t]\r\na=1", "[t]\r\na=1\r\n\r\n[s]\r\nk=new"),
        ("[s]\ra=1\r", "[s]\ra=1\rk=new\r"),
    ] {
        let mut ini = Ini::parse(before).unwrap();
        ini.set("s", "k", "new").unwrap();
        assert_eq!(utf8(ini.to_bytes()), after);
        assert_eq!(ini.get("s", "k").unwrap().unwrap(), "new");
    }
}

#[test]
fn qt_keys_and_values_are_written_byte_for_byte() {
    let mut ini = Ini::parse("[Preferences]\nWebUI\\Port=8080\n").unwrap();
    let key = r"WebUI\Password_PBKDF2";
    ini.set("Preferences", key, r#""@ByteArray(a:b==)""#).unwrap();
    ini.set("Preferences", key, "@ByteArray(a:b==)").unwrap();
    ini.set("Preferences", r"WebUI\Port", "9090").unwrap();
    assert_eq!(
        utf8(ini.to_bytes()),
        "[Preferences]\nWebUI\\Port=9090\nWebUI\\Password_PBKDF2=\"@ByteArray(a:b==)\"\n"
    );
}

#[test]
fn a_key_with_no_section_goes_above_the_first_header() {
    let mut ini = Ini::parse("[s]\nk=1\n").unwrap();
    ini.set("", "k", "2").unwrap();
    assert_eq!(utf8(ini.to_bytes()), "k=2\n[s]\nk=1\n");
}

#[test]
fn set_default_leaves_the_owners_choice() {
    let mut ini = Ini::parse("[s]\nmine=\n").unwrap();
    ini.set_default("s", "mine", "ours").unwrap();
    ini.set_default("s", "other", "ours").unwrap();
    assert_eq!(utf8(ini.to_bytes()), "[s]\nmine=\nother=ours\n");
}

#[test]
fn remove_deletes_every_line_of_the_key() {
    for (before, after) in [
        ("[s]\n; why\nk=1\na=2\n", "[s]\n; why\na=2\n"),
        ("[s]\r\nk=1\r\nk=2", "[s]"),
        ("[s]\nk=1\n  more\n[t]\nk=1\n", "[s]\n[t]\nk=1\n"),
        ("[t]\n", "[t]\n"),
    ] {
        let mut ini = Ini::parse(before).unwrap();
        ini.remove("s", "k").unwrap();
        assert_eq!(utf8(ini.to_bytes()), after);
    }
}

#[test]
fn malformed_and_ambiguous_files_are_refused_with_their_line() {
    for (text, message) in [
        ("a=1\n[s\n", "line 2: a section's header has to end in `]`"),
        ("[s]\nnot a setting\n", "line 2: expected `[section]`"),
        ("[s]\n=1\n", "line 2: expected `[section]`"),
        ("[s]\nk=1\n[s]\nk=2\n", "line 4: `k` is given twice, here and on line 2"),
        ("[s]\nk=1 \\\nmore\n", "line 2: `k` seems to go on below"),
    ] {
        let found = error(Ini::parse(text).and_then(|mut ini| ini.set("s", "k", "new")));
        assert!(found.starts_with(message), "{found}");
    }
}

#[test]
fn what_would_not_read_back_is_refused() {
    for (section, key, value, reason) in [
        ("s", "k", "hunter2\n[evil]", "line break"),
        ("s", "k", " hunter2", "outer spaces"),
        ("s", "k", "hunter2 ; b", "comment"),
        ("s", "k", ";hunter2", "comment"),
        ("s", "k", "\"hunter2", "open quote"),
        ("s", "k", "hunter2\\", "final backslash"),
        ("s", "a=b", "v", "not a valid key"),
        ("s", "#k", "v", "not a valid key"),
        ("s]", "k", "v", "section's name"),
    ] {
        let mut ini = Ini::parse("").unwrap();
        let found = error(ini.set(section, key, value));
        assert!(found.contains(reason) && !found.contains("hunter2"), "{found}");
        assert_eq!(ini.to_bytes(), b"");
    }
}

const OTHER_LINES: &[&str] = &["%=1\n", "% = two words\n", "%=\"é\"\n", "; k=%\n", "# %\n", "\n"];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_edit_keeps_the_rest_reads_back_and_is_idempotent(
        above in some_of(OTHER_LINES, "a"),
        old in prop::sample::select(&["", "k=old\n", "k = \"old\"\n", "k=\n"][..]),
        below in some_of(OTHER_LINES, "b"),
        value in awkward_text(),
        saved in Saved::any(),
    ) {
        let (above, below) = (format!("[s]\n{above}"), format!("{below}[t]\nk=theirs\n"));
        let before = format!("{above}{old}{below}");
        let mut ini = Ini::parse(saved.write(&before)).unwrap();
        ini.set("s", "k", Ini::quote(&value)).unwrap();
        let after = saved.read(&ini.to_bytes());

        if old.is_empty() {
            prop_assert!(is_one_insertion(&before, &after), "{after}");
        } else {
            prop_assert!(after.starts_with(&above) && after.ends_with(&below), "{after}");
        }
        let oracle = ini::Ini::load_from_str(&after).unwrap();
        prop_assert_eq!(oracle.get_from(Some("s"), "k"), Some(value.as_str()));

        let mut again = Ini::parse(ini.to_bytes()).unwrap();
        again.set("s", "k", Ini::quote(&value)).unwrap();
        prop_assert_eq!(again.to_bytes(), ini.to_bytes());
        again.remove("s", "k").unwrap();
        prop_assert_eq!(saved.read(&again.to_bytes()), above + &below);
    }
}
