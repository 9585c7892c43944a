//! Tells a container's unit which of its devices the host has.
//!
//! Podman refuses to start with a device that is missing, and hardware comes and goes. So this is
//! settled before each start, and not in the plan.

use std::{fs, os::unix::fs::FileTypeExt, path::Path};

use anyhow::{Result, ensure};
use bloud_catalog::{metadata::Device, system::Container};
use bloud_nixgen::{DEVICES_FILE, DEVICES_VARIABLE};

use super::stamps::{hand_to_unit, runtime_folder};

pub(super) fn offer(container: &Container) -> Result<()> {
    if container.devices.is_empty() {
        return Ok(());
    }
    let line = format!("{DEVICES_VARIABLE}={}\n", arguments(&container.devices)?.join(" "));
    // The folder is there while the unit starts, and a container that starts later comes by again.
    if runtime_folder(&container.name).is_dir() {
        hand_to_unit(&container.name, DEVICES_FILE, &line)?;
    }
    Ok(())
}

fn arguments(devices: &[Device]) -> Result<Vec<String>> {
    let mut arguments = Vec::new();
    for Device { path, optional, target, .. } in devices {
        if holds_a_device(Path::new(path.as_str())) {
            let target = target.as_ref().map(|target| format!(":{target}")).unwrap_or_default();
            arguments.push(format!("--device={path}{target}"));
        } else {
            ensure!(*optional, "this host has no device {path}");
        }
    }
    // A device belongs to a group such as `render`, which the container's user namespace does not
    // map. The container has the owner's access to it only if it keeps the owner's groups.
    if !arguments.is_empty() {
        arguments.push("--group-add=keep-groups".to_owned());
    }
    Ok(arguments)
}

/// Whether `path` is a device, or a folder with one somewhere in it.
fn holds_a_device(path: &Path) -> bool {
    let is_device = |kind: fs::FileType| kind.is_char_device() || kind.is_block_device();
    let is_or_holds_one = |entry: fs::DirEntry| {
        entry
            .file_type()
            .is_ok_and(|kind| is_device(kind) || (kind.is_dir() && holds_a_device(&entry.path())))
    };
    fs::metadata(path).is_ok_and(|found| is_device(found.file_type()))
        || fs::read_dir(path).is_ok_and(|entries| entries.flatten().any(is_or_holds_one))
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, from_value, json};

    use super::*;

    #[test]
    fn only_an_optional_device_may_be_missing() {
        let given = |devices: Value| arguments(&from_value::<Vec<_>>(devices).unwrap());
        let absent = json!({ "path": "/dev/absent", "optional": true });
        assert_eq!(given(json!([absent])).unwrap(), [""; 0]);
        assert_eq!(
            given(json!([absent, { "path": "/dev/null" }])).unwrap(),
            ["--device=/dev/null", "--group-add=keep-groups"]
        );
        let error = given(json!([{ "path": "/dev/absent" }])).unwrap_err();
        assert_eq!(error.to_string(), "this host has no device /dev/absent");
    }

    #[test]
    fn a_folder_counts_if_a_device_is_in_it() {
        assert!(holds_a_device(Path::new("/dev")));
        assert!(!holds_a_device(tempfile::tempdir().unwrap().path()));
    }
}
