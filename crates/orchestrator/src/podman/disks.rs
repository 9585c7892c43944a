//! Images, and the user namespace that containers run in.

use std::path::PathBuf;

use anyhow::Result;
use async_trait::async_trait;
use bloud_catalog::{AppName, metadata::Image};

use super::Podman;
use crate::{
    disks::{Condition, Disks, Scrutiny},
    folders,
    systemd::units_folder,
};

#[async_trait]
impl Disks for Podman {
    async fn image_folder(&self) -> Result<PathBuf> {
        Ok(self.storage().await?.graph_root.clone())
    }

    async fn storage_driver(&self) -> Result<String> {
        Ok(self.storage().await?.graph_driver_name.clone())
    }

    async fn flush(&self) -> Result<()> {
        folders::sync(&self.image_folder().await?).await?;
        let units = units_folder()?;
        if units.exists() { folders::sync(&units).await } else { Ok(()) }
    }

    async fn repair_image(&self, image: &Image, scrutiny: Scrutiny) -> Result<Condition> {
        self.repair(image, scrutiny).await
    }

    async fn delete_image(&self, image: &str) -> Result<()> {
        self.run(&["rmi", "--ignore", image]).await.map(drop)
    }

    async fn delete_containers(&self, app: &AppName) -> Result<()> {
        let filter = format!("--filter=label=bloud.app={app}");
        for id in self.run(&["ps", "--all", "--quiet", &filter]).await?.lines() {
            self.run(&["rm", "--force", "--ignore", "--volumes", id]).await?;
        }
        Ok(())
    }

    async fn mapped_ids(&self) -> Result<u64> {
        let mut fewest = u64::MAX;
        for map in ["/proc/self/uid_map", "/proc/self/gid_map"] {
            let ranges = self.run(&["unshare", "cat", map]).await?;
            let length = |range: &str| range.split_whitespace().nth(2)?.parse::<u64>().ok();
            fewest = fewest.min(ranges.lines().filter_map(length).sum());
        }
        Ok(fewest)
    }
}
