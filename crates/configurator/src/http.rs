//! Reaching an app over HTTP, and waiting until it answers.

use std::time::Duration;

use anyhow::{Context, anyhow, bail, ensure};
use reqwest::{Client, RequestBuilder, Response, Url, redirect};
use tokio::time::{sleep, timeout};

use crate::Result;

const REQUEST_TIMEOUT: Duration = Duration::from_secs(30);
/// A port that Podman forwards can accept a connection that the app will never answer.
const PROBE_TIMEOUT: Duration = Duration::from_secs(5);
const FIRST_PAUSE: Duration = Duration::from_millis(10);
const LONGEST_PAUSE: Duration = Duration::from_millis(250);

/// A client for apps on this host, which gives a request 30 seconds.
///
/// It uses no proxy, whatever the environment says, and follows no redirect, so credentials go to
/// the address that was named and nowhere else.
pub fn client() -> Result<Client> {
    Client::builder()
        .no_proxy()
        .redirect(redirect::Policy::none())
        .timeout(REQUEST_TIMEOUT)
        .build()
        .context("cannot set up an HTTP client")
}

/// Asks `url` once, and succeeds if it answers with a 2xx or 3xx status within 5 seconds.
pub async fn probe_http(url: &str) -> Result<()> {
    probe(&client()?, &parse_url(url)?).await
}

/// Repeats [`probe_http`] until it succeeds. After `limit`, the error says what was last seen.
pub async fn wait_for_http(url: &str, limit: Duration) -> Result<()> {
    let (client, url) = (client()?, parse_url(url)?);
    let mut last_seen = None;
    let attempts = async {
        let mut pause = FIRST_PAUSE;
        while let Err(error) = probe(&client, &url).await {
            last_seen = Some(error);
            sleep(pause).await;
            pause = LONGEST_PAUSE.min(pause * 2);
        }
    };
    if timeout(limit, attempts).await.is_ok() {
        return Ok(());
    }
    let last_seen = last_seen.unwrap_or_else(|| anyhow!("GET {} got no answer", redacted(&url)));
    bail!("not up after {limit:?}: {last_seen:#}")
}

async fn probe(client: &Client, url: &Url) -> Result<()> {
    let (request, response) = send(client.get(url.clone()).timeout(PROBE_TIMEOUT)).await?;
    let status = response.status();
    ensure!(status.is_success() || status.is_redirection(), "{request} answered {status}");
    Ok(())
}

/// Sends a request. Beside the response, returns words for the request that are safe to log.
pub(crate) async fn send(request: RequestBuilder) -> Result<(String, Response)> {
    let (client, request) = request.build_split();
    let request = request.map_err(cause).context("cannot build a request")?;
    let words = format!("{} {}", request.method(), redacted(request.url()));
    match client.execute(request).await {
        Ok(response) => Ok((words, response)),
        Err(error) => bail!("{words} failed: {}", cause(error)),
    }
}

/// The innermost cause. The outer ones add only the whole URL, credentials and all.
pub(crate) fn cause(error: reqwest::Error) -> anyhow::Error {
    if error.is_timeout() {
        return anyhow!("no answer in time");
    }
    anyhow!("{}", anyhow!(error.without_url()).root_cause())
}

pub(crate) fn parse_url(url: &str) -> Result<Url> {
    let url = Url::parse(url).context("not a valid URL")?;
    ensure!(
        matches!(url.scheme(), "http" | "https"),
        "the URL does not start with http:// or https://"
    );
    Ok(url)
}

/// Leaves out the user, the password and the query, where some apps take their API key.
pub(crate) fn redacted(url: &Url) -> String {
    format!("{}{}", url.origin().ascii_serialization(), url.path())
}
