//! What an app's configurator program is given: its app's folders and networks, and no others.

use std::{
    collections::BTreeMap,
    num::NonZeroU16,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::Result;
use async_trait::async_trait;
use bloud_catalog::{Host, system::App};
use bloud_configurator::program::{Call, Launcher, Program};

use super::preparation::make_sources;
use crate::{
    DataDir,
    data_dir::create_private,
    podman::{Bounds, Podman},
};

const DATA: &str = "/data";
const SHARED: &str = "/shared";
const MEMORY: &str = "/memory";

/// The app's program, if it has one.
pub(super) fn of(dir: &DataDir, host: &Host, app: &App) -> Option<Program> {
    let program = dir.program(app.program.as_ref()?);
    let timeout = Duration::from_secs(app.metadata.configurator.as_ref()?.timeout.into());
    let memory = dir.program_memory(&app.name);
    Some(Program::new(Confined { host: host.clone(), app: app.clone(), program, memory, timeout }))
}

struct Confined {
    host: Host,
    app: App,
    program: PathBuf,
    memory: PathBuf,
    timeout: Duration,
}

#[async_trait]
impl Launcher for Confined {
    async fn launch(&self, mut call: Call) -> Result<bool> {
        let Self { host, app, .. } = self;
        let attachments = app.containers.iter().take(1).flat_map(|main| &main.networks);
        let bounds = Bounds {
            app: app.name.to_string(),
            program: self.program.clone(),
            volumes: self.volumes()?,
            networks: attachments.map(|attachment| attachment.network.clone()).collect(),
            timeout: self.timeout,
        };
        let state = &mut call.state;
        (state.data_path, state.shared_path) = (DATA.into(), SHARED.into());
        state.memory_path = Some(MEMORY.into());
        if !bounds.networks.is_empty() {
            state.host = app.name.to_string();
            state.port = app.metadata.container_port.or(app.metadata.port).map(NonZeroU16::get);
        }
        let podman = Podman::new(host);
        podman.ensure_networks(&bounds.networks.iter().map(String::as_str).collect()).await?;
        podman.call(&bounds, call).await
    }
}

impl Confined {
    fn volumes(&self) -> Result<Vec<String>> {
        let (own, shared) = (self.host.app_dir(&self.app.name), self.host.shared_dir());
        create_private(Path::new(&own))?;
        create_private(&self.memory)?;
        // Of two containers that mount one folder, either may be the one that can write.
        let mut writable = BTreeMap::<&str, bool>::new();
        for mount in self.app.containers.iter().flat_map(|container| &container.mounts) {
            let is_shared = mount.within.as_ref() == Some(&shared);
            if let Some(path) = mount.source.strip_prefix(&shared).filter(|_| is_shared) {
                make_sources(&self.host, [mount])?;
                *writable.entry(path).or_default() |= !mount.read_only;
            }
        }
        let parts = writable.into_iter().map(|(path, writable)| {
            format!("{shared}{path}:{SHARED}{path}:{}", if writable { "rw" } else { "ro" })
        });
        let memory = format!("{}:{MEMORY}:rw", self.memory.display());
        Ok([format!("{own}:{DATA}:rw"), memory].into_iter().chain(parts).collect())
    }
}
