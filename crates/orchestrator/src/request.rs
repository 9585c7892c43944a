//! What can be asked of the agent.

use std::{collections::BTreeMap, fmt};

use bloud_catalog::{AppName, Binding, HostPath, Line, OptionValues, Plan, Wanted};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::NewAddress;

/// One entry of the queue.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// What to do.
    pub action: Action,
    /// The apps to do it to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub apps: Vec<AppName>,
    /// For `install` and `uninstall`: answers to a plan's choices.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<Binding>,
    /// For `install` and `set`: options by app. `null` goes back to the default.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(value_type = BTreeMap<String, BTreeMap<String, Option<String>>>)]
    pub options: BTreeMap<AppName, OptionValues>,
    /// For `install` and `update`: the `consent.digest` of the plan that the owner agreed to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub consent: Option<String>,
    /// For `uninstall`: their data is deleted too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub clear_data: bool,
    /// For `rollback`: the generation to go to, if not the one before.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to: Option<i64>,
    /// For `rollback`: the apps of the plan's `earlierData` get the data that they had then.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub with_data: bool,
    /// For `restore` and `verify`: the id of a backup, if not the newest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub snapshot: Option<String>,
    /// For `restore` of the whole host: the apps to leave out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<AppName>,
    /// For `rename`: the name that people see. Without it, the app has its own again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub display_name: Option<Line>,
    /// For `isolate`: whether the apps are to have origins of their own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub isolated: Option<bool>,
    /// For `address`: where the host is to be.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub address: Option<NewAddress>,
    /// For `move`: the folder to keep the app's own folder in. Without it, the data folder.
    /// For `restore`: the same for the apps of the plan's `needsFolder`, where it has to be given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub folder: Option<HostPath>,
    /// Refuses the request unless this generation is still current, as when a plan was shown.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub if_generation: Option<i64>,
}

/// A kind of request.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Action {
    /// Install apps and what they require.
    Install,
    /// Remove apps and keep their data.
    Uninstall,
    /// Delete the data of apps that are not installed.
    ClearData,
    /// Let apps go on with what is there now, although a folder or a secret of theirs is missing.
    AcceptData,
    /// Start stopped apps.
    Start,
    /// Stop apps, also across a reboot.
    Stop,
    /// Restart apps.
    Restart,
    /// Configure running apps again, and with that their links. Nothing restarts.
    Retry,
    /// Change options.
    Set,
    /// Change the name that people see for an app.
    Rename,
    /// Give apps origins of their own, or take those away.
    Isolate,
    /// Move an app's data to another disk, or back.
    Move,
    /// Change the host's name, or how it gets certificates.
    Address,
    /// Go back to an earlier generation.
    Rollback,
    /// Move an app to the catalog's version, or back to its own with its data if that fails.
    Update,
    /// Back up apps, or with none named, everything.
    Backup,
    /// Put apps back as their backups have them, or with none named, the whole host.
    Restore,
    /// Prove by a drill that backups restore, with none named those of every app.
    Verify,
    /// Take on the agent's settings and install the essential apps. The agent asks this itself.
    Prepare,
}

impl Action {
    /// Whether it can share a run with other requests.
    fn merges(self) -> bool {
        use Action::{Install, Isolate, Rename, Restart, Set, Start, Stop, Uninstall};
        matches!(self, Install | Uninstall | Start | Stop | Restart | Set | Rename | Isolate)
    }

    /// Whether it has failed unless the apps that it names end up running.
    pub(crate) fn needs_its_apps(self) -> bool {
        matches!(self, Self::Install | Self::Start | Self::Restart | Self::Set | Self::AcceptData)
    }
}

impl Request {
    /// A request with no answers and no options.
    pub fn new(action: Action, apps: Vec<AppName>) -> Self {
        Self {
            action,
            apps,
            choices: Vec::new(),
            options: BTreeMap::new(),
            consent: None,
            clear_data: false,
            to: None,
            with_data: false,
            snapshot: None,
            without: Vec::new(),
            display_name: None,
            isolated: None,
            address: None,
            folder: None,
            if_generation: None,
        }
    }

    /// Whether it can share a run with other requests.
    pub(crate) fn merges(&self) -> bool {
        self.action.merges() && self.if_generation.is_none() && !self.clear_data
    }

    /// The target of the request's plan, or why that may not be brought about.
    pub(crate) fn admit<'p>(&self, plan: &'p Plan) -> Result<&'p Wanted, String> {
        let target = plan.target().ok_or_else(|| plan.objections().join("\n"))?;
        let Some(asked) = &plan.consent else { return Ok(target) };
        let apps: Vec<_> = asked.apps.iter().map(|request| request.app.as_str()).collect();
        let apps = apps.join(", ");
        match &self.consent {
            Some(given) if *given == asked.digest => Ok(target),
            Some(_) => {
                Err(format!("the plan for {apps} is not what was agreed to; look at it again"))
            }
            None => Err(format!(
                "what {apps} asks for, from an added catalog, needs the owner's consent; \
                 send the plan's `consent.digest` as `consent`"
            )),
        }
    }

    /// Says what is missing or out of place, so that no field is silently ignored.
    pub(crate) fn check(&self) -> Result<(), String> {
        use Action::{
            Address, Backup, Install, Isolate, Prepare, Rename, Restore, Rollback, Set, Uninstall,
            Update, Verify,
        };
        let action = self.action;
        let takes_apps = !matches!(action, Address | Rollback | Prepare);
        let misplaced = [
            ("apps", !self.apps.is_empty() && !takes_apps),
            ("choices", !self.choices.is_empty() && !matches!(action, Install | Uninstall)),
            ("options", !self.options.is_empty() && !matches!(action, Install | Set)),
            ("consent", self.consent.is_some() && !matches!(action, Install | Update | Restore)),
            ("clearData", self.clear_data && action != Uninstall),
            ("to", self.to.is_some() && action != Rollback),
            ("without", !self.without.is_empty() && (action != Restore || !self.apps.is_empty())),
            ("withData", self.with_data && action != Rollback),
            ("snapshot", self.snapshot.is_some() && !matches!(action, Restore | Verify)),
            ("displayName", self.display_name.is_some() && action != Rename),
            ("isolated", self.isolated.is_some() && action != Isolate),
            ("address", self.address.is_some() && action != Address),
            ("folder", self.folder.is_some() && !matches!(action, Action::Move | Restore)),
        ];
        if let Some((field, _)) = misplaced.into_iter().find(|(_, is_misplaced)| *is_misplaced) {
            return Err(format!("`{field}` means nothing to this action"));
        }
        if takes_apps && self.apps.is_empty() && !matches!(action, Backup | Restore | Verify) {
            return Err("name at least one app".to_owned());
        }
        if action == Set && (self.apps.len() > 1 || !self.options.keys().eq(&self.apps)) {
            return Err("name one app, and give options for that app".to_owned());
        }
        match action {
            Rename | Update | Action::Move if self.apps.len() > 1 => Err("name one app".to_owned()),
            Restore | Verify if self.snapshot.is_some() && self.apps.len() > 1 => {
                Err("a backup is of one app; name only that".to_owned())
            }
            Verify if self.snapshot.is_some() && self.apps.is_empty() => {
                Err("name the app that the backup is of".to_owned())
            }
            Isolate if self.isolated.is_none() => Err("give `isolated`".to_owned()),
            Address if self.address.is_none() => Err("give `address`".to_owned()),
            _ => Ok(()),
        }
    }
}

/// A few words for a list of generations. Values are left out, as one may be a password.
impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.action {
            Action::Install => "install",
            Action::Uninstall if self.clear_data => "uninstall and clear the data of",
            Action::Uninstall => "uninstall",
            Action::AcceptData => "accept the present data of",
            Action::ClearData => "clear the data of",
            Action::Start => "start",
            Action::Stop => "stop",
            Action::Restart => "restart",
            Action::Retry => "retry the links of",
            Action::Set => "set options of",
            Action::Rename => "rename",
            Action::Isolate if self.isolated == Some(false) => "stop isolating",
            Action::Isolate => "isolate",
            Action::Move => "move the data of",
            Action::Address => "set the address to",
            Action::Rollback if self.with_data => "roll back, with data,",
            Action::Rollback => "roll back",
            Action::Update => "update",
            Action::Backup => "back up",
            Action::Restore if self.apps.is_empty() => "restore the host",
            Action::Restore => "restore",
            Action::Verify if self.apps.is_empty() => "verify the backups",
            Action::Verify => "verify the backup of",
            Action::Prepare => "prepare the host",
        })?;
        self.address.iter().try_for_each(|address| write!(f, " {}", address.name))?;
        self.apps.iter().try_for_each(|app| write!(f, " {app}"))
    }
}
