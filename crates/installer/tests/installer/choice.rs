//! Which disks are offered. The listings are lsblk 2.38's: `virtio.json` of a virtual machine,
//! the others of `--sysroot` trees that mimic such hardware.

use serde_json::{Value, json};

use crate::machine::{Machine, order};

const CASES: [(&str, &[&str]); 5] = [
    (
        "nvme",
        &[
            "/dev/nvme0n1: Samsung SSD 980 500GB, NVMe, can be chosen",
            "/dev/sda: SanDisk Ultra, USB, holds this installer",
        ],
    ),
    // The image was copied to memory here, so its drive is not mounted.
    (
        "emmc",
        &[
            "/dev/mmcblk0: Disk mmcblk0, eMMC or SD card, can be chosen",
            "/dev/mmcblk1: Disk mmcblk1, eMMC or SD card, is write-protected",
            "/dev/sda: SanDisk Ultra, USB, holds this installer",
        ],
    ),
    (
        "usb",
        &[
            "/dev/sde: WDC WD40EFRX-68N32N0, Hard disk, can be chosen",
            "/dev/sdb: Samsung PSSD T7, USB, can be chosen",
            "/dev/sda: Kingston DataTraveler 3.0, USB, holds this installer",
            "/dev/sdd: Generic Flash Disk, USB, is smaller than 16 GB",
        ],
    ),
    ("virtio", &["/dev/vda: Disk vda, Virtual disk, is in use"]),
    ("none", &[]),
];

fn summary(disk: &Value) -> String {
    let text = |key: &str| disk[key].as_str().unwrap_or("can be chosen");
    format!("{}: {}, {}, {}", text("path"), text("name"), text("kind"), text("obstacle"))
}

#[tokio::test]
async fn each_disk_is_offered_or_says_why_not() {
    for (name, expected) in CASES {
        let disks = Machine::with_disks(name).disks().await;
        assert_eq!(disks.iter().map(summary).collect::<Vec<_>>(), expected, "{name}");
    }
}

#[tokio::test]
async fn a_disk_that_is_not_offered_is_refused() {
    for (name, _) in CASES {
        let machine = Machine::with_disks(name);
        for disk in machine.disks().await {
            let Some(obstacle) = disk["obstacle"].as_str() else { continue };
            let refusal = machine.post("install", &order(&disk)).await.unwrap_err();
            assert!(refusal.ends_with(obstacle), "{refusal}");
        }
        assert_eq!(machine.read("calls"), "");
    }
}

#[tokio::test]
async fn what_is_on_a_disk_is_named() {
    assert_eq!(
        Machine::with_disks("nvme").disks().await[0]["contents"],
        json!([
            { "label": "EFI system partition", "format": "vfat", "size": 104_857_600 },
            { "label": "Microsoft reserved partition", "format": null, "size": 16_777_216 },
            { "label": "Windows", "format": "ntfs", "size": 511_987_000_320_u64 },
        ])
    );
    let disks = Machine::with_disks("usb").disks().await;
    assert_eq!(disks[0]["contents"], json!([]));
    assert_eq!(disks[1]["contents"][0]["label"], "Fotos für Oma");
}

#[tokio::test]
async fn silence_from_lsblk_is_no_disk_and_nonsense_is_an_error() {
    let machine = Machine::boot();
    machine.write("lsblk.json", "");
    assert_eq!(machine.disks().await.len(), 0);
    machine.write("lsblk.json", "NAME SIZE");
    let message = machine.get("machine").await["error"]["message"].to_string();
    assert!(message.contains("cannot read lsblk's output"), "{message}");
}
