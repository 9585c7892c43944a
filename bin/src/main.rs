//! The `bloud` binary: the agent, its command line, and the hooks that units run.

mod arguments;
mod command;
mod failure;
mod import;
mod location;
mod offline;
mod output;
mod prompt;
mod remote;
mod scaffold;
mod serve;
mod setup;

use std::process::ExitCode;

use anyhow::{Context, Result};
use bloud_orchestrator::{Action, Hooks, ModuleContainer};
use clap::{ArgMatches, CommandFactory, FromArgMatches};

use crate::{
    command::{Arguments, Command, Phase},
    output::say,
    remote::Client,
};

// One thread is plenty for waiting on other programs, and keeps the agent small.
#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let matches = Arguments::command()
        .try_get_matches()
        .unwrap_or_else(|error| failure::exit_unparsed(&error));
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    // The journal adds the time.
    tracing_subscriber::fmt().with_writer(std::io::stderr).without_time().with_target(false).init();
    run(arguments).await.unwrap_or_else(|error| failure::report(&error, wants_json(&matches)))
}

/// Whether `--json` was given, to whichever command.
fn wants_json(matches: &ArgMatches) -> bool {
    matches!(matches.try_get_one("json"), Ok(Some(true)))
        || matches.subcommand().is_some_and(|(_, inner)| wants_json(inner))
}

async fn run(Arguments { location, command }: Arguments) -> Result<ExitCode> {
    let hooks = || anyhow::Ok(Hooks::new(location.data_dir()?, bloud_apps::configurators()));
    let agent = || Client::new(&location.agent_dir()?);
    match command {
        Command::Check(check) => return offline::check(&check),
        Command::Plan(plan) => return offline::plan(&plan),
        Command::Import(import) => return import::import(import),
        Command::Render(render) => offline::render(&render, &location)?,
        Command::New { name, out } => scaffold::create(&name, &out)?,
        Command::Schema => output::json(&bloud_catalog::metadata::Metadata::json_schema())?,
        Command::Openapi => output::json(&bloud_api::openapi())?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "bloud", &mut script);
            say!("{}", String::from_utf8_lossy(&script));
        }
        Command::Manpages { folder } => {
            clap_mangen::generate_to(Arguments::command(), &folder)
                .with_context(|| format!("cannot write to {}", folder.display()))?;
        }
        Command::Setup(arguments) => setup::run(arguments, &location)?,
        Command::Serve(options) => Box::pin(serve::serve(options, &location.data_dir()?)).await?,
        Command::Configure { phase, app, container } => {
            let container = container.unwrap_or_else(|| app.to_string());
            let hooks = hooks()?;
            match phase {
                Phase::Prepare => hooks.prepare(&app).await?,
                Phase::Drilled => hooks.await_drilled(&app).await?,
                Phase::Fill => hooks.fill(&app, &container).await?,
                Phase::Ready => hooks.await_ready(&app, &container).await?,
                Phase::Dynamic => hooks.configure_dynamic(&app).await?,
                Phase::Static if hooks.configure_static(&app).await? => say!("changed"),
                Phase::Static => say!("unchanged"),
            }
        }
        Command::KeepVolumes { app, container, image, mounted, userns } => {
            let container = ModuleContainer { name: container, image, userns, mounted };
            for argument in hooks()?.keep_volumes(&app, container).await? {
                say!("{argument}");
            }
        }
        Command::LimitLog { command } => Hooks::limit_log(&command)?,
        Command::Install(install) => agent()?.install(install).await?,
        Command::Uninstall(uninstall) => agent()?.uninstall(uninstall).await?,
        Command::ClearData { apps, consent } => agent()?.clear_data(apps.apps, consent).await?,
        Command::AcceptData { apps, consent } => {
            remote::accept_data(&location, apps, consent).await?;
        }
        Command::Start(apps) => agent()?.act(Action::Start, apps.apps).await?,
        Command::Stop(apps) => agent()?.act(Action::Stop, apps.apps).await?,
        Command::Retry(apps) => agent()?.act(Action::Retry, apps.apps).await?,
        Command::Restart(apps) => agent()?.act(Action::Restart, apps.apps).await?,
        Command::Set(set) => agent()?.set(set).await?,
        Command::Rename { app, name } => agent()?.rename(app, name).await?,
        Command::Isolate { apps, off } => agent()?.isolate(apps.apps, !off).await?,
        Command::Address(address) => agent()?.address(address).await?,
        Command::Rollback { generation, with_data, consent } => {
            agent()?.rollback(generation, with_data, consent).await?;
        }
        Command::Updates(arguments) => agent()?.updates(arguments).await?,
        Command::Update(arguments) => agent()?.update(arguments).await?,
        Command::Backup(command) => agent()?.backups(command).await?,
        Command::Scheduled { task } => agent()?.scheduled(&task).await?,
        Command::Apps { all, format } => agent()?.apps(all, format).await?,
        Command::Status(format) => agent()?.status(format).await?,
        Command::Doctor(format) => return remote::doctor(&location, format).await,
        Command::Alerts(alerts) => agent()?.alerts(alerts).await?,
        Command::Move(arguments) => agent()?.move_data(arguments).await?,
        Command::Clean(format) => agent()?.clean(format).await?,
        Command::Generations(format) => agent()?.generations(format).await?,
        Command::Operations(format) => agent()?.operations(format).await?,
        Command::Secrets { app, format } => agent()?.secrets(&app, format).await?,
        Command::Users(users) => agent()?.users(users).await?,
        Command::Catalog(command) => agent()?.catalogs(command).await?,
        Command::SetupLink => agent()?.setup_link().await?,
        Command::Logs(logs) => agent()?.logs(logs).await?,
    }
    Ok(ExitCode::SUCCESS)
}
