//! The fake machine's images, which are in memory.

use std::path::PathBuf;

use anyhow::{Result, bail};
use async_trait::async_trait;
use bloud_catalog::{AppName, metadata::Image};

use super::fake::{Fake, call};
use crate::disks::{Condition, Disks, Scrutiny};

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

    async fn repair_image(&self, image: &Image, _: Scrutiny) -> Result<Condition> {
        let image = image.to_string();
        self.send_modify(|machine| machine.checks += 1);
        if !self.borrow().damaged_images.contains(&image) {
            return Ok(Condition::Sound);
        }
        if let Err(error) = call(self, format!("repair {image}")).await {
            return Ok(Condition::Damaged(error.to_string()));
        }
        self.send_modify(|machine| machine.damaged_images.retain(|other| *other != image));
        Ok(Condition::Repaired)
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
