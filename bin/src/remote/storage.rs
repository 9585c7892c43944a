//! Commands that make room on a disk.

use std::path::{self, PathBuf};

use anyhow::Result;
use bloud_catalog::AppName;
use bloud_orchestrator::{Action, Cleaned, Request};
use clap::Args;
use indicatif::HumanBytes;

use super::Client;
use crate::{
    arguments::{Consent, Format, app_name},
    output::{self, say},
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

impl Client {
    pub(crate) async fn move_data(&self, arguments: MoveArguments) -> Result<()> {
        let mut request = Request::new(Action::Move, vec![arguments.app]);
        if let Some(folder) = arguments.folder {
            request.folder = Some(path::absolute(folder)?.as_path().try_into()?);
        }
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
