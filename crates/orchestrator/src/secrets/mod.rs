//! Secrets, each in a file that only the owner can read.

mod loss;

use std::{
    collections::BTreeMap,
    fs,
    net::{IpAddr, SocketAddr},
    path::PathBuf,
};

use anyhow::{Context, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use bloud_catalog::{
    AppName,
    metadata::{Secret, SecretEncoding},
    system::{SecretName, System, Value},
};
use bloud_configurator::{ExposeSecret, SecretString, write_atomically};

pub(crate) use self::loss::{mend, used_by};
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

    /// An empty file is no secret.
    fn has_value(&self, name: &SecretName) -> bool {
        self.read(name).is_ok_and(|value| !value.expose_secret().is_empty())
    }

    pub(crate) fn read(&self, name: &SecretName) -> Result<SecretString> {
        let text = fs::read_to_string(self.path(name));
        Ok(text.with_context(|| format!("cannot read the secret {name}"))?.trim().into())
    }

    /// Reads a secret, and makes it first if it does not exist. It is 192 bits, in hex.
    pub(crate) fn ensure(&self, name: &SecretName) -> Result<SecretString> {
        self.ensure_as(name, &Secret::default())
    }

    /// The same for a secret whose length and encoding an app declares.
    pub(crate) fn ensure_as(&self, name: &SecretName, form: &Secret) -> Result<SecretString> {
        if let Some(value) = &form.value {
            self.store(name, &value.as_str().into())?;
        } else if !self.path(name).try_exists()? || self.read(name)?.expose_secret().is_empty() {
            let length = form.length.map_or(48, |length| length.get().into());
            let mut bytes = vec![0; length];
            getrandom::fill(&mut bytes).context("no random numbers")?;
            let text = match form.encoding {
                SecretEncoding::Hex => hex::encode(bytes).chars().take(length).collect(),
                SecretEncoding::Base64 => BASE64_STANDARD.encode(bytes),
            };
            self.store(name, &text.into())?;
        }
        self.read(name)
    }

    /// A value's text, with its secrets in it.
    pub(crate) fn expand(&self, value: &Value) -> Result<String> {
        let known = value.secrets().map(|name| Ok((name, self.read(name)?)));
        let known = known.collect::<Result<BTreeMap<_, _>>>()?;
        Ok(value.expand(|name| known.get(name).map_or("", ExposeSecret::expose_secret).to_owned()))
    }

    pub(crate) fn store(&self, name: &SecretName, value: &SecretString) -> Result<()> {
        let written = write_atomically(&self.path(name), value.expose_secret().as_bytes(), 0o600);
        written.map(drop).with_context(|| format!("cannot store the secret {name}"))
    }

    pub(crate) fn forget(&self, app: &AppName) -> Result<()> {
        self.give_up_all(app.as_str())?;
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

/// How a secret is made, or what it is given as.
pub(crate) fn form_of(system: &System, name: &SecretName) -> Secret {
    let app = system.apps.get(name.app());
    app.and_then(|app| app.metadata.secrets.get(name.name())).cloned().unwrap_or_default()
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
