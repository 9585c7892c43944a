//! The commands that need no agent, systemd or Podman.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    process::ExitCode,
};

use anyhow::{Context, Result, anyhow, ensure};
use bloud_catalog::{
    AppFolder, AppName, Binding, Catalog, Host, HostUrl, InvalidText, OptionValues, Planner,
    Problem, Severity, Wanted, system::System,
};
use bloud_configurator::write_atomically;
use clap::{Args, ValueEnum};
use serde_json::json;

use crate::{
    arguments::{Apps, Choices, Format, Options, Overlays, Runtime, app_name},
    location::Location,
    output::{self, say},
};

#[derive(Args)]
pub(crate) struct Check {
    /// An app's folder, its metadata.yaml, or a folder of apps
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Treat warnings as errors
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    overlays: Overlays,
    #[command(flatten)]
    format: Format,
}

#[derive(Args)]
pub(crate) struct Plan {
    change: Change,
    #[command(flatten)]
    apps: Apps,
    /// The apps to take as installed, with all that they require
    #[arg(long, value_name = "APP,...", value_parser = app_list)]
    installed: Vec<AppList>,
    #[command(flatten)]
    choices: Choices,
    #[command(flatten)]
    overlays: Overlays,
    #[command(flatten)]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Change {
    Install,
    #[value(alias = "uninstall")]
    Remove,
}

#[derive(Clone)]
struct AppList(Vec<AppName>);

#[derive(Args)]
pub(crate) struct Render {
    #[command(flatten)]
    apps: Apps,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The address that people type [default: http://localhost:8080]
    #[arg(long)]
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    url: Option<HostUrl>,
    /// The runtime that the files are for
    #[arg(long, value_enum, default_value_t)]
    runtime: Runtime,
    #[command(flatten)]
    choices: Choices,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    overlays: Overlays,
}

fn app_list(text: &str) -> Result<AppList, InvalidText> {
    let names = text.split(',').filter(|name| !name.trim().is_empty());
    names.map(app_name).collect::<Result<_, _>>().map(AppList)
}

impl Overlays {
    /// Refuses a path that is mistyped, which would otherwise just add no apps.
    pub(crate) fn verify(&self) -> Result<()> {
        for folder in self.trusted.iter().chain(&self.folders) {
            fs::read_dir(folder)
                .with_context(|| format!("cannot read the catalog {}", folder.display()))?;
        }
        Ok(())
    }

    /// The bundled apps, and over them those of each folder.
    pub(crate) fn apps(&self) -> impl Iterator<Item = AppFolder> {
        fn read(folders: &[PathBuf]) -> impl Iterator<Item = AppFolder> {
            folders
                .iter()
                .filter(|folder| folder.is_dir())
                .flat_map(|folder| AppFolder::read(folder))
        }
        let trusted = read(&self.trusted).map(AppFolder::trusted);
        bloud_apps::folders().chain(trusted).chain(read(&self.folders))
    }
}

fn exit_code(is_ok: bool) -> ExitCode {
    if is_ok { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

pub(crate) fn check(arguments: &Check) -> Result<ExitCode> {
    arguments.overlays.verify()?;
    let (mut checked, mut neighbours) = (Vec::new(), Vec::new());
    for path in &arguments.paths {
        let found = AppFolder::read(path);
        ensure!(
            !found.is_empty(),
            "{} has no metadata.yaml, and no folder that has one",
            path.display()
        );
        neighbours.extend(AppFolder::read_neighbours(path));
        checked.extend(found);
    }
    let mut problems = Catalog::check(arguments.overlays.apps().chain(neighbours), &checked);
    for problem in problems.iter_mut().filter(|_| arguments.strict) {
        problem.severity = Severity::Error;
    }

    let errors = problems.iter().filter(|problem| problem.is_error()).count();
    if arguments.format.json {
        output::json(&json!({ "ok": errors == 0, "apps": checked.len(), "problems": problems }))?;
    } else {
        report(&problems, checked.len(), errors);
    }
    Ok(exit_code(errors == 0))
}

fn report(problems: &[Problem], apps: usize, errors: usize) {
    for problem in problems {
        say!("{problem}");
    }
    let count = |number: usize, noun: &str| {
        format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
    };
    if problems.is_empty() {
        say!("{}: no problems", count(apps, "app"));
    } else {
        say!(
            "{}: {}, {}",
            count(apps, "app"),
            count(errors, "error"),
            count(problems.len() - errors, "warning")
        );
    }
}

pub(crate) fn plan(arguments: &Plan) -> Result<ExitCode> {
    arguments.overlays.verify()?;
    let catalog = Catalog::new(arguments.overlays.apps());
    let installed: Vec<_> = arguments.installed.iter().flat_map(|list| list.0.clone()).collect();
    let (apps, choices) = (&arguments.apps.apps, &arguments.choices.choices);

    let assumed = Planner::new(&catalog, &Wanted::default()).assume(&installed);
    let mut plan = match (assumed.target(), arguments.change) {
        (None, _) => assumed.clone(),
        (Some(current), Change::Install) => {
            Planner::new(&catalog, current).install(apps, choices, &BTreeMap::new())
        }
        (Some(current), Change::Remove) => Planner::new(&catalog, current).remove(apps, choices),
    };
    if let Some(Ok(system)) = plan.target().map(System::resolve)
        && let Err(error) = bloud_nixgen::render(&system, &bloud_nixgen::placeholder)
    {
        plan.block(error.app().clone(), error.to_string());
    }
    if arguments.format.json {
        output::json(&plan)?;
    } else {
        output::plan(&plan);
        for blocker in &plan.blockers {
            say!("{:<12}{}", "Refused", blocker.message);
        }
    }
    Ok(exit_code(plan.ok))
}

pub(crate) fn render(arguments: &Render, location: &Location) -> Result<()> {
    arguments.overlays.verify()?;
    let mut host = Host::default();
    host.url = arguments.url.clone().unwrap_or(host.url);
    host.is_url_pinned = arguments.url.is_some();
    if arguments.runtime == Runtime::Nixos {
        host = host.on_nixos();
    }
    if location.is_given() {
        host.data_dir = location.data_dir()?.path().try_into()?;
    }
    let catalog = Catalog::new(arguments.overlays.apps());
    let system = system(
        &catalog,
        host,
        &arguments.apps.apps,
        &arguments.choices.choices,
        &arguments.options.by_app(),
    )?;
    let rendered = bloud_nixgen::render(&system, &bloud_nixgen::placeholder)?;

    let files: Vec<_> = rendered
        .files()
        .into_iter()
        .map(|(name, text, mode)| (arguments.out.join(name), text, mode))
        .collect();
    for (path, ..) in &files {
        ensure!(
            !path.exists() || is_generated(path),
            "{} exists and Bloud did not write it",
            path.display()
        );
    }
    for (path, text, mode) in &files {
        write_atomically(path, text.as_bytes(), *mode)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    // What an earlier render wrote for other apps would pass for part of this one.
    for folder in ["systemd", "env"].map(|name| arguments.out.join(name)) {
        fs::create_dir_all(&folder)?;
        for path in fs::read_dir(folder)?.flatten().map(|entry| entry.path()) {
            if is_generated(&path) && !files.iter().any(|(written, ..)| *written == path) {
                fs::remove_file(path)?;
            }
        }
    }
    say!(
        "Wrote {} files to {}. Secrets in them are placeholders.",
        files.len(),
        arguments.out.display()
    );
    Ok(())
}

fn system(
    catalog: &Catalog,
    host: Host,
    apps: &[AppName],
    choices: &[Binding],
    options: &BTreeMap<AppName, OptionValues>,
) -> Result<System> {
    let plan = Planner::new(catalog, &Wanted::new(host)).install(apps, choices, options);
    Ok(System::resolve(plan.target().ok_or_else(|| anyhow!(plan.objections().join("\n")))?)?)
}

fn is_generated(path: &Path) -> bool {
    path.is_file()
        && fs::read_to_string(path).is_ok_and(|text| text.starts_with(bloud_nixgen::HEADER))
}
