//! Finds damage in an image, and repairs it in place.
//!
//! Deleting the image and pulling it again would not do. A layer that another image has too would
//! stay as it is, and with no registry nothing would be left. So the image is pulled into a second
//! store, and the damaged layers are copied from there. No container has to stop for that.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
    process::Stdio,
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use bloud_catalog::metadata::Image;
use tokio::time::timeout;

use super::{
    Podman, finish,
    layers::{Layer, Layout, StoredImage, delete_garbled_lists},
    storage::Scratch,
};
use crate::{
    disks::{Condition, Disks, Scrutiny},
    space::ensure_room,
};

const PULL: Duration = Duration::from_hours(2);

/// In the folder `$1`, gives each layer the short name and the list of lower layers that `overlay`
/// mounts it by, and prints those that lacked them. The further arguments are pairs of a layer and
/// the one below it.
const RELINK: &str = r#"cd -- "$1"
shift
mkdir -p l
while [ $# -gt 0 ]; do
    layer=$1 below=$2
    shift 2
    mkdir -p "$layer/diff"
    if ! grep -Eaqsx '[A-Z0-9]+' "$layer/link"; then
        printf %.26s "$layer" | tr a-f A-F >"$layer/link"
        echo "$layer"
    fi
    link=l/$(cat "$layer/link")
    if [ "$(readlink "$link")" != "../$layer/diff" ]; then
        ln -sfn "../$layer/diff" "$link"
        echo "$layer"
    fi
    [ "$below" ] || continue
    lower=l/$(cat "$below/link")
    if [ -s "$below/lower" ]; then lower=$lower:$(cat "$below/lower"); fi
    if ! grep -Faqsx "$lower" "$layer/lower"; then
        printf %s "$lower" >"$layer/lower"
        echo "$layer"
    fi
done"#;

/// What is in a layer's folder.
#[derive(Default)]
struct Listing {
    files: HashMap<String, Fingerprint>,
    links: HashSet<String>,
}

#[derive(PartialEq)]
struct Fingerprint {
    size: u64,
    checksum: Option<String>,
}

impl Listing {
    /// Whether it has every file that was unpacked into it, at full length.
    fn is_whole(&self, contents: &HashMap<String, u64>) -> bool {
        // One that was unpacked through a link lies under another name.
        let is_elsewhere = |path: &str| {
            path.match_indices('/').any(|(at, _)| self.links.contains(path.split_at(at).0))
        };
        let mut files = contents.iter().filter(|(path, size)| **size > 0 && !path.contains(".wh."));
        files.all(|(path, size)| match self.files.get(path) {
            Some(file) => file.size == *size,
            None => is_elsewhere(path),
        })
    }
}

impl Podman {
    pub(super) async fn repair(&self, image: &Image, scrutiny: Scrutiny) -> Result<Condition> {
        let mut is_changed = delete_garbled_lists()?;
        let storage = self.storage().await?;
        let store = Layout { root: &storage.graph_root, driver: &storage.graph_driver_name };
        let is_known = ["overlay", "vfs"].contains(&store.driver);
        let Some(stored) = store.image(image)?.filter(|_| is_known) else {
            return Ok(if is_changed { Condition::Repaired } else { Condition::Sound });
        };
        let layers = store.layers(&stored)?;
        is_changed |= self.relink(&store, &layers, &stored.copies).await?;

        let mut damaged = Vec::new();
        for layer in &layers {
            let listing = self.list(&store.files(&layer.id), Scrutiny::Sizes).await?;
            if !listing.is_whole(&store.contents(&layer.id)?) {
                damaged.push(layer);
            }
        }
        if damaged.is_empty() && scrutiny == Scrutiny::Contents && self.is_garbled(&stored).await? {
            damaged.extend(&layers);
        }
        if !damaged.is_empty() {
            let scratch = Scratch::new(self, store.root, store.driver).await?;
            let outcome = async {
                let size = layers.iter().map(|layer| layer.diff_size).sum();
                ensure_room(store.root, size, "pull it again")?;
                pull(&scratch, image, &stored).await?;
                self.copy_layers(&Layout { root: &scratch.root, ..store }, &store, &damaged).await
            };
            let outcome = outcome.await;
            scratch.delete().await?;
            if let Err(error) = outcome {
                return Ok(Condition::Damaged(format!("{error:#}")));
            }
            is_changed = true;
        }

        // systemd goes on starting the app, so the damage may have been copied meanwhile.
        let copies = store.image(image)?.map_or(stored.copies, |now| now.copies);
        is_changed |= self.renew_copies(&store, &layers, &copies, scrutiny).await?;
        if !is_changed {
            return Ok(Condition::Sound);
        }
        self.flush().await?;
        Ok(Condition::Repaired)
    }

    /// Says whether any layer's links had to be made anew.
    async fn relink(
        &self,
        store: &Layout<'_>,
        layers: &[Layer],
        copies: &[String],
    ) -> Result<bool> {
        if store.driver != "overlay" {
            return Ok(false);
        }
        let mut command = self.command(&["unshare", "sh", "-ec", RELINK, "relink"]);
        command.arg(store.root.join("overlay"));
        let mut below = "";
        for layer in layers {
            command.args([&layer.id, below]);
            below = &layer.id;
        }
        command.args(copies.iter().flat_map(|copy| [copy, below]));
        Ok(!finish(command, &[], "linking the layers").await?.is_empty())
    }

    async fn list(&self, folder: &Path, scrutiny: Scrutiny) -> Result<Listing> {
        let mut listing = Listing::default();
        for entry in self.find(folder, &["!", "-type", "d", "-printf", r"%y %s %P\0"]).await? {
            match entry.splitn(3, ' ').collect::<Vec<_>>()[..] {
                ["l", _, path] => drop(listing.links.insert(path.to_owned())),
                ["f", size, path] => {
                    let file = Fingerprint { size: size.parse()?, checksum: None };
                    listing.files.insert(path.to_owned(), file);
                }
                _ => {}
            }
        }
        if scrutiny == Scrutiny::Contents {
            let sum = ["-type", "f", "-exec", "md5sum", "--zero", "{}", "+"];
            for entry in self.find(folder, &sum).await? {
                if let Some((checksum, path)) = entry.split_once("  ./")
                    && let Some(file) = listing.files.get_mut(path)
                {
                    file.checksum = Some(checksum.to_owned());
                }
            }
        }
        Ok(listing)
    }

    /// What `find` prints in a folder, split at each NUL. A file that it cannot read is left out.
    async fn find(&self, folder: &Path, expression: &[&str]) -> Result<Vec<String>> {
        let script = r#"cd -- "$0" && find . "$@"; true"#;
        let mut find = self.command(&["unshare", "sh", "-c", script]);
        let output = find.arg(folder).args(expression).output().await?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
        let text = String::from_utf8_lossy(&output.stdout);
        Ok(text.split_terminator('\0').map(str::to_owned).collect())
    }

    /// Whether a file has other bytes than it was pulled with. Podman checks that as it saves.
    async fn is_garbled(&self, image: &StoredImage) -> Result<bool> {
        let mut save = self.command(&["save", "--quiet", &image.id]);
        let output = save.stdout(Stdio::null()).spawn()?.wait_with_output().await?;
        Ok(String::from_utf8_lossy(&output.stderr).contains("integrity checksum failed"))
    }

    async fn copy_layers(&self, from: &Layout<'_>, to: &Layout<'_>, all: &[&Layer]) -> Result<()> {
        for Layer { id, .. } in all {
            // A running container may have the old file open, so that is not written to.
            let mut copy = self.command(&["unshare", "cp", "--archive", "--remove-destination"]);
            copy.arg("--no-target-directory").args([from.files(id), to.files(id)]);
            finish(copy, &[], "copying a layer").await?;
        }
        Ok(())
    }

    /// Brings the files that Podman has copied from lower layers back in line with those, and says
    /// whether any differed. Under `vfs`, every layer has such files.
    async fn renew_copies(
        &self,
        store: &Layout<'_>,
        layers: &[Layer],
        copies: &[String],
        scrutiny: Scrutiny,
    ) -> Result<bool> {
        let is_vfs = store.driver == "vfs";
        if copies.is_empty() && !is_vfs {
            return Ok(false);
        }
        let mut originals: HashMap<String, (PathBuf, Fingerprint)> = HashMap::new();
        let mut pairs = Vec::new();
        let ids = layers.iter().map(|layer| (&layer.id, false));
        for (id, is_copy) in ids.chain(copies.iter().map(|id| (id, true))) {
            let folder = if is_copy { store.copied_files(id) } else { store.files(id) };
            let own = if is_vfs && !is_copy { store.contents(id)? } else { HashMap::new() };
            for (path, file) in self.list(&folder, scrutiny).await?.files {
                let is_inherited = is_copy || (is_vfs && !own.contains_key(&path));
                match originals.get(&path).filter(|_| is_inherited) {
                    Some((_, original)) if *original == file => {}
                    Some((source, _)) => pairs.extend([source.join(&path), folder.join(&path)]),
                    None if is_copy => {}
                    None => drop(originals.insert(path, (folder.clone(), file))),
                }
            }
        }
        if pairs.is_empty() {
            return Ok(false);
        }
        let mut copy = self.command(&["unshare", "xargs", "-0", "-n2", "-P4"]);
        copy.args(["cp", "--archive", "--no-preserve=ownership", "--"]).stdin(Stdio::piped());
        let input: String =
            pairs.iter().flat_map(|path| [path.to_string_lossy(), "\0".into()]).collect();
        finish(copy, input.as_bytes(), "copying an image's files").await?;
        Ok(true)
    }
}

/// By digest, as the tag may have moved on to other layers.
async fn pull(scratch: &Scratch<'_>, image: &Image, stored: &StoredImage) -> Result<()> {
    let pinned = stored.digest.as_ref().map(|digest| format!("{}@{digest}", image.repository()));
    let name = pinned.unwrap_or_else(|| image.to_string());
    let pulled = timeout(PULL, scratch.run(&["pull", "--quiet", &name])).await;
    pulled.context("the registry is too slow")?.map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layer_is_whole_with_every_file_at_its_length() {
        let listing = Listing {
            files: [("usr/lib/a".to_owned(), Fingerprint { size: 5, checksum: None })].into(),
            links: ["lib".to_owned()].into(),
        };
        for (path, size, is_whole) in [
            ("usr/lib/a", 5, true),
            ("usr/lib/a", 6, false),
            ("usr/lib/b", 1, false),
            ("usr/lib", 0, true),
            ("lib/a", 5, true),
        ] {
            assert_eq!(listing.is_whole(&[(path.to_owned(), size)].into()), is_whole, "{path}");
        }
    }
}
