//! Reads what Podman has recorded of its images and their layers.
//!
//! Podman 4 has no command that checks a layer, and none that shows a damaged image at all.

use std::{
    collections::HashMap,
    env,
    fs::{self, File},
    io::BufReader,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use bloud_catalog::metadata::Image;
use flate2::read::GzDecoder;
use serde::{
    Deserialize,
    de::{DeserializeOwned, IgnoredAny},
};

use crate::data_dir::if_present;

/// A store of images, as it lies on disk.
pub(super) struct Layout<'a> {
    pub(super) root: &'a Path,
    pub(super) driver: &'a str,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) struct StoredImage {
    pub(super) id: String,
    /// Of its manifest, by which a registry knows exactly this image.
    pub(super) digest: Option<String>,
    #[serde(default)]
    names: Vec<String>,
    /// The topmost.
    layer: Option<String>,
    /// Layers that hold all of its files under other owners, as for `--userns=keep-id`.
    #[serde(default, rename = "mapped-layers")]
    pub(super) copies: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) struct Layer {
    pub(super) id: String,
    parent: Option<String>,
    #[serde(default)]
    pub(super) diff_size: u64,
}

/// A line of a layer's table of contents. Those with no name are the archive's own bytes.
#[derive(Deserialize)]
struct Entry {
    name: Option<String>,
    #[serde(default)]
    size: u64,
}

/// Where Podman keeps images unless it is told otherwise.
fn default_root() -> Option<PathBuf> {
    let usual = || Some(env::home_dir()?.join(".local/share"));
    let data = env::var_os("XDG_DATA_HOME").map(PathBuf::from).or_else(usual)?;
    Some(data.join("containers/storage"))
}

/// An image's id, if the image is in the default store. This runs no command.
pub(crate) fn image_id(image: &Image) -> Option<String> {
    let store = Layout { root: &default_root()?, driver: "overlay" };
    Some(store.image(image).ok()??.id)
}

/// Deletes the lists of short-lived containers that cannot be read, and says whether there was one.
///
/// Podman 5 does not sync them, and with such a list it runs no command at all, not even the one
/// that names its store. They hold only containers that were to be deleted when they stopped.
pub(super) fn delete_garbled_lists() -> Result<bool> {
    let Some(root) = default_root() else { return Ok(false) };
    let (store, mut was_any) = (Layout { root: &root, driver: "overlay" }, false);
    for kind in ["containers", "layers"] {
        let path = store.folder(kind).join(format!("volatile-{kind}.json"));
        let json = if_present(fs::read(&path))?.unwrap_or_default();
        if !json.is_empty() && serde_json::from_slice::<IgnoredAny>(&json).is_err() {
            fs::remove_file(&path).with_context(|| format!("cannot delete {}", path.display()))?;
            was_any = true;
        }
    }
    Ok(was_any)
}

impl Layout<'_> {
    fn folder(&self, kind: &str) -> PathBuf {
        self.root.join(format!("{}-{kind}", self.driver))
    }

    fn list<T: DeserializeOwned>(&self, kind: &str) -> Result<Vec<T>> {
        let path = self.folder(kind).join(format!("{kind}.json"));
        let Some(json) = if_present(fs::read(&path))? else { return Ok(Vec::new()) };
        serde_json::from_slice(&json).with_context(|| format!("cannot read {}", path.display()))
    }

    pub(super) fn image(&self, image: &Image) -> Result<Option<StoredImage>> {
        let name = image.to_string();
        let (repository, pin) = (image.repository(), name.split_once('@').map(|(_, pin)| pin));
        let name = match pin {
            Some(digest) => format!("{repository}@{digest}"),
            None => format!("{repository}:{}", image.tag().unwrap_or("latest")),
        };
        let is_it = |stored: &StoredImage| {
            stored.names.contains(&name) || (pin.is_some() && stored.digest.as_deref() == pin)
        };
        Ok(self.list("images")?.into_iter().find(is_it))
    }

    /// An image's layers, the lowest first.
    pub(super) fn layers(&self, image: &StoredImage) -> Result<Vec<Layer>> {
        let all = self.list::<Layer>("layers")?.into_iter();
        let mut all: HashMap<_, _> = all.map(|layer| (layer.id.clone(), layer)).collect();
        let (mut layers, mut next) = (Vec::new(), image.layer.clone());
        while let Some(id) = next.take() {
            let layer = all.remove(&id).with_context(|| format!("Podman lists no layer {id}"))?;
            next.clone_from(&layer.parent);
            layers.insert(0, layer);
        }
        Ok(layers)
    }

    /// The folder with a layer's files.
    pub(super) fn files(&self, layer: &str) -> PathBuf {
        match self.driver {
            "vfs" => self.root.join("vfs/dir").join(layer),
            driver => self.root.join(driver).join(layer).join("diff"),
        }
    }

    /// The same for a copy. `overlay` sets the files aside once it has changed their owners.
    pub(super) fn copied_files(&self, copy: &str) -> PathBuf {
        let files = self.files(copy);
        if self.driver == "vfs" { files } else { files.with_file_name("diff1") }
    }

    /// The size of each path in the archive that a layer was unpacked from. Only files have one.
    pub(super) fn contents(&self, layer: &str) -> Result<HashMap<String, u64>> {
        let path = self.folder("layers").join(format!("{layer}.tar-split.gz"));
        // A layer that changes no file may have no table.
        let Some(table) = if_present(File::open(&path))? else { return Ok(HashMap::new()) };
        let lines = BufReader::new(GzDecoder::new(table));
        let mut sizes = HashMap::new();
        for entry in serde_json::Deserializer::from_reader(lines).into_iter::<Entry>() {
            let entry = entry.with_context(|| format!("cannot read {}", path.display()))?;
            if let Some(name) = entry.name {
                let parts = name.split('/').filter(|part| !["", "."].contains(part));
                sizes.insert(parts.collect::<Vec<_>>().join("/"), entry.size);
            }
        }
        Ok(sizes)
    }
}
