//! Reading and writing files, which is the same for every format.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::Path;

use bloud_configurator::edit::{Env, Ini, Json, Xml, Yaml};
use bloud_configurator::write_atomically;
use proptest::prelude::*;
use rustix::fs::{CWD, Mode, mkfifoat};
use tempfile::tempdir;

use crate::support::{error, seeded};

fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().mode() & 0o7777
}

#[test]
fn an_atomic_write_happens_only_when_contents_or_mode_differ() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("new/folder/file");
    for (contents, wanted_mode, writes) in [
        ("one", 0o600, true),
        ("one", 0o600, false),
        ("one", 0o666, true),
        ("on", 0o666, true),
        ("on", 0o666, false),
    ] {
        let inode = || path.metadata().ok().map(|metadata| metadata.ino());
        let before = inode();
        assert_eq!(write_atomically(&path, contents.as_bytes(), wanted_mode).unwrap(), writes);
        assert_eq!(inode() != before, writes);
        assert_eq!(fs::read_to_string(&path).unwrap(), contents);
        assert_eq!(mode(&path), wanted_mode);
    }
    assert_eq!(path.parent().unwrap().read_dir().unwrap().count(), 1);
}

#[test]
fn an_atomic_write_replaces_a_link_and_cleans_up_after_a_failure() {
    let folder = tempdir().unwrap();
    let [target, link, taken] = ["target", "link", "taken"].map(|name| folder.path().join(name));
    fs::write(&target, "theirs").unwrap();
    symlink(&target, &link).unwrap();
    fs::create_dir(&taken).unwrap();

    assert!(write_atomically(&link, b"ours", 0o600).unwrap());
    assert_eq!(fs::read(&target).unwrap(), b"theirs");
    assert!(write_atomically(&taken, b"ours", 0o600).is_err());
    assert_eq!(folder.path().read_dir().unwrap().count(), 3);
}

#[test]
fn a_new_file_is_private_and_an_old_one_keeps_its_mode() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("config/app.env");
    let mut env = Env::open(&path).unwrap();
    assert!(!env.save().unwrap());
    assert!(!path.exists());

    env.set("A", "1").unwrap();
    assert!(env.save().unwrap());
    assert_eq!(mode(&path), 0o600);

    fs::set_permissions(&path, Permissions::from_mode(0o664)).unwrap();
    env.set("A", "2").unwrap();
    assert!(env.save().unwrap());
    assert_eq!(mode(&path), 0o664);
}

#[test]
fn saving_does_not_undo_what_the_app_wrote_meanwhile() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("app.env");
    let mut env = Env::open(&path).unwrap();
    env.set("A", "1").unwrap();
    fs::write(&path, "B=2\n").unwrap();
    assert!(error(env.save()).contains("something else changed the file"));
    assert_eq!(fs::read(&path).unwrap(), b"B=2\n");
}

#[test]
fn what_is_not_a_small_text_file_is_refused_by_name() {
    let folder = tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("broken"), "[s]\n[t\n").unwrap();
    fs::write(path("large"), "\n".repeat((1 << 20) + 1)).unwrap();
    fs::write(path("binary"), "[s]\n\0").unwrap();
    fs::write(path("utf32"), b"\xff\xfe\0\0a\0\0\0").unwrap();
    fs::write(path("odd"), b"\xff\xfea\0b").unwrap();
    symlink(path("broken"), path("link")).unwrap();
    mkfifoat(CWD, path("pipe"), Mode::RWXU).unwrap();
    for (name, message) in [
        ("broken", ":2: a section's header"),
        ("large", ": the file is larger than 1 MiB"),
        ("binary", ":2: a NUL byte"),
        ("utf32", ": the file is UTF-32"),
        ("odd", ": the file is not valid UTF-16LE"),
        ("link", ": it is a symbolic link"),
        ("pipe", ": it is not a regular file"),
    ] {
        let found = error(Ini::open(path(name)));
        assert!(found.contains(&format!("{}{message}", path(name).display())), "{found}");
    }
}

#[test]
fn utf16_is_kept_in_either_byte_order_with_or_without_a_mark() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        for bom in ["", "\u{feff}"] {
            let encode =
                |text| format!("{bom}{text}").encode_utf16().flat_map(order).collect::<Vec<_>>();
            let mut env = Env::parse(encode("A=é\n")).unwrap();
            env.set("B", "😀").unwrap();
            assert_eq!(env.to_bytes(), encode("A=é\nB='😀'\n"));
        }
    }
}

#[test]
fn bytes_in_an_unknown_code_page_are_kept_but_not_guessed_at() {
    let before = [b"A=caf\xe9\n# ", "\u{10fe80}\n".as_bytes()].concat();
    let mut env = Env::parse(&before).unwrap();
    assert!(error(env.get("A")).starts_with("line 1: the value of `A` is not UTF-8"));
    assert!(error(env.set("B", "é")).contains("only ASCII can be written"));
    assert!(error(Json::parse(b"\"\x83\x5c\"")).contains("the file is not UTF-8"));
    env.set("B", "1").unwrap();
    assert_eq!(env.to_bytes(), [&before[..], b"B=1\n"].concat());
}

#[test]
fn debug_output_holds_no_contents() {
    let env = Env::parse("PASSWORD=hunter2").unwrap();
    assert!(!format!("{env:?}").contains("hunter2"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_text_takes_an_edit_or_stays_as_it_was(
        text in r#"(s|k|1|é|"s"|"k"|<s>|</s>|<k/>|\[s\]|: |- |  |&a |\*a|//|[ \t\r\n\n"'\\#;:=,|>?!{}\[\]\x{a0}]){0,12}"#,
    ) {
        macro_rules! check {
            ($editor:ty, $($path:expr),+) => {
                if let Ok(mut editor) = <$editor>::parse(&text) {
                    if editor.set($($path),+, "new").is_ok() {
                        let mut again = <$editor>::parse(editor.to_bytes()).unwrap();
                        prop_assert_eq!(again.get($($path),+).unwrap().unwrap(), "new");
                        let is_removed = again.remove($($path),+).is_ok();
                        prop_assert_eq!(again.get($($path),+).unwrap().is_none(), is_removed);
                    } else {
                        prop_assert_eq!(editor.to_bytes(), text.as_bytes());
                    }
                }
            };
        }
        check!(Env, "k");
        check!(Ini, "s", "k");
        check!(Json, &["s", "k"]);
        check!(Xml, &["s", "k"]);
        check!(Yaml, &["s", "k"]);
    }
}
