//! The dashboard's files, as Vite built them.

use std::{borrow::Cow, env, fs, path::PathBuf};

const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// The file at `path` in the build, such as `index.html` or `index.html.gz`.
pub fn file(path: &str) -> Option<Cow<'static, [u8]>> {
    if let Some(folder) = trial_folder() {
        let is_inside = path.split('/').all(|part| !part.is_empty() && part != "..");
        return is_inside.then(|| fs::read(folder.join(path)).ok()).flatten().map(Cow::Owned);
    }
    FILES.iter().find(|(name, _)| *name == path).map(|(_, bytes)| Cow::Borrowed(*bytes))
}

/// A debug build prefers a folder `dashboard` beside the binary, which `./bloud web try` fills.
fn trial_folder() -> Option<PathBuf> {
    let binary = cfg!(debug_assertions).then(env::current_exe)?.ok()?;
    Some(binary.with_file_name("dashboard")).filter(|folder| folder.is_dir())
}
