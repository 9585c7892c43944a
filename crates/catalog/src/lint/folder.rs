//! Checks of what lies beside an app's metadata, and of where that is from.

use super::{Finding, at};
use crate::{AppFolder, metadata::Metadata, program::MAX_BYTES};

pub(super) fn check(app: &Metadata, folder: &AppFolder, found: &mut Vec<Finding>) {
    if app.essential && folder.source.is_some() {
        let message = "an app of an added catalog cannot be essential";
        found.push(Finding::error("conflict", at!["essential"], message).suggest("remove the key"));
    }
    let Some(configurator) = &app.configurator else { return };
    if !(1..=240).contains(&configurator.timeout) {
        let message = format!("`configurator.timeout` is {} seconds", configurator.timeout);
        let finding = Finding::error("invalid-value", at!["configurator", "timeout"], message);
        found.push(finding.suggest("give a number from 1 to 240"));
    }
    let name = &configurator.program;
    let (code, message, advice) = match folder.program(app) {
        Some(program) if program.size <= MAX_BYTES => return,
        Some(_) => (
            "too-large",
            format!("the program `{name}` is larger than {} MiB", MAX_BYTES >> 20),
            "build it for release, and strip it".to_owned(),
        ),
        None => (
            "unknown-reference",
            format!("the app's folder has no executable file `{name}`"),
            format!("put it beside metadata.yaml, and run `chmod +x {name}`"),
        ),
    };
    found.push(Finding::error(code, at!["configurator", "program"], message).suggest(advice));
}
