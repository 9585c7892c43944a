//! Bloud's backups, in a [restic](https://restic.net) repository. It needs restic 0.14 or later.
//!
//! A [`Backup`] is of one subject, such as an app, and is up to two restic snapshots. Its files are
//! saved first, so that whatever writes them can start again as soon as they are read. Its state
//! is saved last and names the other, so a backup that was cut short does not exist.
//!
//! This crate knows nothing of apps: what is in either folder is up to the caller.

mod error;
mod key;
mod repository;
mod restic;
mod retention;
mod target;

pub use crate::{
    error::Error,
    key::RecoveryKey,
    repository::{Backup, FilesId, NewBackup, Repository, Rigour},
    restic::{Access, Progress, S3Credentials},
    retention::Retention,
    target::Target,
};

type Result<T, E = Error> = std::result::Result<T, E>;
