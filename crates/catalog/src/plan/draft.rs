//! A plan in the making, and the steps that end every plan.

use std::collections::{BTreeMap, BTreeSet};

use super::{AccessRequest, Binding, Blocker, Choice, Plan, Planner};
use crate::{
    AppName, Installed, Key, Wanted, graph,
    system::{Consumer, System, database_name},
};

pub(super) struct Draft<'a> {
    pub(super) planner: Planner<'a>,
    pub(super) target: Wanted,
    /// The owner's answers, by consumer and integration.
    pub(super) answers: BTreeMap<(AppName, Key), BTreeSet<AppName>>,
    pub(super) choices: BTreeSet<Choice>,
    pub(super) accepts_archived: bool,
    /// The apps, installed or not, that may provide a contract.
    pub(super) contractors: BTreeSet<AppName>,
    /// The highest number that an app has.
    pub(super) last_number: u32,
    /// What each app that arrives from an added catalog asks for.
    pub(super) requests: BTreeMap<AppName, AccessRequest>,
    blockers: BTreeSet<Blocker>,
    notes: BTreeSet<String>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(planner: Planner<'a>, choices: &[Binding]) -> Self {
        let mut answers: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for Binding { app, integration, provider } in choices.iter().cloned() {
            answers.entry((app, integration)).or_default().insert(provider);
        }
        let known = || planner.current.apps.values().chain(planner.records.values());
        let all = planner.catalog.apps().chain(known().map(|app| &app.metadata));
        let contractors = all.filter(|app| app.provides.contract.is_some());
        Self {
            planner,
            target: planner.current.clone(),
            answers,
            choices: BTreeSet::new(),
            accepts_archived: false,
            contractors: contractors.map(|app| app.name.clone()).collect(),
            last_number: known().map(|app| app.number).max().unwrap_or(0),
            requests: BTreeMap::new(),
            blockers: BTreeSet::new(),
            notes: BTreeSet::new(),
        }
    }

    pub(super) fn block(&mut self, app: &AppName, message: String) {
        self.blockers.insert(Blocker { app: app.clone(), message });
    }

    pub(super) fn is_blocked(&self, app: &AppName) -> bool {
        self.blockers.iter().any(|blocker| blocker.app == *app)
    }

    pub(super) fn note(&mut self, note: String) {
        self.notes.insert(note);
    }

    pub(super) fn is_new(&self, app: &AppName) -> bool {
        !self.planner.current.apps.contains_key(app)
    }

    /// Settles bindings and ports, and describes how the result differs from the present.
    pub(super) fn finish(mut self) -> Plan {
        self.bind();
        self.start_providers();
        self.assign_ports();
        self.describe_moves();
        self.check_databases();
        self.check_kept_databases();
        let consent = self.consent();
        let system = System::resolve(&self.target);
        if let Err(error) = &system {
            self.block(error.app(), error.to_string());
        }

        let current = self.planner.current;
        let (before, after) = (current.bindings(), self.target.bindings());
        let stays = |app: &AppName| self.target.apps.contains_key(app);
        Plan {
            ok: self.blockers.is_empty() && !self.choices.iter().any(|choice| choice.required),
            levels: system.as_ref().map(|system| self.levels(system)).unwrap_or_default(),
            removals: current.apps.keys().filter(|app| !stays(app)).cloned().collect(),
            bindings: after.difference(&before).cloned().collect(),
            unbindings: before.difference(&after).filter(|b| stays(&b.app)).cloned().collect(),
            reconfigure: system.map(|system| reconfigured(current, &system)).unwrap_or_default(),
            url: Some(self.target.host.url.clone()).filter(|url| *url != current.host.url),
            consent,
            earlier_data: Vec::new(),
            needs_folder: Vec::new(),
            choices: self.choices.into_iter().collect(),
            blockers: self.blockers.into_iter().collect(),
            notes: self.notes.into_iter().collect(),
            target: Some(self.target),
        }
    }

    fn levels(&self, system: &System) -> Vec<Vec<AppName>> {
        let new = system.apps.values().filter(|app| self.is_new(&app.name));
        let mut edges = Vec::new();
        for app in new.clone() {
            let providers = app.starts_after.iter().filter(|provider| self.is_new(provider));
            edges.extend(providers.map(|provider| (&app.name, provider, true)));
        }
        let levels = graph::order(new.map(|app| &app.name), &edges).map(|order| order.levels);
        let own = |level: Vec<&AppName>| level.into_iter().cloned().collect();
        levels.unwrap_or_default().into_iter().map(own).collect()
    }

    /// Two apps with one database name would be handed each other's data.
    fn check_databases(&mut self) {
        let may_have_one = |(_, app): &(&AppName, &Installed)| {
            app.metadata.needs().keys().any(|key| *key != Key::sso())
        };
        let known = self.planner.records.iter().chain(&self.planner.current.apps);
        let mut owners: BTreeMap<_, _> = known
            .filter(may_have_one)
            .map(|(app, installed)| (database_name(&installed.metadata), app))
            .collect();
        for (app, installed) in self.target.apps.iter().filter(may_have_one) {
            let name = database_name(&installed.metadata);
            let owner = *owners.entry(name.clone()).or_insert(app);
            if owner != app {
                let message = format!("{app} asks for the database `{name}`, which is {owner}'s");
                self.blockers.insert(Blocker { app: app.clone(), message });
            }
        }
    }

    /// Another definition of an app must not leave its data behind, where nothing would clear it.
    fn check_kept_databases(&mut self) {
        for (name, app) in &self.target.apps {
            let known = [&self.planner.current.apps, self.planner.records];
            let Some(earlier) = known.iter().find_map(|apps| apps.get(name)) else { continue };
            if earlier.metadata == app.metadata {
                continue;
            }
            let providers = earlier.providers.values().flatten();
            for provider in providers.filter_map(|name| self.target.apps.get(name)) {
                let [old, new] =
                    [earlier, app].map(|app| Consumer::of(&provider.metadata, app).account);
                if let Some((old, _)) =
                    old.zip(new).filter(|(old, new)| old.database != new.database)
                {
                    let message = format!(
                        "{name} has its data in {}'s database `{}`, and this definition asks for \
                         another; install one that does not, or clear its data first",
                        provider.metadata.name, old.database
                    );
                    self.blockers.insert(Blocker { app: name.clone(), message });
                }
            }
        }
    }
}

fn reconfigured(current: &Wanted, after: &System) -> Vec<AppName> {
    let Ok(before) = System::resolve(current) else { return Vec::new() };
    let differs = |name: &&AppName| {
        before.apps.get(*name).zip(after.apps.get(*name)).is_some_and(|(old, new)| {
            old.containers != new.containers
                || (new.metadata.has_page() && old.location != new.location)
                || old.bindings != new.bindings
                || old.options != new.options
        })
    };
    after.apps.keys().filter(differs).cloned().collect()
}
