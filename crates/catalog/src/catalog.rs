//! The apps that can be installed, and what is wrong with those that cannot.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
    sync::Arc,
};

use bloud_yaml::Document;

use crate::{
    AppFolder, AppName, CatalogSource, Problem, Severity,
    lint::{self, Finding},
    metadata::{Integration, LifecycleStatus, Metadata},
    text::{Quoted, did_you_mean},
};

/// What reading goes on with when a required key is unusable, to find the other problems too.
const STAND_INS: [(&str, &str); 4] =
    [("name", "app"), ("displayName", "App"), ("description", "-"), ("category", "productivity")];

/// A set of apps. A broken app is set aside with its problems; the others are not affected.
#[derive(Clone, Default)]
pub struct Catalog {
    entries: BTreeMap<String, Arc<Entry>>,
}

pub(crate) struct Entry {
    folder: AppFolder,
    document: Option<Document>,
    /// The owner's part of that.
    overrides: Option<Document>,
    /// As much as could be read, even if that is not enough to use the app.
    draft: Option<Arc<Metadata>>,
    /// The problems that the app has whatever else is in the catalog.
    problems: Vec<Problem>,
}

impl Catalog {
    /// Reads the apps. Of two folders with one name, the later replaces the earlier.
    pub fn new(folders: impl IntoIterator<Item = AppFolder>) -> Self {
        let entries = folders.into_iter().map(|folder| (folder.name.clone(), Entry::read(folder)));
        Self { entries: entries.map(|(name, entry)| (name, Arc::new(entry))).collect() }
    }

    /// Takes in those apps of another catalog whose names are free.
    pub fn absorb(&mut self, other: &Self) {
        for (name, entry) in &other.entries {
            self.entries.entry(name.clone()).or_insert_with(|| entry.clone());
        }
    }

    /// The usable app of that name.
    pub fn get(&self, name: &str) -> Option<&Arc<Metadata>> {
        self.entries.get(name)?.usable()
    }

    /// Every usable app, by name.
    pub fn apps(&self) -> impl Iterator<Item = &Arc<Metadata>> {
        self.entries.values().filter_map(|entry| entry.usable())
    }

    /// The apps that can be installed to fill one of `consumer`'s integrations.
    pub fn candidates(&self, consumer: &AppName, integration: &Integration) -> Vec<AppName> {
        let offered = self.apps().filter(|app| app.lifecycle.status != LifecycleStatus::Archived);
        let fitting = offered.filter(|app| app.name != *consumer && integration.accepts(app));
        fitting.map(|app| app.name.clone()).collect()
    }

    /// An app's icon, a PNG.
    pub fn icon(&self, name: &str) -> Option<&[u8]> {
        self.entries.get(name)?.folder.icon.as_deref()
    }

    /// The added catalog that an app is from, if it is from one.
    pub fn source(&self, name: &str) -> Option<&CatalogSource> {
        self.entries.get(name)?.folder.source.as_ref()
    }

    /// The file of a usable app's configurator program.
    pub fn program(&self, name: &str) -> Option<&Path> {
        let entry = self.entries.get(name)?;
        Some(&entry.folder.program(entry.usable()?)?.path)
    }

    /// Every problem by folder name, in the order of their lines.
    pub fn problems(&self) -> BTreeMap<&str, Vec<Problem>> {
        let mut between_apps = lint::between_apps(self);
        let mut all = BTreeMap::new();
        for (name, entry) in &self.entries {
            let mut problems = entry.problems.clone();
            problems.extend(entry.locate(between_apps.remove(name.as_str()).unwrap_or_default()));
            problems.sort();
            all.insert(name.as_str(), problems);
        }
        all.retain(|_, problems| !problems.is_empty());
        all
    }

    /// The problems of some apps, in a catalog that also has those of `context`.
    pub fn check(context: impl IntoIterator<Item = AppFolder>, apps: &[AppFolder]) -> Vec<Problem> {
        let mut catalog = Self::new(context);
        let mut problems = BTreeSet::new();
        let mut waiting = Vec::from_iter(apps);
        // A catalog holds one app of each name, so namesakes take turns.
        while !waiting.is_empty() {
            let mut names = BTreeSet::new();
            for app in waiting.extract_if(.., |app| names.insert(app.name.clone())) {
                catalog.entries.insert(app.name.clone(), Entry::read(app.clone()).into());
            }
            let found = catalog.problems().into_iter().filter(|(name, _)| names.contains(*name));
            problems.extend(found.flat_map(|(_, problems)| problems));
        }
        problems.into_iter().collect()
    }

    /// Says why [`get`](Self::get) has no app of that name.
    pub fn explain_absence(&self, name: &str) -> String {
        let errors = self.entries.get(name).into_iter().flat_map(|entry| &entry.problems);
        if let Some(first) = errors.filter(|problem| problem.is_error()).min() {
            return format!(
                "{name} cannot be used: {}:{}: {}",
                first.file, first.line, first.message
            );
        }
        // An app may be better known by a part of its name.
        let has_part = |other: &&str| name.len() >= 4 && other.contains(name);
        let by_part = || Some(format!("did you mean `{}`?", self.names().find(has_part)?));
        let hint = did_you_mean(name, self.names()).or_else(by_part);
        let hint = hint.map(|hint| format!("; {hint}"));
        format!("the catalog has no app named {}{}", Quoted(name), hint.unwrap_or_default())
    }

    /// The names of all folders, usable or not.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(String::as_str)
    }

    /// Whether an app has mounts for its data only in its `module.nix`.
    pub(crate) fn needs_nixos(&self, name: &str) -> bool {
        let module = self.entries.get(name).and_then(|entry| entry.folder.module.as_ref());
        module.zip(self.get(name)).is_some_and(|(module, app)| module.is_indispensable(app))
    }

    pub(crate) fn is_trusted(&self, name: &str) -> bool {
        self.entries.get(name).is_some_and(|entry| entry.folder.is_trusted)
    }

    /// Whether an app of that name is here, usable or not.
    pub fn has_folder(&self, name: &str) -> bool {
        self.entries.contains_key(name)
    }

    /// What could be read of each app, by folder name.
    pub(crate) fn drafts(&self) -> BTreeMap<&str, &Metadata> {
        let entries = self.entries.iter();
        entries.filter_map(|(name, entry)| Some((name.as_str(), entry.draft.as_deref()?))).collect()
    }
}

/// An app's metadata with the owner's overrides over it, and those by themselves.
fn documents(folder: &AppFolder) -> Result<(Document, Option<Document>), Vec<Problem>> {
    let in_file = |file: &str, problems: Vec<bloud_yaml::Problem>| -> Vec<Problem> {
        problems.into_iter().map(|problem| Problem::from_yaml(file, problem)).collect()
    };
    let parse = |file: &str, bytes: &Result<Vec<u8>, Problem>| {
        let bytes = bytes.as_ref().map_err(|problem| vec![problem.clone()])?;
        Document::parse(bytes).map_err(|problems| in_file(file, problems))
    };
    let document = parse(&folder.file, &folder.metadata)?;
    let is_blank = |bytes: &Vec<u8>| {
        let says_nothing = |line: &str| line.is_empty() || line.starts_with('#');
        bloud_yaml::decode(bytes).is_ok_and(|text| text.lines().map(str::trim).all(says_nothing))
    };
    let given = folder.overrides.as_ref().filter(|(_, bytes)| !bytes.as_ref().is_ok_and(is_blank));
    let Some((file, bytes)) = given else { return Ok((document, None)) };
    let overrides = parse(file, bytes)?;
    overrides.loose().map_err(|problems| in_file(file, problems))?;
    Ok((document.overlaid(&overrides), Some(overrides)))
}

impl Entry {
    fn read(folder: AppFolder) -> Self {
        let (document, overrides) = match documents(&folder) {
            Ok(documents) => documents,
            Err(problems) => {
                return Self { folder, document: None, overrides: None, draft: None, problems };
            }
        };

        let mut reading = document.read::<Metadata>(&STAND_INS);
        let unread = reading.problems.iter().filter(|p| p.kind != bloud_yaml::Kind::UnknownKey);
        let unread: Vec<_> = unread.filter_map(|problem| problem.path.first().cloned()).collect();
        let findings = reading.value.as_ref().map(|app| lint::one_app(app, &folder));
        let mut findings = findings.unwrap_or_default();
        findings.retain(|finding| !unread.iter().any(|key| finding.rests_on(key)));
        for invalid in reading.problems.iter().filter(|p| p.kind == bloud_yaml::Kind::InvalidValue)
        {
            for finding in &mut findings {
                finding.step_over(&invalid.path);
            }
        }

        if let Some((module, app)) = folder.module.as_ref().zip(reading.value.as_mut()) {
            findings.extend(module.reconcile(app));
        }

        let draft = reading.value.map(Arc::new);
        let mut entry =
            Self { folder, document: Some(document), overrides, draft, problems: Vec::new() };
        for problem in reading.problems {
            let file = entry.file_of(&problem.path).to_owned();
            entry.problems.push(Problem::from_yaml(&file, problem));
        }
        entry.problems.extend(entry.locate(findings));
        entry
    }

    fn usable(&self) -> Option<&Arc<Metadata>> {
        let is_sound = self.problems.iter().all(|problem| problem.severity == Severity::Warning);
        self.draft.as_ref().filter(|_| is_sound)
    }

    /// The file that the deepest existing node of `path` is from.
    fn file_of(&self, path: &[String]) -> &str {
        let exists = |path: &&[String]| self.document.as_ref().is_some_and(|all| all.has(path));
        let deepest = (0..=path.len()).rev().filter_map(|length| path.get(..length)).find(exists);
        match (&self.folder.overrides, &self.overrides, deepest) {
            (Some((file, _)), Some(overrides), Some(path)) if overrides.has(path) => file,
            _ => &self.folder.file,
        }
    }

    fn locate(&self, findings: Vec<Finding>) -> Vec<Problem> {
        let locate = |finding: Finding| Problem {
            file: self.file_of(&finding.path).to_owned(),
            line: self.document.as_ref().map_or(1, |document| document.line(&finding.path)),
            severity: finding.severity,
            code: finding.code.to_owned(),
            message: finding.message,
            suggestion: finding.suggestion,
        };
        lint::shortlist(findings).into_iter().map(locate).collect()
    }
}
