//! Notices images that are damaged, and pulls them again.

use crate::{Agent, Alert};

impl Agent {
    pub(crate) async fn keep_images(&self) {}

    pub(crate) async fn image_alerts(&self) -> Vec<Alert> {
        Vec::new()
    }
}
