//! The virtual machine, as its owner has it: a root shell, a power switch and a second disk.

use std::{
    env,
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use serde_json::{Value, json};

use crate::{
    lan,
    machine::{control, script},
};

/// Where the second disk is mounted.
pub(crate) const DISK: &str = "/mnt/usb";
/// A folder of apps, for `bloud catalog add`.
pub(crate) const CATALOG: &str = "/srv/apps";

/// Enough for a host that is busy with other work.
const PATIENCE: Duration = Duration::from_mins(15);

#[derive(Debug, Clone, Copy)]
pub(crate) enum Debian {
    Bookworm = 12,
    Trixie = 13,
}

/// Runs a command of the control script, and returns what it printed.
#[track_caller]
pub(crate) fn order(arguments: &[&str]) -> String {
    let output = control(arguments);
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(output.status.success(), "{arguments:?} failed with {}:\n{out}{errors}", output.status);
    out.trim().to_owned()
}

/// Makes the machine anew from its `stock` or `prepared` disk.
pub(crate) fn replace(debian: Debian, disk: &str) {
    order(&["fresh", &(debian as u8).to_string(), disk]);
}

pub(crate) fn install_deb() {
    order(&["install", &env::var("BLOUD_TEST_DEB").expect("BLOUD_TEST_DEB names no package")]);
}

/// A new machine on which Bloud runs.
pub(crate) fn with_bloud(debian: Debian) {
    replace(debian, "prepared");
    install_deb();
    sudo("bloud setup --yes");
    lan::await_idle();
}

/// The trimmed output of a script of root's that has to succeed.
#[track_caller]
pub(crate) fn sudo(script: &str) -> String {
    order(&["root", "timeout", &PATIENCE.as_secs().to_string(), "sh", "-ec", script])
}

/// Starts a script of root's, whose output can be read as it comes.
pub(crate) fn spawn(line: &str) -> Child {
    let mut command = Command::new(script());
    command.args(["root", "timeout", &PATIENCE.as_secs().to_string(), "sh", "-ec", line]);
    command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().unwrap()
}

/// Writes a file as root. It is on disk afterwards, since that is not Bloud's to see to.
pub(crate) fn write(path: &str, text: &str) {
    let script = r#"mkdir -p "${0%/*}"; printf %s "$1" >"$0"; sync "$0""#;
    order(&["root", "sh", "-ec", script, path, text]);
}

/// Puts an app that listens on port 8000 in [`CATALOG`].
pub(crate) fn define(name: &str, mut metadata: Value) {
    let usual = json!({
        "name": name,
        "displayName": name,
        "description": "A fixture",
        "category": "productivity",
        "port": 9100,
        "containerPort": 8000,
        "sso": { "strategy": "none" },
    });
    metadata.as_object_mut().unwrap().extend(usual.as_object().unwrap().clone());
    write(&format!("{CATALOG}/{name}/metadata.yaml"), &metadata.to_string());
}

/// Plugs a new disk in, and has it mounted at [`DISK`] as the manual says. The folder below it is
/// the user's too, so that only Bloud's care keeps the apps from writing there.
pub(crate) fn add_disk() {
    plug();
    sudo(&format!(
        "mkfs.ext4 -q -L usb -E root_owner=1000:1000 /dev/disk/by-id/virtio-spare
         install -d -o bloud -g bloud {DISK}
         echo 'LABEL=usb {DISK} ext4 nofail 0 2' >>/etc/fstab; mount {DISK}; sync /etc/fstab"
    ));
}

pub(crate) fn plug() {
    order(&["plug"]);
    sudo("until [ -e /dev/disk/by-id/virtio-spare ]; do sleep 1; done");
}

/// Waits by the machine's clock, which goes slower while the host is busy.
pub(crate) fn sleep(time: Duration) {
    if !time.is_zero() {
        order(&["root", "sleep", &time.as_secs_f64().to_string()]);
    }
}

pub(crate) fn uptime() -> Duration {
    let seconds = order(&["root", "cut", "-d", " ", "-f1", "/proc/uptime"]);
    Duration::from_secs_f64(seconds.parse().unwrap())
}

/// Waits for something that it costs the machine little to be asked.
#[track_caller]
pub(crate) fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "{what}: not within {PATIENCE:?}");
        thread::sleep(Duration::from_secs(5));
    }
}
