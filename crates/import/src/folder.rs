//! The files that come with an app. Nothing outside its folder is ever read.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{self, Read},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use bloud_yaml::Loose;

use crate::node;

pub(crate) enum Folder {
    /// Its path has no link in it.
    Disk(PathBuf),
    /// Files by name, as they were pasted.
    Memory(BTreeMap<&'static str, Vec<u8>>),
}

impl Folder {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let root = fs::canonicalize(path);
        Ok(Self::Disk(root.with_context(|| format!("cannot read {}", path.display()))?))
    }

    /// Where a path really is, if something is there.
    fn resolve(&self, path: &str) -> Result<Option<PathBuf>> {
        let Self::Disk(root) = self else { return Ok(None) };
        match fs::canonicalize(root.join(path)) {
            Ok(real) => {
                ensure!(real.starts_with(root), "`{path}` leads out of the app's folder");
                Ok(Some(real))
            }
            Err(error)
                if [io::ErrorKind::NotFound, io::ErrorKind::NotADirectory]
                    .contains(&error.kind()) =>
            {
                Ok(None)
            }
            Err(error) => Err(error).with_context(|| format!("cannot read `{path}`")),
        }
    }

    /// A regular file's bytes, and at most one more than any reader takes.
    pub(crate) fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        if let Self::Memory(files) = self {
            return Ok(files.get(path).cloned());
        }
        let Some(real) = self.resolve(path)?.filter(|real| real.is_file()) else { return Ok(None) };
        let mut bytes = Vec::new();
        File::open(real)
            .and_then(|file| file.take(bloud_yaml::MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .with_context(|| format!("cannot read `{path}`"))?;
        Ok(Some(bytes))
    }

    /// A text file, however it was saved.
    pub(crate) fn text(&self, path: &str) -> Result<Option<String>> {
        let text = self.read(path)?.map(|bytes| bloud_yaml::decode(&bytes));
        text.transpose().with_context(|| path.to_owned())
    }

    pub(crate) fn document(&self, path: &str) -> Result<Option<Loose>> {
        self.read(path)?.map(|bytes| node::parse(path, &bytes)).transpose()
    }

    pub(crate) fn is_folder(&self, path: &str) -> bool {
        self.resolve(path).is_ok_and(|real| real.is_some_and(|real| real.is_dir()))
    }

    pub(crate) fn is_executable(&self, path: &str) -> bool {
        let found = self.resolve(path).ok().flatten().and_then(|real| real.metadata().ok());
        found.is_some_and(|found| found.permissions().mode() & 0o100 != 0)
    }

    /// The names in one of its folders, sorted.
    pub(crate) fn names(&self, path: &str) -> Vec<String> {
        if let (Self::Memory(files), "") = (self, path) {
            return files.keys().map(|name| (*name).to_owned()).collect();
        }
        let entries = self.resolve(path).ok().flatten().and_then(|real| fs::read_dir(real).ok());
        let entries = entries.into_iter().flatten().flatten();
        let mut names: Vec<_> =
            entries.map(|it| it.file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    /// The first of some names that it has, in whichever letter case.
    pub(crate) fn find(&self, wanted: &[&str]) -> Option<String> {
        let names = self.names("");
        wanted
            .iter()
            .find_map(|one| names.iter().find(|name| name.eq_ignore_ascii_case(one)))
            .cloned()
    }

    /// The paths of all that is no folder below `path`, unless there are more than `limit` entries.
    pub(crate) fn files_below(&self, path: &str, limit: usize) -> Option<Vec<String>> {
        let (mut waiting, mut files, mut room) = (vec![path.to_owned()], Vec::new(), limit);
        while let Some(folder) = waiting.pop() {
            for name in self.names(&folder) {
                room = room.checked_sub(1)?;
                let path = if folder.is_empty() { name } else { format!("{folder}/{name}") };
                if self.is_folder(&path) { &mut waiting } else { &mut files }.push(path);
            }
        }
        Some(files)
    }
}
