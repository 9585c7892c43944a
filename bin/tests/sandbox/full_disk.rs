//! A host whose one small disk holds the data, the images and the units, and is full.

use serde_json::{Value, json};

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    fixture::{self, answers, define},
    machine::{self, DATA, as_root, attempt, eventually, request, sh, succeeds, traces},
    owner,
};

/// A new file system over the owner's home, with a new Bloud on it. A reboot takes it away.
struct SmallDisk;

impl SmallDisk {
    fn mount() -> Self {
        let disk = Self;
        sh("/sandbox/agent stop; podman system migrate");
        as_root(
            "mkdir -p /mnt/small; mount -t tmpfs -o size=999M,uid=1000,gid=1000 none /mnt/small
             cd /home/bloud
             cp -a --parents fixtures .config/systemd/user/bloud.service* /mnt/small
             mkdir -p /mnt/small/.local/lib; chown -R bloud: /mnt/small
             mount --bind .local/lib /mnt/small/.local/lib
             mount --rbind /mnt/small /home/bloud",
        );
        sh("systemctl --user daemon-reload; systemctl --user start bloud");
        agent::await_idle();
        disk
    }
}

impl Drop for SmallDisk {
    fn drop(&mut self) {
        machine::reboot();
    }
}

fn available() -> u64 {
    sh("df --output=avail --block-size=1 /home/bloud | tail -n1").parse().unwrap()
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn with_the_disk_full_one_can_sign_in_see_why_and_uninstall() {
    machine::reset();
    let _disk = SmallDisk::mount();
    // Once it is let loose, it takes every byte that is freed, as a download does.
    let gorge = "/fixture/run & until [ -e /data/loose ]; do sleep 0.1; done; trap exit TERM; \
                 while true; do cat /dev/zero >>/data/heap 2>/dev/null; sleep 0.02; done";
    define("glutton", json!({ "command": ["sh", "-c", gorge] }));
    fixture::plain("bystander");
    install("glutton bystander");
    owner::cookie();
    sh(&format!("touch {DATA}/glutton/loose"));
    eventually("the disk is full", || available() == 0);

    // The cookie jar of `owner` is on that disk too.
    let form = format!("username=owner&password={}", owner::PASSWORD);
    let signed_in = request("/auth/login", &["--data", &form]);
    let cookie = signed_in.header("set-cookie").unwrap_or_else(|| panic!("{signed_in:?}"));
    let cookie = cookie.split(';').next().unwrap();
    let alerts: Value =
        serde_json::from_str(&request("/api/alerts", &["--cookie", cookie]).body).unwrap();
    assert_eq!(alerts["alerts"][0]["title"], "A disk is full");
    let storage: Value =
        serde_json::from_str(&request("/api/system/storage", &["--cookie", cookie]).body).unwrap();
    assert!(storage["folders"]["glutton"].as_u64() > Some(100 << 20), "{storage}");
    let doctor = String::from_utf8(attempt(&["bloud", "doctor"]).stdout).unwrap();
    assert_mentions(&doctor, &["FAILED   disk", "bloud clean"]);

    sh("systemctl --user restart bloud");
    agent::await_idle();
    assert_eq!(request("/api/alerts", &["--cookie", cookie]).status, 200);

    bloud("uninstall glutton --yes");
    assert_eq!(traces("glutton"), "");
    assert!(available() < 16 << 20, "its data is kept");
    assert_mentions(&failure("install redis --yes"), &["there is no room to store it"]);
    assert!(answers("bystander"));

    // As after a reboot.
    sh(&format!(
        "cat /dev/zero >>{DATA}/glutton/heap || true; systemctl --user restart podman-traefik"
    ));
    eventually("the proxy is back", || answers("bystander"));

    bloud("clear-data glutton --yes");
    assert!(!succeeds(&format!("test -e {DATA}/glutton")));
    assert_mentions(&bloud("alerts"), &["There is no alert."]);
    install("redis");
}
