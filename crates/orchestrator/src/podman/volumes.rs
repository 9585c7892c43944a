//! Folders in the place of volumes: which an image declares, and what they start with.

use std::{collections::BTreeMap, path::Path};

use anyhow::{Context, Result};
use bloud_catalog::{
    metadata::{ContainerPath, Image, UserNamespace},
    system::{Container, Mount},
};

use super::{Podman, finish};

/// Copies `$1` into `$2`. The folder `$3` exists for as long as only a part of that is on disk.
/// Renaming a finished copy into place would take `$2` from another container that has it mounted.
const FILL: &str = r#"mkdir -p -- "$3"
sync -- "${3%/*}"
cp --archive --remove-destination --no-target-directory -- "$1" "$2"
if [ "$(ls -A -- "$1")" ]; then sync --file-system -- "$2"; else sync -- "$2"; fi
rmdir -- "$3"
sync -- "${3%/*}""#;

impl Podman {
    /// An image's id, and the paths that it declares volumes.
    pub(crate) async fn volumes_of(&self, image: &Image) -> Result<(String, Vec<ContainerPath>)> {
        let name = image.to_string();
        let inspect = ["image", "inspect", "--format={{.Id}} {{json .Config.Volumes}}", &name];
        let listed = if let Ok(listed) = self.run(&inspect).await {
            listed
        } else {
            // The owner may have deleted it, and `podman run` would then pull it too.
            self.run(&["pull", "--quiet", &name]).await?;
            self.run(&inspect).await?
        };
        let (id, listed) = listed.split_once(' ').context("Podman gave no id")?;
        let paths: Option<BTreeMap<String, serde_json::Value>> = serde_json::from_str(listed)?;
        let absolute = |path: String| format!("/{}", path.trim_start_matches('/')).parse();
        let paths = paths.into_iter().flat_map(BTreeMap::into_keys).map(absolute);
        let paths = paths.collect::<Result<_, _>>();
        Ok((id.to_owned(), paths.with_context(|| format!("cannot keep a volume of {name}"))?))
    }

    /// Gives a mount what the image has at its target. If that is cut short, `unfinished` exists.
    pub(crate) async fn fill_volume(
        &self,
        container: &Container,
        mount: &Mount,
        unfinished: &Path,
    ) -> Result<()> {
        let scratch = format!("{}.fill", container.name);
        let remove = ["rm", "--force", "--ignore", "--volumes", "--time=0", &scratch];
        self.run(&remove).await?;
        let fill = async {
            let volume = self.make_volume(container, mount, &scratch).await?;
            let mut copy = self.command(&["unshare", "sh", "-ec", FILL, "fill"]);
            copy.args([&volume, &mount.source]).arg(unfinished);
            finish(copy, &[], "copying").await
        };
        let outcome = fill.await;
        self.run(&remove).await?;
        outcome.map(drop)
    }

    /// Podman fills a volume, and chooses its owner, when it sets up a container that has one.
    /// That container is never started.
    async fn make_volume(
        &self,
        container: &Container,
        mount: &Mount,
        scratch: &str,
    ) -> Result<String> {
        let mut options = vec![format!("--name={scratch}"), format!("--volume={}", mount.target)];
        if container.userns != UserNamespace::Root {
            options.push(format!("--userns={}", container.userns));
        }
        options.extend(container.user.iter().map(|user| format!("--user={user}")));
        let image = container.image.to_string();
        let mut create =
            vec!["create", "--network=none", "--image-volume=ignore", "--entrypoint=/"];
        create.extend(options.iter().map(String::as_str).chain([image.as_str()]));
        self.run(&create).await?;
        // It fails for want of a program, but only after the volume is ready.
        drop(self.run(&["init", scratch]).await);

        let format = "--format={{range .Mounts}}{{.Source}}{{end}}";
        let volume = self.run(&["container", "inspect", format, scratch]).await?;
        let volume = volume.trim();
        anyhow::ensure!(volume.ends_with("/_data"), "Podman made no volume");
        Ok(volume.to_owned())
    }
}
