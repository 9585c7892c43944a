//! A second disk that is not there at boot, with a moved app's data and another app's host path.

use std::time::Duration;

use crate::{
    agent::assert_mentions,
    calendar,
    guest::{self, CATALOG, DISK, Debian, eventually, order, sudo},
    lan,
};

const APPS: [&str; 2] = ["disk", "radicale"];
/// Longer than systemd waits for a device, after which the disk counts as one that never came.
const ABSENCE: Duration = Duration::from_secs(110);

fn start_of(app: &str) -> String {
    sudo(&format!(
        "journalctl --boot --output=cat _SYSTEMD_USER_UNIT=podman-{app}.service PODMAN_EVENT=start"
    ))
}

#[test]
#[ignore = "needs a virtual machine: ./bloud test vm"]
fn apps_wait_for_their_disk_and_start_when_it_comes() {
    guest::with_bloud(Debian::Bookworm);
    guest::add_disk();
    guest::write("/srv/disk/compose.yaml", include_str!("fixture/compose.yaml"));
    sudo(&format!(
        "bloud import /srv/disk --out {CATALOG}; chown -R bloud {CATALOG}
         bloud catalog add {CATALOG}
         bloud install disk radicale --yes; bloud move radicale {DISK} --yes"
    ));
    calendar::create();
    calendar::add("dentist");
    sudo(&format!("echo precious >{DISK}/db"));

    for action in ["down", "unplug", "up"] {
        order(&[action]);
    }
    eventually("the dashboard answers", || lan::request("/api/health", &[]).0 == 200);
    guest::sleep(ABSENCE.saturating_sub(guest::uptime()));
    let alerts = sudo("bloud alerts");
    println!("{alerts}");
    assert_mentions(&alerts, &[DISK, "radicale", " disk"]);
    for app in APPS {
        assert_ne!(lan::state(app).unwrap(), "running");
        assert_eq!(start_of(app), "", "{app} was started without its disk");
    }
    assert_eq!(sudo(&format!("ls -A {DISK}")), "", "nothing may be written in the disk's place");

    guest::plug();
    sudo(&format!("mountpoint --quiet {DISK} || mount {DISK}"));
    let mounted = guest::uptime();
    eventually("both containers start", || APPS.iter().all(|app| !start_of(app).is_empty()));
    let delay = guest::uptime().saturating_sub(mounted);
    println!("both containers had started {delay:.0?} after the mount");
    // Under emulation, Podman takes most of that.
    assert!(delay < Duration::from_secs(45));
    lan::await_apps();
    assert_eq!(calendar::events(), ["dentist"]);
    assert_eq!(sudo("curl --silent http://localhost:8002/db"), "precious");
    eventually("the alerts end", || !lan::api("alerts").to_string().contains(DISK));
}
