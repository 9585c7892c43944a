//! Stand-ins, for tests, for programs that cannot be run.
//!
//! A [`Program`] holds an app's state and answers as the app's source does. A [`Fake`] serves it
//! on loopback, and checks every request against the app's OpenAPI document, its [`Contract`].
//! A request that breaks the contract gets a 400 and fails the test.
//!
//! ```
//! use bloud_fakes::{Contract, Fake, Program, Request, Response};
//! use serde_json::Value;
//!
//! #[derive(Default)]
//! struct Notes(Vec<Value>);
//!
//! impl Program for Notes {
//!     fn contract(&self) -> Option<Contract> {
//!         None // or `Contract::load("notes/openapi.json", |document| document.below("/api"))`
//!     }
//!
//!     fn answer(&mut self, request: &Request) -> Response {
//!         match request.route() {
//!             ("GET", ["api", "notes"]) => Response::json(self.0.clone()),
//!             ("POST", ["api", "notes"]) => {
//!                 self.0.push(request.json());
//!                 Response::json(request.json()).with_status(201)
//!             }
//!             _ => Response::status(404),
//!         }
//!     }
//! }
//!
//! # #[tokio::main] async fn main() {
//! let notes = Fake::start(Notes::default());
//! let client = reqwest::Client::builder().no_proxy().build().unwrap();
//! client.post(notes.url("/api/notes")).json("milk").send().await.unwrap();
//! assert_eq!(notes.take_writes(), ["POST /api/notes"]);
//! assert_eq!(notes.program().0, ["milk"]);
//! # }
//! ```

#![allow(
    clippy::indexing_slicing,
    clippy::missing_panics_doc,
    clippy::panic,
    clippy::unwrap_used,
    reason = "only tests use this crate, and a panic is how it fails them"
)]

mod contract;
mod message;
mod network;
mod schema;
mod server;

pub use crate::{
    contract::{Contract, variable_or_skip},
    message::{Request, Response},
    network::Network,
    schema::{ANY_KEY, Schemas},
    server::{Fake, Program},
};

#[cfg(test)]
mod tests;
