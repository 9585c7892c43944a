//! What this machine is, so that its owner can tell it from another.

use std::{fs, path::Path};

use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Machine {
    model: Option<String>,
    processor: Option<String>,
    memory: Option<u64>,
    firmware: Firmware,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Firmware {
    Uefi,
    Bios,
}

impl Firmware {
    /// The kind that started the installer, and so will start the new system.
    pub(crate) fn detect() -> Self {
        if Path::new("/sys/firmware/efi").exists() { Self::Uefi } else { Self::Bios }
    }
}

impl Machine {
    pub(crate) fn detect() -> Self {
        let names = ["sys_vendor", "product_name"];
        let product = names.iter().filter_map(|name| read(&format!("/sys/class/dmi/id/{name}")));
        let product = product.collect::<Vec<_>>().join(" ");
        let kibibytes = field("/proc/meminfo", "MemTotal")
            .and_then(|total| total.strip_suffix(" kB")?.parse::<u64>().ok());
        Self {
            model: read("/proc/device-tree/model").or((!product.is_empty()).then_some(product)),
            processor: field("/proc/cpuinfo", "model name"),
            memory: kibibytes.map(|total| total * 1024),
            firmware: Firmware::detect(),
        }
    }
}

fn read(path: &str) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    Some(text.trim_end_matches('\0').trim().to_owned()).filter(|text| !text.is_empty())
}

fn field(path: &str, name: &str) -> Option<String> {
    let text = read(path)?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim().to_owned())
}
