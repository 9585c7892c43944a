//! A running installer, whose `PATH` has nothing but stand-ins.

use std::{
    fs,
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    thread,
    time::Duration,
};

use reqwest::{Client, Method, RequestBuilder};
use serde_json::{Value, json};
use tempfile::TempDir;

const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/installer");
const TOOLS: &str = "/usr/sbin:/usr/bin:/sbin:/bin";

pub(crate) struct Machine {
    folder: TempDir,
    installer: Child,
    url: String,
}

impl Machine {
    pub(crate) fn boot() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let at = folder.path();
        assert!(Command::new(Path::new(HERE).join("stand-in")).arg(at).status().unwrap().success());
        let mut installer = Command::new(env!("CARGO_BIN_EXE_bloud-installer"))
            .args(["--listen", "127.0.0.1:0", "--flake", "flake", "--root", "mnt"])
            .current_dir(at)
            .env("PATH", at.join("bin"))
            .env("MACHINE", at)
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(installer.stderr.take().unwrap()).lines();
        let url = lines.next().unwrap().unwrap().replace("listening on ", "http://");
        thread::spawn(|| lines.count());
        Self { folder, installer, url }
    }

    /// The same, if the host has the real programs that erase the image.
    pub(crate) fn boot_with_tools() -> Option<Self> {
        for program in ["systemd-repart", "sfdisk", "mkfs.vfat", "mkfs.ext4", "cryptsetup"] {
            if !TOOLS.split(':').any(|folder| Path::new(folder).join(program).exists()) {
                eprintln!("skipped: {program} is not installed");
                return None;
            }
        }
        Some(Self::boot())
    }

    /// A machine whose disks are those of a file in `lsblk/`.
    pub(crate) fn with_disks(name: &str) -> Self {
        let machine = Self::boot();
        fs::copy(format!("{HERE}/lsblk/{name}.json"), machine.path("lsblk.json")).unwrap();
        machine
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    /// The output of a script that looks at the machine's files with the host's programs.
    pub(crate) fn inspect(&self, script: &str) -> String {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-ec", script]).env("PATH", TOOLS).current_dir(self.folder.path());
        let output = shell.output().unwrap();
        assert!(output.status.success(), "{script}: {output:?}");
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    pub(crate) fn request(&self, method: Method, path: &str) -> RequestBuilder {
        Client::builder().no_proxy().build().unwrap().request(method, format!("{}{path}", self.url))
    }

    pub(crate) async fn get(&self, name: &str) -> Value {
        let request = self.request(Method::GET, &format!("/api/installer/{name}"));
        request.send().await.unwrap().json().await.unwrap()
    }

    /// The error is the message of the refusal.
    pub(crate) async fn post(&self, name: &str, body: &Value) -> Result<(), String> {
        let request = self.request(Method::POST, &format!("/api/installer/{name}"));
        let response = request.json(body).send().await.unwrap();
        if response.status().is_success() {
            return Ok(());
        }
        let body: Value = response.json().await.unwrap();
        Err(body["error"]["message"].as_str().unwrap().to_owned())
    }

    pub(crate) async fn disks(&self) -> Vec<Value> {
        self.get("machine").await["disks"].as_array().unwrap().clone()
    }

    /// What the page sends to have the first disk erased.
    pub(crate) async fn order(&self) -> Value {
        order(&self.disks().await[0])
    }

    pub(crate) async fn progress_when(&self, holds: impl Fn(&Value) -> bool) -> Value {
        for _ in 0..2400 {
            let progress = self.get("progress").await;
            if holds(&progress) || progress["state"] != "running" {
                return progress;
            }
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        panic!("waited in vain: {}", self.get("progress").await);
    }

    pub(crate) async fn outcome(&self) -> Value {
        self.progress_when(|_| false).await
    }
}

pub(crate) fn order(disk: &Value) -> Value {
    json!({ "disk": disk["path"], "fingerprint": disk["fingerprint"] })
}

impl Drop for Machine {
    fn drop(&mut self) {
        drop(self.installer.kill());
        drop(self.installer.wait());
    }
}
