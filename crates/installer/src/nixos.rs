//! Writes the new system's configuration, and installs it.

use std::{
    env::consts::ARCH,
    fs::{self, Permissions},
    os::unix::fs::{PermissionsExt, symlink},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use crate::{disks::Disk, layout::Layout, machine::Firmware, tools::Tool};

pub(crate) const PROGRAMS: [&str; 2] = ["nixos-generate-config", "nixos-install"];
const TEMPLATE: &str = "nixos/template";
const CONFIGURATION: &str = "etc/nixos";

/// The source of Bloud's flake.
pub(crate) struct Flake(PathBuf);

impl Flake {
    pub(crate) fn open(path: PathBuf) -> Result<Self> {
        ensure!(
            path.join(TEMPLATE).join("flake.nix").is_file(),
            "{} is not Bloud's flake: it has no {TEMPLATE}/flake.nix",
            path.display()
        );
        Ok(Self(path))
    }

    /// Fills `etc/nixos` of the system that is mounted at `root`.
    pub(crate) fn configure(
        &self,
        root: &Path,
        disk: &Disk,
        layout: &Layout,
        is_encrypted: bool,
    ) -> Result<()> {
        Tool::new("nixos-generate-config --no-filesystems --root").arg(root).run()?;
        let folder = root.join(CONFIGURATION);
        for (from, to) in
            [(self.0.join(TEMPLATE), &folder), (self.0.clone(), &folder.join("bloud"))]
        {
            copy(&from, to).with_context(|| format!("cannot copy {}", from.display()))?;
        }
        let machine = json!({
            "system": format!("{ARCH}-linux"),
            "firmware": Firmware::detect(),
            "disk": disk.lasting_path(),
            "encrypted": is_encrypted,
            "partitions": { "esp": layout.esp.lasting_path(), "root": layout.root.lasting_path() },
        });
        fs::write(folder.join("machine.json"), format!("{machine:#}\n"))
            .context("cannot write machine.json")
    }
}

/// Copies a folder out of the Nix store, where nothing can be written to.
fn copy(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (path, metadata) = (entry.path(), entry.metadata()?);
        let target = to.join(entry.file_name());
        if metadata.is_dir() {
            copy(&path, &target)?;
        } else if metadata.is_symlink() {
            symlink(fs::read_link(path)?, target)?;
        } else {
            fs::copy(path, &target)?;
            let mode = metadata.permissions().mode() | 0o200;
            fs::set_permissions(target, Permissions::from_mode(mode))?;
        }
    }
    Ok(())
}

/// Fails unless one of Nix's binary caches answers. Nothing can be installed without.
pub(crate) fn check_connection() -> Result<()> {
    let nix = |line| Tool::new(line).arg("--extra-experimental-features").arg("nix-command");
    let caches = nix("nix config show substituters").run()?;
    let mut outcome = Ok(());
    for cache in caches.split_whitespace() {
        let ask = nix("nix store info --option download-attempts 1 --option connect-timeout 10");
        outcome = ask.arg("--store").arg(cache).run().map(drop);
        if outcome.is_ok() {
            break;
        }
    }
    outcome.context("nothing was erased, since the installation needs the internet")
}

/// Runs nixos-install. `report` gets each line, and the share of the work that has been begun.
pub(crate) fn install(root: &Path, mut report: impl FnMut(&str, Option<f64>)) -> Result<()> {
    let flake = format!("path:{}#bloud", root.join(CONFIGURATION).display());
    let tool = Tool::new("nixos-install --root").arg(root);
    let tool = tool.arg("--no-root-passwd").arg("--no-channel-copy").arg("--flake").arg(flake);
    let mut tally = Tally::default();
    tool.follow(|line| report(line, tally.count(line)))
}

/// Nix says how many paths it will fetch and build, and then names each as it begins.
#[derive(Default)]
struct Tally {
    announced: u32,
    begun: u32,
}

impl Tally {
    fn count(&mut self, line: &str) -> Option<f64> {
        let words: Vec<_> = line.split_whitespace().take(5).collect();
        match words[..] {
            ["these", count, "paths" | "derivations", "will", "be"] => {
                self.announced = self.announced.saturating_add(count.parse().unwrap_or(0));
            }
            ["this", "path" | "derivation", "will", "be", _] => self.announced += 1,
            // What is fetched during evaluation is never announced.
            _ if self.begun >= self.announced => {}
            _ if line.starts_with("copying path '") || line.starts_with("building '/") => {
                self.begun += 1;
            }
            _ => {}
        }
        (self.announced > 0).then(|| f64::from(self.begun) / f64::from(self.announced))
    }
}
