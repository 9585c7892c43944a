//! Compares the commands, the API and the metadata with each release's.
//!
//! `scripts/record-interface` keeps a release's [`Interface`] in `released/VERSION.txt`.

mod breaks;
mod commands;
mod schemas;
mod tests;
mod text;

use std::{
    collections::{BTreeMap, BTreeSet},
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use sha2::{Digest, Sha256};

use crate::released;

/// All that users and their programs can count on, by subject: a command, a route,
/// `metadata.yaml`, or `bloud-configurator`.
#[derive(Debug, Default, Clone, PartialEq)]
struct Interface(BTreeMap<String, Fields>);

/// By path, such as `--yes`, `request.apps[]` or `sso.strategy`.
type Fields = BTreeMap<String, Field>;

#[derive(Debug, Default, Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Field {
    /// Whether it may be left out, or be null.
    is_optional: bool,
    /// The names of its types, and in quotes each value of a fixed set.
    types: BTreeSet<String>,
}

impl Field {
    fn new(is_optional: bool, types: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { is_optional, types: types.into_iter().map(Into::into).collect() }
    }
}

impl Interface {
    fn of(binary: &Path) -> Self {
        let ask = |words: &[&str]| {
            let output = Command::new(binary).args(words).env_clear().output().unwrap();
            assert!(output.status.success(), "{words:?}: {output:?}");
            String::from_utf8(output.stdout).unwrap()
        };
        let mut interface = Self::default();
        interface.add_command(&[], &|words| ask(&[words, &["-h"]].concat()));
        interface.add_routes(&ask(&["openapi"]).parse().unwrap());
        interface.add_metadata(&ask(&["schema"]).parse().unwrap());
        interface
    }

    /// `scripts/example` builds a release's examples against today's SDK. So a break of the SDK
    /// forces an edit to them, which shows here as another hash.
    fn with_examples(mut self, version: &str) -> Self {
        let folder = checkout().join("examples/released").join(version);
        let hashes = ["src/main.rs", "tests/configure.rs", "tests/docs.rs"].map(|file| {
            let hash = hex::encode(&Sha256::digest(fs::read(folder.join(file)).unwrap())[..8]);
            (file.to_owned(), Field::new(false, [format!("\"{hash}\"")]))
        });
        self.0.insert("bloud-configurator".to_owned(), hashes.into());
        self
    }
}

fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

#[test]
fn what_each_release_offered_is_kept_or_has_its_upgrade_step() {
    let changelog = fs::read_to_string(checkout().join("CHANGELOG.md")).unwrap();
    let today = Interface::of(Path::new(env!("CARGO_BIN_EXE_bloud")));
    for (version, file) in released::records(".txt") {
        let then = Interface::parse(&fs::read_to_string(file).unwrap());
        let steps = breaks::upgrade_steps(&changelog, &version);
        let mut found = today.clone().with_examples(&version).breaks(&then);
        found.retain(|one| !steps.iter().any(|step| one.is_named_in(step)));
        let list: Vec<_> = found.iter().map(ToString::to_string).collect();
        assert!(
            list.is_empty(),
            "This breaks what {version} offered. Undo it, or give it an upgrade step in \
             CHANGELOG.md, as docs/compatibility.md says.\n{}",
            list.join("\n")
        );
    }
}

#[test]
#[ignore = "writes a release's record: scripts/record-interface"]
fn record() {
    let [binary, version] = ["BLOUD_BINARY", "BLOUD_RELEASE"].map(|name| env::var(name).unwrap());
    let interface = Interface::of(Path::new(&binary)).with_examples(&version);
    fs::write(released::folder().join(format!("{version}.txt")), interface.to_string()).unwrap();
}
