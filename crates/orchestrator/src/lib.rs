//! Bloud's queue, generations and activation.
//!
//! The [`Agent`] takes [`Request`]s into a durable queue. Waiting requests are merged into one
//! run, which is recorded, carried out step by step, and then either committed as a generation
//! or undone. Activation looks at the machine before each step, so a run that was cut short is
//! finished by running it again.
//!
//! [`Hooks`] run in processes of their own, started by systemd. They read only files, and so work
//! while the agent is down.

mod activation;
mod address;
mod agent;
mod alerts;
mod backups;
mod bounded;
mod bundle;
mod catalogs;
mod clearing;
mod data_dir;
mod deployment;
mod disks;
mod doctor;
mod embedding;
mod event;
mod folders;
mod formats;
mod graph;
mod history;
mod hooks;
mod images;
mod lan;
mod live;
mod locations;
mod moving;
mod network;
mod nixos;
mod place;
mod planning;
mod podman;
mod programs;
mod pulls;
mod queue;
mod reach;
mod recorder;
mod request;
mod run;
mod runtime;
mod schedule;
mod secrets;
mod space;
mod stalls;
mod systemd;
#[cfg(test)]
mod tests;
mod transfer;
mod undo;
mod updates;
mod upkeep;
mod view;

pub use bloud_backup::{Backup, Retention, Target as BackupTarget};
pub use bloud_store::{Failure, Operation, Status, Step};

pub use crate::{
    address::NewAddress,
    agent::{Agent, Error, Settings},
    alerts::{Alert, Channel, Recipient, RecipientStatus},
    backups::{AppBackupStatus, BackupSettings, BackupStatus, Frequency, NewTarget},
    catalogs::{AddedCatalog, Catalogs, Overrides, Paste, Pasted},
    data_dir::{DataDir, DataLock},
    doctor::{Finding, Verdict, examine_without_agent},
    embedding::{BrowserDatabase, BrowserEntry, BrowserSession, BrowserSignIn, Embedding},
    event::Event,
    graph::{EdgeKind, EdgeState, Graph, GraphEdge, GraphNode, NodeRole},
    history::{Change, HistoryEntry, Preview},
    hooks::{Hooks, ModuleContainer},
    live::Live,
    locations::Hindrance,
    nixos::{SystemAttempt, SystemChange, SystemUpdates},
    podman::find_podman,
    reach::{CertificateState, CertificateStatus, MdnsState, MdnsStatus},
    request::{Action, Request},
    runtime::{LogLine, LogQuery, State},
    schedule::{Task, TimeOfDay},
    updates::{Update, UpdateWindow, Updates},
    upkeep::Cleaned,
    view::{AppStatus, BindingStatus, FailedLink, GenerationSummary, SecretValue, Versions},
};
