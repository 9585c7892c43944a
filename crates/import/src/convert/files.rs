//! The files that an app starts with: those beside its Compose file, its `configs` and `secrets`.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use bloud_catalog::metadata::Source;

use super::{
    Conversion,
    mounts::{Kind, Mount},
    services::Service,
};
use crate::{fields::Fields, formats::Format, node::Node, syntax::interpolation::split_name};

/// What one entry of `files` can hold, less room for escapes.
const MAX_FILE: usize = 30 * 1024;
const MAX_TOTAL: usize = 512 * 1024;
/// A folder with more in it is data rather than configuration.
const MAX_ENTRIES: usize = 100;

#[rustfmt::skip]
const EXTENSIONS: [&str; 24] = [
    "cfg", "cnf", "conf", "crt", "db", "env", "ini", "js", "json", "key", "log", "pem", "php",
    "properties", "pub", "py", "sh", "sql", "sqlite", "toml", "txt", "xml", "yaml", "yml",
];

#[derive(Default)]
pub(super) struct Files {
    entries: BTreeMap<String, Fields>,
    size: usize,
}

impl Files {
    fn add(&mut self, path: &str, text: String, mode: u16, replace: bool) -> Result<()> {
        if !self.entries.contains_key(path) {
            self.size += text.len();
            ensure!(self.size <= MAX_TOTAL, "the files that it comes with are larger than 512 KiB");
            let mut file = Fields::default();
            file.set_some("mode", Some(mode).filter(|mode| *mode != 644));
            file.set("replace", replace);
            file.put("text", text);
            self.entries.insert(path.to_owned(), file);
        }
        Ok(())
    }

    pub(super) fn into_fields(self) -> Fields {
        let mut fields = Fields::default();
        self.entries.into_iter().for_each(|(path, file)| fields.put(&path, file));
        fields
    }
}

impl Conversion<'_> {
    /// Takes along what the app's folder has at a mount's source. Returns whether that is a file.
    pub(super) fn starter_files(
        &mut self,
        path: &str,
        mount: &Mount,
        is_open: bool,
    ) -> Result<bool> {
        let is_store = self.project.format != Format::Compose;
        if self.folder.is_folder(path) {
            self.starter_folder(path, mount, is_open)?;
            return Ok(false);
        }
        let template = format!("{path}.template");
        let from =
            if is_store && self.folder.read(&template)?.is_some() { &template } else { path };
        if self.folder.read(from)?.is_some() {
            if !self.starter_file(from, mount, is_open)? {
                let what = format!("`{from}`, which it mounts, is not text of at most 30 KiB");
                ensure!(!is_store, "{what}");
                self.notes()
                    .add(format!("{what}, so it starts empty; `--data` points the app at it"));
                self.files.add(path, String::new(), 666, false)?;
            }
            return Ok(true);
        }
        let has_extension =
            |path: &str| path.rsplit_once('.').is_some_and(|(_, end)| EXTENSIONS.contains(&end));
        let is_file = has_extension(path) && has_extension(&mount.target);
        if is_file {
            self.notes()
                .add(format!("the file `{path}` did not come with the app, so it starts empty"));
            self.files.add(path, String::new(), mode(path, is_open), false)?;
        }
        Ok(is_file)
    }

    fn starter_folder(&mut self, path: &str, mount: &Mount, is_open: bool) -> Result<()> {
        let is_store = self.project.format != Format::Compose;
        // Of a store's app, only `data` is ever data. The rest of the folder describes the app.
        let path = if is_store && path.is_empty() { "data" } else { path };
        let mut files = self.folder.files_below(path, MAX_ENTRIES).filter(|_| !path.is_empty());
        if let Some(files) = &mut files {
            files.retain(|file| !file.ends_with(".gitkeep") && !file.ends_with(".gitignore"));
        }
        let is_text = |file: &String| self.text_of(file).is_ok_and(|text| text.is_some());
        let Some(files) = files.filter(|files| is_store || files.iter().all(is_text)) else {
            self.notes()
                .add(format!("what is in `./{path}` is not copied; `--data` points the app at it"));
            return Ok(());
        };
        for file in &files {
            if !self.starter_file(file, mount, is_open)? {
                self.notes()
                    .ignore(format!("the file `{file}`"), "it is not text of at most 30 KiB");
            }
        }
        if !is_store && !files.is_empty() {
            self.notes().add(format!("the app starts with a copy of the files in `./{path}`"));
        }
        Ok(())
    }

    fn text_of(&self, path: &str) -> Result<Option<String>> {
        let bytes =
            self.folder.read(path)?.filter(|bytes| bytes.len() <= MAX_FILE && !bytes.contains(&0));
        Ok(bytes.and_then(|bytes| String::from_utf8(bytes).ok()))
    }

    /// Returns whether the file is one that can be taken along.
    fn starter_file(&mut self, from: &str, mount: &Mount, is_open: bool) -> Result<bool> {
        let Some(text) = self.text_of(from)? else { return Ok(false) };
        let rendered = from.strip_suffix(".template");
        let (path, text, is_made) = match (self.project.format, rendered) {
            (Format::Runtipi, Some(path)) => (path, self.fill_in(&text, "{{", "}}")?, false),
            (Format::Umbrel, Some(path)) if !path.contains('/') => {
                (path, self.fill_in(&text, "$", "")?, true)
            }
            _ => (from, text, false),
        };
        let is_program = self.folder.is_executable(from);
        let text = self.write(&text, false);
        let mode = if is_program { 755 } else { mode(path, is_open) };
        // What the app cannot change, or would not, follows its source.
        self.files.add(path, text, mode, is_made || is_program || mount.read_only)?;
        Ok(true)
    }

    /// Fills in those variables of a store's template that are known. Other text stays as it is.
    fn fill_in(&mut self, text: &str, open: &str, close: &str) -> Result<String> {
        let mut parts = text.split(open);
        let mut done = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (inner, close) = part.strip_prefix('{').map_or((part, close), |inner| (inner, "}"));
            let (name, rest) = split_name(inner);
            match rest.strip_prefix(close).filter(|_| self.variables.get(name).is_some()) {
                Some(rest) => done.extend([&self.variables.live(&format!("${{{name}}}"))?, rest]),
                None => done.extend([open, part]),
            }
        }
        Ok(done)
    }

    /// A service's `configs` and `secrets`, each as a file that it can read.
    pub(super) fn given_files(&mut self, service: &Service<'_>) -> Result<Vec<Mount>> {
        let mut mounts = Vec::new();
        for (section, folder) in [("configs", ""), ("secrets", "/run/secrets")] {
            for item in service.node.get(section).items() {
                let name =
                    self.fixed(&if item.is_map() { item.get("source") } else { item.clone() })?;
                let target = self.parsed(&item.get("target"))?.unwrap_or(name.clone());
                let target =
                    if target.starts_with('/') { target } else { format!("{folder}/{target}") };
                if item.is_map() {
                    self.notes().ignore_others(
                        &item,
                        &["source", "target"],
                        "every user of the container can read the file",
                    )?;
                }
                let definition = self.root.get(section).get(&name);
                ensure!(!definition.is_null(), "{item}: {definition} is missing");
                let source = self
                    .given_file(&definition, section, &name)
                    .with_context(|| definition.to_string())?;
                mounts.push(Mount { source, target, read_only: true, kind: Kind::Given });
            }
        }
        Ok(mounts)
    }

    fn given_file(&mut self, definition: &Node<'_>, section: &str, name: &str) -> Result<Source> {
        let file = self.fixed(&definition.get("file"))?;
        let text = if let Some(variable) = definition.get("environment").word() {
            Some(self.variables.live(&format!("${{{variable}}}"))?)
        } else if file.is_empty() {
            let content = definition.get("content");
            (!content.is_null()).then(|| self.variables.live(content.text()?)).transpose()?
        } else {
            match self.project.place(&file)? {
                Some(Source::Own(path)) => self.text_of(&path)?,
                Some(Source::Host(path)) if self.allows(&path, definition)? => {
                    return Ok(Source::Host(path));
                }
                _ => None,
            }
        };
        let text = match text {
            Some(text) => text,
            None if section == "secrets" => self.variables.password(name),
            None => {
                bail!("it needs `content`, or a text file of at most 30 KiB in the app's folder")
            }
        };
        let (path, text) = (
            format!(
                "{section}/{}",
                name.replace(|c: char| !c.is_ascii_alphanumeric() && !"_.-".contains(c), "_")
            ),
            self.write(&text, false),
        );
        self.files.add(&path, text, 644, true)?;
        Ok(Source::Own(path))
    }
}

/// MySQL passes over a `.cnf` that everyone can write.
fn mode(path: &str, is_open: bool) -> u16 {
    if is_open && path.rsplit('.').next() != Some("cnf") { 666 } else { 644 }
}
