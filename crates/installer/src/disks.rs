//! The machine's disks, what is on them, and which of them may be erased.

use std::{
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    path::PathBuf,
};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::tools::Tool;

/// A little under what is sold as 16 GB.
const SMALLEST: u64 = 15_000_000_000;

/// A disk, a partition, or something that is made of them, as lsblk has it.
#[derive(Deserialize, Hash)]
struct Device {
    name: String,
    path: PathBuf,
    #[serde(rename = "type")]
    kind: String,
    size: Option<u64>,
    ro: bool,
    rota: Option<bool>,
    tran: Option<String>,
    vendor: Option<String>,
    model: Option<String>,
    serial: Option<String>,
    fstype: Option<String>,
    label: Option<String>,
    partlabel: Option<String>,
    uuid: Option<String>,
    mountpoints: Vec<Option<String>>,
    #[serde(default)]
    children: Vec<Device>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Disk {
    pub(crate) path: PathBuf,
    name: String,
    kind: &'static str,
    size: u64,
    serial: Option<String>,
    contents: Vec<Content>,
    /// Why it cannot be chosen.
    pub(crate) obstacle: Option<&'static str>,
    /// Changes with the disk and its contents, so that consent is to what was shown.
    pub(crate) fingerprint: String,
    /// What the running system has built on it, the topmost first.
    #[serde(skip)]
    pub(crate) holders: Vec<Holder>,
}

#[derive(Clone, Serialize)]
struct Content {
    label: Option<String>,
    format: Option<String>,
    size: u64,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Holder {
    /// An LVM volume, or another mapping, by its name.
    Mapping(String),
    Array(PathBuf),
}

/// Every disk, those that can be chosen first, and among them the inner ones.
pub(crate) fn list() -> Result<Vec<Disk>> {
    let columns = "NAME,PATH,TYPE,SIZE,RO,ROTA,TRAN,VENDOR,MODEL,SERIAL,FSTYPE,LABEL,PARTLABEL,\
                   UUID,MOUNTPOINTS";
    parse(&Tool::new("lsblk --json --bytes --output").arg(columns).run()?)
}

fn parse(text: &str) -> Result<Vec<Disk>> {
    #[derive(Deserialize)]
    struct Listing {
        blockdevices: Vec<Device>,
    }

    // With no device at all, some versions print nothing.
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    let listing: Listing = serde_json::from_str(text).context("cannot read lsblk's output")?;
    let devices = listing.blockdevices.iter().filter(|device| device.is_disk());
    let mut disks: Vec<_> = devices.map(Device::describe).collect();
    disks.sort_by_key(|disk| (disk.obstacle.is_some(), disk.kind == USB));
    Ok(disks)
}

const USB: &str = "USB";

impl Device {
    /// lsblk also says `disk` of memory, empty card readers and an eMMC's service areas.
    fn is_disk(&self) -> bool {
        let is_service_area = self.name.starts_with("mmcblk")
            && ["boot", "rpmb", "gp"].iter().any(|area| self.name.contains(area));
        let is_virtual =
            ["zram", "ram", "zd", "nbd"].iter().any(|kind| self.name.starts_with(kind));
        self.kind == "disk" && self.size.unwrap_or(0) > 0 && !is_service_area && !is_virtual
    }

    /// This device and all that is on it, each before what it carries.
    fn tree(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children.iter().flat_map(Self::tree)).collect()
    }

    fn describe(&self) -> Disk {
        let mut hasher = DefaultHasher::new();
        self.hash(&mut hasher);
        let tree = self.tree();
        // Each time that a device is listed, all that it carries follows. So its first place from
        // the end comes after theirs.
        let mut holders = Vec::new();
        for holder in tree.iter().rev().filter_map(|device| device.as_holder()) {
            if !holders.contains(&holder) {
                holders.push(holder);
            }
        }
        Disk {
            path: self.path.clone(),
            name: self.title(),
            kind: self.bus(),
            size: self.size.unwrap_or(0),
            serial: tidy(self.serial.as_deref()),
            contents: tree.iter().filter_map(|device| device.as_content()).collect(),
            obstacle: self.obstacle(),
            fingerprint: format!("{:016x}", hasher.finish()),
            holders,
        }
    }

    fn obstacle(&self) -> Option<&'static str> {
        let tree = self.tree();
        if tree.iter().any(|device| device.is_boot_medium()) {
            Some("holds this installer")
        } else if tree.iter().any(|device| device.mountpoints.iter().any(Option::is_some)) {
            Some("is in use")
        } else if self.ro {
            Some("is write-protected")
        } else if self.size.unwrap_or(0) < SMALLEST {
            Some("is smaller than 16 GB")
        } else {
            None
        }
    }

    /// An image that was copied to memory, or started by Ventoy, leaves its drive unmounted.
    fn is_boot_medium(&self) -> bool {
        let label = self.label.as_deref().unwrap_or_default().to_lowercase();
        let is_image = self.fstype.as_deref() == Some("iso9660")
            && ["bloud", "nixos"].iter().any(|name| label.starts_with(name));
        let is_mounted = |at: &String| at == "/iso" || at == "/findiso";
        is_image || label == "vtoyefi" || self.mountpoints.iter().flatten().any(is_mounted)
    }

    fn title(&self) -> String {
        // SATA disks give the vendor `ATA`, and virtual ones a number.
        let vendor = tidy(self.vendor.as_deref());
        let vendor = vendor.filter(|vendor| vendor != "ATA" && !vendor.starts_with("0x"));
        match (vendor, tidy(self.model.as_deref())) {
            (Some(vendor), Some(model)) if !model.starts_with(&vendor) => {
                format!("{vendor} {model}")
            }
            (_, Some(model)) => model,
            (_, None) => format!("Disk {}", self.name),
        }
    }

    fn bus(&self) -> &'static str {
        match self.tran.as_deref() {
            Some("usb") => USB,
            Some("nvme") => "NVMe",
            _ if self.name.starts_with("mmcblk") => "eMMC or SD card",
            _ if self.name.starts_with("vd") || self.name.starts_with("xvd") => "Virtual disk",
            _ if self.rota == Some(true) => "Hard disk",
            _ => "SSD",
        }
    }

    fn as_content(&self) -> Option<Content> {
        (self.kind != "disk" || self.fstype.is_some()).then(|| Content {
            label: tidy(self.label.as_deref())
                .or_else(|| tidy(self.partlabel.as_deref()))
                .or_else(|| self.as_holder().map(|_| self.name.clone())),
            format: self.fstype.clone(),
            size: self.size.unwrap_or(0),
        })
    }

    fn as_holder(&self) -> Option<Holder> {
        if self.path.starts_with("/dev/mapper") {
            Some(Holder::Mapping(self.name.clone()))
        } else {
            let is_array = self.name.starts_with("md") && self.kind != "part";
            is_array.then(|| Holder::Array(self.path.clone()))
        }
    }
}

fn tidy(text: Option<&str>) -> Option<String> {
    text.map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned)
}

impl Disk {
    /// A path that leads to this disk at every boot, if there is one.
    pub(crate) fn lasting_path(&self) -> PathBuf {
        let links = fs::read_dir("/dev/disk/by-id").into_iter().flatten().flatten();
        let links = links.map(|entry| entry.path());
        let own = links.filter(|link| fs::canonicalize(link).is_ok_and(|to| to == self.path));
        own.min().unwrap_or_else(|| self.path.clone())
    }
}
