//! Keeps apps on the network that the host is on.

use crate::{Agent, Alert};

/// The part of a [`Runtime`](crate::runtime::Runtime) that knows of the containers' network.
pub(crate) trait Network: Send + Sync {}

impl Agent {
    pub(crate) async fn follow_network(&self) {
        let _ = self.runtime.network();
        self.follow_lan().await;
    }

    pub(crate) async fn network_alerts(&self) -> Vec<Alert> {
        Vec::new()
    }
}
