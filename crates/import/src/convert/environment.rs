//! `env_file` and `environment`.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use bloud_catalog::{EnvName, metadata::Source};

use super::{Conversion, services::Service};
use crate::{
    formats::english,
    node::Node,
    syntax::{dotenv, interpolation::Scope},
    variables::{Field, reference},
};

/// Values by name, interpolated but not yet written.
pub(super) type Environment = BTreeMap<String, String>;

impl Conversion<'_> {
    pub(super) fn environment(&mut self, service: &Service<'_>) -> Result<Environment> {
        let mut all = Environment::new();
        for item in service.node.get("env_file").items() {
            self.env_file(&item, &mut all).with_context(|| item.to_string())?;
        }
        self.variables.locals.clear();
        let node = service.node.get("environment");
        for (name, value) in node.pairs()? {
            let name = self.variables.fixed(name).with_context(|| node.to_string())?;
            let value =
                self.value_of(name.trim(), value).with_context(|| format!("{name} of {node}"))?;
            all.extend(value.map(|value| (name.trim().to_owned(), value)));
        }

        // CasaOS's form has a field for each variable that is described.
        for entry in service.node.get("x-casaos").get("envs").items() {
            let name = entry.get("container").word().unwrap_or_default();
            if let Some(value) = all.get_mut(name) {
                let description = english(&entry.get("description")).unwrap_or_default().to_owned();
                *value = self.variables.option(
                    name,
                    value.clone(),
                    Field { description, ..Field::default() },
                );
            }
        }
        all.retain(|name, value| {
            *value = self.variables.reveal(value);
            if self.spells_old_address(value) {
                self.notes().add(format!(
                    "{name} of {} names the port that the app had; override it with `{{{{embedUrl}}}}` if it is the app's address",
                    service.node
                ));
            }
            let checked = name.parse::<EnvName>();
            checked.inspect_err(|cause| self.notes().ignore(format!("a variable of {node}"), cause)).is_ok()
        });
        Ok(all)
    }

    fn spells_old_address(&self, value: &str) -> bool {
        let is_adapted = value.contains(&reference("embedHost"));
        self.old_port.is_some_and(|port| {
            value.starts_with("http") && value.trim_end_matches('/').ends_with(&format!(":{port}"))
        }) && !is_adapted
    }

    /// A bare name takes the value of the variable of that name, if that is set.
    fn value_of(&mut self, name: &str, given: Option<&str>) -> Result<Option<String>> {
        if let Some(text) = given {
            return self.variables.live(text).map(Some);
        }
        let value = match self.variables.value(name) {
            Some(value) => self.variables.spell(name, value),
            None if self.variables.get(name).is_some() => self.variables.missing(name)?,
            None => {
                self.notes().add(format!(
                    "the variable {name} has no value, so the container does not get it"
                ));
                return Ok(None);
            }
        };
        Ok(Some(value))
    }

    fn env_file(&mut self, item: &Node<'_>, all: &mut Environment) -> Result<()> {
        let given = self.fixed(&if item.is_map() { item.get("path") } else { item.clone() })?;
        let Some(Source::Own(path)) = self.project.place(&given.replace('\\', "/"))? else {
            bail!("`{given}` is outside the app's folder; put it beside the Compose file");
        };
        let Some(text) = self.folder.text(&path)? else {
            if item.get("required").is_null() || self.flag(&item.get("required"))? {
                bail!("there is no file `{path}`");
            }
            self.notes().ignore(item, format!("there is no file `{path}`"));
            return Ok(());
        };
        if item.get("format").word() == Some("raw") {
            let lines = text
                .lines()
                .filter(|line| !line.starts_with('#'))
                .filter_map(|line| line.split_once('='));
            all.extend(lines.map(|(name, value)| (name.to_owned(), value.to_owned())));
            return Ok(());
        }
        for (name, value) in dotenv::parse(&text).with_context(|| path.clone())? {
            // A line of `.env` is a variable too, and the two have to stay the same.
            let is_variable = path == ".env" && self.variables.get(&name).is_some();
            let value = self.value_of(&name, value.as_deref().filter(|_| !is_variable));
            if let Some(value) = value.with_context(|| format!("{path}: {name}"))? {
                self.variables.locals.insert(name.clone(), value.clone());
                all.insert(name, value);
            }
        }
        Ok(())
    }
}
