//! Works out which data a request moves, and adds to its plan what follows from that.

use std::collections::BTreeMap;

use bloud_backup::Backup;
use bloud_catalog::{Address, AppName, Installed, Plan, Wanted, system::System};
use jiff::{Timestamp, tz::TimeZone};

use super::{Source, Transfer, snapshots::Fate};
use crate::{Agent, agent::Present, bundle::Bundle};

/// The backups that a restore brings back, and what they say about their subjects.
#[derive(Default)]
pub(crate) struct Recovery {
    /// Each app as its backup has it.
    pub(crate) apps: Vec<Installed>,
    pub(crate) backups: BTreeMap<AppName, Backup>,
    pub(crate) shared: Option<Backup>,
    pub(crate) host: Option<(Backup, Address)>,
    /// What does not come back.
    pub(crate) notes: Vec<String>,
}

/// Each app's snapshot, and when it was taken.
type Matching = BTreeMap<AppName, (Bundle, Timestamp)>;

fn when(time: Timestamp) -> String {
    time.to_zoned(TimeZone::system()).strftime("%Y-%m-%d %H:%M").to_string()
}

/// The apps that are in both, with another definition or program in the second.
fn redefined<'w>(
    before: &'w BTreeMap<AppName, Installed>,
    after: &'w Wanted,
) -> impl Iterator<Item = (&'w AppName, &'w Installed, &'w Installed)> {
    let pairs = after.apps.iter().filter_map(|(app, new)| Some((app, before.get(app)?, new)));
    pairs.filter(|(_, old, new)| (&old.metadata, &old.program) != (&new.metadata, &new.program))
}

impl Recovery {
    pub(crate) fn into_transfer(self, plan: &mut Plan) -> Transfer {
        for (app, backup) in &self.backups {
            plan.notes.push(format!("{app} gets its data of {}", when(backup.time)));
        }
        plan.notes.extend(self.notes);
        if let Some(shared) = &self.shared {
            let time = when(shared.time);
            plan.notes.push(format!("the shared folder gets its files of {time}; those that it has now are kept in `_work`"));
        }
        if let Some((host, _)) = &self.host {
            let time = when(host.time);
            plan.notes.push(format!("accounts and settings are replaced by those of {time}"));
        }
        let sources = self.backups.into_iter().map(|(app, backup)| (app, Source::Backup(backup)));
        let host = self.host.map(|(backup, _)| backup);
        Transfer { shared: self.shared, host, ..Transfer::new(sources.collect()) }
    }
}

impl Agent {
    pub(crate) fn plan_update(&self, plan: &mut Plan, present: &Present) -> Option<Transfer> {
        let target = plan.target()?.clone();
        let system = System::resolve(&target).ok()?;
        let mut apps = BTreeMap::new();
        for (app, old, new) in redefined(&present.wanted.apps, &target) {
            let source = if !new.metadata.has_other_format_than(&old.metadata) {
                plan.notes.extend(self.displacements(app, old, new));
                Source::Own
            } else if system.apps.get(app).is_some_and(|app| self.exports(app)) {
                let how = "is dumped and loaded into a new folder, and the old folder is kept";
                plan.notes.push(format!("the data of {app} {how}"));
                Source::Dump
            } else {
                plan.block(app.clone(), format!("that version of {app} cannot read its data"));
                continue;
            };
            apps.insert(app.clone(), source);
        }
        (!apps.is_empty()).then(|| Transfer::new(apps))
    }

    /// An app that comes back to its data with another definition is updated, in effect.
    pub(crate) fn plan_reinstall(&self, plan: &mut Plan, present: &Present) -> Option<Transfer> {
        let target = plan.target().filter(|_| !present.records.is_empty())?.clone();
        let mut apps = BTreeMap::new();
        for (app, old, new) in redefined(&present.records, &target) {
            if !self.has_no_data(app) {
                plan.notes.push(format!("a snapshot is first taken of the data that {app} left"));
                plan.notes.extend(self.displacements(app, old, new));
                apps.insert(app.clone(), Source::Own);
            }
        }
        (!apps.is_empty()).then(|| Transfer::new(apps))
    }

    /// Says which ways back an app loses when it gets a new snapshot.
    fn displacements(&self, app: &AppName, old: &Installed, new: &Installed) -> Vec<String> {
        let note = |time| {
            let time = when(time);
            format!("the snapshot of {app} of {time} is deleted, so no rollback can bring it back")
        };
        self.displaced_snapshots(app, Fate::of_copy(old, new)).into_iter().map(note).collect()
    }

    /// Offers the data that apps had in generation `number`, and with `with_data` takes it.
    pub(crate) fn plan_rollback(
        &self,
        plan: &mut Plan,
        present: &Present,
        number: Option<i64>,
        with_data: bool,
    ) -> Option<Transfer> {
        let target = plan.target()?.clone();
        let system = System::resolve(&target).ok()?;
        let mut matching = self.matching_snapshots(&system, number);
        // A provider's snapshot takes its consumers' rows back, but not their files.
        for provider in system.apps.values().filter(|app| self.exports(app)) {
            let consumers = provider.consumers.iter().map(|consumer| &consumer.app);
            let apart: Vec<_> =
                consumers.filter(|app| !matching.contains_key(*app)).map(AppName::as_str).collect();
            if apart.is_empty() || !matching.contains_key(&provider.name) {
                continue;
            }
            let now = present.wanted.apps.get(&provider.name);
            if now.is_some_and(|now| now.metadata.has_other_format_than(&provider.metadata)) {
                let (name, apart) = (&provider.name, apart.join(", "));
                plan.notes.push(format!("with the data of {name}, the databases of {apart} go back too, but not their files"));
            } else {
                matching.remove(&provider.name);
            }
        }
        self.drop_incomplete(&system, &mut matching);
        plan.earlier_data = matching.keys().cloned().collect();
        for (app, (_, taken_at)) in &matching {
            let time = when(*taken_at);
            plan.notes.push(if with_data {
                format!("{app} gets its data of {time}, without what was added since")
            } else {
                format!("{app} keeps its present data; that of {time} can come back instead")
            });
        }
        let known = present.wanted.apps.iter().chain(&present.records);
        let pairs = known.filter_map(|(app, now)| Some((app, now, target.apps.get(app)?)));
        for (app, now, then) in pairs.filter(|(app, ..)| !with_data || !matching.contains_key(*app))
        {
            if then.metadata.has_other_format_than(&now.metadata) {
                let advice = if matching.contains_key(app) {
                    "roll back with its data"
                } else {
                    "restore a backup instead"
                };
                plan.block(
                    app.clone(),
                    format!("the earlier {app} cannot read its present data; {advice}"),
                );
            } else if then.metadata.images() != now.metadata.images() && !matching.contains_key(app)
            {
                plan.notes.push(format!(
                    "{app} keeps the data of its present version, as no snapshot matches; the \
                     earlier version may not understand it"
                ));
            }
        }
        let sources =
            matching.into_iter().map(|(app, (bundle, _))| (app, Source::Snapshot(bundle.0)));
        let sources: BTreeMap<_, _> = sources.filter(|_| with_data).collect();
        (!sources.is_empty()).then(|| Transfer::new(sources))
    }

    /// For each app, the oldest snapshot since that generation that is of its definition there.
    fn matching_snapshots(&self, target: &System, number: Option<i64>) -> Matching {
        let mut matching = Matching::new();
        for (app, then) in &target.apps {
            let fitting = self.snapshots(app).into_iter().rfind(|(_, manifest)| {
                manifest.generation >= number && manifest.subject.metadata == then.metadata
            });
            matching.extend(
                fitting.map(|(bundle, manifest)| (app.clone(), (bundle, manifest.taken_at))),
            );
        }
        matching
    }

    /// A snapshot with no dump counts on the provider's folder, which was set aside with it.
    fn drop_incomplete(&self, target: &System, matching: &mut Matching) {
        let label = |bundle: &Bundle| bundle.0.file_name().map(ToOwned::to_owned);
        let labels: BTreeMap<_, _> =
            matching.iter().map(|(app, (bundle, _))| (app.clone(), label(bundle))).collect();
        matching.retain(|app, (bundle, _)| {
            self.databases(target, app).iter().map(|database| &database.provider.name).all(
                |provider| {
                    bundle.dump(provider).exists() || labels.get(provider) == labels.get(app)
                },
            )
        });
    }
}
