//! The shell scripts that Umbrel runs on its host. Here they are only read.

use anyhow::{Result, bail};

use crate::{
    folder::Folder,
    notes::Notes,
    syntax::interpolation::split_name,
    variables::{Secret, Variable, Variables},
};

/// The hooks that run before an app is first used.
const SETTING_UP: [&str; 4] = ["pre-install", "post-install", "pre-start", "post-start"];

/// Programs that make something, where others only arrange folders.
const MAKERS: [&str; 15] = [
    "docker",
    "compose",
    "curl",
    "wget",
    "git",
    "openssl",
    "ssh-keygen",
    "python3",
    "envsubst",
    "jq",
    "yq",
    "tee",
    "sed",
    "cp",
    "sqlite3",
];

/// Takes from `exports.sh` the assignments whose meaning is plain without running anything.
pub(super) fn read_exports(folder: &Folder, variables: &mut Variables) -> Result<()> {
    let Some(script) = folder.text("exports.sh")? else { return Ok(()) };
    variables.notes.add("`exports.sh` is not run: only its plain values and its secrets are taken");
    for line in script.lines() {
        let statement = line.trim().trim_start_matches("export ").trim_start_matches("local ");
        let (name, rest) = split_name(statement);
        let Some(value) = rest.strip_prefix('=').filter(|_| !name.is_empty()) else { continue };
        let variable = match (line.starts_with(char::is_whitespace), variables.get(name)) {
            (true, Some(_)) => continue,
            // It is set under some condition, most often that another app is installed.
            (true, None) if !value.contains("$(") => {
                variables
                    .notes
                    .add(format!("`exports.sh` sets {name} only at times, so it is empty"));
                Variable::Fixed(String::new())
            }
            _ => meaning(value, variables),
        };
        variables.define(name, variable);
    }
    Ok(())
}

fn meaning(value: &str, variables: &mut Variables) -> Variable {
    let value = value.split(" #").next().unwrap_or_default().trim();
    if let Some(literal) = value.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        return Variable::Fixed(literal.to_owned());
    }
    let value = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(value);
    if let Some(call) =
        value.strip_prefix("$(derive_entropy ").and_then(|rest| rest.strip_suffix(')'))
    {
        let length = match call.split_once('|') {
            Some((_, filter)) => {
                filter.trim().strip_prefix("head -c").and_then(|count| count.trim().parse().ok())
            }
            None => Some(64),
        };
        if length.is_some() {
            return Variable::Secret(Secret { length, ..Secret::default() });
        }
    }
    let mut named = value.split('$').skip(1).map(|rest| split_name(rest.trim_start_matches('{')).0);
    let is_plain =
        !value.contains(['`', '"', '(']) && named.all(|name| variables.get(name).is_some());
    match is_plain.then(|| variables.live(value)) {
        Some(Ok(value)) => Variable::Fixed(value),
        _ => Variable::Unavailable(
            "is worked out by `exports.sh`, a script for the host, which Bloud never runs"
                .to_owned(),
        ),
    }
}

/// Refuses an app whose hooks make something that it needs, and reports the others.
pub(super) fn judge_hooks(folder: &Folder, notes: &mut Notes) -> Result<()> {
    for name in folder.names("hooks") {
        let path = format!("hooks/{name}");
        let script = folder.text(&path)?.filter(|_| SETTING_UP.contains(&&*name));
        if let Some(sign) = script.unwrap_or_default().lines().find_map(makes_something) {
            bail!(
                "it depends on `{path}`, a script for the host that uses `{sign}`, and Bloud runs none"
            );
        }
        notes.ignore(
            format!("`{path}`"),
            "Bloud runs no script of a store, and sets folders up itself",
        );
    }
    Ok(())
}

fn makes_something(line: &str) -> Option<&'static str> {
    let line = line.trim();
    let is_writing = line.contains("<<") || line.contains("> \"$") || line.contains(">\"$");
    if line.starts_with('#') || (line.starts_with("echo ") && !is_writing) {
        return None;
    }
    let mut words = line.split(|c: char| c.is_whitespace() || "(|;&`".contains(c));
    let maker = words.find_map(|word| MAKERS.into_iter().find(|maker| *maker == word));
    maker.or(is_writing.then_some(">"))
}
