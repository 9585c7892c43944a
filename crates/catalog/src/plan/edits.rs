//! The edits that an owner can ask for.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::{graphmap::DiGraphMap, visit::Dfs};

use super::{OptionValues, draft::Draft};
use crate::{
    AppName, Host, Installed, Key, Line,
    metadata::{LifecycleStatus, Metadata},
    text::{Quoted, did_you_mean, list},
    wanted::Wanted,
};

impl Draft<'_> {
    pub(super) fn install(&mut self, apps: &[AppName]) {
        for app in apps.iter().collect::<BTreeSet<_>>() {
            match self.target.apps.get(app) {
                Some(installed) if installed.stopped => {
                    self.note(format!("{app} is already installed, and stopped"));
                }
                Some(_) => self.note(format!("{app} is already installed")),
                None => self.add(app),
            }
        }
        self.add_providers();
    }

    /// Adds one app from the catalog, as it was left if its data is still here.
    pub(super) fn add(&mut self, app: &AppName) {
        let Some(metadata) = self.planner.catalog.get(app.as_str()) else {
            return self.block(app, self.planner.catalog.explain_absence(app.as_str()));
        };
        let record = self.planner.records.get(app);
        if metadata.lifecycle.status == LifecycleStatus::Archived
            && record.is_none()
            && !self.accepts_archived
        {
            return self.block(app, format!("{app} is archived, and can no longer be installed"));
        }
        if self.planner.catalog.needs_nixos(app.as_str()) && !self.target.host.is_nixos {
            let cause = "has the mounts for its data only in its module.nix";
            return self.block(app, format!("{app} {cause}, so only NixOS can run it"));
        }
        let program = match self.planner.program(app) {
            Ok(program) => program,
            Err(reason) => return self.block(app, reason),
        };
        let mut installed = Installed {
            metadata: metadata.clone(),
            number: self.number_for(app),
            stopped: false,
            port: None,
            ports: BTreeMap::new(),
            options: BTreeMap::new(),
            providers: BTreeMap::new(),
            display_name: record.and_then(|record| record.display_name.clone()),
            is_foreign: !self.planner.catalog.is_trusted(app.as_str()),
            source: self.planner.catalog.source(app.as_str()).cloned(),
            program,
            isolated: record.is_some_and(|record| record.isolated),
            origin_port: None,
        };
        if let Some(record) = record {
            self.note(if installed.may_be_stranger_to(record) {
                format!(
                    "for {app} to start empty, first delete the data that is kept under its name"
                )
            } else {
                format!("{app} finds the data that it left")
            });
            installed.port = record.port;
            installed.ports.clone_from(&record.ports);
            installed.providers.clone_from(&record.providers);
            self.keep_version(record, &mut installed);
            self.keep_options(record, &mut installed);
        }
        for caution in cautions(metadata) {
            self.note(format!("{app} {caution}"));
        }
        self.disclose(&installed);
        self.target.apps.insert(app.clone(), installed);
    }

    pub(super) fn number_for(&mut self, app: &AppName) -> u32 {
        let known = [&self.planner.current.apps, self.planner.records];
        if let Some(own) = known.iter().find_map(|apps| apps.get(app)) {
            return own.number;
        }
        self.last_number += 1;
        self.last_number
    }

    pub(super) fn remove(&mut self, apps: &[AppName]) {
        for app in self.installed(apps) {
            if self.is_essential(&app) {
                self.block(
                    &app,
                    format!("{app} cannot be removed: Bloud does not work without it"),
                );
            } else {
                self.target.apps.remove(&app);
            }
        }
    }

    pub(super) fn start(&mut self, apps: &[AppName]) {
        for app in self.installed(apps) {
            self.set_stopped(&app, false);
        }
    }

    pub(super) fn stop(&mut self, apps: &[AppName]) {
        let asked = self.installed(apps);
        for app in self.follow_hard_edges(&asked, |consumer, provider| (provider, consumer)) {
            if self.is_essential(&app) {
                self.block(
                    &app,
                    format!("{app} cannot be stopped: Bloud does not work without it"),
                );
            } else if self.set_stopped(&app, true) && !asked.contains(&app) {
                self.note(format!("{app} stops too, as it cannot run without {}", list(&asked)));
            }
        }
    }

    /// Keeps it true that a running app's sole required providers run too.
    pub(super) fn start_providers(&mut self) {
        let running = self.target.apps.iter().filter(|(_, installed)| !installed.stopped);
        let running = running.map(|(app, _)| app.clone()).collect();
        for app in self.follow_hard_edges(&running, |consumer, provider| (consumer, provider)) {
            if self.set_stopped(&app, false) {
                self.note(format!("{app} starts too, as another app cannot run without it"));
            }
        }
    }

    pub(super) fn set_options(&mut self, app: &AppName, values: &OptionValues) {
        let Some(installed) = self.target.apps.get_mut(app) else {
            // An app that could not be added has been given its reason already.
            if !self.is_blocked(app) {
                self.block(app, format!("{app} is not installed"));
            }
            return;
        };
        let refusals: Vec<_> = values
            .iter()
            .filter_map(|(name, value)| set(installed, name, value.as_deref()).err())
            .collect();
        for refusal in refusals {
            self.block(app, refusal);
        }
    }

    pub(super) fn rename(&mut self, apps: &[AppName], name: Option<&Line>) {
        let name: Option<Line> = name.and_then(|name| name.as_str().trim().parse().ok());
        for app in self.installed(apps) {
            if let Some(app) = self.target.apps.get_mut(&app) {
                app.display_name = name.clone().filter(|name| *name != app.metadata.display_name);
            }
        }
    }

    pub(super) fn restore(&mut self, earlier: &Wanted) {
        self.target.host = self.target.host.at(&earlier.host.address);
        self.target.apps.retain(|_, installed| installed.metadata.essential);
        for (app, installed) in &earlier.apps {
            if self.is_new(app) && !self.planner.records.contains_key(app) {
                self.note(format!("{app} comes back empty: its data was cleared"));
            }
            let known = self.planner.current.apps.get(app).or(self.planner.records.get(app));
            if installed.source.is_some() && known.is_some_and(|now| !now.is_same_app(installed)) {
                let cause = "was another catalog's app then, and would get the data of this one";
                self.block(app, format!("{app} {cause}; uninstall it and clear its data first"));
            }
            self.put_back(installed);
        }
    }

    pub(super) fn put_back(&mut self, installed: &Installed) {
        let app = &installed.metadata.name;
        self.contractors.extend(installed.metadata.provides.contract.map(|_| app.clone()));
        let restored = Installed { number: self.number_for(app), ..installed.clone() };
        self.target.apps.insert(app.clone(), restored);
    }

    pub(super) fn prepare(&mut self, host: &Host) {
        self.target.host = host.at(&self.planner.current.host.address);
        for app in self.planner.catalog.apps().filter(|app| app.essential) {
            if self.is_new(&app.name) {
                self.add(&app.name);
            }
        }
        self.add_providers();
    }

    /// The apps that are installed. Each of the others blocks the plan.
    pub(super) fn installed(&mut self, apps: &[AppName]) -> BTreeSet<AppName> {
        let (absent, present): (BTreeSet<_>, _) =
            apps.iter().cloned().partition(|a| self.is_new(a));
        for app in absent {
            let installed = self.planner.current.apps.keys().map(AppName::as_str);
            let hint = did_you_mean(app.as_str(), installed).map(|hint| format!("; {hint}"));
            self.block(&app, format!("{app} is not installed{}", hint.unwrap_or_default()));
        }
        present
    }

    fn is_essential(&self, app: &AppName) -> bool {
        self.target.apps.get(app).is_some_and(|installed| installed.metadata.essential)
    }

    /// Returns whether that changed anything.
    fn set_stopped(&mut self, app: &AppName, stopped: bool) -> bool {
        let installed = self.target.apps.get_mut(app);
        installed.is_some_and(|app| std::mem::replace(&mut app.stopped, stopped) != stopped)
    }

    /// The given apps and all that hard edges lead to, with each edge turned by `direction`.
    fn follow_hard_edges(
        &self,
        from: &BTreeSet<AppName>,
        direction: for<'n> fn(&'n AppName, &'n AppName) -> (&'n AppName, &'n AppName),
    ) -> BTreeSet<AppName> {
        let hard = self.target.edges().into_iter().filter(|(.., hard)| *hard);
        let graph: DiGraphMap<_, ()> =
            hard.map(|(app, provider, _)| direction(app, provider)).collect();
        let mut search = Dfs::empty(&graph);
        search.stack.extend(from);
        std::iter::from_fn(|| search.next(&graph)).cloned().collect()
    }
}

fn set(installed: &mut Installed, name: &str, value: Option<&str>) -> Result<(), String> {
    let Metadata { name: app, options, .. } = &*installed.metadata;
    let any_case = || options.iter().find(|(key, _)| key.as_str().eq_ignore_ascii_case(name));
    let Some((key, option)) = options.get_key_value(name).or_else(any_case) else {
        let hint = did_you_mean(name, options.keys().map(Key::as_str)).unwrap_or_else(|| {
            if options.is_empty() {
                "it has none".to_owned()
            } else {
                format!("it has {}", list(options.keys()))
            }
        });
        return Err(format!("{app} has no option {}; {hint}", Quoted(name)));
    };
    match value.map(|value| option.accept(value)) {
        Some(Ok(value)) => installed.options.insert(key.clone(), value),
        Some(Err(cause)) => return Err(format!("{app}'s option `{key}`: {cause}")),
        None => installed.options.remove(key),
    };
    Ok(())
}

/// What an owner should hear about an app before installing it.
fn cautions(app: &Metadata) -> Vec<String> {
    let mut cautions = Vec::new();
    match app.lifecycle.status {
        LifecycleStatus::Active => {}
        LifecycleStatus::Beta => cautions.push("is in beta".to_owned()),
        LifecycleStatus::Deprecated => cautions.push("is deprecated".to_owned()),
        LifecycleStatus::Archived => cautions.push("is archived".to_owned()),
    }
    if app.main_container().is_none() {
        cautions.push("is defined by its module.nix, so it runs on NixOS only".to_owned());
    }
    cautions
}
