//! Secrets that are lost are put back, replaced with a notice, or named. None is replaced silently.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::PathBuf,
};

use anyhow::{Context, Result};
use bloud_ca::Authority;
use bloud_catalog::system::{App, SecretName, System};
use bloud_configurator::{ExposeSecret, SecretString};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Secrets, form_of};
use crate::{
    Agent, Alert, DataDir, Verdict, alerts::NEWS, data_dir::names_in, formats::KNOWN_SECRETS,
};

/// The secrets that have existed. It holds none of them.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Known {
    names: BTreeSet<String>,
    /// A digest of each of the host's own keys, by its path in the agent's folder.
    keys: BTreeMap<PathBuf, String>,
    /// What was replaced, when, and what follows from that.
    replaced: Vec<(Timestamp, String)>,
}

impl Secrets {
    /// Beside their folder, which may be what is lost.
    fn known_file(&self) -> PathBuf {
        self.0.with_extension("json")
    }

    fn known(&self) -> Result<Known> {
        let advice = "the list of secrets is damaged; delete it, and it is made anew";
        Ok(KNOWN_SECRETS.load(&self.known_file()).context(advice)?.unwrap_or_default())
    }

    fn edit_known(&self, edit: impl FnOnce(&mut Known)) -> Result<()> {
        let before = self.known()?;
        let mut known = before.clone();
        edit(&mut known);
        if known == before { Ok(()) } else { KNOWN_SECRETS.save(&self.known_file(), &known) }
    }

    /// Notes that a system's secrets have been made. One that a definition gives cannot be lost.
    pub(crate) fn note_made(&self, system: &System) -> Result<()> {
        let made = system.secrets().into_iter().filter(|it| form_of(system, it).value.is_none());
        self.edit_known(|known| known.names.extend(made.map(|name| name.to_string())))
    }

    /// Those of the secrets that have existed, and now do not.
    pub(crate) fn lost_of(&self, mut names: BTreeSet<SecretName>) -> Result<BTreeSet<SecretName>> {
        names.retain(|name| !self.has_value(name));
        if !names.is_empty() {
            let known = self.known()?.names;
            names.retain(|name| known.contains(&name.to_string()));
        }
        Ok(names)
    }

    /// The same, of those that an app runs with and that Bloud cannot replace by itself.
    pub(crate) fn lost(&self, system: &System, app: &App) -> Result<BTreeSet<SecretName>> {
        let mut names = used_by(system, app);
        names.retain(|name| !name.is_replaceable());
        self.lost_of(names)
    }

    /// Lets these be made anew.
    pub(crate) fn give_up(&self, names: &BTreeSet<SecretName>) -> Result<()> {
        let names: BTreeSet<_> = names.iter().map(SecretName::to_string).collect();
        self.edit_known(|known| known.names.retain(|name| !names.contains(name)))
    }

    /// The same for all of an app's, once its data has been deleted or replaced.
    pub(crate) fn give_up_all(&self, owner: &str) -> Result<()> {
        let is_its = |name: &String| name.split('/').next() == Some(owner);
        self.edit_known(|known| known.names.retain(|name| !is_its(name)))
    }

    /// Takes the host's own keys as they are, once a restore has brought others.
    pub(crate) fn give_up_keys(&self) -> Result<()> {
        self.edit_known(|known| known.keys.clear())
    }

    pub(crate) fn alerts(&self) -> Result<Vec<Alert>> {
        let recent = self.known()?.replaced.into_iter().filter(|(at, _)| is_news(*at));
        let alert = |(at, message): (Timestamp, String)| Alert {
            id: format!("secret-replaced-{}", at.as_nanosecond()),
            verdict: Verdict::Warning,
            title: "A secret was lost, and has been replaced".to_owned(),
            message,
            remedy: "find out what deleted it, and look for disk errors with `sudo dmesg`".into(),
        };
        Ok(recent.map(alert).collect())
    }
}

pub(crate) fn used_by(system: &System, app: &App) -> BTreeSet<SecretName> {
    let dns = system.host.address.https.dns_secrets().map(|(_, name)| name);
    dns.filter(|_| app.metadata.provides.is_proxy()).chain(app.known_secrets()).collect()
}

impl Agent {
    /// Puts back each lost secret of which the agent, or an env file, has a copy.
    pub(crate) fn put_back_secrets(&self, system: &System) -> Result<()> {
        let live = self.live.borrow().clone();
        put_back(&self.lock.dir, system, |name| live.secret(name).cloned())
    }

    /// The same, and lets those be made anew that Bloud sets at both ends.
    pub(crate) fn mend_secrets(&self, system: &System) -> Result<()> {
        self.put_back_secrets(system)?;
        mend(&self.lock.dir, system).map(drop)
    }

    /// Says which secret an app lacks, if it lacks one.
    pub(crate) fn lost_secret(&self, system: &System, app: &App) -> Option<String> {
        let name = self.lock.dir.secrets().lost(system, app).ok()?.pop_first()?;
        Some(format!("{} needs the secret {name}, which is lost", app.name))
    }

    pub(crate) fn secret_alerts(&self, system: &System) -> Result<Vec<Alert>> {
        let secrets = self.lock.dir.secrets();
        let mut alerts = secrets.alerts()?;
        for name in secrets.lost_of(system.secrets())?.iter().filter(|it| !it.is_replaceable()) {
            let (owner, path) = (name.app(), secrets.path(name));
            let otherwise = if system.apps.contains_key(owner) {
                format!(
                    "run `bloud backup restore {owner}`, or have a new one made by `bloud \
                     accept-data {owner}`"
                )
            } else {
                "enter the DNS credentials again with `bloud address`".to_owned()
            };
            alerts.push(Alert {
                id: format!("secret-lost-{owner}-{}", name.name()),
                verdict: Verdict::Failed,
                title: "A secret is lost".to_owned(),
                message: format!("{name} is lost, and another would not do in its place"),
                remedy: format!("put {} back. If you cannot, {otherwise}", path.display()),
            });
        }
        Ok(alerts)
    }
}

fn put_back(
    dir: &DataDir,
    system: &System,
    remembered: impl Fn(&SecretName) -> Option<SecretString>,
) -> Result<()> {
    for name in dir.secrets().lost_of(system.secrets())? {
        if let Some(value) = remembered(&name).or_else(|| from_env_file(dir, system, &name)) {
            tracing::warn!("the file of the secret {name} was gone, and has been put back");
            dir.secrets().store(&name, &value)?;
        }
    }
    Ok(())
}

/// Mends what the data folder alone allows. Returns whether a secret is to be replaced.
pub(crate) fn mend(dir: &DataDir, system: &System) -> Result<bool> {
    put_back(dir, system, |_| None)?;
    let secrets = dir.secrets();
    let mut replaced = secrets.lost_of(system.secrets())?;
    replaced.retain(SecretName::is_replaceable);
    let notice = |name| format!("{name} was made anew, and given to all that use it");
    let mut notices: Vec<_> = replaced.iter().map(notice).collect();

    let known = secrets.known()?.keys;
    let keys = host_keys(dir, &known)?;
    for (path, _) in known.iter().filter(|(path, digest)| keys.get(*path) != Some(digest)) {
        let effect = if dir.agent().join(path) == dir.signing_key() {
            "people may have to sign in to apps again"
        } else {
            "each device has to trust the new authority"
        };
        notices.push(format!("the key {} is made anew, so {effect}", path.display()));
    }
    secrets.edit_known(|known| {
        known.keys = keys;
        known.replaced.retain(|(at, _)| is_news(*at));
        known.replaced.extend(notices.into_iter().map(|notice| (Timestamp::now(), notice)));
        known.names.retain(|known| replaced.iter().all(|name| name.to_string() != *known));
    })?;
    Ok(!replaced.is_empty())
}

/// A container that has a secret as the whole of a variable has a copy of it.
fn from_env_file(dir: &DataDir, system: &System, name: &SecretName) -> Option<SecretString> {
    let mut containers = system.apps.values().flat_map(|app| &app.containers);
    containers.find_map(|container| {
        let mut variables = container.environment.iter();
        let (variable, _) = variables.find(|(_, value)| value.is_secret(name))?;
        let [file, _] = bloud_nixgen::env_files(&container.name);
        let text = fs::read_to_string(dir.env().join(file)).ok()?;
        let value = |line: &'_ str| {
            line.strip_prefix(variable.as_str())?.strip_prefix('=').map(SecretString::from)
        };
        text.lines().find_map(value).filter(|value| !value.expose_secret().is_empty())
    })
}

/// The key that signs ID tokens, and those of the local authorities. A damaged authority is never
/// replaced, and so counts as the one that it was.
fn host_keys(
    dir: &DataDir,
    known: &BTreeMap<PathBuf, String>,
) -> Result<BTreeMap<PathBuf, String>> {
    let authorities = names_in(&dir.authorities())?.into_iter();
    let authorities = authorities.map(|name| (dir.authority(&name), Some(name)));
    let digest = |(path, name): (PathBuf, Option<String>)| {
        let (bytes, key) = (fs::read(&path).ok()?, path.strip_prefix(dir.agent()).ok()?);
        let is_damaged =
            |name: String| Authority::from_pem(&name, &String::from_utf8_lossy(&bytes)).is_err();
        let digest = if name.is_some_and(is_damaged) {
            known.get(key)?.clone()
        } else {
            bloud_nixgen::digest([&*hex::encode(&bytes)])
        };
        Some((key.to_owned(), digest))
    };
    Ok(authorities.chain([(dir.signing_key(), None)]).filter_map(digest).collect())
}

fn is_news(at: Timestamp) -> bool {
    Timestamp::now().duration_since(at) < NEWS
}
