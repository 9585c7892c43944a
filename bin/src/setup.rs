//! `bloud setup`: shows what it would do to the machine, asks, and does it.

use anyhow::{Result, ensure};
use bloud_setup::{Setup, UserName, Wishes};
use clap::{Args, value_parser};

use crate::{
    arguments::Consent, failure::misuse, location::Location, output::say, prompt::confirm,
};

#[derive(Args)]
pub(crate) struct SetupArguments {
    /// The user who owns the apps, made if need be [default: bloud]
    #[arg(long, value_name = "NAME", conflicts_with = "undo")]
    user: Option<UserName>,
    /// The dashboard's port; HTTPS is 363 higher [default: 80]
    #[arg(long, value_parser = value_parser!(u16).range(80..=65_172), conflicts_with = "undo")]
    port: Option<u16>,
    /// Stop Bloud and take the changes back, keeping the apps' data
    #[arg(long)]
    undo: bool,
    /// Also delete the user that setup made, with all the apps' data
    #[arg(long, requires = "undo")]
    delete_user: bool,
    /// Only show what would be done
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    consent: Consent,
}

pub(crate) fn run(arguments: SetupArguments, location: &Location) -> Result<()> {
    let SetupArguments { user, port, undo, delete_user, dry_run, consent } = arguments;
    ensure!(
        !location.is_given(),
        misuse("setup keeps the data in the user's home, and takes no --data-dir")
    );
    let setup = if undo {
        Setup::undo(delete_user)?
    } else {
        Some(Setup::prepare(&Wishes { user, port })?)
    };
    let Some(mut setup) = setup else {
        say!("There is nothing to undo.");
        return Ok(());
    };

    let count = setup.steps().len();
    say!("{}", if count == 0 { "There is nothing to change." } else { "The plan:" });
    for (number, step) in (1..).zip(setup.steps()) {
        say!("  {number}. {step}");
    }
    for note in setup.notes() {
        say!("{note}");
    }
    if dry_run {
        return Ok(());
    }
    if count > 0 {
        confirm("Go ahead?", consent)?;
    }
    let mut number = 0;
    setup.apply(|step| {
        number += 1;
        say!("[{number}/{count}] {step}");
    })?;
    if !undo {
        if count > 0 {
            say!("Waiting for the dashboard. Its first start downloads an image.");
        }
        let address = setup.await_dashboard(|reason| {
            say!("The dashboard cannot start yet: {reason}\nThe agent tries again by itself.");
        })?;
        say!("Bloud is running. Open {address}");
    }
    Ok(())
}
