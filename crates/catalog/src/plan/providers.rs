//! Finds a provider for every integration.

use std::collections::{BTreeMap, BTreeSet};

use super::{Choice, draft::Draft};
use crate::{
    AppName, Key,
    metadata::{Integration, LifecycleStatus, Metadata},
    text::list,
};

/// One integration of one app.
struct Need {
    app: AppName,
    key: Key,
    integration: Integration,
}

/// How sure it is that a provider has to be installed. Surer ones go first, because they may
/// also fill an integration that would otherwise bring in its default.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Answered,
    OnlyOption,
    Preferred,
}

impl Draft<'_> {
    /// Adds providers until every required integration has one, or needs the owner's answer.
    pub(super) fn add_providers(&mut self) {
        let mut unseen: Vec<_> = self.target.apps.keys().cloned().collect();
        let mut open: Vec<Need> = Vec::new();
        let mut tried = BTreeSet::new();
        loop {
            open.extend(unseen.drain(..).flat_map(|app| self.needs_of(&app)));
            open.retain(|need| self.wish(need).is_some());

            let wishes = open.iter().filter_map(|need| self.wish(need));
            let wishes: BTreeSet<_> = wishes.filter(|(_, app)| !tried.contains(app)).collect();
            let Some(&(surest, _)) = wishes.first() else { return };
            let at_once = if surest == Reason::Preferred { 1 } else { usize::MAX };
            for (_, provider) in wishes.into_iter().filter(|(why, _)| *why == surest).take(at_once)
            {
                self.add(&provider);
                unseen.push(provider.clone());
                tried.insert(provider);
            }
        }
    }

    /// The provider that should be installed for a need, if one should.
    fn wish(&self, need: &Need) -> Option<(Reason, AppName)> {
        if let Some(answers) = self.answers.get(&(need.app.clone(), need.key.clone())) {
            let absent = answers.iter().find(|app| !self.target.apps.contains_key(*app));
            return absent.map(|app| (Reason::Answered, app.clone()));
        }
        if !need.integration.required || !self.installed_options(need).is_empty() {
            return None;
        }
        let options = self.catalog_options(need);
        if let [only] = Vec::from_iter(&options).as_slice() {
            return Some((Reason::OnlyOption, (*only).clone()));
        }
        self.preferred(need, &options).map(|app| (Reason::Preferred, app))
    }

    /// Binds every integration to what is in the target.
    pub(super) fn bind(&mut self) {
        for app in self.target.apps.keys().cloned().collect::<Vec<_>>() {
            let mut providers = BTreeMap::new();
            for need in self.needs_of(&app) {
                let bound = self.bind_one(&need);
                if !bound.is_empty() {
                    providers.insert(need.key, bound);
                }
            }
            if let Some(installed) = self.target.apps.get_mut(&app) {
                installed.providers = providers;
            }
        }
        for (app, key) in std::mem::take(&mut self.answers).into_keys() {
            self.block(
                &app,
                format!("{app} has no integration `{key}` to choose for in this plan"),
            );
        }
    }

    fn bind_one(&mut self, need: &Need) -> BTreeSet<AppName> {
        let Need { app, key, integration } = need;
        let options = self.installed_options(need);
        let answers = self.answers.remove(&(app.clone(), key.clone())).unwrap_or_default();
        for wrong in answers.difference(&options) {
            self.block(app, format!("{wrong} cannot be {app}'s `{key}`"));
        }
        if answers.len() > 1 && !integration.multi {
            self.block(app, format!("{app}'s `{key}` takes one provider, not {}", list(&answers)));
        }
        if options.is_empty() {
            if integration.required && answers.is_empty() {
                self.explain_unfilled(need);
            }
            return options;
        }

        let chosen = answers.intersection(&options).next().cloned();
        let bound = match chosen.or_else(|| self.preferred(need, &options)) {
            _ if integration.multi || options.len() == 1 => options,
            Some(provider) => BTreeSet::from([provider]),
            None => {
                self.offer(need, options);
                return BTreeSet::new();
            }
        };
        let before = self.previous(need);
        if integration.required && !before.is_empty() && before.is_disjoint(&bound) {
            let (old, new) = (list(&before), list(&bound));
            self.note(format!(
                "{app}'s `{key}` moves from {old} to {new}; its data does not follow"
            ));
        }
        bound
    }

    fn explain_unfilled(&mut self, need: &Need) {
        let Need { app, key, integration } = need;
        if !self.is_new(app) {
            let title = self.target.apps.get(app).map(|app| app.metadata.display_name.to_string());
            let (title, gone) = (title.unwrap_or_default(), list(self.previous(need)));
            return self
                .block(app, format!("{title} needs {gone} as its `{key}`; remove {app} too"));
        }
        let options = self.catalog_options(need);
        if !options.is_empty() {
            return self.offer(need, options);
        }
        let reasons = integration.compatible.iter().map(|option| {
            match self.planner.catalog.get(option.app.as_str()) {
                Some(_) if option.app == *app => format!("{app} -> {app} is a cycle"),
                Some(_) => format!("{} is archived", option.app),
                None => self.planner.catalog.explain_absence(option.app.as_str()),
            }
        });
        let reasons: Vec<_> = reasons.map(|reason| format!(": {reason}")).collect();
        self.block(app, format!("nothing can be {app}'s `{key}`{}", reasons.concat()));
    }

    fn offer(&mut self, need: &Need, options: BTreeSet<AppName>) {
        // An optional question is put when it arises, not again with every later plan.
        let arises = self.is_new(&need.app)
            || !self.previous(need).is_empty()
            || options.iter().any(|option| self.is_new(option));
        if need.integration.required || arises {
            self.choices.insert(Choice {
                app: need.app.clone(),
                integration: need.key.clone(),
                options: options.into_iter().collect(),
                required: need.integration.required,
            });
        }
    }

    /// Among options, the provider that the app had, or else its default.
    fn preferred(&self, need: &Need, options: &BTreeSet<AppName>) -> Option<AppName> {
        let default = need.integration.default_provider().cloned();
        self.previous(need).into_iter().chain(default).find(|app| options.contains(app))
    }

    fn previous(&self, need: &Need) -> BTreeSet<AppName> {
        let installed = self.target.apps.get(&need.app);
        installed.and_then(|app| app.providers.get(&need.key)).cloned().unwrap_or_default()
    }

    fn needs_of(&self, app: &AppName) -> Vec<Need> {
        let needs = self.target.apps.get(app).into_iter().flat_map(|app| app.metadata.needs());
        needs.map(|(key, integration)| Need { app: app.clone(), key, integration }).collect()
    }

    fn installed_options(&self, need: &Need) -> BTreeSet<AppName> {
        self.options(need, |name| Some(&self.target.apps.get(name)?.metadata))
    }

    fn catalog_options(&self, need: &Need) -> BTreeSet<AppName> {
        let catalog = self.planner.catalog;
        let mut options = self.options(need, |name| Some(catalog.get(name.as_str())?));
        options.retain(|name| {
            let status = catalog.get(name.as_str()).map(|app| app.lifecycle.status);
            status != Some(LifecycleStatus::Archived) || self.planner.records.contains_key(name)
        });
        options
    }

    /// The apps that can fill a need, among those that `find` knows.
    fn options<'m>(
        &self,
        need: &Need,
        find: impl Fn(&AppName) -> Option<&'m Metadata>,
    ) -> BTreeSet<AppName> {
        let Integration { compatible, contract, .. } = &need.integration;
        let named = compatible.iter().filter_map(|option| find(&option.app));
        let contractors = contract.iter().flat_map(|_| &self.contractors).filter_map(&find);
        let options = named.chain(contractors.filter(|app| app.provides.contract == *contract));
        options.map(|app| app.name.clone()).filter(|name| *name != need.app).collect()
    }
}
