//! Mounts that an app's `module.nix` has and its metadata lacks.
//!
//! Only NixOS runs the module. Anywhere else, the metadata's container would run without those
//! mounts, and lose what the app writes there at each stop.

use rnix::{
    Root, SyntaxKind,
    ast::{Expr, InterpolPart},
};
use rowan::ast::AstNode;

use super::{Finding, at};
use crate::metadata::{ContainerPath, Metadata, Source, Toggle, Volume};

/// What can be told of a module's mounts without running it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Module {
    data_dir: Toggle<ContainerPath>,
    /// Whether it may mount something else that can be written to.
    has_other_mounts: bool,
}

impl Module {
    pub(crate) fn read(text: &str) -> Self {
        let mut module = Self::default();
        let nodes = Root::parse(text).syntax().descendants();
        for node in nodes.filter(|node| node.kind() == SyntaxKind::NODE_ATTRPATH_VALUE) {
            let key = node.first_child().map(|key| key.to_string());
            match (key.as_deref(), node.last_child().and_then(Expr::cast)) {
                (Some("dataDir"), Some(value)) => match toggle(&value) {
                    Some(data_dir) => module.data_dir = data_dir,
                    None => module.has_other_mounts = true,
                },
                (Some("volumes"), Some(value)) => module.has_other_mounts |= !keeps_nothing(&value),
                _ => {}
            }
        }
        module
    }

    /// Whether the app would lose data if its metadata ran it, and not the module.
    pub(crate) fn is_indispensable(&self, app: &Metadata) -> bool {
        let keeps_data =
            |volume: &Volume| !volume.read_only && matches!(volume.source, Source::Own(_));
        self.has_other_mounts
            && app
                .main_container()
                .is_some_and(|main| !main.data_dir.is_on() && !main.volumes.iter().any(keeps_data))
    }

    /// Makes the app keep its data on any host, or else says that it is left to NixOS.
    pub(crate) fn reconcile(&self, app: &mut Metadata) -> Option<Finding> {
        let main = app.main_container().filter(|main| !main.data_dir.is_on())?;
        let target = self.data_dir.value().map_or("/data", ContainerPath::as_str);
        let (message, advice) = if self.is_indispensable(app) {
            (
                "module.nix has mounts and the metadata has no folder for data, so only NixOS can \
                 run it"
                    .to_owned(),
                "give the same `volumes` and `dataDir` here",
            )
        } else if self.data_dir.is_on()
            && main.volumes.iter().all(|volume| volume.target.as_str() != target)
        {
            let key = app.main_key().cloned();
            match key.and_then(|key| app.containers.get_mut(&key)) {
                Some(container) => container.data_dir = self.data_dir.clone(),
                None => app.data_dir = self.data_dir.clone(),
            }
            (
                format!(
                    "only module.nix has `dataDir`; the app's folder is mounted at {target} on every host"
                ),
                "give the same `dataDir` here",
            )
        } else {
            return None;
        };
        Some(Finding::warning("module-mounts", at!["image"], message).suggest(advice))
    }
}

fn toggle(value: &Expr) -> Option<Toggle<ContainerPath>> {
    match value {
        Expr::Ident(word) => word.to_string().parse().ok().map(Toggle::Flag),
        Expr::Str(text) => match &text.normalized_parts()[..] {
            [InterpolPart::Literal(path)] => path.parse().ok().map(Toggle::Value),
            _ => None,
        },
        _ => None,
    }
}

/// Whether each of a list of volumes is read-only, or is PostgreSQL's socket.
fn keeps_nothing(volumes: &Expr) -> bool {
    let is_harmless = |volume: Expr| {
        let text = volume.to_string();
        text.starts_with("\"/run/postgresql:") || text.ends_with(":ro\"")
    };
    match volumes {
        Expr::Lambda(function) => function.body().is_some_and(|body| keeps_nothing(&body)),
        Expr::List(list) => list.items().all(is_harmless),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use crate::{AppFolder, Catalog, Planner, Wanted, system::System};

    /// The targets of the app's mounts on a host that is not NixOS, unless it is refused there, and
    /// whether `check` has a warning.
    fn outcome(metadata: &str, module: &str) -> (Option<String>, bool) {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join("a");
        fs::create_dir(&folder).unwrap();
        let head = "name: a\ndisplayName: A\ndescription: d\ncategory: media\n";
        fs::write(folder.join("metadata.yaml"), format!("{head}{metadata}")).unwrap();
        let text = format!("{{ mkPodmanApp, ... }}: mkPodmanApp {{ name = \"a\"; {module}\n}}");
        fs::write(folder.join("module.nix"), text).unwrap();

        let (catalog, none) = (Catalog::new(AppFolder::read(&folder)), Wanted::default());
        let plan = Planner::new(&catalog, &none).assume(&["a".parse().unwrap()]);
        let system = plan.target().map(|wanted| System::resolve(wanted).unwrap());
        let main = system.as_ref().and_then(|system| system.apps.get("a")?.main());
        let targets = main.map(|main| main.mounts.iter().map(|it| it.target.as_str()).collect());
        (targets, catalog.problems().into_values().flatten().any(|it| it.code == "module-mounts"))
    }

    #[test]
    fn what_a_module_mounts_is_kept_on_any_host_or_left_to_nixos() {
        let (short, long) = ("image: a/a:1", "containers: {web: {image: 'a/a:1'}}");
        let socket = r#"volumes = cfg: [ "/run/postgresql:/run/postgresql" ];"#;
        let other = r#"volumes = cfg: [ "${cfg.appDataPath}/db:/db" ];"#;
        for (metadata, module, targets, warns) in [
            (short, "dataDir = true;", Some("/data"), true),
            (long, r#"dataDir = "/config";"#, Some("/config"), true),
            (short, "dataDir = false; # dataDir = true;", Some(""), false),
            (short, socket, Some(""), false),
            (short, other, None, true),
            (long, other, None, true),
            (short, "dataDir = place;", None, true),
            ("image: a/a:1\nvolumes: ['db:/db']", other, Some("/db"), false),
            ("image: a/a:1\nvolumes: ['db:/data']", "dataDir = true;", Some("/data"), false),
        ] {
            assert_eq!(outcome(metadata, module), (targets.map(str::to_owned), warns), "{module}");
        }
    }
}
