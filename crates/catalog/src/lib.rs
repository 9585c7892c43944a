//! App metadata, its validation, and plans for a Bloud host.
//!
//! [`AppFolder`]s make a [`Catalog`]. A [`Planner`] edits what the owner [`Wanted`] and explains
//! the edit as a [`Plan`]. [`System::resolve`](system::System::resolve) then turns what is wanted
//! into containers, networks and values. Nothing here starts a process or opens a socket.

mod access;
mod address;
mod cache;
mod catalog;
mod folder;
mod graph;
mod host;
mod lint;
pub mod metadata;
mod plan;
mod problem;
mod program;
pub mod system;
mod text;
mod wanted;

pub use crate::{
    access::Access,
    address::{
        Acme, AcmeDirectory, Address, DnsChallenge, DnsCredentials, DnsProvider, DnsResolver,
        Email, HostName, HostUrl, Https, RootCertificate,
    },
    cache::CatalogCache,
    catalog::Catalog,
    folder::{AppFolder, CatalogSource},
    host::{Host, HostPath},
    plan::{
        AccessRequest, Binding, Blocker, Choice, Consent, OptionValues, Permission, Plan, Planner,
        Socket,
    },
    problem::{Problem, Severity},
    program::ProgramDigest,
    text::{AppName, EnvName, InvalidText, Key, Line},
    wanted::{Installed, Wanted},
};
