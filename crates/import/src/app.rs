//! Imports one app: reads it, converts it, names it, and tries it.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, anyhow, bail};
use bloud_catalog::{AppFolder, AppName, Catalog, Planner, Wanted, system::System};

use crate::{
    App, Importer, Outcome, Report, Status,
    convert::{Ambiguous, convert},
    fields::Fields,
    find::Found,
    formats::{self, Project, slug},
    write::HEADER,
};

/// Names that Bloud keeps for itself.
const RESERVED: [&str; 2] = ["bloud", "signin"];

impl Importer<'_> {
    /// `taken` has the names that apps of the same store have got.
    pub(crate) fn one(&self, found: &Found, taken: &mut BTreeSet<String>) -> Outcome {
        let name = self.name.as_ref().map_or_else(|| slug(&found.name), AppName::to_string);
        let source = found.source.clone();
        let report = Report {
            source,
            name,
            status: Status::Imported,
            notes: Vec::new(),
            choices: Vec::new(),
        };
        let mut outcome = Outcome { report, app: None };
        match self.attempt(found, taken, &mut outcome.report) {
            Ok(app) => outcome.app = Some(app),
            Err(error) => {
                outcome.refuse(format!("{error:#}"));
                outcome.report.choices =
                    error.downcast().map(|Ambiguous(all)| all).unwrap_or_default();
            }
        }
        outcome
    }

    fn attempt(
        &self,
        found: &Found,
        taken: &mut BTreeSet<String>,
        report: &mut Report,
    ) -> Result<App> {
        let folder = found.folder.as_ref().map_err(|error| anyhow!("{error:#}"))?;
        let project = formats::read(folder, &found.name, found.file.as_deref())?;
        let converted = convert(&project, folder, self.web.as_ref());
        // Also a refused app takes its name, so that the others keep theirs once it is mended.
        let stems =
            [slug(&project.id), converted.as_ref().map(|it| slug(&it.main)).unwrap_or_default()];
        let stem = stems.into_iter().find(|stem| !stem.is_empty()).unwrap_or("app".to_owned());
        let name = self.name.clone().map_or_else(|| self.free_name(&stem, taken), Ok)?;
        report.name = name.to_string();
        taken.insert(name.to_string());
        let mut converted = converted?;
        if self.name.is_none() && stem != name.as_str() {
            converted.notes.add(format!("it is named {name}, because {stem} is taken"));
        }
        if self.base.has_folder(name.as_str()) {
            converted.notes.add(format!("Bloud has an app named {name} too, which an added catalog cannot replace; `--name` gives this one another"));
        }

        let parts = [head(&project, &name)?, converted.fields]
            .map(|part| serde_yaml::to_string(&serde_yaml::Value::from(part)));
        let [head, body] = parts;
        let metadata = format!("{HEADER}\n{}{}", head?, body?);
        try_out(&name, &metadata)?;
        report.notes = converted.notes.into_vec();
        let icon = folder.read("icon.png").ok().flatten();
        let icon =
            icon.filter(|icon| icon.starts_with(b"\x89PNG") && icon.len() <= bloud_yaml::MAX_BYTES);
        Ok(App { name, metadata, icon, folders: converted.folders })
    }

    fn free_name(&self, stem: &str, taken: &BTreeSet<String>) -> Result<AppName> {
        let is_needed = |name: &str| {
            self.base.get(name).is_some_and(|app| app.is_system || app.provides.contract.is_some())
        };
        let is_free = |name: &String| {
            !taken.contains(name) && !RESERVED.contains(&&**name) && !is_needed(name)
        };
        let numbered = (2..1000).map(|number| format!("{stem}-{number}"));
        let name = [stem.to_owned()].into_iter().chain(numbered).find(is_free);
        Ok(name.with_context(|| format!("too many apps are named {stem}"))?.parse()?)
    }
}

impl Outcome {
    pub(crate) fn refuse(&mut self, reason: String) {
        self.app = None;
        self.report.status = Status::Refused;
        self.report.notes = vec![reason];
    }
}

fn head(project: &Project, name: &AppName) -> Result<Fields> {
    let line = |text: &Option<String>, most| {
        let words = text
            .as_deref()?
            .split(|c: char| c.is_whitespace() || c.is_control())
            .filter(|word| !word.is_empty());
        Some(words.collect::<Vec<_>>().join(" ").chars().take(most).collect::<String>())
            .filter(|line| !line.is_empty())
    };
    let mut title = name.as_str().replace('-', " ");
    title.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    let origin = format!("Imported from {}", project.format.name());
    let mut head = Fields::default();
    head.put("name", name.as_str());
    head.put("displayName", line(&project.title, 200).unwrap_or(title));
    head.put("description", line(&project.summary, 300).unwrap_or(origin));
    head.put("category", serde_yaml::to_value(project.category)?);
    Ok(head)
}

/// Does what `bloud check` and `bloud render` would.
fn try_out(name: &AppName, metadata: &str) -> Result<()> {
    let catalog =
        Catalog::new([AppFolder::new(name.as_str(), "metadata.yaml", metadata.as_bytes())]);
    if let Some(problem) =
        catalog.problems().into_values().flatten().find(bloud_catalog::Problem::is_error)
    {
        bail!("as a Bloud app it is not valid: {}", problem.message);
    }
    let plan = Planner::new(&catalog, &Wanted::default()).install(
        std::slice::from_ref(name),
        &[],
        &BTreeMap::new(),
    );
    let system = System::resolve(plan.target().with_context(|| plan.objections().join("; "))?)?;
    bloud_nixgen::render(&system, &bloud_nixgen::placeholder)?;
    Ok(())
}
