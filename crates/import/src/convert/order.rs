//! What starts before what: `depends_on`, health checks and containers that end.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail};

use super::{Conversion, services::Service};
use crate::{fields::Fields, node::Node, syntax::quantity::seconds};

/// Programs that are done in a moment.
const CHORES: [&str; 16] = [
    "cat", "chgrp", "chmod", "chown", "cp", "echo", "exit", "ln", "mkdir", "mv", "rm", "sed",
    "set", "test", "touch", "true",
];

/// Words that name a service which does one job.
const JOBS: [&str; 6] = ["init", "migrate", "migration", "migrations", "migrator", "bootstrap"];

/// The least time that a container gets to come up. Compose never gives up on one.
pub(super) const PATIENCE: u64 = 300;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Condition {
    Started,
    Healthy,
    Completed,
}

fn is_needed(services: &[Service<'_>], at: usize, how: impl Fn(Condition) -> bool) -> bool {
    services.iter().flat_map(|service| &service.needs).any(|need| need.0 == at && how(need.1))
}

pub(super) fn write(services: &[Service<'_>], service: &Service<'_>, container: &mut Fields) {
    let needed = service.needs.iter().filter_map(|(at, _)| Some(services.get(*at)?.key.as_str()));
    container.set("dependsOn", Vec::from_iter(needed.collect::<BTreeSet<_>>()));
    container.set("oneShot", service.is_one_shot);
}

impl Conversion<'_> {
    pub(super) fn needs(
        &mut self,
        services: &[Service<'_>],
        service: &Node<'_>,
    ) -> Result<Vec<(usize, Condition)>> {
        let all = service.get("depends_on");
        let listed = || all.items().into_iter().map(|item| Ok((item.text()?, item))).collect();
        let entries: Result<Vec<_>> = if all.is_map() { all.entries() } else { listed() };
        let mut needs = Vec::new();
        for (name, entry) in entries? {
            let name = self.variables.fixed(name).with_context(|| entry.to_string())?;
            let condition = match self.fixed(&entry.get("condition"))?.as_str() {
                "" | "service_started" => Condition::Started,
                "service_healthy" => Condition::Healthy,
                "service_completed_successfully" => Condition::Completed,
                other => bail!("{entry}: `{other}` is not a condition"),
            };
            if entry.is_map() {
                let reason = "a container always restarts with those that it depends on";
                if entry.get("restart").word() == Some("false") {
                    self.notes().ignore(entry.get("restart"), reason);
                }
                let read = ["condition", "required", "restart"];
                self.notes().ignore_others(&entry, &read, "Bloud does not know this key")?;
            }
            match services.iter().find(|other| other.name == name) {
                Some(other) => needs.push((other.at, condition)),
                None if name == "app_proxy" || entry.get("required").word() == Some("false") => {
                    self.notes().ignore(entry, "that service is not part of the app");
                }
                None => bail!("{entry}: there is no service `{name}` that is turned on"),
            }
        }
        Ok(needs)
    }

    /// Whether a service's command or name shows that it ends by itself.
    pub(super) fn finishes(&mut self, service: &Service<'_>) -> Result<bool> {
        let restart = self.fixed(&service.node.get("restart"))?;
        if ["always", "unless-stopped"].contains(&&*restart) || !service.ports.is_empty() {
            return Ok(false);
        }
        let entrypoint = self.words(&service.node.get("entrypoint"))?.unwrap_or_default();
        let words =
            [entrypoint, self.words(&service.node.get("command"))?.unwrap_or_default()].concat();
        let script = match words.as_slice() {
            [shell, option, script] if shell.ends_with("sh") && option.ends_with('c') => {
                script.clone()
            }
            words => words.join(" "),
        };
        let steps =
            script.split([';', '&', '|', '\n']).filter_map(|step| step.split_whitespace().next());
        let programs: Vec<_> = steps.map(|path| path.rsplit('/').next().unwrap_or(path)).collect();
        let does_chores = programs.iter().any(|program| *program != "cat")
            && programs.iter().all(|program| CHORES.contains(program));
        Ok(does_chores || service.key.split('-').any(|word| JOBS.contains(&word)))
    }

    pub(super) fn mark_one_shots(
        &mut self,
        services: &mut [Service<'_>],
        main: usize,
    ) -> Result<()> {
        let mut marks = Vec::new();
        for service in &*services {
            let is_awaited = is_needed(services, service.at, |how| how == Condition::Completed);
            let is_checked = !service.node.get("healthcheck").is_empty();
            let seems_one =
                !is_awaited && !is_checked && service.at != main && self.finishes(service)?;
            if seems_one {
                self.notes()
                    .add(format!("{} is taken to do one job and end (`oneShot`)", service.node));
            }
            let restart = service.node.get("restart");
            if !is_awaited
                && !seems_one
                && !["", "always", "unless-stopped"].contains(&&*self.fixed(&restart)?)
            {
                self.notes().ignore(restart, "a container that ends is always started again");
            }
            marks.push(is_awaited || seems_one);
        }
        services.iter_mut().zip(marks).for_each(|(service, mark)| service.is_one_shot = mark);
        Ok(())
    }

    /// Returns whether the container got one.
    pub(super) fn health_check(
        &mut self,
        services: &[Service<'_>],
        service: &Service<'_>,
        main: usize,
        container: &mut Fields,
    ) -> Result<bool> {
        let check = service.node.get("healthcheck");
        let command = self.health_command(&check)?;
        if command.is_empty() {
            if is_needed(services, service.at, |how| how == Condition::Healthy) {
                self.notes().add(format!(
                    "{} has no health check in the file, so what needs it waits only for its start",
                    service.node
                ));
            }
            return Ok(false);
        }
        if service.is_one_shot || (service.at != main && !is_needed(services, service.at, |_| true))
        {
            self.notes().ignore(
                check,
                "Bloud checks health during a start, and nothing waits for this container's",
            );
            return Ok(false);
        }
        let mut duration = |key, usual| -> Result<u64> {
            let node = check.get(key);
            let text = self.fixed(&node)?;
            Ok(if text.is_empty() {
                usual
            } else {
                seconds(&text).with_context(|| node.to_string())?.min(3600)
            })
        };
        let (lead, round) =
            (duration("start_period", 0)?, duration("interval", 30)? + duration("timeout", 30)?);
        let retries = self.parsed::<u32>(&check.get("retries"))?.unwrap_or(3);
        let read = ["test", "disable", "start_period", "interval", "timeout", "retries"];
        self.notes().ignore_others(&check, &read, "Bloud tries at least every two seconds")?;

        let mut fields = Fields::default();
        fields
            .put("command", command.iter().map(|word| self.write(word, true)).collect::<Vec<_>>());
        fields.put("timeout", (lead + round * u64::from(retries)).clamp(PATIENCE, 3600));
        container.put("healthCheck", fields);
        Ok(true)
    }

    fn health_command(&mut self, check: &Node<'_>) -> Result<Vec<String>> {
        let test = check.get("test");
        if self.flag(&check.get("disable"))? {
            return Ok(Vec::new());
        }
        let words = test
            .items()
            .into_iter()
            .map(|word| self.variables.live(word.text()?).with_context(|| word.to_string()));
        let words = words.collect::<Result<Vec<_>>>()?;
        let shell =
            |script: &[String]| vec!["/bin/sh".to_owned(), "-c".to_owned(), script.join(" ")];
        Ok(match words.split_first() {
            None if check.is_empty() => Vec::new(),
            None => {
                self.notes()
                    .ignore(check, "it has no `test`, and Bloud does not run an image's own");
                Vec::new()
            }
            Some((first, _)) if first == "NONE" => Vec::new(),
            Some((first, rest)) if first == "CMD" => rest.to_vec(),
            Some((first, rest)) if first == "CMD-SHELL" => shell(rest),
            Some((_, [])) => shell(&words),
            Some(_) => words,
        })
    }
}
