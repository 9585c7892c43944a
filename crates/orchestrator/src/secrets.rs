//! Secrets, each in a file that only the owner can read.

use std::{collections::BTreeMap, fs, path::PathBuf};

use anyhow::{Context, Result, anyhow};
use bloud_catalog::{AppName, system::SecretName};
use bloud_configurator::{ExposeSecret, SecretString, write_atomically};

use crate::data_dir::{if_present, names_in};

pub(crate) struct Secrets(PathBuf);

impl Secrets {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self(folder)
    }

    fn path(&self, name: &SecretName) -> PathBuf {
        self.0.join(name.app().as_str()).join(name.name())
    }

    pub(crate) fn exists(&self, name: &SecretName) -> bool {
        self.path(name).exists()
    }

    pub(crate) fn read(&self, name: &SecretName) -> Result<SecretString> {
        let text = fs::read_to_string(self.path(name));
        Ok(text.with_context(|| format!("cannot read the secret {name}"))?.trim().into())
    }

    /// Reads a secret, and makes it first if it does not exist. It is 192 bits, in hex.
    pub(crate) fn ensure(&self, name: &SecretName) -> Result<SecretString> {
        if !self.path(name).try_exists()? {
            let mut bytes = [0; 24];
            getrandom::fill(&mut bytes).map_err(|error| anyhow!("no random numbers: {error}"))?;
            write_atomically(&self.path(name), hex::encode(bytes).as_bytes(), 0o600)
                .with_context(|| format!("cannot store the secret {name}"))?;
        }
        self.read(name)
    }

    pub(crate) fn forget(&self, app: &AppName) -> Result<()> {
        if_present(fs::remove_dir_all(self.0.join(app.as_str())))
            .with_context(|| format!("cannot delete the secrets of {app}"))?;
        Ok(())
    }

    /// Reads every secret, to take them out of text that apps wrote.
    pub(crate) fn censor(&self) -> Result<Censor> {
        let mut all = BTreeMap::new();
        for app in names_in(&self.0)? {
            for name in names_in(&self.0.join(&app))? {
                let value = fs::read_to_string(self.0.join(&app).join(&name)).unwrap_or_default();
                all.insert(format!("[secret {app}/{name}]"), SecretString::from(value.trim()));
            }
        }
        all.retain(|_, value| !value.expose_secret().is_empty());
        Ok(Censor(all))
    }
}

/// Replaces secrets by their names.
pub(crate) struct Censor(BTreeMap<String, SecretString>);

impl Censor {
    pub(crate) fn apply(&self, text: String) -> String {
        self.0.iter().fold(text, |text, (name, value)| text.replace(value.expose_secret(), name))
    }
}
