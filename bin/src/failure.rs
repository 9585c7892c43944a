//! How a command that fails tells people and programs.

use std::{fmt, process::ExitCode};

use serde_json::json;

use crate::output;

/// An error with a word for programs. Any other has the word `failed`.
#[derive(Debug)]
pub(crate) struct Coded {
    pub(crate) code: String,
    pub(crate) message: String,
}

const USAGE: &str = "usage";

/// A mix of arguments that the parser cannot rule out by itself.
pub(crate) fn misuse(message: &str) -> Coded {
    Coded { code: USAGE.to_owned(), message: message.to_owned() }
}

impl fmt::Display for Coded {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Coded {}

pub(crate) fn report(error: &anyhow::Error, as_json: bool) -> ExitCode {
    let message = format!("{error:#}");
    let code = error.downcast_ref::<Coded>().map_or("failed", |coded| &coded.code);
    eprintln!("error: {}", output::printable(&message));
    if as_json {
        let error = json!({ "code": code, "message": message });
        output::line(&json!({ "ok": false, "error": error }).to_string());
    }
    ExitCode::from(if code == USAGE { 2 } else { 1 })
}
