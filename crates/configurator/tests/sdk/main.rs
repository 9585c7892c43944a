//! The SDK, used as an app's author would use it.
#![cfg(test)]

mod env;
mod files;
mod harness;
mod http;
mod ini;
mod json;
mod program;
mod state;
mod support;
mod xml;
mod yaml;
