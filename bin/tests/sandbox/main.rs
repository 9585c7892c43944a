//! Bloud on real systemd, Podman, PostgreSQL and Traefik, as its owner sees it.
//!
//! The tests share one machine and run one at a time. Each begins with [`machine::reset`], so
//! they pass in any order, and a failed one leaves its traces to be looked at.

#![cfg(test)]

mod absence;
mod acme;
mod agent;
mod authors;
mod bundled;
mod containers;
mod crashes;
mod databases;
mod doctor;
mod failures;
mod first_data;
mod fixture;
mod full_disk;
mod images;
mod imports;
mod integrations;
mod lan;
mod lifecycle;
mod links;
mod local_ca;
mod machine;
mod mdns;
mod media;
mod moving;
mod neighbours;
mod networks;
mod nixos;
mod origins;
mod outages;
mod owner;
mod routing;
mod secure;
mod sign_in;
mod state;
mod supervision;
mod volumes;
