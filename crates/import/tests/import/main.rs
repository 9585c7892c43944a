//! Compose files and stores, imported and then resolved as a host would.

#![cfg(test)]

mod compose;
mod files;
mod samples;
mod stores;

use std::{collections::BTreeMap, fs, path::Path};

use bloud_catalog::{
    AppFolder, Catalog, Planner, Wanted,
    system::{App, System},
};
use bloud_import::{Importer, Outcome};
use tempfile::TempDir;

/// A folder `app` with these files, in a folder that goes when it is dropped.
fn folder(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let root = TempDir::new().unwrap();
    for (name, bytes) in files {
        let path = root.path().join("app").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    root
}

fn read(path: &Path) -> Vec<Outcome> {
    Importer::new(&Catalog::default()).read(path).unwrap()
}

fn import(files: &[(&str, impl AsRef<[u8]>)]) -> Outcome {
    read(&folder(files).path().join("app")).remove(0)
}

/// The app's text, and after it its notes.
#[track_caller]
fn shown(outcome: &Outcome) -> String {
    let notes = outcome.report.notes.join("\n# ");
    let Some(app) = &outcome.app else { panic!("refused: {notes}") };
    format!("{}\n# {notes}", app.metadata)
}

fn resolve_folder(folder: AppFolder) -> App {
    let name: bloud_catalog::AppName = folder.name().parse().unwrap();
    let catalog = Catalog::new([folder]);
    let plan = Planner::new(&catalog, &Wanted::default()).install(
        std::slice::from_ref(&name),
        &[],
        &BTreeMap::new(),
    );
    assert!(plan.ok, "{:?}", plan.objections());
    System::resolve(plan.target().unwrap()).unwrap().apps.remove(&name).unwrap()
}

#[track_caller]
fn resolve(outcome: &Outcome) -> App {
    let Some(app) = &outcome.app else { panic!("refused: {:?}", outcome.report.notes) };
    resolve_folder(AppFolder::new(app.name.as_str(), "metadata.yaml", app.metadata.as_bytes()))
}
