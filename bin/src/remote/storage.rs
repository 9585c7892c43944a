//! Commands about where data is, and about room on its disks.

use std::path::{self, Path, PathBuf};

use anyhow::{Result, ensure};
use bloud_api::Health;
use bloud_catalog::{AppName, HostPath};
use bloud_orchestrator::{Action, Cleaned, Request};
use clap::Args;
use indicatif::HumanBytes;

use super::Client;
use crate::{
    arguments::{Consent, Format, app_name},
    failure::misuse,
    location::Location,
    output::{self, say},
    prompt::confirm,
};

#[derive(Args)]
pub(crate) struct MoveArguments {
    #[arg(value_parser = app_name)]
    app: AppName,
    /// The folder to keep the app's own folder in
    #[arg(required_unless_present = "back")]
    folder: Option<PathBuf>,
    /// Move it back into the data folder
    #[arg(long, conflicts_with = "folder")]
    back: bool,
    #[command(flatten)]
    consent: Consent,
}

pub(super) fn host_path(folder: &Path) -> Result<HostPath> {
    Ok(path::absolute(folder)?.as_path().try_into()?)
}

pub(crate) async fn accept_data(
    location: &Location,
    apps: Vec<AppName>,
    consent: Consent,
) -> Result<()> {
    const QUESTION: &str = "Go on without what is missing?";
    let dir = location.agent_dir()?;
    if !apps.is_empty() {
        let request = Request::new(Action::AcceptData, apps);
        return Client::new(&dir)?.change(request, consent, QUESTION).await;
    }
    let answer = async { Client::new(&dir)?.get::<Health>("/api/health").await };
    ensure!(answer.await.is_err(), misuse("the agent has its data; name the apps that wait"));
    if let Some(hindrance) = dir.hindrance()? {
        say!("{}.", hindrance.reason);
    }
    say!(
        "If {} holds nothing, Bloud begins anew with no apps and no accounts.",
        dir.path().display()
    );
    confirm(QUESTION, consent)?;
    dir.accept()
}

impl Client {
    pub(crate) async fn move_data(&self, arguments: MoveArguments) -> Result<()> {
        let mut request = Request::new(Action::Move, vec![arguments.app]);
        request.folder = arguments.folder.as_deref().map(host_path).transpose()?;
        self.change(request, arguments.consent, "Move?").await
    }

    pub(crate) async fn clean(&self, format: Format) -> Result<()> {
        let cleaned: Cleaned = self.post("/api/system/clean", &()).await?;
        if format.json {
            return output::json(&cleaned);
        }
        for image in &cleaned.images {
            say!("Deleted {image}");
        }
        if cleaned.images.is_empty() {
            say!("There is no image to delete.");
        } else {
            say!("That freed {}.", HumanBytes(cleaned.freed_bytes));
        }
        Ok(())
    }
}
