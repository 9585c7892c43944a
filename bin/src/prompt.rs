//! Questions to the person at the terminal, or to whatever feeds standard input.

use std::io::{IsTerminal, stdin};

use anyhow::{Context, Result, ensure};

use crate::arguments::Consent;

/// Whether a person can be asked.
pub(crate) fn is_attended() -> bool {
    stdin().is_terminal()
}

pub(crate) fn confirm(question: &str, consent: Consent) -> Result<()> {
    ensure!(
        consent.yes || is_agreed(question)?,
        "nothing was changed; --yes goes ahead without asking"
    );
    Ok(())
}

pub(crate) fn is_agreed(question: &str) -> Result<bool> {
    Ok(["y", "yes"].contains(&&*ask(&format!("{question} [y/N]"))?.to_lowercase()))
}

pub(crate) fn ask(question: &str) -> Result<String> {
    eprint!("{question} ");
    let answer = line()?;
    if answer.is_none() {
        eprintln!();
    }
    Ok(answer.unwrap_or_default().trim().to_owned())
}

/// Typed unseen, or the next line of standard input: every user can read a command line.
pub(crate) fn secret(what: &str) -> Result<String> {
    if is_attended() {
        return Ok(rpassword::prompt_password(format!("The {what}: "))?);
    }
    line()?.with_context(|| format!("give the {what} on standard input"))
}

pub(crate) fn new_password() -> Result<String> {
    let password = secret("new password")?;
    let is_repeated = !is_attended() || password == rpassword::prompt_password("Again: ")?;
    ensure!(is_repeated, "the passwords differ");
    Ok(password)
}

/// Without its line end, and without the mark that a file from Windows begins with.
fn line() -> Result<Option<String>> {
    let line = stdin().lines().next().transpose();
    let line = line.context("cannot read standard input as UTF-8")?;
    Ok(line.map(|line| line.trim_start_matches('\u{feff}').to_owned()))
}
