//! Nothing is lost: backups, drills, updates and crashes, on real PostgreSQL, Miniflux and restic.
//!
//! These tests kill and replace their machine, so they do not share that of `sandbox`. They run
//! one at a time, and each begins with [`host::replace`].

#![cfg(test)]

#[path = "../sandbox/agent.rs"]
#[allow(dead_code, reason = "the sandbox tests use the rest")]
mod agent;
#[path = "../sandbox/fixture.rs"]
#[allow(dead_code, reason = "the sandbox tests use the rest")]
mod fixture;
#[path = "../sandbox/machine.rs"]
#[allow(dead_code, reason = "the sandbox tests use the rest")]
mod machine;
#[path = "../sandbox/owner.rs"]
mod owner;

mod backups;
mod crashes;
mod drills;
mod host;
mod ledger;
mod miniflux;
mod postgres;
mod released;
mod seeds;
mod trial;
mod updates;
