//! From what is wanted and what was seen to steps, with no I/O.

use anyhow::{Context, Result, bail, ensure};

use crate::{
    account::UserName,
    facts::{Facts, Firewall, Program},
    packages::Manager,
    record::Record,
    service::{self, UNIT},
    step::{Change, Step},
};

/// What the owner asks for. What is left out stays as it was, or else has its default.
#[derive(Debug, Default)]
pub struct Wishes {
    /// The user who owns the apps.
    pub user: Option<UserName>,
    /// The dashboard's port.
    pub port: Option<u16>,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) steps: Vec<Step>,
    pub(crate) notes: Vec<String>,
    pub(crate) record: Record,
    pub(crate) is_undo: bool,
}

impl Wishes {
    pub(crate) fn settle(
        &self,
        earlier: Option<Record>,
        has_unit: bool,
        is_free: impl Fn(u16) -> bool,
    ) -> Result<Record> {
        let mut record = match (earlier, &self.user) {
            (Some(earlier), Some(user)) if earlier.user != *user => {
                ensure!(
                    !has_unit && !earlier.has_changes(),
                    "Bloud is set up for the user {}; run `bloud setup --undo` first",
                    earlier.user
                );
                Record::new(user.clone())
            }
            (Some(earlier), _) => earlier,
            (None, user) => Record::new(user.clone().unwrap_or_default()),
        };
        record.port = self.port.unwrap_or(record.port);
        if !has_unit {
            let free = (3000..3100).find(|port| *port != record.port && is_free(*port));
            record.agent_port = free.context("the agent finds no free port from 3000 to 3099")?;
        }
        Ok(record)
    }
}

pub(crate) fn ports_text(port: u16) -> String {
    format!("{}.\nnet.ipv4.ip_unprivileged_port_start = {port}\n", service::HEADER)
}

pub(crate) fn prepare(facts: &Facts, record: Record) -> Result<Plan> {
    check(facts, &record)?;
    let (name, port, user) = (&record.user, record.port, facts.user.as_ref());
    let mut changes = Vec::from_iter(packages(facts)?);
    if user.is_none() {
        changes.push(Change::MakeUser(name.clone()));
    }
    if user.is_none_or(|user| user.lacks_ids) {
        changes.push(Change::GiveIds(name.clone()));
    }
    if user.is_none_or(|user| !user.lingers) {
        changes.push(Change::EnableLingering(name.clone()));
    }
    if user.is_some_and(|user| user.lacks_ids && user.has_used_podman) {
        changes.push(Change::MigratePodman(name.clone()));
    }
    if let Program::Elsewhere { path, would_replace } = &facts.program {
        changes.push(Change::CopyProgram { from: path.clone(), replaces: *would_replace });
    }
    let needs_low_ports = port < record.ports_began_at.unwrap_or(0).max(facts.first_port);
    if needs_low_ports && (port < facts.first_port || facts.ports_file != Some(ports_text(port))) {
        changes.push(Change::OpenPorts(port));
    }
    let unit = service::unit_text(facts.program.place(), &record);
    if facts.unit.as_ref() != Some(&unit) {
        changes.push(Change::WriteUnit(unit));
    }
    if !changes.is_empty() || user.is_none_or(|user| !user.is_agent_current) {
        changes.push(Change::Start { user: name.clone(), port });
    }
    if !needs_low_ports {
        changes.extend(record.ports_began_at.map(Change::ClosePorts));
    }
    // An earlier copy would come before the package's program on the `PATH`.
    if record.copied_program && facts.program == Program::Packaged {
        changes.push(Change::RemoveProgram);
    }
    let notes = Vec::from_iter(facts.firewall.map(|firewall| firewall_note(firewall, port)));
    Ok(Plan { steps: changes.into_iter().map(Step).collect(), notes, record, is_undo: false })
}

fn check(facts: &Facts, record: &Record) -> Result<()> {
    let Record { user: name, port, .. } = record;
    match &facts.user {
        None => ensure!(
            !facts.is_home_taken,
            "{} exists, but the user {name} does not; make that user with the folder's owner as \
             its id, or choose another with --user",
            name.new_home().display()
        ),
        Some(user) => {
            ensure!(
                user.account.uid >= 1000 && user.account.uid != 65_534,
                "{name} is a system user; choose an ordinary one, or a new name, with --user"
            );
            if let Some(unit) = &user.own_unit {
                bail!("{name} already has an agent; stop it, and remove {}", unit.display());
            }
        }
    }
    let unit = facts.unit.as_deref();
    ensure!(
        unit.is_none_or(|unit| unit.starts_with(service::HEADER)),
        "{UNIT} was not written by `bloud setup`; move it away first"
    );
    let is_own = unit.is_some_and(|unit| unit.contains(&format!(" 0.0.0.0:{port}\n")));
    ensure!(
        is_own || !facts.is_port_taken,
        "another program has port {port}; stop it, or choose another with --port"
    );
    Ok(())
}

fn packages(facts: &Facts) -> Result<Option<Change>> {
    let Some(manager) = Manager::of(&facts.os_release)? else {
        // Only programs are asked for: other systems keep the rest in other places.
        let missing = facts.missing.iter().filter(|need| Manager::Dnf.package(need).is_some());
        let programs = missing.filter_map(|need| need.any_of.first().copied());
        let programs: Vec<_> = programs.filter(|name| !name.starts_with('/')).collect();
        ensure!(
            programs.is_empty(),
            "only Debian's, Ubuntu's and Fedora's packages are known; install these first: {}",
            programs.join(", ")
        );
        return Ok(None);
    };
    let names: Vec<_> = facts.missing.iter().filter_map(|need| manager.package(need)).collect();
    Ok((!names.is_empty()).then_some(Change::Install(manager, names)))
}

fn firewall_note(firewall: Firewall, port: u16) -> String {
    let secure = port.saturating_add(443 - 80);
    let command = match firewall {
        Firewall::Firewalld => format!(
            "firewall-cmd --permanent --add-port={{{port},{secure},18001-18016}}/tcp \
             --add-service=mdns && firewall-cmd --reload"
        ),
        Firewall::Ufw => format!("ufw allow {port},{secure},18001:18016/tcp && ufw allow 5353/udp"),
    };
    format!("The firewall is left as it is. To let other devices in, run as root: {command}")
}

pub(crate) fn undo(facts: &Facts, mut record: Record, delete_user: bool) -> Result<Plan> {
    let name = record.user.clone();
    let has_unit = facts.unit.as_ref().is_some_and(|unit| unit.starts_with(service::HEADER));
    let (mut changes, mut notes) = (Vec::new(), Vec::new());
    // An agent that the user has since set up in another way is not ours to stop.
    let user = facts.user.as_ref();
    if user.is_some_and(|user| user.own_unit.is_none() && (has_unit || user.has_app_units)) {
        changes.push(Change::StopAll);
    }
    changes.extend(has_unit.then_some(Change::RemoveUnit));
    changes.extend(record.ports_began_at.map(Change::ClosePorts));
    changes.extend(record.enabled_lingering.then(|| Change::DisableLingering(name.clone())));
    changes.extend(record.copied_program.then_some(Change::RemoveProgram));
    match user {
        None => record.made_user = false,
        Some(user) if delete_user => {
            ensure!(record.made_user, "setup did not make the user {name}, and will not delete it");
            let home = user.account.home.clone();
            ensure!(home == name.new_home(), "the home of {name} has moved; delete it yourself");
            if let Some(mount) = &user.mount_in_home {
                bail!("{} is mounted, and would be emptied; unmount it first", mount.display());
            }
            changes.push(Change::DeleteUser { user: name, home });
        }
        Some(user) => {
            let home = user.account.home.display();
            let further = if record.made_user { " --delete-user deletes both." } else { "" };
            notes
                .push(format!("The user {name} stays, as does the apps' data in {home}.{further}"));
        }
    }
    notes.push("Packages stay installed.".to_owned());
    Ok(Plan { steps: changes.into_iter().map(Step).collect(), notes, record, is_undo: true })
}
