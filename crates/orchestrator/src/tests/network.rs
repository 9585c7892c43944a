//! The fake machine's network, which never changes and has no container on it.

use std::io;

use anyhow::{Result, bail};
use async_trait::async_trait;
use bloud_catalog::AppName;
use futures_util::stream::{self, BoxStream, StreamExt};

use super::fake::Fake;
use crate::network::{HostNetwork, Network, Routing, Running};

#[async_trait]
impl Network for Fake {
    fn watch(&self) -> io::Result<BoxStream<'static, io::Result<HostNetwork>>> {
        Ok(stream::pending().boxed())
    }

    async fn inspect(&self, _: &[&str]) -> Result<Vec<Running>> {
        Ok(Vec::new())
    }

    fn uplink_routing(&self, _: &Running) -> Result<Routing> {
        bail!("no container runs")
    }

    async fn update_uplink(
        &self,
        _: &Running,
        _: &[&Running],
        _: &HostNetwork,
        _: Option<&[String]>,
    ) -> Result<()> {
        bail!("no container runs")
    }

    async fn copy_resolvers(&self, _: &[&Running]) -> Result<()> {
        bail!("no container runs")
    }

    async fn keep_isolated(&self) -> Result<()> {
        bail!("no container runs")
    }

    async fn connect_ipv6(&self, _: &AppName, _: &Running) -> Result<()> {
        bail!("no container runs")
    }

    async fn resolves(&self, _: &Running, _: &str) -> Result<bool> {
        bail!("no container runs")
    }
}
