//! Keeps networks isolated where netavark uses iptables, as on Debian 12.
//!
//! There, one rule leads to the isolation of all networks, and netavark deletes it when any one of
//! them goes down. Every app could then reach every other, until the next one starts. A copy of
//! that rule under another name stays.

use std::{env, fs, path::PathBuf};

use anyhow::{Context, Result};

use super::Podman;

/// Adds the rule with the program `$0`. With nftables, netavark has no such chain and needs none.
const ADD_RULE: &str = r#"rule="FORWARD -m comment --comment bloud -j NETAVARK_ISOLATION_1"
    "$0" --wait --list-rules NETAVARK_ISOLATION_1 >/dev/null 2>&1 || exit 0
    "$0" --wait --check $rule 2>/dev/null || "$0" --wait --insert $rule"#;

/// The folders, in the user's runtime folder, that Podman 5 and 4 delete with their namespace.
const NAMESPACE_FOLDERS: [&str; 2] =
    ["containers/networks/rootless-netns", "libpod/tmp/rootless-netns"];

impl Podman {
    /// `program` is `iptables` or `ip6tables`, and a network of that kind has to be up. Podman is
    /// called once in the life of its namespace, and never on a host without the program.
    pub(super) async fn pin_isolation(&self, program: &str) -> Result<()> {
        // Podman adds the same folder for netavark.
        let path = format!("{}:/usr/sbin", env::var("PATH").unwrap_or_default());
        let Ok(found) = which::which_in(program, Some(path), "/") else { return Ok(()) };
        let marker = namespace_folder().map(|folder| folder.join(format!("bloud-{program}")));
        if marker.as_ref().is_some_and(|marker| marker.exists()) {
            return Ok(());
        }
        let add = ["unshare", "--rootless-netns", "sh", "-ec", ADD_RULE, &found.to_string_lossy()];
        self.run(&add).await.context("cannot keep the apps' networks isolated")?;
        Ok(marker.map_or(Ok(()), |marker| fs::write(marker, ""))?)
    }
}

fn namespace_folder() -> Option<PathBuf> {
    let runtime = PathBuf::from(env::var_os("XDG_RUNTIME_DIR")?);
    NAMESPACE_FOLDERS.iter().map(|folder| runtime.join(folder)).find(|folder| folder.is_dir())
}
