//! Declared keys of an app's files.

use std::{collections::BTreeSet, path::Path};

use anyhow::Result;
use bloud_catalog::{
    metadata::{FileFormat, FilePath, KeyPath},
    system::Setting,
};
use bloud_configurator::edit::{Env, Ini, Json, Xml, Yaml};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{
    Setup,
    ledger::{Ledger, LinkedKey},
};

impl Setup<'_> {
    /// Returns whether any file changed.
    pub(crate) fn edit_files(&self, ledger: &mut Ledger) -> Result<bool> {
        let declared = self.app.wiring.files.iter().map(|file| (file.path.clone(), file.format));
        let linked = ledger.entries().keys.iter().map(|key| (key.file.clone(), key.format));
        let mut changed = false;
        for (path, format) in declared.chain(linked).collect::<BTreeSet<_>>() {
            changed |= self.edit_file(&path, format, ledger)?;
        }
        Ok(changed)
    }

    fn edit_file(&self, path: &FilePath, format: FileFormat, ledger: &mut Ledger) -> Result<bool> {
        let mut file = File::open(format, &self.state.file(path.as_str())?)?;
        let edits = self.app.wiring.files.iter().filter(|e| e.path == *path && e.format == format);
        let is_here = |linked: &LinkedKey| linked.file == *path && linked.format == format;

        // A key is Bloud's to take back for as long as it holds what Bloud wrote. The entry outlasts
        // the removal, since an app that is running may write the key once more as it stops.
        let mut ours = BTreeSet::new();
        for linked in ledger.entries().keys.iter().filter(|linked| is_here(linked)) {
            if file.hash(&linked.key)?.as_ref() == Some(&linked.hash) {
                ours.insert(linked.clone());
            }
        }
        let set: BTreeSet<_> = edits.clone().flat_map(|e| &e.set).map(|one| &one.key).collect();
        for linked in ours.iter().filter(|linked| !set.contains(&linked.key)) {
            file.remove(&linked.key)?;
        }

        for edits in edits {
            for key in &edits.remove {
                file.remove(key)?;
            }
            for setting in &edits.defaults {
                file.write(setting, self.json(&setting.value), Mode::Default)?;
            }
            for setting in &edits.set {
                file.write(setting, self.json(&setting.value), Mode::Always)?;
                if let Some(hash) = file.hash(&setting.key)?.filter(|_| setting.is_linked) {
                    let key = setting.key.clone();
                    ours.insert(LinkedKey { file: path.clone(), format, key, hash });
                }
            }
        }
        ledger.change(|made| {
            made.keys.retain(|linked| !is_here(linked));
            made.keys.extend(ours);
        })?;
        file.save()
    }
}

/// The SDK's editors behind one kind of key and of value.
enum File {
    Ini(Ini),
    Xml(Xml),
    Json(Json),
    Yaml(Yaml),
    Env(Env),
}

#[derive(Clone, Copy)]
enum Mode {
    Always,
    Default,
}

/// Calls the method of that name on whichever editor it is, with the key in that editor's form.
macro_rules! with_key {
    ($file:expr, $key:expr, $method:ident($($text:expr, $typed:expr)?) $(.$then:ident($with:expr))?) => {{
        let names = $key.names();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let (section, name) = match names.as_slice() {
            [section, .., name] => (*section, *name),
            _ => ("", names.first().copied().unwrap_or_default()),
        };
        match $file {
            File::Ini(ini) => ini.$method(section, name $(, $text)?)$(.$then($with))?,
            File::Env(env) => env.$method(name $(, $text)?)$(.$then($with))?,
            File::Xml(xml) => xml.$method(&names $(, $text)?)$(.$then($with))?,
            File::Json(json) => json.$method(&names $(, $typed)?)$(.$then($with))?,
            File::Yaml(yaml) => yaml.$method(&names $(, $typed)?)$(.$then($with))?,
        }
    }};
}

impl File {
    fn open(format: FileFormat, path: &Path) -> Result<Self> {
        Ok(match format {
            FileFormat::Ini => Self::Ini(Ini::open(path)?),
            FileFormat::Xml => Self::Xml(Xml::open(path)?),
            FileFormat::Json => Self::Json(Json::open(path)?),
            FileFormat::Yaml => Self::Yaml(Yaml::open(path)?),
            FileFormat::Env => Self::Env(Env::open(path)?),
        })
    }

    fn hash(&self, key: &KeyPath) -> Result<Option<String>> {
        let value = with_key!(self, key, get().map(|found| found.map(|value| json!(value))))?;
        Ok(value.map(|value| hex::encode(Sha256::digest(value.to_string()))))
    }

    fn write(&mut self, setting: &Setting, value: Value, mode: Mode) -> Result<()> {
        let mut text = match &value {
            Value::String(text) => text.clone(),
            Value::Null => String::new(),
            other => other.to_string(),
        };
        if matches!(self, Self::Ini(_)) && !setting.is_quoted && !is_plain_ini(&text) {
            text = Ini::quote(&text);
        }
        match mode {
            Mode::Always => with_key!(self, setting.key, set(text, value)),
            Mode::Default => with_key!(self, setting.key, set_default(text, value)),
        }
    }

    fn remove(&mut self, key: &KeyPath) -> Result<()> {
        with_key!(self, key, remove())
    }

    fn save(&mut self) -> Result<bool> {
        match self {
            Self::Ini(ini) => ini.save(),
            Self::Xml(xml) => xml.save(),
            Self::Json(json) => json.save(),
            Self::Yaml(yaml) => yaml.save(),
            Self::Env(env) => env.save(),
        }
    }
}

/// Whether INI gives this text back as it is, with no quotes around it.
fn is_plain_ini(text: &str) -> bool {
    let read_back = || {
        let mut ini = Ini::parse("")?;
        ini.set("", "key", text)?;
        ini.get("", "key")
    };
    read_back().is_ok_and(|read| read.as_deref() == Some(text))
}
