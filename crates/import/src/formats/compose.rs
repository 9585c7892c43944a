//! A plain Compose file, with its `.env` and its override file.

use std::collections::BTreeMap;

use anyhow::{Context, Result};

use super::{COMPOSE, Project, merge::merge};
use crate::{
    folder::Folder,
    node::Node,
    notes::Notes,
    syntax::{
        dotenv,
        interpolation::{Scope, interpolate},
    },
    variables::{Field, Secret, Variable, is_confidential},
};

const OVERRIDES: [&str; 4] = [
    "compose.override.yaml",
    "compose.override.yml",
    "docker-compose.override.yml",
    "docker-compose.override.yaml",
];

/// `file` is the Compose file's name, if that was given rather than its folder's.
pub(super) fn read(project: &mut Project, folder: &Folder, file: Option<&str>) -> Result<()> {
    let variables = &mut project.variables;
    variables.makes_passwords = true;
    variables.fix("PWD", ".");
    variables.fix("HOME", "~");

    let mut env = Env { values: BTreeMap::new(), notes: &mut variables.notes };
    for (name, value) in dotenv::parse(&folder.text(".env")?.unwrap_or_default()).context(".env")? {
        let Some(value) = value else { continue };
        let value = interpolate(&value, &mut env).with_context(|| format!(".env: {name}"))?;
        env.values.insert(name, value);
    }
    let values = env.values;
    for (name, value) in values.clone() {
        // The default of an option is shown in the dashboard.
        if (is_confidential(&name) || value.contains('@')) && !value.is_empty() {
            let secret = Secret { value: Some(value), ..Secret::default() };
            variables.define(&name, Variable::Secret(secret));
        } else {
            variables
                .define(&name, Variable::Field(Field { default: Some(value), ..Field::default() }));
        }
    }

    if let Some(name) = folder.find(&OVERRIDES) {
        if file.is_some() {
            variables
                .notes
                .ignore(format!("`{name}`"), "Compose too reads it only when given the folder");
        } else if let Some(overrides) = folder.document(&name)? {
            merge(&mut project.compose, overrides);
        }
    }

    let name = Node::root(&project.compose).get("name");
    let declared =
        Some(variables.fixed(name.text()?).context("`name`")?).filter(|name| !name.is_empty());
    let own_file = file.filter(|file| !COMPOSE.contains(&&*file.to_lowercase()));
    let stem = own_file.and_then(|file| {
        let words = file
            .split('.')
            .map(|word| word.trim_start_matches("docker-").trim_start_matches("compose"));
        words.into_iter().find(|word| !["", "yml", "yaml", "json", "txt"].contains(word))
    });
    let given = values.get("COMPOSE_PROJECT_NAME").cloned().or(declared);
    if let Some(id) = given.or(stem.map(str::to_owned)) {
        project.id = id;
    }
    variables.fix("COMPOSE_PROJECT_NAME", project.id.clone());
    Ok(())
}

/// The lines of `.env` so far.
struct Env<'a> {
    values: BTreeMap<String, String>,
    notes: &'a mut Notes,
}

impl Scope for Env<'_> {
    fn value(&mut self, name: &str) -> Option<String> {
        let usual = [("PWD", "."), ("HOME", "~")].into_iter().find(|(known, _)| *known == name);
        self.values.get(name).cloned().or(usual.map(|(_, value)| value.to_owned()))
    }

    fn missing(&mut self, name: &str) -> Result<String> {
        self.notes.add(format!(
            "`.env` uses the variable {name}, which is not set; single quotes keep a `$` as it is"
        ));
        Ok(String::new())
    }
}
