//! Secrets, each in a file that only the owner can read.

use std::{
    collections::BTreeMap,
    fs,
    net::{IpAddr, SocketAddr},
    path::PathBuf,
};

use anyhow::{Context, Result, anyhow};
use bloud_catalog::{AppName, system::SecretName};
use bloud_configurator::{ExposeSecret, SecretString, write_atomically};

use crate::data_dir::{if_present, names_in};

pub(crate) struct Secrets(PathBuf);

impl Secrets {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self(folder)
    }

    /// The folder of one app's secrets, or of the agent's.
    pub(crate) fn folder(&self, owner: &str) -> PathBuf {
        self.0.join(owner)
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
            self.store(name, &hex::encode(bytes).into())?;
        }
        self.read(name)
    }

    pub(crate) fn store(&self, name: &SecretName, value: &SecretString) -> Result<()> {
        let written = write_atomically(&self.path(name), value.expose_secret().as_bytes(), 0o600);
        written.map(drop).with_context(|| format!("cannot store the secret {name}"))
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
        all.retain(|_, value| could_be_secret(value.expose_secret()));
        Ok(Censor(all))
    }
}

/// A DNS provider's variables include values such as `1` and `127.0.0.1`, which would blot out half
/// of every log.
fn could_be_secret(value: &str) -> bool {
    value.len() >= 6 && value.parse::<IpAddr>().is_err() && value.parse::<SocketAddr>().is_err()
}

/// Replaces secrets by their names.
pub(crate) struct Censor(BTreeMap<String, SecretString>);

impl Censor {
    pub(crate) fn apply(&self, text: String) -> String {
        self.0.iter().fold(text, |text, (name, value)| text.replace(value.expose_secret(), name))
    }
}
