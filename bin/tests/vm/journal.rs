//! An app that keeps each entry as a file and as a row in PostgreSQL. Its program is
//! `fixture/journal`. What it has acknowledged is remembered on the host, which keeps its power.

use std::collections::BTreeSet;

use serde_json::json;

use crate::{guest, lan};

#[derive(Default)]
pub(crate) struct Journal {
    sent: usize,
    pub(crate) acknowledged: BTreeSet<String>,
}

/// Puts release 1 or 2 in the catalog's folder.
pub(crate) fn offer(release: u32) {
    let tag = if release == 1 { "odd" } else { "even" };
    let metadata = json!({
        "image": format!("docker.io/fixture/ledger:{tag}"),
        "command": ["sh", "-c", include_str!("fixture/journal")],
        "volumes": [".:/data"],
        "database": true,
        "environment": { "RELEASE": release },
        "healthCheck": { "path": "/" },
    });
    guest::define("journal", metadata);
}

impl Journal {
    /// Returns a new entry if the app says that it is saved.
    pub(crate) fn add(&mut self) -> Option<String> {
        self.sent += 1;
        let entry = format!("entry-{}", self.sent);
        let (_, answer) = lan::request(&format!("/embed/journal/cgi-bin/add?{entry}"), &[]);
        (answer == "saved" && self.acknowledged.insert(entry.clone())).then_some(entry)
    }

    /// Asserts that `release` runs and has every acknowledged entry. Returns all that it has.
    #[track_caller]
    pub(crate) fn assert_whole(&self, release: u32) -> BTreeSet<String> {
        let page = lan::call("/embed/journal/cgi-bin/list", &[]);
        let [running, files, rows] = page.lines().collect::<Vec<_>>()[..] else { panic!("{page}") };
        assert_eq!(running, release.to_string(), "another release runs");
        let mut all = BTreeSet::new();
        for (kind, entries) in [("files", files), ("rows", rows)] {
            let entries: BTreeSet<_> = entries.split_whitespace().map(str::to_owned).collect();
            let lost: Vec<_> = self.acknowledged.difference(&entries).collect();
            assert!(lost.is_empty(), "these {kind} are lost: {lost:?}");
            all.extend(entries);
        }
        all
    }
}
