//! What counts as a break, and as its upgrade step.

use std::fmt::{self, Display, Formatter};

use super::{Field, Fields, Interface};

pub(super) struct Break {
    subject: String,
    /// None if the whole subject is gone.
    path: Option<String>,
    what: String,
}

impl Break {
    /// Whether a step has the subject and the path, each in backticks, and words around them.
    pub(super) fn is_named_in(&self, step: &str) -> bool {
        let code: Vec<_> = step.split('`').skip(1).step_by(2).collect();
        let has_words = step.split('`').step_by(2).any(|text| text.contains(char::is_alphabetic));
        has_words && self.path.iter().chain([&self.subject]).all(|name| code.contains(&&**name))
    }
}

impl Display for Break {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let path = self.path.as_ref().map(|path| format!(": `{path}`")).unwrap_or_default();
        write!(f, "`{}`{path} {}", self.subject, self.what)
    }
}

/// The items under each heading "Upgrade steps" that comes above the section of `release`.
pub(super) fn upgrade_steps(changelog: &str, release: &str) -> Vec<String> {
    let (later, _) = changelog
        .split_once(&format!("\n## {release}\n"))
        .expect("CHANGELOG.md needs a section for each release");
    let lists = later.split("\n#").filter_map(|section| section.strip_prefix("## Upgrade steps\n"));
    lists.flat_map(|list| list.split("\n- ").skip(1)).map(str::to_owned).collect()
}

impl Interface {
    /// What worked with `release`, and may not work with this.
    pub(super) fn breaks(&self, release: &Self) -> Vec<Break> {
        let mut found = Vec::new();
        for (subject, then) in &release.0 {
            let mut add = |path: Option<&String>, what: String| {
                found.push(Break { subject: subject.clone(), path: path.cloned(), what });
            };
            let Some(now) = self.0.get(subject) else {
                add(None, "is gone".to_owned());
                continue;
            };
            for (path, old) in then {
                let what = match now.get(path) {
                    Some(new) => change(path, old, new),
                    None if parent(path).is_some_and(|parent| is_gone(parent, then, now)) => None,
                    None => Some("is gone".to_owned()),
                };
                if let Some(what) = what {
                    add(Some(path), what);
                }
            }
            for (path, _) in now.iter().filter(|(path, new)| is_new_demand(path, new, then)) {
                add(Some(path), "is new, and required".to_owned());
            }
        }
        found
    }
}

fn change(path: &str, old: &Field, new: &Field) -> Option<String> {
    let is_kept = |name: &&String| new.types.contains(*name) || new.types.contains(type_of(name));
    if let Some(lost) = old.types.iter().find(|name| !is_kept(name)) {
        return Some(format!("is no longer {lost}"));
    }
    if !is_output(path) {
        return (old.is_optional && !new.is_optional).then(|| "is now required".to_owned());
    }
    // A fixed set may gain values, but a client cannot be handed another type.
    let is_known = |name: &&String| old.types.iter().any(|old| type_of(old) == type_of(name));
    match new.types.iter().find(|name| !is_known(name)) {
        Some(other) if !old.types.is_empty() => Some(format!("may now be {other}")),
        _ => (new.is_optional && !old.is_optional).then(|| "may now be missing".to_owned()),
    }
}

/// Whether input that `then` took lacks this field, and has to have it now.
fn is_new_demand(path: &str, new: &Field, then: &Fields) -> bool {
    let was_object = |parent| then.get(parent).is_some_and(|it| it.types.contains("object"));
    let is_key = !path.ends_with("[]") && !path.ends_with('*');
    let is_demand = is_key && !new.is_optional && !is_output(path);
    is_demand && !then.contains_key(path) && parent(path).is_none_or(was_object)
}

fn is_gone(path: &str, then: &Fields, now: &Fields) -> bool {
    then.contains_key(path) && !now.contains_key(path)
}

fn is_output(path: &str) -> bool {
    path.starts_with("response(")
}

fn parent(path: &str) -> Option<&str> {
    path.strip_suffix("[]").or_else(|| Some(path.rsplit_once('.')?.0))
}

fn type_of(name: &str) -> &str {
    if name.starts_with('"') { "string" } else { name }
}
