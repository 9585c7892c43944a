//! The list of commands. Doc comments here are the help text.

use std::{ffi::OsString, path::PathBuf};

use bloud_catalog::metadata::{Image, UserNamespace};
use bloud_catalog::{AppName, Line};
use clap::{Parser, Subcommand, ValueEnum};

use crate::{
    arguments::{Apps, Consent, Format, app_name},
    import::Import,
    location::Location,
    offline::{Check, Plan, Render},
    remote::{
        AddressArguments, AlertsArguments, Backups, Catalogs, Install, Logs, MoveArguments, Set,
        Uninstall, UpdateArguments, UpdatesArguments, Users,
    },
    serve::Serve,
    setup::SetupArguments,
};

/// A home server whose apps wire themselves together
#[derive(Parser)]
#[command(name = "bloud", version)]
pub(crate) struct Arguments {
    #[command(flatten)]
    pub(crate) location: Location,
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// List the apps that can be installed
    Apps {
        /// Include system, hidden and archived apps
        #[arg(long)]
        all: bool,
        #[command(flatten)]
        format: Format,
    },
    /// Install apps, with all that they require
    Install(Install),
    /// Remove apps and keep their data
    Uninstall(Uninstall),
    /// Delete the data of uninstalled apps
    ClearData {
        #[command(flatten)]
        apps: Apps,
        #[command(flatten)]
        consent: Consent,
    },
    /// Go on with what is there now, although a folder or a secret is missing
    AcceptData {
        /// The apps that wait; with none, the agent, if its own data folder is missing
        #[arg(value_name = "APP", value_parser = app_name)]
        apps: Vec<AppName>,
        #[command(flatten)]
        consent: Consent,
    },
    /// Start stopped apps
    Start(Apps),
    /// Stop apps until they are started again
    Stop(Apps),
    /// Restart apps
    Restart(Apps),
    /// Try apps' links again, without a restart
    Retry(Apps),
    /// Show or change an app's options
    Set(Set),
    /// Change the name that people see for an app
    Rename {
        #[arg(value_parser = app_name)]
        app: AppName,
        /// The new name; without one, the app has its own again
        name: Option<Line>,
    },
    /// Give apps origins of their own, where their scripts cannot use the dashboard
    Isolate {
        #[command(flatten)]
        apps: Apps,
        /// Let them share the dashboard's origin again
        #[arg(long)]
        off: bool,
    },
    /// Show or change the host's name, and HTTPS
    Address(AddressArguments),
    /// Show the installed apps and how they are doing
    Status(Format),
    /// Check the host, and say how to mend what is wrong
    Doctor(Format),
    /// Show alerts, and choose where they are sent
    #[command(alias = "alert")]
    Alerts(AlertsArguments),
    /// Move an app's data to another disk, or back
    Move(MoveArguments),
    /// Delete the images and history that are no longer needed
    Clean(Format),
    /// Show an app's log
    Logs(Logs),
    /// Show the passwords that were made for an app
    Secrets {
        #[arg(value_parser = app_name)]
        app: AppName,
        #[command(flatten)]
        format: Format,
    },
    /// List the numbered states that the host has been in
    Generations(Format),
    /// Go back to the previous generation, or to a given one
    Rollback {
        generation: Option<i64>,
        /// Give apps the data that they had then, where an update or a restore has set it aside
        #[arg(long)]
        with_data: bool,
        #[command(flatten)]
        consent: Consent,
    },
    /// List the apps that can be updated, or have that done unattended
    Updates(UpdatesArguments),
    /// Update apps; one that fails goes back to its old version and data
    Update(UpdateArguments),
    /// Make, prove and restore backups
    #[command(subcommand, alias = "backups")]
    Backup(Backups),
    /// Have the agent do a task, as its timer does
    #[command(hide = true)]
    Scheduled {
        #[arg(value_parser = ["backup", "verify", "update"])]
        task: String,
    },
    /// List what was asked of the agent, and how it went
    Operations(Format),
    /// Manage catalogs of further apps
    #[command(subcommand, alias = "catalogs")]
    Catalog(Catalogs),
    /// Manage accounts
    #[command(subcommand, alias = "user")]
    Users(Users),
    /// Print the link that makes the first account
    SetupLink,
    /// Make the folder of a new app
    New {
        /// The app's name, which is also that of its folder
        #[arg(value_parser = app_name)]
        name: AppName,
        /// The folder to make it in
        #[arg(long, value_name = "DIR", default_value = ".")]
        out: PathBuf,
    },
    /// Turn a Compose file, or another system's store, into apps
    Import(Import),
    /// Report every problem in apps' metadata
    Check(Check),
    /// Show what an install or a removal would do
    Plan(Plan),
    /// Write the files that would run some apps
    Render(Render),
    /// Prepare this machine for Bloud and start it, or undo that
    Setup(SetupArguments),
    /// Run the agent
    Serve(Serve),
    /// Run one of an app's hooks, as its unit does
    Configure {
        phase: Phase,
        #[arg(value_parser = app_name)]
        app: AppName,
        /// For `fill` and `ready`: the container [default: the main one]
        container: Option<String>,
    },
    /// Print Podman's arguments for the volumes of a container that a NixOS module runs
    #[command(hide = true)]
    KeepVolumes {
        app: AppName,
        container: String,
        image: Image,
        /// The paths that the module mounts something at
        mounted: Vec<String>,
        #[arg(long, default_value = "none")]
        userns: UserNamespace,
    },
    /// Run a unit's command with a limit on its lines in the journal
    #[command(hide = true)]
    LimitLog {
        #[arg(last = true)]
        command: Vec<OsString>,
    },
    /// Print the JSON Schema of metadata.yaml
    Schema,
    /// Print the API's OpenAPI document
    Openapi,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    #[command(hide = true)]
    Manpages { folder: PathBuf },
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Phase {
    /// Write configuration files, before the container starts
    #[value(alias = "prestart")]
    Static,
    /// Wait until the app is healthy, then configure it
    #[value(alias = "poststart")]
    Dynamic,
    /// Only make folders and networks
    Prepare,
    /// Wait until the app of a drill is healthy
    #[value(hide = true)]
    Drilled,
    /// Fill a container's new `copy` volumes from its image
    Fill,
    /// Wait until a container passes its own health check
    Ready,
}
