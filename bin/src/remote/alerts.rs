//! `bloud alerts`.

use anyhow::{Result, bail, ensure};
use bloud_api::Alerts;
use bloud_orchestrator::{Alert, Channel, Recipient};
use clap::{Args, Subcommand};
use reqwest::Method;

use super::Client;
use crate::{
    arguments::Format,
    output::{self, say},
    prompt::secret,
};

#[derive(Args)]
#[command(args_conflicts_with_subcommands = true)]
pub(crate) struct AlertsArguments {
    #[command(subcommand)]
    command: Option<AlertsCommand>,
    #[command(flatten)]
    format: Format,
}

#[derive(Subcommand)]
enum AlertsCommand {
    /// Have alerts sent to a webhook or to ntfy, once a test has got there
    Add {
        /// `webhook` or `ntfy`
        #[arg(value_parser = channel)]
        channel: Channel,
        /// The webhook's URL or the topic's [default: from a prompt or standard input]
        url: Option<String>,
        /// Also take a bearer token, from a prompt or standard input
        #[arg(long)]
        token: bool,
    },
    /// Stop sending alerts there
    Remove {
        /// `webhook` or `ntfy`
        #[arg(value_parser = channel)]
        channel: Channel,
    },
    /// Send a test to each channel
    Test,
    /// Hide an alert until its cause has ended and comes again
    Dismiss { id: String },
}

impl Client {
    pub(crate) async fn alerts(&self, arguments: AlertsArguments) -> Result<()> {
        let path = |channel: Channel| format!("/api/alerts/channels/{channel}");
        let known: Alerts = self.get("/api/alerts").await?;
        match arguments.command {
            None if arguments.format.json => output::json(&known)?,
            None => show(&known),
            Some(AlertsCommand::Add { channel, url, token }) => {
                let url = url.map_or_else(|| secret("URL"), Ok)?;
                let recipient =
                    Recipient { url, token: token.then(|| secret("token")).transpose()? };
                self.send(self.request(Method::PUT, &path(channel)).json(&recipient)).await?;
                say!("A test was sent. Alerts go there from now on.");
            }
            Some(AlertsCommand::Remove { channel }) => {
                self.send(self.request(Method::DELETE, &path(channel))).await?;
            }
            Some(AlertsCommand::Test) => {
                ensure!(!known.channels.is_empty(), "alerts go nowhere; see `bloud alerts add`");
                for status in known.channels {
                    let test = format!("{}/test", path(status.channel));
                    self.send(self.request(Method::POST, &test)).await?;
                    say!("A test was sent to {}.", status.origin);
                }
            }
            Some(AlertsCommand::Dismiss { id }) => {
                ensure!(known.alerts.iter().any(|it| it.id == id), "there is no alert `{id}`");
                self.send(self.request(Method::POST, &format!("/api/alerts/{id}/dismiss"))).await?;
            }
        }
        Ok(())
    }
}

fn show(Alerts { alerts, channels, .. }: &Alerts) {
    for Alert { id, title, message, remedy, .. } in alerts {
        say!("{title} ({id})\n  {}\n  Remedy: {remedy}", message.replace('\n', "\n  "));
    }
    if alerts.is_empty() {
        say!("There is no alert.");
    }
    for status in channels {
        let problem = status.problem.as_ref().map(|problem| format!(", but {problem}"));
        say!(
            "Alerts go by {} to {}{}.",
            status.channel,
            status.origin,
            problem.unwrap_or_default()
        );
    }
}

fn channel(text: &str) -> Result<Channel> {
    match text.trim().to_lowercase().as_str() {
        "webhook" => Ok(Channel::Webhook),
        "ntfy" => Ok(Channel::Ntfy),
        _ => bail!("write `webhook` or `ntfy`"),
    }
}
