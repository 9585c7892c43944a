//! Bloud from its .deb, on stock Debian in a virtual machine with a kernel and disks of its own.
//!
//! The tests run one at a time, and each begins by making the machine anew. Its processor is
//! emulated, so they ask it as little as they can, and do their waiting and their HTTP on the host.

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
#[path = "../recovery/seeds.rs"]
mod seeds;

mod calendar;
mod disks;
mod first_use;
mod guest;
mod journal;
mod lan;
mod limits;
mod networks;
mod power_cuts;
mod trial;
