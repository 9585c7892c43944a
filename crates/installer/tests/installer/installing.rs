//! Installations on an image file, which the real systemd-repart, mkfs and cryptsetup work on.

use std::{env::consts::ARCH, fs, path::Path};

use serde_json::{Value, json};

use crate::machine::Machine;

const PASSPHRASE: &str = r#" it's "$(long)" \enough "#;

fn programs_run(machine: &Machine) -> String {
    let calls = machine.read("calls");
    calls.lines().filter_map(|call| call.split(' ').next()).collect::<Vec<_>>().join(" ")
}

/// The type and the label of what is in a file.
fn probe(machine: &Machine, file: &str) -> String {
    let tag = |tag| machine.inspect(&format!("blkid --probe --output value -s {tag} {file}"));
    format!("{} {}", tag("TYPE"), tag("LABEL"))
}

fn machine_json(machine: &Machine) -> Value {
    serde_json::from_str(&machine.read("mnt/etc/nixos/machine.json")).unwrap()
}

#[tokio::test]
async fn the_disk_gets_a_layout_for_uefi_and_bios() {
    let Some(machine) = Machine::boot_with_tools() else { return };
    machine.inspect("printf 'label: dos\\n,1G\\n,\\n' | sfdisk --quiet disk.img");
    machine.post("install", &machine.order().await).await.unwrap();
    let outcome = machine.outcome().await;
    assert_eq!(outcome["state"], "installed", "{outcome:#}");

    let table: Value = serde_json::from_str(&machine.inspect("sfdisk --json disk.img")).unwrap();
    assert_eq!(table["partitiontable"]["label"], "gpt");
    let partitions = table["partitiontable"]["partitions"].as_array().unwrap();
    let describe = |partition: &Value| {
        assert_eq!(partition["start"].as_u64().unwrap() % 2048, 0);
        json!([partition["name"], partition["type"], partition["size"].as_u64().unwrap() / 2048])
    };
    assert_eq!(
        partitions.iter().map(describe).collect::<Value>(),
        json!([
            ["bloud-bios", "21686148-6449-6E6F-744E-656564454649", 1],
            ["bloud-esp", "C12A7328-F81F-11D2-BA4B-00A0C93EC93B", 1024],
            ["bloud-root", "0FC63DAF-8483-4772-8E79-3D69D8477DE4", 16 * 1024 - 1027],
        ])
    );
    assert_eq!(probe(&machine, "disk.img2"), "vfat bloud-esp");
    assert_eq!(probe(&machine, "disk.img3"), "ext4 bloud-root");

    let by_uuid = |index: usize| {
        let uuid = partitions[index]["uuid"].as_str().unwrap().to_lowercase();
        format!("/dev/disk/by-partuuid/{uuid}")
    };
    assert_eq!(
        machine_json(&machine),
        json!({
            "system": format!("{ARCH}-linux"),
            "firmware": if Path::new("/sys/firmware/efi").exists() { "uefi" } else { "bios" },
            "disk": machine.path("disk.img"),
            "encrypted": false,
            "partitions": { "esp": by_uuid(1), "root": by_uuid(2) },
        })
    );
    assert_eq!(
        programs_run(&machine),
        "dmsetup mdadm systemd-repart udevadm mkfs.vfat mkfs.ext4 mount mount \
         nixos-generate-config nixos-install umount"
    );
}

#[tokio::test]
async fn the_flake_is_copied_and_installed_with_progress() {
    let Some(machine) = Machine::boot_with_tools() else { return };
    machine.inspect(
        "touch hold flake/run; ln -s run flake/link
         chmod 555 flake/run; chmod 444 flake/nixos/template/flake.nix",
    );
    let order = machine.order().await;
    machine.post("install", &order).await.unwrap();
    let halfway = machine.progress_when(|progress| progress["fraction"] == 0.5).await;
    assert_eq!((&halfway["state"], &halfway["step"]), (&json!("running"), &json!("install")));
    assert!(machine.post("install", &order).await.unwrap_err().contains("already under way"));
    machine.post("restart", &json!({})).await.unwrap_err();

    fs::remove_file(machine.path("hold")).unwrap();
    let outcome = machine.outcome().await;
    assert_eq!(outcome["fraction"], 1.0);
    assert_eq!(outcome["log"].as_array().unwrap().last().unwrap(), "installation finished!");
    assert_eq!(
        machine.inspect("cd mnt/etc/nixos; ls; stat -c '%a %F' flake.nix bloud/run bloud/link"),
        "bloud\nconfiguration.nix\nflake.nix\nhardware-configuration.nix\nmachine.json\n\
         644 regular file\n755 regular empty file\n777 symbolic link"
    );
    assert_eq!(machine.read("mnt/etc/nixos/configuration.nix"), "template\n");
    assert!(machine.post("install", &order).await.unwrap_err().contains("already installed"));

    machine.post("restart", &json!({})).await.unwrap();
    let calls = machine.read("calls");
    let end = "nixos-install --root mnt --no-root-passwd --no-channel-copy \
               --flake path:mnt/etc/nixos#bloud\numount --recursive mnt\nsystemctl reboot\n";
    assert!(calls.ends_with(end), "{calls}");
}

#[tokio::test]
async fn the_passphrase_as_typed_unlocks_the_root() {
    let Some(machine) = Machine::boot_with_tools() else { return };
    let mut order = machine.order().await;
    order["passphrase"] = PASSPHRASE.into();
    machine.post("install", &order).await.unwrap();
    let outcome = machine.outcome().await;
    assert_eq!(outcome["state"], "installed", "{outcome:#}");

    assert_eq!(probe(&machine, "disk.img3"), "crypto_LUKS bloud-root");
    assert_eq!(probe(&machine, "bloud-root"), "ext4 bloud-root");
    assert_eq!(machine_json(&machine)["encrypted"], true);
    // As at a prompt, where the line's end is not part of it.
    machine.write("typed", &format!("{PASSPHRASE}\n"));
    machine.inspect(
        "cryptsetup isLuks --type luks2 disk.img3
         cryptsetup open --test-passphrase disk.img3 <typed
         ! echo another one | cryptsetup open --test-passphrase disk.img3",
    );
    let calls = machine.read("calls");
    assert!(calls.contains("mount -t ext4 /dev/mapper/bloud-root mnt\n"), "{calls}");
    assert!(!format!("{calls}{outcome}").contains("enough"));
}

#[tokio::test]
async fn a_failure_names_its_step_frees_the_disk_and_can_be_tried_again() {
    let Some(machine) = Machine::boot_with_tools() else { return };
    let mut order = machine.order().await;
    order["passphrase"] = PASSPHRASE.into();
    for (program, step, end) in [
        ("systemd-repart", "partition", "systemd-repart"),
        ("cryptsetup", "encrypt", "udevadm cryptsetup"),
        ("mkfs.ext4", "format", "mkfs.ext4 cryptsetup"),
        ("nixos-install", "install", "nixos-install umount cryptsetup"),
    ] {
        machine.write("fail", program);
        machine.post("install", &order).await.unwrap();
        let outcome = machine.outcome().await;
        assert_eq!((&outcome["state"], &outcome["step"]), (&json!("failed"), &json!(step)));
        assert!(outcome.to_string().contains("was told to fail"), "{outcome:#}");
        assert!(programs_run(&machine).ends_with(end), "{}", machine.read("calls"));
    }
    machine.write("fail", "");
    machine.post("install", &order).await.unwrap();
    assert_eq!(machine.outcome().await["state"], "installed");
}
