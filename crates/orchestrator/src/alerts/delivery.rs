//! Sends alerts to a webhook and to ntfy.
//!
//! It runs curl, which knows the host's proxies and authorities, and spares the agent a TLS stack.

use std::{
    collections::BTreeMap,
    fmt::{self, Write},
    io::ErrorKind,
    process::Stdio,
    time::Duration,
};

use anyhow::{Context, Result, bail, ensure};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tokio::{io::AsyncWriteExt, process::Command, time::Instant};
use url::Url;
use utoipa::ToSchema;

use super::Alert;
use crate::{Agent, Error, doctor::Verdict, formats::ALERT_RECIPIENTS};

/// The pause after a channel has failed.
const RETRY: Duration = Duration::from_mins(5);

/// ntfy turns a message of more than 4096 bytes into an attachment.
const MAX_MESSAGE: usize = 3000;
const MAX_SETTING: usize = 2000;

/// A way to send alerts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Channel {
    /// A `POST` of JSON.
    Webhook,
    /// A message to a topic of an ntfy server.
    Ntfy,
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Webhook => "webhook",
            Self::Ntfy => "ntfy",
        })
    }
}

/// Where a channel leads. It has no `Debug`: the URL is often a secret too.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Recipient {
    /// The webhook's URL, or the topic's.
    pub url: String,
    /// Sent as `Authorization: Bearer`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub token: Option<String>,
}

/// A channel that is in use.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct RecipientStatus {
    /// The channel.
    pub channel: Channel,
    /// The scheme, host and port of its URL. The rest is never shown again.
    pub origin: String,
    /// Why the last alert did not get there.
    pub problem: Option<String>,
}

impl Agent {
    /// The channels that alerts go to.
    pub async fn alert_recipients(&self) -> Result<Vec<RecipientStatus>, Error> {
        let recipients = self.recipients().await?;
        let ledger = self.upkeep.ledger.lock().await;
        let status = |(channel, recipient): (Channel, Recipient)| RecipientStatus {
            channel,
            origin: recipient.origin(),
            problem: ledger.problems.get(&channel).map(|(_, problem)| problem.clone()),
        };
        Ok(recipients.into_iter().map(status).collect())
    }

    /// Has alerts go to a recipient, once a test has got there, or with `None` turns a channel off.
    pub async fn set_alert_recipient(
        &self,
        channel: Channel,
        recipient: Option<Recipient>,
    ) -> Result<(), Error> {
        let tidy = recipient.map(|recipient| recipient.tidy(channel)).transpose();
        let recipient = tidy.map_err(|error| Error::Invalid(format!("{error:#}")))?;
        if let Some(recipient) = &recipient {
            self.send_test(channel, recipient).await?;
        }
        let mut ledger = self.upkeep.ledger.lock().await;
        let mut recipients = self.recipients().await?;
        recipients.remove(&channel);
        recipients.extend(recipient.map(|recipient| (channel, recipient)));
        ALERT_RECIPIENTS.put(&self.store, &recipients).await?;
        ledger.problems.remove(&channel);
        self.upkeep.idle.notify_one();
        Ok(())
    }

    /// Sends a test to a channel that is in use.
    pub async fn test_alert_recipient(&self, channel: Channel) -> Result<(), Error> {
        let recipient = self.recipients().await?.remove(&channel);
        let absent = || Error::NotFound(format!("no {channel} has been set up"));
        self.send_test(channel, &recipient.ok_or_else(absent)?).await?;
        self.upkeep.ledger.lock().await.problems.remove(&channel);
        Ok(())
    }

    async fn send_test(&self, channel: Channel, recipient: &Recipient) -> Result<(), Error> {
        let test = Alert {
            id: "test".to_owned(),
            verdict: Verdict::Ok,
            title: "A test from Bloud".to_owned(),
            message: "alerts will arrive here".to_owned(),
            remedy: "there is nothing to do".to_owned(),
        };
        let sent = recipient.send(channel, &test, &self.host().url.to_string()).await;
        sent.map_err(|error| Error::Refused(format!("{error:#}")))
    }

    /// Sends each alert to each channel that has not had it.
    pub(crate) async fn send_alerts(&self) -> Result<()> {
        let (mut alerts, ledger) = (self.all_alerts().await?, &self.upkeep.ledger);
        ledger.lock().await.follow(&alerts, Timestamp::now());
        // A restore has a moved folder missing for a moment, between two renames.
        let is_idle = self.store.is_idle().await?;
        alerts.retain(|alert| is_idle || !alert.id.starts_with("disk-missing"));
        for (channel, recipient) in self.recipients().await? {
            for alert in &alerts {
                let known = ledger.lock().await;
                let rests = known.problems.get(&channel).is_some_and(|it| it.0.elapsed() < RETRY);
                if rests || !known.is_due(&alert.id, channel) {
                    continue;
                }
                drop(known);
                let sent = recipient.send(channel, alert, &self.host().url.to_string()).await;
                let mut known = ledger.lock().await;
                if let Err(error) = sent {
                    tracing::warn!("cannot send an alert: {error:#}");
                    known.problems.insert(channel, (Instant::now(), format!("{error:#}")));
                } else {
                    known.problems.remove(&channel);
                    known.note_sent(&alert.id, channel);
                }
            }
        }
        ledger.lock().await.save(&self.store).await
    }

    async fn recipients(&self) -> Result<BTreeMap<Channel, Recipient>> {
        ALERT_RECIPIENTS.get(&self.store).await
    }
}

impl Recipient {
    /// Checks it, and takes off the spaces that come with pasted text.
    fn tidy(self, channel: Channel) -> Result<Self> {
        let token = self.token.as_deref().map(str::trim).filter(|token| !token.is_empty());
        ensure!(
            self.url.len() <= MAX_SETTING && token.is_none_or(|it| it.len() <= MAX_SETTING),
            "a URL or a token has at most {MAX_SETTING} characters"
        );
        ensure!(
            token.is_none_or(|token| token.bytes().all(|byte| byte.is_ascii_graphic())),
            "a token has only ASCII letters, digits and punctuation"
        );
        let url = Url::parse(&self.url).ok().filter(|it| ["http", "https"].contains(&it.scheme()));
        let mut url = url.context("give a whole URL, which begins with https:// or http://")?;
        if channel == Channel::Ntfy {
            let topic = url.path().trim_end_matches('/').to_owned();
            ensure!(!topic.is_empty(), "end the URL with a topic, as in https://ntfy.sh/my-topic");
            url.set_path(&topic);
        }
        Ok(Self { url: url.into(), token: token.map(str::to_owned) })
    }

    fn origin(&self) -> String {
        Url::parse(&self.url).map(|url| url.origin().ascii_serialization()).unwrap_or_default()
    }

    async fn send(&self, channel: Channel, alert: &Alert, host: &str) -> Result<()> {
        let Alert { id, verdict, title, message, remedy } = alert;
        let message = message.get(..message.floor_char_boundary(MAX_MESSAGE)).unwrap_or_default();
        let mut url = Url::parse(&self.url)?;
        let (kind, body) = match channel {
            Channel::Webhook => {
                let text = format!("{title}: {message}\nRemedy: {remedy}");
                let body = json!({
                    "id": id, "verdict": verdict, "title": title, "message": message,
                    "remedy": remedy, "host": host, "text": text,
                });
                ("application/json", body.to_string())
            }
            Channel::Ntfy => {
                let priority = if *verdict == Verdict::Failed { "high" } else { "default" };
                let fields = [("title", title.as_str()), ("priority", priority), ("click", host)];
                url.query_pairs_mut().extend_pairs(fields);
                ("text/plain; charset=utf-8", format!("{message}\nRemedy: {remedy}"))
            }
        };
        let mut options = vec![
            ("url", url.into()),
            ("header", format!("Content-Type: {kind}")),
            ("data-raw", body),
        ];
        options
            .extend(self.token.iter().map(|it| ("header", format!("Authorization: Bearer {it}"))));
        let status =
            curl(&options).await.with_context(|| format!("cannot reach {}", self.origin()))?;
        ensure!(status.starts_with('2'), "{} answered with status {status}", self.origin());
        Ok(())
    }
}

/// Makes a request and returns its status. The options go by standard input, since every user can
/// read a command line.
async fn curl(options: &[(&str, String)]) -> Result<String> {
    let mut config = String::new();
    for (name, value) in options {
        let value = value.replace('\\', r"\\").replace('"', r#"\""#).replace('\0', "");
        writeln!(config, "{name} = \"{}\"", value.replace('\n', r"\n").replace('\r', r"\r"))?;
    }
    let mut command = Command::new("curl");
    command.args(["--disable", "--silent", "--show-error", "--globoff", "--max-time", "20"]);
    command.args(["--output", "/dev/null", "--write-out", "%{http_code}", "--config", "-"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).kill_on_drop(true);
    let mut child = match command.spawn() {
        Err(error) if error.kind() == ErrorKind::NotFound => bail!("curl is not installed"),
        spawned => spawned.context("cannot run curl")?,
    };
    child.stdin.take().context("curl has no input")?.write_all(config.as_bytes()).await?;
    let output = child.wait_with_output().await?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
