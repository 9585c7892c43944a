//! Where backups go, and the keys to them.
//!
//! These are in a file rather than the database: they have to outlast a damaged one, and a
//! restored one must not bring the target of another machine.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result};
use bloud_backup::{Access, Backup, RecoveryKey, Repository, S3Credentials, Target};
use bloud_configurator::{ExposeSecret, SecretString, write_atomically};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Agent, Error, data_dir::create_private, formats::BACKUP_TARGET};

/// Where backups are to go from now on.
#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct NewTarget {
    /// The place. Without one, it is a folder beside the apps' data.
    pub target: Option<Target>,
    /// The recovery key of the backups that are there. With it, no new repository is made.
    #[schema(value_type = Option<String>)]
    pub key: Option<SecretString>,
    /// For S3, the access key's id.
    pub access_key_id: Option<String>,
    /// For S3, the access key's secret.
    #[schema(value_type = Option<String>)]
    pub secret_access_key: Option<SecretString>,
}

/// It holds secrets, and so has no `Debug`.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Vault {
    pub(super) target: Option<Target>,
    s3: Option<(String, String)>,
    /// The key in use, and then those of earlier targets.
    keys: Vec<String>,
    pub(super) is_key_kept: bool,
    /// A random name for this machine.
    machine: String,
    /// The machines that this one was restored from, whose backups expire as its own do.
    pub(super) predecessors: Vec<String>,
}

/// What the owner is told when the file is gone, and what to do about it.
pub(crate) const LOST: (&str, &str) = (
    "the target and the key of the backups are lost",
    "enter them with `bloud backup target PLACE --existing`, or begin anew at another place",
);

impl Vault {
    fn generate(machine: Option<String>) -> Result<Self> {
        let random = format!("{:016x}", getrandom::u64().context("no random numbers")?);
        let keys = vec![RecoveryKey::generate()?.expose().to_owned()];
        Ok(Self { keys, machine: machine.unwrap_or(random), ..Self::default() })
    }

    fn key(&self) -> RecoveryKey {
        RecoveryKey::exact(self.keys.first().map_or("", String::as_str))
    }
}

fn unavailable(error: bloud_backup::Error) -> Error {
    match error {
        bloud_backup::Error::WrongKey(_) => Error::Refused(error.to_string()),
        other => Error::Unavailable(other.to_string()),
    }
}

/// What is wrong with a target that was just named is the asker's to mend.
fn unfit(error: bloud_backup::Error) -> Error {
    match error {
        bloud_backup::Error::NoRestic => unavailable(error),
        other => Error::Refused(other.to_string()),
    }
}

impl Agent {
    /// The key to the backups. Without it, a new machine cannot read them.
    pub fn recovery_key(&self) -> Result<SecretString, Error> {
        Ok(self.keyed_vault()?.key().expose().into())
    }

    /// Notes that the owner has put the recovery key in a safe place.
    pub fn confirm_key_is_kept(&self) -> Result<(), Error> {
        Ok(self.write_vault(&Vault { is_key_kept: true, ..self.keyed_vault()? })?)
    }

    /// The line for an SFTP server's `authorized_keys`.
    pub async fn backup_ssh_key(&self) -> Result<String, Error> {
        create_private(&self.backup_home()).context("cannot make the backups' folder")?;
        Access::ssh_key(&self.backup_home()).await.map_err(unavailable)
    }

    /// Sends backups to another place, if a repository is there and opens, or one can be made.
    pub async fn set_backup_target(&self, new: NewTarget) -> Result<(), Error> {
        let mut vault = if self.is_vault_lost() {
            Vault::generate(fs::read_to_string(self.machine_file()).ok())?
        } else {
            self.keyed_vault()?
        };
        let s3 = new.access_key_id.zip(new.secret_access_key);
        vault.s3 =
            s3.map(|(id, secret)| (id.trim().to_owned(), secret.expose_secret().trim().to_owned()));
        vault.target = new.target.filter(|target| *target != self.default_target());
        let access = self.access(&vault);
        self.check_target(&vault, new.key.is_some()).await?;

        let known = vault.keys.iter().map(|key| RecoveryKey::exact(key)).collect();
        let given = new.key.map(|key| RecoveryKey::readings(key.expose_secret()));
        let is_given = given.is_some();
        let (key, backups) = match open_with_any(&access, given.unwrap_or(known)).await {
            Err(bloud_backup::Error::Absent { .. }) if !is_given => {
                if vault.target.is_some() {
                    Repository::create(access).await.map_err(unfit)?;
                }
                (vault.key(), Vec::new())
            }
            Err(error @ bloud_backup::Error::WrongKey(_)) if !is_given => {
                return Err(Error::Refused(format!(
                    "{error}; give the key that they were made with"
                )));
            }
            outcome => outcome.map_err(unfit)?,
        };
        vault.is_key_kept = is_given || (vault.is_key_kept && key.expose() == vault.key().expose());
        vault.keys.retain(|earlier| earlier != key.expose());
        vault.keys.insert(0, key.expose().to_owned());
        self.write_vault(&vault)?;
        Ok(self.reset_record(&backups).await?)
    }

    async fn check_target(&self, vault: &Vault, must_exist: bool) -> Result<(), Error> {
        let is_s3 = vault.target.as_ref().is_some_and(Target::is_s3);
        if is_s3 != vault.s3.is_some() {
            let message = "an S3 target, and no other, takes an access key's id and its secret";
            return Err(Error::Invalid(message.to_owned()));
        }
        let Some(target) = &vault.target else { return Ok(()) };
        if target.is_sftp() {
            self.backup_ssh_key().await?;
        }
        let Some(folder) = target.folder().filter(|_| !must_exist) else { return Ok(()) };
        let refusal = if folder.starts_with(self.lock.dir.path()) {
            "is among the data that is backed up"
        } else if !folder.parent().is_some_and(std::path::Path::is_dir) {
            "is in a folder that does not exist; if that is on another disk, see that it is mounted"
        } else if !folder.join("config").exists()
            && fs::read_dir(folder).is_ok_and(|mut all| all.next().is_some())
        {
            "holds other files; name a new folder in it"
        } else {
            return Ok(());
        };
        Err(Error::Refused(format!("{target} {refusal}")))
    }

    /// The repository with its backups, or nothing before the first one in the default folder.
    pub(super) async fn open_repository(&self) -> Result<Option<(Repository, Vec<Backup>)>, Error> {
        let vault = self.vault()?;
        if vault.target.is_none() && !self.default_folder().exists() {
            return Ok(None);
        }
        Repository::open(self.access(&vault)).await.map(Some).map_err(unavailable)
    }

    /// Only the default folder is made here. Any other that is missing is a disk that is away.
    pub(super) async fn repository_to_write(&self) -> Result<(Repository, Vec<Backup>)> {
        if let Some(opened) = self.open_repository().await? {
            return Ok(opened);
        }
        let mut access = self.access(&self.keyed_vault()?);
        // Half of a repository could neither be opened nor be made again.
        let new = self.default_folder().with_extension("new");
        self.folders().delete(&new).await?;
        access.target = Target::in_folder(new.clone());
        Repository::create(access).await?;
        fs::rename(&new, self.default_folder())?;
        self.open_repository().await?.context("the new repository has vanished")
    }

    pub(super) fn succeed(&self, machine: &str) -> Result<()> {
        let mut vault = self.vault()?;
        vault.predecessors.push(machine.to_owned());
        self.write_vault(&vault)
    }

    pub(super) fn vault(&self) -> Result<Vault, Error> {
        if self.is_vault_lost() {
            return Err(Error::Refused(format!("{}; {}", LOST.0, LOST.1)));
        }
        Ok(BACKUP_TARGET.load(&self.vault_file())?.unwrap_or_default())
    }

    pub(crate) fn is_vault_lost(&self) -> bool {
        !self.vault_file().exists()
            && (self.machine_file().exists() || self.default_folder().exists())
    }

    /// Leaves this machine's name apart from the vault, as the sign that there has been one.
    pub(crate) fn note_vault(&self) {
        if let Some(vault) = self.vault().ok().filter(|vault| !vault.keys.is_empty())
            && let Err(error) =
                write_atomically(&self.machine_file(), vault.machine.as_bytes(), 0o600)
        {
            tracing::warn!("cannot write {}: {error}", self.machine_file().display());
        }
    }

    pub(super) fn target_of(&self, vault: &Vault) -> Target {
        vault.target.clone().unwrap_or_else(|| self.default_target())
    }

    fn keyed_vault(&self) -> Result<Vault, Error> {
        let mut vault = self.vault()?;
        if vault.keys.is_empty() {
            vault = Vault::generate(None)?;
            self.write_vault(&vault)?;
        }
        Ok(vault)
    }

    fn write_vault(&self, vault: &Vault) -> Result<()> {
        BACKUP_TARGET.save(&self.vault_file(), vault)?;
        self.note_vault();
        Ok(())
    }

    fn access(&self, vault: &Vault) -> Access {
        Access {
            target: self.target_of(vault),
            key: vault.key(),
            s3: vault.s3.clone().map(|(id, secret)| S3Credentials { id, secret: secret.into() }),
            home: self.backup_home(),
            launcher: self.runtime.launcher(),
            machine: vault.machine.clone(),
        }
    }

    fn backup_home(&self) -> PathBuf {
        self.lock.dir.agent().join("backups")
    }

    fn vault_file(&self) -> PathBuf {
        self.backup_home().join("target.json")
    }

    fn machine_file(&self) -> PathBuf {
        self.lock.dir.agent().join("backup-machine")
    }

    fn default_folder(&self) -> PathBuf {
        self.lock.dir.path().join("_backups")
    }

    fn default_target(&self) -> Target {
        Target::in_folder(self.default_folder())
    }
}

async fn open_with_any(
    access: &Access,
    keys: Vec<RecoveryKey>,
) -> Result<(RecoveryKey, Vec<Backup>), bloud_backup::Error> {
    for key in keys.into_iter().filter(|key| !key.expose().is_empty()) {
        match Repository::open(Access { key: key.clone(), ..access.clone() }).await {
            Err(bloud_backup::Error::WrongKey(_)) => {}
            outcome => return outcome.map(|(_, backups)| (key, backups)),
        }
    }
    Err(bloud_backup::Error::WrongKey(access.target.clone()))
}
