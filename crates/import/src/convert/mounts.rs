//! Volumes: where each of them is under Bloud.

use anyhow::{Context, Result, bail, ensure};
use bloud_catalog::metadata::Source;

use super::{
    Conversion,
    services::{Service, find},
};
use crate::{
    formats::{Format, slug},
    node::Node,
    syntax::{
        interpolation::{Scope, split_name},
        quantity,
        volume::{Volume, below, tidy},
    },
};

/// The folder in the app's own that holds named volumes.
const VOLUMES: &str = "volumes";

/// The sockets through which a container could start any other.
const ENGINES: [&str; 4] = ["run/docker.sock", "run/docker", "run/podman", "run/containerd"];

#[derive(Clone)]
pub(super) struct Mount {
    pub(super) source: Source,
    pub(super) target: String,
    pub(super) read_only: bool,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A path, where files may already be.
    Bind,
    /// A volume that starts as what the image has there.
    Named,
    /// A file that is among the app's `files` already.
    Given,
}

impl Conversion<'_> {
    pub(super) fn add_mounts(&mut self, services: &mut [Service<'_>], at: usize) -> Result<()> {
        let Some(service) = services.get(at) else { return Ok(()) };
        let mut mounts = Vec::new();
        for item in service.node.get("volumes_from").items() {
            let text = self.fixed(&item)?;
            let name = text.trim_start_matches("container:").split(':').next().unwrap_or_default();
            let other = find(services, name)
                .with_context(|| format!("{item}: `{name}` is not part of this app"))?;
            let inherited = self.own_mounts(other)?.into_iter();
            mounts.extend(
                inherited
                    .map(|it| Mount { read_only: it.read_only || text.ends_with(":ro"), ..it }),
            );
        }
        mounts.extend(self.own_mounts(service)?);
        mounts.extend(self.given_files(service)?);
        // Of two at one target, the later counts.
        let mut targets = std::collections::BTreeSet::new();
        mounts.reverse();
        mounts.retain(|mount| targets.insert(mount.target.clone()));
        mounts.reverse();
        if let Some(service) = services.get_mut(at) {
            service.mounts = mounts;
        }
        Ok(())
    }

    fn own_mounts(&mut self, service: &Service<'_>) -> Result<Vec<Mount>> {
        let mut mounts = Vec::new();
        for item in service.node.get("volumes").items() {
            if item.get("type").word() != Some("tmpfs") {
                let volume = self.volume(&item)?;
                mounts
                    .extend(self.mount(service, &item, volume).with_context(|| item.to_string())?);
            }
        }
        Ok(mounts)
    }

    fn volume(&mut self, item: &Node<'_>) -> Result<Volume> {
        if !item.is_map() {
            let text = self.path(item)?;
            return Volume::parse(&text).with_context(|| item.to_string());
        }
        let (mut source, target) =
            (self.path(&item.get("source"))?, self.fixed(&item.get("target"))?);
        match self.fixed(&item.get("type"))?.as_str() {
            "bind" if !is_path(&source) => source.insert_str(0, "./"),
            "" | "bind" | "volume" => {}
            other => bail!("{item}: Bloud has no volumes of type `{other}`"),
        }
        let notes = self.notes();
        notes.ignore_others(
            item,
            &["type", "source", "target", "read_only", "consistency", "bind", "volume"],
            "Bloud does not know this key",
        )?;
        notes.ignore_others(
            &item.get("bind"),
            &["create_host_path", "selinux"],
            "mounts do not propagate",
        )?;
        notes.ignore_others(
            &item.get("volume"),
            &["nocopy", "subpath"],
            "a volume is a plain folder",
        )?;
        Ok(Volume {
            read_only: self.flag(&item.get("read_only"))?,
            no_copy: self.flag(&item.get("volume").get("nocopy"))?,
            ..Volume::of(&source, &target).with_context(|| item.to_string())?
        })
    }

    /// Interpolates a path. One that begins with an unset variable would be at the host's root.
    fn path(&mut self, node: &Node<'_>) -> Result<String> {
        let text = node.text()?.trim();
        let (name, rest) =
            split_name(text.strip_prefix("${").or(text.strip_prefix('$')).unwrap_or_default());
        let rest = if text.starts_with("${") { rest.strip_prefix('}') } else { Some(rest) };
        let is_unset =
            !name.is_empty() && self.variables.value(name).is_none_or(|value| value.is_empty());
        let Some(rest) = rest.filter(|_| is_unset && !self.variables.is_strict) else {
            return self.fixed(node);
        };
        self.notes().add(format!(
            "the variable {name} is not set, so it is the app's own folder `{}`",
            slug(name)
        ));
        self.variables.fixed(&format!("./{}{rest}", slug(name))).with_context(|| node.to_string())
    }

    fn mount(
        &mut self,
        service: &Service<'_>,
        item: &Node<'_>,
        volume: Volume,
    ) -> Result<Option<Mount>> {
        let Volume { source: mut path, target, read_only, no_copy, ignored } = volume;
        for flag in ignored {
            self.notes()
                .ignore(format!("the flag `{flag}` of {item}"), "Bloud mounts plain folders");
        }
        let mut kind = Kind::Bind;
        if !is_path(&path) {
            let name = if path.is_empty() {
                Source::Own(Source::anonymous_path(&service.key, &target)).to_string()
            } else {
                self.named(&path)?
            };
            kind = if no_copy || name.starts_with('/') { Kind::Bind } else { Kind::Named };
            path = format!("{name}/{}", self.fixed(&item.get("volume").get("subpath"))?);
        }
        let Some(source) = self.project.place(&path)? else {
            let reason = format!(
                "it is {}'s own folder or another app's, which an imported app does not get",
                self.project.format.name()
            );
            self.notes().ignore(format!("{item}, for {target},"), reason);
            return Ok(None);
        };
        match &source {
            Source::Host(path) if !self.allows(path, item)? => return Ok(None),
            Source::Own(own) if path.starts_with('~') => {
                self.notes().add(format!(
                    "`{path}` is `{own}` in the app's own folder; `--data` points it elsewhere"
                ));
            }
            Source::Shared(_) => self
                .notes()
                .add(format!("{target} of {} is the shared folder `{source}`", service.node)),
            _ => {}
        }
        Ok(Some(Mount { source, target, read_only, kind }))
    }

    /// Whether a path of the host is mounted, given the owner's consent.
    pub(super) fn allows(&mut self, path: &str, item: &Node<'_>) -> Result<bool> {
        let tidied = tidy(path);
        let plain =
            tidied.strip_prefix("var/").filter(|rest| rest.starts_with("run")).unwrap_or(&tidied);
        let is_socket = ["docker.sock", "podman.sock", "containerd.sock"]
            .iter()
            .any(|name| plain.ends_with(name));
        ensure!(
            !is_socket
                && plain != "run"
                && ENGINES.iter().all(|engine| below(plain, engine).is_none()),
            "it mounts the Docker socket ({path}), which gives control of every container"
        );
        let reason = match plain {
            "etc/timezone" => {
                "many hosts have no such file; TZ and /etc/localtime give the time zone"
            }
            "lib/modules" | "usr/lib/modules" => "a rootless container cannot load modules",
            _ => {
                self.notes().add(format!("the host path {path} needs the owner's consent, has to exist, and is not backed up"));
                return Ok(true);
            }
        };
        self.notes().ignore(format!("{item} ({path})"), reason);
        Ok(false)
    }

    /// The path that a named volume stands for.
    fn named(&mut self, name: &str) -> Result<String> {
        let volume = self.root.get("volumes").get(name);
        let options = volume.get("driver_opts");
        let (device, flags) = (self.fixed(&options.get("device"))?, self.fixed(&options.get("o"))?);
        let notes = self.notes();
        notes.ignore_others(
            &volume,
            &["driver", "driver_opts", "external", "name"],
            "a volume is a plain folder",
        )?;
        if flags.split(',').any(|flag| flag.ends_with("bind")) {
            return Ok(if is_path(&device) { device } else { format!("./{device}") });
        }
        if options.get("type").word() == Some("tmpfs") {
            notes.ignore(options, "a volume is a plain folder");
        } else {
            ensure!(
                options.is_empty()
                    && volume.get("driver").word().is_none_or(|driver| driver == "local"),
                "{volume} needs a volume driver; mount it on the host, and name that path"
            );
        }
        let is_external = volume.get("external").is_map() || volume.get("external").is_true();
        if self.project.format == Format::Compose && (is_external || !volume.get("name").is_empty())
        {
            self.notes().add(format!(
                "{volume} starts empty, as `{VOLUMES}/{name}`; `--data` points it at what you have"
            ));
        }
        Ok(format!("./{VOLUMES}/{name}"))
    }

    /// The entries of `volumes`. `is_mapped` says that the container's user is the folders' owner.
    pub(super) fn volumes(
        &mut self,
        service: &Service<'_>,
        is_mapped: bool,
    ) -> Result<Vec<String>> {
        let mut volumes = Vec::new();
        for mount in &service.mounts {
            let Mount { source, target, read_only, kind } = mount;
            let preparation = match (source, kind) {
                (Source::Own(_), Kind::Named) => Some("copy"),
                (Source::Own(path), Kind::Bind) => {
                    let is_open = !is_mapped && !read_only;
                    let is_file = self.starter_files(path, mount, is_open)?;
                    (is_open && !is_file && !path.is_empty()).then_some("open")
                }
                _ => None,
            };
            let flags: Vec<_> = read_only.then_some("ro").into_iter().chain(preparation).collect();
            let source = source.to_string();
            ensure!(
                !source.contains(':') && !target.contains(':'),
                "the mount at {target} has a colon in a path"
            );
            volumes.push(
                format!("{source}:{target}:{}", flags.join(",")).trim_end_matches(':').to_owned(),
            );
        }
        Ok(volumes)
    }

    pub(super) fn tmpfs(&mut self, service: &Service<'_>) -> Result<Vec<String>> {
        let mut all = Vec::new();
        for item in service.node.get("tmpfs").items() {
            let text = self.fixed(&item)?;
            let (path, options) = text.split_once(':').unwrap_or((&text, ""));
            // Podman 4 takes no owner for one, so everyone may write instead.
            let (owners, mut options): (Vec<_>, Vec<_>) =
                options.split(',').partition(|it| it.starts_with("uid=") || it.starts_with("gid="));
            if !owners.is_empty() {
                self.notes().ignore(
                    format!("the owner of {item}"),
                    "every user of the container can write there",
                );
                options.retain(|option| !option.starts_with("mode="));
                options.push("mode=1777");
            }
            all.push(format!("{path}:{}", options.join(",")).trim_end_matches(':').to_owned());
        }
        for item in service
            .node
            .get("volumes")
            .items()
            .iter()
            .filter(|item| item.get("type").word() == Some("tmpfs"))
        {
            let (target, options) = (self.fixed(&item.get("target"))?, item.get("tmpfs"));
            self.notes().ignore_others(
                &options,
                &["size"],
                "every user of the container can write there",
            )?;
            let size =
                self.parsed::<String>(&options.get("size"))?.map(|text| quantity::size(&text));
            let size = size.transpose().with_context(|| item.to_string())?;
            all.push(size.map_or(target.clone(), |size| {
                format!("{target}:size={}", size.trim_end_matches('i'))
            }));
        }
        Ok(all)
    }
}

fn is_path(source: &str) -> bool {
    source.starts_with(['.', '~']) || source.contains('/')
}
