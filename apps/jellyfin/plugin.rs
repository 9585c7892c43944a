//! Puts a pinned plugin where Jellyfin finds it at its start.

use std::{
    collections::BTreeMap,
    fs,
    io::{Cursor, Read},
    path::Path,
};

use anyhow::{Context, bail, ensure};
use base64::{Engine, engine::general_purpose::STANDARD};
use bloud_configurator::{AppState, Result, Value, edit::Json, write_atomically};
use sha2::{Digest, Sha256};
use tokio::process::Command;
use zip::ZipArchive;

/// Of the archive, and of all that is in it.
const MAX_BYTES: u64 = 16 << 20;

pub(super) struct Plugin {
    /// Its folder, in the app's. Jellyfin names it the same when it installs the plugin itself.
    pub(super) folder: &'static str,
    pub(super) url: String,
    /// The [`tree_hash`] of the archive's files.
    pub(super) hash: String,
}

/// The files of an archive by name, each with whether it is executable.
pub(super) type Files = BTreeMap<String, (Vec<u8>, bool)>;

impl Plugin {
    pub(super) fn ldap() -> Self {
        let releases = "https://github.com/jellyfin/jellyfin-plugin-ldapauth/releases";
        Self {
            folder: "config/plugins/LDAP Authentication_23.0.0.0",
            url: format!("{releases}/download/v23/ldap-authentication_23.0.0.0.zip"),
            hash: "sha256-yuOAJTj+QKj6bxlJ+irDE2BjxH1ZbsgAri7fauDMOBM=".to_owned(),
        }
    }

    /// Returns whether the plugin was missing. Its folder appears whole or not at all.
    pub(super) async fn install(&self, state: &AppState) -> Result<bool> {
        let folder = state.file(self.folder)?;
        if folder.exists() {
            return Ok(false);
        }
        let Self { url, hash, .. } = self;
        let archive = download(url).await.with_context(|| format!("cannot download {url}"))?;
        let files = unpack(&archive).with_context(|| format!("cannot unpack {url}"))?;
        let found = tree_hash(&files);
        ensure!(found == *hash, "the files in {url} have the checksum {found}, not {hash}");

        // Beside the mounted folders, where the container does not see it.
        let staging = state.file("unpacked-plugin")?;
        place(&files, &staging, &folder)
            .with_context(|| format!("cannot write {}", folder.display()))?;
        Ok(true)
    }

    /// Jellyfin starts without a plugin that it cannot load, and notes that in the manifest.
    pub(super) fn check_loaded(&self, state: &AppState) -> Result<()> {
        let manifest = Json::open(state.file(format!("{}/meta.json", self.folder))?)?;
        match manifest.get(&["status"])?.as_ref().and_then(Value::as_str) {
            Some(status @ ("Malfunctioned" | "NotSupported")) => bail!(
                "nobody can sign in, because Jellyfin marked {} as {status}; its log says why. \
                 Delete that folder and restart the app to try again",
                self.folder
            ),
            _ => Ok(()),
        }
    }
}

/// With the host's `curl`, which has its certificates and its proxy settings.
async fn download(url: &str) -> Result<Vec<u8>> {
    let output = Command::new("curl")
        .args(["--disable", "--fail", "--silent", "--show-error", "--location"])
        .args(["--noproxy", "127.0.0.1", "--max-time", "120"])
        .args(["--max-filesize", &MAX_BYTES.to_string(), "--url", url])
        .kill_on_drop(true)
        .output()
        .await
        .context("cannot run curl")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(output.stdout)
}

pub(super) fn unpack(archive: &[u8]) -> Result<Files> {
    let mut archive = ZipArchive::new(Cursor::new(archive))?;
    let (mut files, mut room) = (Files::new(), MAX_BYTES);
    for index in 0..archive.len() {
        let entry = archive.by_index(index)?;
        let name = String::from_utf8(entry.name_raw().to_vec())?;
        let is_executable = entry.unix_mode().is_some_and(|mode| mode & 0o100 != 0);
        let mut contents = Vec::new();
        room -= entry.take(room).read_to_end(&mut contents)? as u64;
        ensure!(room > 0, "it holds {} MiB or more", MAX_BYTES >> 20);
        files.insert(name, (contents, is_executable));
    }
    Ok(files)
}

/// What `nix hash path` gives for a folder with these files: the SHA-256 of its Nix archive. It
/// covers every name and byte, and is the form in which `fetchzip` pins a release.
pub(super) fn tree_hash(files: &Files) -> String {
    let mut hash = Sha256::new();
    let mut write = |strings: &[&[u8]]| {
        for string in strings {
            hash.update((string.len() as u64).to_le_bytes());
            hash.update(string);
            hash.update(vec![0; string.len().next_multiple_of(8) - string.len()]);
        }
    };
    write(&[b"nix-archive-1", b"(", b"type", b"directory"]);
    for (name, (contents, is_executable)) in files {
        write(&[b"entry", b"(", b"name", name.as_bytes(), b"node", b"(", b"type", b"regular"]);
        if *is_executable {
            write(&[b"executable", b""]);
        }
        write(&[b"contents", contents, b")", b")"]);
    }
    write(&[b")"]);
    format!("sha256-{}", STANDARD.encode(hash.finalize()))
}

fn place(files: &Files, staging: &Path, folder: &Path) -> Result<()> {
    if staging.exists() {
        fs::remove_dir_all(staging)?;
    }
    for (name, (contents, _)) in files {
        write_atomically(&staging.join(name), contents, 0o644)?;
    }
    // Jellyfin would otherwise replace it with the newest release every day.
    let mut manifest = Json::open(staging.join("meta.json"))?;
    manifest.set(&["autoUpdate"], false)?;
    manifest.save()?;
    folder.parent().map(fs::create_dir_all).transpose()?;
    Ok(fs::rename(staging, folder)?)
}
