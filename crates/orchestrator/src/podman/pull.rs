//! Pulls images through Podman's API, which, unlike its command line, counts bytes.

use std::{collections::BTreeMap, process::Stdio, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use bloud_catalog::metadata::Image;
use serde::Deserialize;
use tokio::{
    net::UnixStream,
    process::Child,
    time::{sleep, timeout},
};

use super::Podman;
use crate::{disks::Disks, space::ensure_room};

/// A pull that reports nothing for this long has stalled. Unpacking a large layer is silent too.
const SILENCE: Duration = Duration::from_mins(15);

/// About how many times larger a layer is once it is unpacked.
const UNPACKED: u64 = 3;

/// One line of the answer.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Report {
    id: Option<String>,
    status: Option<String>,
    progress_detail: Option<Bytes>,
    #[serde(alias = "message")]
    error: Option<String>,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default)]
struct Bytes {
    current: u64,
    /// Negative if the registry does not say.
    total: i64,
}

/// The bytes received and expected of each layer.
#[derive(Default)]
struct Layers(BTreeMap<String, (u64, u64)>);

impl Layers {
    fn read(&mut self, line: &[u8]) -> Result<()> {
        let report: Report = serde_json::from_slice(line).context("Podman's answer is not JSON")?;
        if let Some(error) = report.error {
            bail!(error);
        }
        let (done, total) = self.0.entry(report.id.unwrap_or_default()).or_default();
        let bytes = report.progress_detail.unwrap_or_default();
        *done = bytes.current.max(*done);
        *total = u64::try_from(bytes.total).unwrap_or(0).max(*total).max(*done);
        if report.status.as_deref() == Some("Download complete") {
            *done = *total;
        }
        Ok(())
    }

    fn sum(&self) -> (u64, u64) {
        self.0.values().fold((0, 0), |sum, layer| (sum.0 + layer.0, sum.1 + layer.1))
    }
}

impl Podman {
    pub(crate) async fn pull(
        &self,
        image: &Image,
        progress: &(dyn Fn(u64, u64) + Sync),
    ) -> Result<()> {
        let pull = async {
            let store = self.image_folder().await?;
            ensure_room(&store, 0, "store it")?;
            let folder = tempfile::Builder::new().prefix("bloud-pull-").tempdir()?;
            let socket = folder.path().join("podman.sock");
            let _service = self.serve(&socket).await?;
            let client =
                reqwest::Client::builder().unix_socket(socket).read_timeout(SILENCE).build()?;
            let request = client.post("http://podman/v1.41/images/create");
            let mut response = request.query(&[("fromImage", image.to_string())]).send().await?;

            let (mut layers, mut pending) = (Layers::default(), Vec::new());
            while let Some(chunk) = response.chunk().await? {
                pending.extend_from_slice(&chunk);
                while let Some(end) = pending.iter().position(|byte| *byte == b'\n') {
                    layers.read(pending.drain(..=end).as_slice())?;
                }
                let (done, total) = layers.sum();
                // An image's size is known only once its layers begin to arrive.
                if done < total {
                    ensure_room(&store, (total - done).saturating_mul(UNPACKED), "store it")?;
                }
                progress(done, total);
            }
            ensure!(
                self.has_image(image).await?,
                "Podman answered {}, but has no such image",
                response.status()
            );
            // Podman syncs its lists of layers and images, but not the files that they name.
            self.flush().await
        };
        pull.await.with_context(|| format!("cannot pull {image}"))
    }

    /// Starts the API on a socket of its own. Should the agent die, it ends after a minute idle.
    async fn serve(&self, socket: &std::path::Path) -> Result<Child> {
        let mut command = self.command(&[
            "system",
            "service",
            "--time=60",
            &format!("unix://{}", socket.display()),
        ]);
        let mut service = command.stdout(Stdio::null()).stderr(Stdio::inherit()).spawn()?;
        let listening = async {
            while UnixStream::connect(socket).await.is_err() {
                if let Some(status) = service.try_wait()? {
                    bail!("Podman's API ended at once ({status}); the agent's log says why");
                }
                sleep(Duration::from_millis(20)).await;
            }
            Ok(())
        };
        timeout(Duration::from_mins(1), listening)
            .await
            .context("Podman's API did not start")??;
        Ok(service)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn progress_adds_layers_up_and_errors_end_it() {
        let mut layers = Layers::default();
        for (line, sum) in [
            (r#"{"status":"Pulling fs layer","progressDetail":{},"id":"a"}"#, (0, 0)),
            (
                r#"{"status":"Downloading","progressDetail":{"current":5,"total":20},"id":"a"}"#,
                (5, 20),
            ),
            (
                r#"{"status":"Downloading","progressDetail":{"current":3,"total":-1},"id":"b"}"#,
                (8, 23),
            ),
            (r#"{"status":"Download complete","progressDetail":{},"id":"a"}"#, (23, 23)),
        ] {
            layers.read(line.as_bytes()).unwrap();
            assert_eq!(layers.sum(), sum);
        }
        for line in [r#"{"message":"no"}"#, r#"{"errorDetail":{"message":"no"},"error":"no"}"#] {
            assert_eq!(layers.read(line.as_bytes()).unwrap_err().to_string(), "no");
        }
    }
}
