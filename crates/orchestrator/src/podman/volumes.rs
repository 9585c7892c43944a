//! Folders in the place of volumes: which an image declares, and what they start with.

use std::{collections::BTreeMap, fs};

use anyhow::{Context, Result};
use bloud_catalog::{
    metadata::{ContainerPath, Image, Preparation, UserNamespace},
    system::{Container, Mount},
};

use super::Podman;

impl Podman {
    /// The paths that an image declares volumes.
    pub(crate) async fn volumes_of(&self, image: &Image) -> Result<Vec<ContainerPath>> {
        let name = image.to_string();
        let inspect = ["image", "inspect", "--format={{json .Config.Volumes}}", &name];
        let listed = if let Ok(listed) = self.run(&inspect).await {
            listed
        } else {
            // The owner may have deleted it, and `podman run` would then pull it too.
            self.run(&["pull", "--quiet", &name]).await?;
            self.run(&inspect).await?
        };
        let paths: Option<BTreeMap<String, serde_json::Value>> = serde_json::from_str(&listed)?;
        let absolute = |path: String| format!("/{}", path.trim_start_matches('/')).parse();
        let paths = paths.into_iter().flat_map(BTreeMap::into_keys).map(absolute);
        paths.collect::<Result<_, _>>().with_context(|| format!("cannot keep a volume of {name}"))
    }

    /// Fills those `copy` mounts of a container that are empty.
    pub(crate) async fn fill_volumes(&self, container: &Container) -> Result<()> {
        let is_empty = |mount: &&Mount| {
            fs::read_dir(&mount.source).is_ok_and(|mut entries| entries.next().is_none())
        };
        let mounts = container.mounts.iter().filter(|mount| mount.preparation == Preparation::Copy);
        for mount in mounts.filter(is_empty) {
            let scratch = format!("{}.fill", container.name);
            let remove = ["rm", "--force", "--ignore", "--volumes", "--time=0", &scratch];
            self.run(&remove).await?;
            let outcome = self.fill(container, mount, &scratch).await;
            self.run(&remove).await?;
            outcome.with_context(|| format!("cannot fill {} from its image", mount.target))?;
        }
        Ok(())
    }

    /// Podman fills a volume, and chooses its owner, when it sets up a container that has one.
    /// That container is never started.
    async fn fill(&self, container: &Container, mount: &Mount, scratch: &str) -> Result<()> {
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
        self.run(&["unshare", "cp", "--archive", "--no-target-directory", volume, &mount.source])
            .await?;
        Ok(())
    }
}
