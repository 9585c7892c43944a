//! The backups, drills, restores and updates that failed, and have not succeeded since.

use std::collections::BTreeSet;

use bloud_store::Operation;
use serde::Deserialize;

use super::Alert;
use crate::doctor::Verdict;

/// Each action that alerts, what people call it, and what to do if it fails.
const WATCHED: [(&str, &str, &str); 4] = [
    ("backup", "backup", "mend the cause, then run `bloud backup create`"),
    ("verify", "restore drill", "make a new backup, then run `bloud backup verify`"),
    ("restore", "restore", "mend the cause, then restore again"),
    ("update", "update", "mend the cause or wait for a later version, then update again"),
];

/// As much of a request as matters here. One that names no app is for all of them.
#[derive(Deserialize)]
struct Asked {
    action: String,
    #[serde(default)]
    apps: BTreeSet<String>,
}

/// `outcomes` are oldest first.
pub(super) fn unmended(outcomes: &[Operation], is_installed: impl Fn(&str) -> bool) -> Vec<Alert> {
    let mut open: Vec<(Asked, &Operation)> = Vec::new();
    for operation in outcomes {
        let Ok(asked) = Asked::deserialize(&operation.request) else { continue };
        if !WATCHED.iter().any(|(action, ..)| *action == asked.action) {
            continue;
        }
        // A later outcome for an app takes the place of an earlier one, whichever way it went.
        open.retain_mut(|(earlier, _)| {
            if earlier.action != asked.action {
                return true;
            }
            let was_for_all = earlier.apps.is_empty();
            earlier.apps.retain(|app| !asked.apps.contains(app));
            !asked.apps.is_empty() && (was_for_all || !earlier.apps.is_empty())
        });
        if operation.failure.is_some() {
            open.push((asked, operation));
        }
    }
    // An app that failed to be restored need not be installed.
    open.retain(|(Asked { action, apps }, _)| {
        action == "restore" || apps.is_empty() || apps.iter().any(|app| is_installed(app))
    });
    open.into_iter().rev().filter_map(|(asked, operation)| alert(&asked, operation)).collect()
}

fn alert(asked: &Asked, operation: &Operation) -> Option<Alert> {
    let (_, noun, remedy) = WATCHED.iter().find(|(action, ..)| *action == asked.action)?;
    let apps = asked.apps.iter().map(String::as_str).collect::<Vec<_>>().join(", ");
    let of = if apps.is_empty() { apps } else { format!(" of {apps}") };
    Some(Alert {
        id: format!("operation-{}", operation.id),
        verdict: Verdict::Failed,
        title: format!("The {noun}{of} failed"),
        message: operation.failure.as_ref()?.message.clone(),
        remedy: (*remedy).to_owned(),
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    /// Reads `backup a b` for a success, and `!backup a b` for a failure.
    fn titles(history: &str) -> Vec<String> {
        let outcome = |line: &str| {
            let mut words = line.trim_start_matches('!').split(' ');
            let request = json!({ "action": words.next(), "apps": words.collect::<Vec<_>>() });
            let failure = line.starts_with('!').then(|| json!({ "message": "no", "log": [] }));
            let status = if failure.is_some() { "failed" } else { "succeeded" };
            serde_json::from_value(json!({
                "id": 1, "request": request, "status": status, "failure": failure,
                "createdAt": "2026-01-01T00:00:00Z", "notes": [], "steps": [],
            }))
            .unwrap()
        };
        let outcomes: Vec<_> = history.split(", ").map(outcome).collect();
        unmended(&outcomes, |app| app != "gone").into_iter().map(|alert| alert.title).collect()
    }

    #[test]
    fn a_failure_stands_until_the_same_succeeds_for_its_apps() {
        let cases: [(&str, &[&str]); 11] = [
            ("!backup", &["The backup failed"]),
            ("!backup, !backup", &["The backup failed"]),
            ("!backup, backup", &[]),
            ("!backup, backup a", &["The backup failed"]),
            ("!backup a b, backup a", &["The backup of b failed"]),
            ("!backup a b, backup b, backup a", &[]),
            ("!verify a, verify", &[]),
            (
                "!verify a, backup a, !update b",
                &["The update of b failed", "The restore drill of a failed"],
            ),
            ("update a, !update a", &["The update of a failed"]),
            ("!update gone, !restore gone", &["The restore of gone failed"]),
            ("!install a", &[]),
        ];
        for (history, expected) in cases {
            assert_eq!(titles(history), expected, "{history}");
        }
    }
}
