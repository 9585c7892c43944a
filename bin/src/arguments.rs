//! The command line. Doc comments here are the help text.

use std::{collections::BTreeMap, net::SocketAddr, path::PathBuf};

use anyhow::{Context, Result};
use bloud_catalog::{AppName, Binding, Host, HostUrl, InvalidText, Line, OptionValues};
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::{
    location::Location,
    remote::{
        AddressArguments, AlertsArguments, Backups, Catalogs, MoveArguments, UpdateArguments,
        UpdatesArguments,
    },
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
    Import(crate::import::Import),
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

#[derive(Subcommand)]
pub(crate) enum Users {
    /// List the accounts
    List(Format),
    /// Make an account, with a password from a prompt or standard input
    Add {
        username: String,
        /// Make them an admin, as the first account always is
        #[arg(long)]
        admin: bool,
        /// Put them in a group
        #[arg(long = "group", value_name = "GROUP")]
        groups: Vec<String>,
        /// Their email address
        #[arg(long)]
        email: Option<String>,
    },
    /// Set a password from a prompt or standard input, and sign its owner out
    ResetPassword {
        username: String,
        /// Also turn their second factor off
        #[arg(long)]
        remove_second_factor: bool,
    },
    /// Delete an account
    Remove {
        username: String,
        #[command(flatten)]
        consent: Consent,
    },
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

#[derive(Args)]
pub(crate) struct Apps {
    #[arg(required = true, value_name = "APP", value_parser = app_name)]
    pub(crate) apps: Vec<AppName>,
}

#[derive(Args, Clone, Copy)]
pub(crate) struct Format {
    /// Print one JSON document
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args, Clone, Copy)]
pub(crate) struct Consent {
    /// Go ahead without asking
    #[arg(long, short)]
    pub(crate) yes: bool,
}

#[derive(Args)]
pub(crate) struct Choices {
    /// Choose the provider of an integration
    #[arg(long = "use", value_name = "APP.INTEGRATION=PROVIDER", value_parser = binding)]
    pub(crate) choices: Vec<Binding>,
}

#[derive(Args)]
pub(crate) struct Options {
    /// Set an option of an app
    #[arg(long = "set", value_name = "APP.OPTION=VALUE", value_parser = app_option)]
    options: Vec<(AppName, String, String)>,
}

impl Options {
    pub(crate) fn by_app(&self) -> BTreeMap<AppName, OptionValues> {
        let mut all = BTreeMap::<_, OptionValues>::new();
        for (app, option, value) in self.options.iter().cloned() {
            all.entry(app).or_default().insert(option, Some(value));
        }
        all
    }
}

#[derive(Args, Clone)]
pub(crate) struct Overlays {
    /// Lay a folder of apps over the bundled ones
    #[arg(long = "catalog", value_name = "DIR", env = "BLOUD_CATALOG")]
    pub(crate) folders: Vec<PathBuf>,
    /// The same, for apps that may share the dashboard's origin as the bundled ones do
    #[arg(long = "trusted-catalog", value_name = "DIR", env = "BLOUD_TRUSTED_CATALOG")]
    pub(crate) trusted: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Install {
    #[command(flatten)]
    pub(crate) apps: Apps,
    #[command(flatten)]
    pub(crate) choices: Choices,
    #[command(flatten)]
    pub(crate) options: Options,
    #[command(flatten)]
    pub(crate) consent: Consent,
}

#[derive(Args)]
pub(crate) struct Uninstall {
    #[command(flatten)]
    pub(crate) apps: Apps,
    #[command(flatten)]
    pub(crate) choices: Choices,
    /// Delete their data too
    #[arg(long)]
    pub(crate) clear_data: bool,
    #[command(flatten)]
    pub(crate) consent: Consent,
}

#[derive(Args)]
pub(crate) struct Set {
    #[arg(value_parser = app_name)]
    pub(crate) app: AppName,
    #[arg(value_name = "OPTION=VALUE", value_parser = assignment, conflicts_with = "json")]
    pub(crate) values: Vec<(String, String)>,
    /// Put an option back to its default
    #[arg(long, value_name = "OPTION", conflicts_with = "json")]
    pub(crate) reset: Vec<String>,
    #[command(flatten)]
    pub(crate) format: Format,
}

#[derive(Args)]
pub(crate) struct Logs {
    #[arg(value_parser = app_name)]
    pub(crate) app: AppName,
    /// How many of the last lines to show
    #[arg(long, short = 'n', default_value_t = 100)]
    pub(crate) lines: u16,
    /// Go on with new lines
    #[arg(long, short, conflicts_with = "json")]
    pub(crate) follow: bool,
    #[command(flatten)]
    pub(crate) format: Format,
}

#[derive(Args)]
pub(crate) struct Check {
    /// An app's folder, its metadata.yaml, or a folder of apps
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Treat warnings as errors
    #[arg(long)]
    pub(crate) strict: bool,
    #[command(flatten)]
    pub(crate) overlays: Overlays,
    #[command(flatten)]
    pub(crate) format: Format,
}

#[derive(Args)]
pub(crate) struct Plan {
    pub(crate) change: Change,
    #[command(flatten)]
    pub(crate) apps: Apps,
    /// The apps to take as installed, with all that they require
    #[arg(long, value_name = "APP,...", value_parser = app_list)]
    pub(crate) installed: Vec<AppList>,
    #[command(flatten)]
    pub(crate) choices: Choices,
    #[command(flatten)]
    pub(crate) overlays: Overlays,
    #[command(flatten)]
    pub(crate) format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Change {
    Install,
    #[value(alias = "uninstall")]
    Remove,
}

#[derive(Clone)]
pub(crate) struct AppList(pub(crate) Vec<AppName>);

#[derive(Args)]
pub(crate) struct Render {
    #[command(flatten)]
    pub(crate) apps: Apps,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    pub(crate) out: PathBuf,
    /// The address that people type [default: http://localhost:8080]
    #[arg(long)]
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    pub(crate) url: Option<HostUrl>,
    /// The runtime that the files are for
    #[arg(long, value_enum, default_value_t)]
    pub(crate) runtime: Runtime,
    #[command(flatten)]
    pub(crate) choices: Choices,
    #[command(flatten)]
    pub(crate) options: Options,
    #[command(flatten)]
    pub(crate) overlays: Overlays,
}

#[derive(Args)]
pub(crate) struct Serve {
    /// Where the agent listens
    #[arg(long, env = "BLOUD_LISTEN", value_name = "ADDR", default_value_t = Host::AGENT, value_parser = address)]
    pub(crate) listen: SocketAddr,
    /// Where the proxy listens [default: port 8080, on loopback while the host's name is localhost]
    #[arg(long, env = "BLOUD_PROXY_LISTEN", value_name = "ADDR", value_parser = address)]
    pub(crate) proxy_listen: Option<SocketAddr>,
    /// The address that people type, if another proxy is in front [default: see `bloud address`]
    #[arg(long, env = "BLOUD_URL")]
    pub(crate) url: Option<HostUrl>,
    /// The host's name until the owner gives it another [default: localhost]
    #[arg(long, env = "BLOUD_NAME")]
    pub(crate) name: Option<bloud_catalog::HostName>,
    /// How units get onto the machine
    #[arg(long, env = "BLOUD_RUNTIME", value_enum, default_value_t)]
    pub(crate) runtime: Runtime,
    /// The path by which units run Bloud [default: that of this binary]
    #[arg(long, env = "BLOUD_PROGRAM", value_name = "PATH")]
    pub(crate) program: Option<bloud_catalog::HostPath>,
    #[command(flatten)]
    pub(crate) overlays: Overlays,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Runtime {
    /// The agent writes them
    #[default]
    Systemd,
    /// They are a part of the NixOS system, which the agent has rebuilt
    Nixos,
}

/// Names are in lower case, however they are typed.
pub(crate) fn app_name(text: &str) -> Result<AppName, InvalidText> {
    text.trim().to_lowercase().parse()
}

fn app_list(text: &str) -> Result<AppList, InvalidText> {
    let names = text.split(',').filter(|name| !name.trim().is_empty());
    names.map(app_name).collect::<Result<_, _>>().map(AppList)
}

fn assignment(text: &str) -> Result<(String, String)> {
    let (name, value) = text.split_once('=').context("there is no `=`")?;
    Ok((name.to_owned(), value.to_owned()))
}

fn app_option(text: &str) -> Result<(AppName, String, String)> {
    let (name, value) = assignment(text)?;
    let (app, option) = name.split_once('.').context("begin with the app's name and a dot")?;
    Ok((app_name(app)?, option.to_owned(), value))
}

fn binding(text: &str) -> Result<Binding> {
    let (app, integration, provider) = app_option(text)?;
    Ok(Binding::new(app, integration.parse()?, app_name(&provider)?))
}

fn address(text: &str) -> Result<SocketAddr> {
    let text =
        text.strip_prefix("localhost:").map_or(text.to_owned(), |port| format!("127.0.0.1:{port}"));
    text.parse().context("write an IP address and a port, as in 127.0.0.1:3000")
}
