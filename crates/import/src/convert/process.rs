//! What a container runs, with which rights and within which limits.

use anyhow::{Context, Result};
use bloud_catalog::metadata::{Capability, Cpu, Memory};
use bloud_yaml::Loose;

use super::{Conversion, services::Service};
use crate::{
    fields::Fields,
    formats::Format,
    node::Node,
    syntax::{quantity, words},
    variables::Field,
};

impl Conversion<'_> {
    /// A command in either form, if it is given.
    pub(super) fn words(&mut self, command: &Node<'_>) -> Result<Option<Vec<String>>> {
        let words = match command.value {
            Loose::Null => return Ok(None),
            Loose::List(_) => {
                command.items().iter().map(|word| self.variables.live(word.text()?)).collect()
            }
            _ => self.variables.live(command.text()?).and_then(|text| {
                // An option is one word, or part of one. Some values are several words, or none.
                let shapes_words =
                    |field: &Field| match field.default.as_deref().unwrap_or_default() {
                        "" => !field.is_required,
                        value => value.contains(|c: char| c.is_whitespace() || "\"'\\".contains(c)),
                    };
                words::split(&self.variables.settle(&text, shapes_words))
            }),
        };
        words.map(Some).with_context(|| command.to_string())
    }

    pub(super) fn commands(&mut self, service: &Service<'_>, container: &mut Fields) -> Result<()> {
        let mut written = |key| -> Result<Option<Vec<_>>> {
            let words = self.words(&service.node.get(key))?;
            Ok(words.map(|words| words.iter().map(|word| self.write(word, true)).collect()))
        };
        container.set_some("entrypoint", written("entrypoint")?);
        container.set("command", written("command")?.unwrap_or_default());
        let folder = self.fixed(&service.node.get("working_dir"))?;
        container.set_some("workingDir", Some(folder).filter(|folder| !folder.is_empty()));
        Ok(())
    }

    pub(super) fn process(&mut self, service: &Service<'_>, container: &mut Fields) -> Result<()> {
        let get = |key| service.node.get(key);
        for (theirs, ours) in [
            ("init", "init"),
            ("tty", "tty"),
            ("stdin_open", "interactive"),
            ("read_only", "readOnly"),
        ] {
            container.set(ours, self.flag(&get(theirs))?);
        }
        container.set_some("stopSignal", self.parsed::<String>(&get("stop_signal"))?);
        let grace = get("stop_grace_period");
        if let Some(text) = self.parsed::<String>(&grace)? {
            let seconds = quantity::seconds(&text).with_context(|| grace.to_string())?;
            container.put("stopTimeout", seconds.min(u16::MAX.into()));
        }
        container.set("tmpfs", self.tmpfs(service)?);
        container.set_some("sharedMemory", self.memory(&get("shm_size"))?);
        container.set("resources", self.resources(&service.node)?);
        container.set("devices", self.devices(service)?);

        let added = self.capabilities(&get("cap_add"))?;
        if !added.is_empty() {
            self.notes().add(format!("{} asks for {}, which needs the owner's consent and holds only inside the container", service.node, added.join(" and ")));
        }
        container.set("addCapabilities", added);
        container.set("dropCapabilities", self.capabilities(&get("cap_drop"))?);
        for option in get("security_opt").items() {
            match self.fixed(&option)?.replace('=', ":").as_str() {
                "no-new-privileges" | "no-new-privileges:true" => {
                    container.put("noNewPrivileges", true);
                }
                "no-new-privileges:false" => {}
                other => self
                    .notes()
                    .ignore(format!("{option} (`{other}`)"), "Podman's usual confinement stays"),
            }
        }
        Ok(())
    }

    fn capabilities(&mut self, list: &Node<'_>) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for item in list.items() {
            let name = self.fixed(&item)?.to_ascii_uppercase();
            let name: Capability =
                name.trim_start_matches("CAP_").parse().with_context(|| item.to_string())?;
            names.push(name.to_string());
        }
        Ok(names)
    }

    fn memory(&mut self, node: &Node<'_>) -> Result<Option<String>> {
        let Some(text) =
            self.parsed::<String>(node)?.filter(|text| !["0", "-1"].contains(&&**text))
        else {
            return Ok(None);
        };
        let size = quantity::size(&text).with_context(|| node.to_string())?;
        if size.parse::<Memory>().is_err() {
            self.notes().ignore(node, "it is less than 6 MiB");
            return Ok(None);
        }
        Ok(Some(size))
    }

    fn resources(&mut self, service: &Node<'_>) -> Result<Fields> {
        let deploy = service.get("deploy");
        let (resources, limits) = (deploy.get("resources"), deploy.get("resources").get("limits"));
        let notes = self.notes();
        notes.ignore_others(&deploy, &["resources", "replicas"], "it is for Docker Swarm")?;
        notes.ignore_others(
            &resources,
            &["limits", "reservations"],
            "Bloud does not know this key",
        )?;
        notes.ignore_others(
            &limits,
            &["memory", "cpus", "pids"],
            "Bloud does not know this key",
        )?;
        let reservations = resources.get("reservations");
        notes.ignore_others(
            &reservations,
            &["devices"],
            "Bloud sets limits, and reserves nothing",
        )?;
        if !reservations.get("devices").is_empty() {
            notes.ignore(
                reservations.get("devices"),
                "Bloud passes no GPU through a runtime of Docker's, so the app has none",
            );
        }

        let either = |long, short| {
            Some(limits.get(long)).filter(|node| !node.is_empty()).unwrap_or(service.get(short))
        };
        let mut fields = Fields::default();
        fields.set_some("memory", self.memory(&either("memory", "mem_limit"))?);
        let cpus = either("cpus", "cpus");
        if self.parsed::<f64>(&cpus)?.is_some_and(|cores| cores > 0.0) {
            fields.set_some("cpu", self.parsed::<Cpu>(&cpus)?.map(|share| share.to_string()));
        }
        fields.set_some(
            "pids",
            self.parsed::<i32>(&either("pids", "pids_limit"))?.filter(|count| *count > 0),
        );
        Ok(fields)
    }

    fn devices(&mut self, service: &Service<'_>) -> Result<Vec<Fields>> {
        let mut devices = Vec::new();
        for item in service.node.get("devices").items() {
            let text = if item.is_map() {
                let [source, target, rights] =
                    ["source", "target", "permissions"].map(|key| self.fixed(&item.get(key)));
                format!("{}:{}:{}", source?, target?, rights?)
            } else {
                self.fixed(&item)?
            };
            let mut parts = text
                .split(':')
                .map(|part| part.trim_end_matches('/'))
                .filter(|part| !part.is_empty());
            let path = parts.next().unwrap_or_default();
            if !path.starts_with("/dev/") {
                self.notes().ignore(
                    format!("{item} (`{text}`)"),
                    "Bloud passes only single devices, by their paths below `/dev`",
                );
                continue;
            }
            let (targets, rights): (Vec<_>, Vec<_>) = parts.partition(|part| part.starts_with('/'));
            if rights.iter().any(|rights| !rights.contains("rw")) {
                self.notes().ignore(
                    format!("the access mode of {item}"),
                    "the container has the owner's access to a device",
                );
            }
            self.notes().add(format!("the device {path} needs the owner's consent"));
            let mut device = Fields::default();
            device.put("path", path);
            device.set_some("target", targets.first().copied().filter(|target| *target != path));
            // A store lists every device that may be of use, on any machine.
            device.set("optional", self.project.format != Format::Compose);
            devices.push(device);
        }
        Ok(devices)
    }
}
