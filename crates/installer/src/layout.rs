//! Partitions a disk, makes its file systems and mounts them. One layout serves UEFI and BIOS.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;

use crate::{
    disks::{Disk, Holder},
    tools::Tool,
};

const ESP: &str = "bloud-esp";
/// The label of the root partition, and the name under which it is unlocked.
const ROOT: &str = "bloud-root";

/// Each partition's label, type and size. The one with no size takes the rest.
const PARTITIONS: [(&str, &str, Option<&str>); 3] = [
    // GRUB keeps its core here on a BIOS machine. systemd has no name for the type.
    ("bloud-bios", "21686148-6449-6e6f-744e-656564454649", Some("1M")),
    (ESP, "esp", Some("1G")),
    (ROOT, "linux-generic", None),
];

/// What unlocks the disk at each boot.
pub(crate) struct Passphrase(SecretString);

impl Passphrase {
    pub(crate) fn new(text: SecretString) -> Result<Self> {
        let typed = text.expose_secret();
        ensure!(
            typed.chars().all(|c| c == ' ' || c.is_ascii_graphic()),
            "the passphrase is typed at each boot with a US keyboard layout, so it can have only \
             that layout's characters"
        );
        ensure!((8..=256).contains(&typed.len()), "a passphrase has 8 to 256 characters");
        Ok(Self(text))
    }

    fn give_to(&self, tool: Tool) -> Result<Tool> {
        tool.input(self.0.expose_secret())
    }
}

/// A partition as systemd-repart reports it.
#[derive(Clone, Deserialize)]
pub(crate) struct Partition {
    label: String,
    uuid: String,
    node: PathBuf,
}

impl Partition {
    /// Unlike a label, this is not shared with another disk that has had Bloud.
    pub(crate) fn lasting_path(&self) -> String {
        format!("/dev/disk/by-partuuid/{}", self.uuid)
    }
}

/// A disk that has been erased and partitioned.
pub(crate) struct Layout {
    pub(crate) esp: Partition,
    pub(crate) root: Partition,
    is_unlocked: bool,
    mounted_at: Option<PathBuf>,
}

/// The programs that preparing `disk` takes.
pub(crate) fn programs(disk: &Disk, is_encrypted: bool) -> Vec<&'static str> {
    let mut programs =
        vec!["systemd-repart", "udevadm", "mkfs.vfat", "mkfs.ext4", "mount", "umount"];
    programs.extend(is_encrypted.then_some("cryptsetup"));
    programs.extend(disk.holders.iter().map(|holder| match holder {
        Holder::Mapping(_) => "dmsetup",
        Holder::Array(_) => "mdadm",
    }));
    programs.dedup();
    programs
}

impl Layout {
    pub(crate) fn partition(disk: &Disk) -> Result<Self> {
        // The boot found the disk's old volumes, and the kernel keeps a table that is in use.
        for holder in &disk.holders {
            match holder {
                Holder::Mapping(name) => Tool::new("dmsetup remove --retry --").arg(name).run()?,
                Holder::Array(path) => Tool::new("mdadm --stop").arg(path).run()?,
            };
        }
        let definitions = tempfile::tempdir()?;
        for (index, (label, kind, size)) in PARTITIONS.into_iter().enumerate() {
            let size = size.map(|size| format!("SizeMinBytes={size}\nSizeMaxBytes={size}\n"));
            let text =
                format!("[Partition]\nLabel={label}\nType={kind}\n{}", size.unwrap_or_default());
            fs::write(definitions.path().join(format!("{index}-{label}.conf")), text)?;
        }
        // Without a seed of its own, every disk would get the same UUIDs during one boot.
        let line = "systemd-repart --empty=force --dry-run=no --seed=random --json=short \
                      --no-pager --definitions";
        let report = Tool::new(line).arg(definitions.path()).arg(&disk.path).run()?;
        let made: Vec<Partition> =
            serde_json::from_str(&report).context("cannot read systemd-repart's report")?;
        let find = |label| {
            let found = made.iter().find(|partition| partition.label == label).cloned();
            found.with_context(|| format!("systemd-repart did not make {label}"))
        };
        let (esp, root) = (find(ESP)?, find(ROOT)?);
        Tool::new("udevadm wait --timeout=60 --settle").arg(&esp.node).arg(&root.node).run()?;
        Ok(Self { esp, root, is_unlocked: false, mounted_at: None })
    }

    pub(crate) fn encrypt(&mut self, passphrase: &Passphrase) -> Result<()> {
        let format = "cryptsetup luksFormat --type=luks2 --batch-mode --key-file=- --label";
        passphrase.give_to(Tool::new(format).arg(ROOT).arg(&self.root.node))?.run()?;
        let open = Tool::new("cryptsetup open --key-file=-").arg(&self.root.node).arg(ROOT);
        passphrase.give_to(open)?.run()?;
        self.is_unlocked = true;
        Ok(())
    }

    pub(crate) fn format_and_mount(&mut self, at: &Path) -> Result<()> {
        let unlocked = Path::new("/dev/mapper").join(ROOT);
        let root = if self.is_unlocked { &unlocked } else { &self.root.node };
        Tool::new("mkfs.vfat -F 32 -n").arg(ESP).arg(&self.esp.node).run()?;
        Tool::new("mkfs.ext4 -q -F -L").arg(ROOT).arg(root).run()?;

        fs::create_dir_all(at)?;
        Tool::new("mount -t ext4").arg(root).arg(at).run()?;
        self.mounted_at = Some(at.to_owned());
        let boot = at.join("boot");
        fs::create_dir_all(&boot)?;
        Tool::new("mount -t vfat -o umask=077").arg(&self.esp.node).arg(boot).run()?;
        Ok(())
    }

    /// Writes everything out and lets go of the disk, so that it can be chosen again.
    pub(crate) fn close(self) -> Result<()> {
        if let Some(at) = self.mounted_at {
            Tool::new("umount --recursive").arg(at).run()?;
        }
        if self.is_unlocked {
            Tool::new("cryptsetup close").arg(ROOT).run()?;
        }
        Ok(())
    }
}
