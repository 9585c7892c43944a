//! The edits that give an app another definition: an update, and a return to a backup.

use std::sync::Arc;

use super::{Planner, draft::Draft};
use crate::{Address, AppName, Installed, ProgramDigest, metadata::Metadata};

impl Planner<'_> {
    /// The installed apps for which their catalog has another definition, and no older one.
    pub fn outdated(self) -> Vec<AppName> {
        let is_outdated = |app: &AppName, installed: &Installed| {
            self.offered(installed).is_ok_and(|offered| {
                *offered != installed.metadata
                    || self.program(app).is_ok_and(|program| program != installed.program)
            })
        };
        let apps = self.current.apps.iter().filter(|(app, installed)| is_outdated(app, installed));
        apps.map(|(app, _)| app.clone()).collect()
    }

    pub(super) fn program(&self, app: &AppName) -> Result<Option<ProgramDigest>, String> {
        let program = self.catalog.program(app.as_str()).map(ProgramDigest::of).transpose();
        program.map_err(|error| format!("cannot read {app}'s program: {error}"))
    }

    /// The catalog's definition of an installed app, unless that is no successor to it.
    fn offered(&self, installed: &Installed) -> Result<&Arc<Metadata>, String> {
        let app = installed.metadata.name.as_str();
        let offered = self.catalog.get(app).ok_or_else(|| self.catalog.explain_absence(app))?;
        let sources = [self.catalog.source(app), installed.source.as_ref()];
        let [theirs, ours] = sources.map(|source| source.map(|source| &source.location));
        if theirs != ours {
            return Err(format!("the {app} on offer is another catalog's than the installed one"));
        }
        if offered.is_older_than(&installed.metadata) {
            return Err(format!("the {app} on offer is older than the installed one"));
        }
        Ok(offered)
    }
}

impl Draft<'_> {
    pub(super) fn update(&mut self, apps: &[AppName]) {
        let current = &self.planner.current.apps;
        for (app, installed) in
            self.installed(apps).iter().filter_map(|app| current.get_key_value(app))
        {
            match self.successor(installed) {
                Ok(successor) => drop(self.target.apps.insert(app.clone(), successor)),
                Err(reason) => self.block(app, reason),
            }
        }
        self.add_providers();
    }

    fn successor(&mut self, installed: &Installed) -> Result<Installed, String> {
        let app = &installed.metadata.name;
        let offered = self.planner.offered(installed)?.clone();
        let stone = offered.stepping_stone(&installed.metadata)?.map(Arc::new);
        let mut next = Installed {
            metadata: stone.unwrap_or_else(|| offered.clone()),
            program: self.planner.program(app)?,
            is_foreign: !self.planner.catalog.is_trusted(app.as_str()),
            ..installed.clone()
        };
        if (&next.metadata, &next.program) == (&installed.metadata, &installed.program) {
            self.note(format!("{app} is up to date"));
            return Ok(installed.clone());
        }
        if installed.stopped {
            return Err(format!("{app} is stopped; start it, so that its update can be checked"));
        }
        self.keep_options(installed, &mut next);
        self.describe_change(installed, &next);
        if next.metadata != offered {
            self.note(format!("{app} cannot skip that release; a further update follows it"));
        }
        if !self.access(&next).is_subset(&self.access(installed))
            || next.metadata.id != installed.metadata.id
        {
            self.disclose(&next);
        }
        self.contractors.extend(next.metadata.provides.contract.map(|_| app.clone()));
        Ok(next)
    }

    fn describe_change(&mut self, from: &Installed, to: &Installed) {
        let app = &to.metadata.name;
        let [before, after] = [from, to].map(|app| app.metadata.version().unwrap_or_default());
        if before != after {
            self.note(format!("{app} goes from {before} to {after}"));
        } else if from.metadata != to.metadata {
            self.note(format!("{app} gets another definition of the same version"));
        }
    }

    /// Gives `new` those of the options of `old` that it still takes.
    pub(super) fn keep_options(&mut self, old: &Installed, new: &mut Installed) {
        let Metadata { name: app, options, .. } = &*new.metadata;
        new.options.clear();
        for (key, value) in &old.options {
            match options.get(key).map(|option| option.accept(value)) {
                Some(Ok(value)) => drop(new.options.insert(key.clone(), value)),
                _ => self.note(format!("{app} no longer takes its old value for `{key}`")),
            }
        }
    }

    /// An app comes back as it was left if the catalog's version could not take over its data.
    pub(super) fn keep_version(&mut self, record: &Installed, new: &mut Installed) {
        let (left, offered) = (&record.metadata, &new.metadata);
        let is_out_of_reach = offered.has_other_format_than(left)
            || !matches!(offered.stepping_stone(left), Ok(None));
        let (app, version) = (&left.name, left.version().unwrap_or_default());
        if is_out_of_reach && record.is_same_app(new) {
            self.note(format!("{app} comes back as {version}, to suit its data; update it then"));
            (new.metadata, new.program) = (left.clone(), record.program.clone());
        } else if offered.version() != left.version() {
            self.note(format!("{app} left its data as version {version}"));
        }
    }

    pub(super) fn recover(&mut self, apps: &[Installed], address: Option<&Address>) {
        if let Some(address) = address {
            self.target.host = self.target.host.at(address);
        }
        for saved in apps {
            if let Some(now) = self.planner.current.apps.get(&saved.metadata.name) {
                self.describe_change(now, saved);
            }
            self.put_back(saved);
        }
        self.add_providers();
    }
}
