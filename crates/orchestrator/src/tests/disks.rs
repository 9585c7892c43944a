//! The fake machine's images, which are in memory.

use std::path::PathBuf;

use anyhow::{Result, bail};
use async_trait::async_trait;
use bloud_catalog::AppName;

use super::fake::{Fake, call};
use crate::disks::Disks;

#[async_trait]
impl Disks for Fake {
    async fn image_folder(&self) -> Result<PathBuf> {
        bail!("the images are in memory")
    }

    async fn storage_driver(&self) -> Result<String> {
        Ok("overlay".to_owned())
    }

    /// It is not among the calls, but notes how many of them it has made safe.
    async fn flush(&self) -> Result<()> {
        self.send_modify(|machine| machine.flushed = machine.calls.len());
        Ok(())
    }

    async fn delete_image(&self, image: &str) -> Result<()> {
        call(self, format!("delete {image}")).await?;
        self.send_modify(|machine| machine.missing_images.extend([image.to_owned()]));
        Ok(())
    }

    async fn delete_containers(&self, _: &AppName) -> Result<()> {
        Ok(())
    }

    async fn mapped_ids(&self) -> Result<u64> {
        Ok(65_537)
    }
}
