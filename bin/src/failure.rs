//! How a command that fails tells people and programs.

use std::{env, fmt, process::ExitCode};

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

pub(crate) fn not_found(message: &str) -> Coded {
    Coded { code: "not-found".to_owned(), message: message.to_owned() }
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
        print_json(code, &message);
    }
    ExitCode::from(if code == USAGE { 2 } else { 1 })
}

/// Ends the process with the parser's own words, which may be help and no error.
pub(crate) fn exit_unparsed(error: &clap::Error) -> ! {
    let mut options = env::args_os().take_while(|word| word != "--");
    if error.use_stderr() && options.any(|word| word == "--json") {
        let text = error.to_string();
        let cause = text.split("\n\n").next().unwrap_or_default();
        print_json(USAGE, cause.trim_start_matches("error: ").trim_end());
    }
    error.exit()
}

fn print_json(code: &str, message: &str) {
    let error = json!({ "code": code, "message": message });
    output::line(&json!({ "ok": false, "error": error }).to_string());
}
