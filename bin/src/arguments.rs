//! Arguments that several commands take. Doc comments here are the help text.

use std::{collections::BTreeMap, path::PathBuf};

use anyhow::{Context, Result};
use bloud_catalog::{AppName, Binding, InvalidText, OptionValues};
use clap::{Args, ValueEnum};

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

pub(crate) fn assignment(text: &str) -> Result<(String, String)> {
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
