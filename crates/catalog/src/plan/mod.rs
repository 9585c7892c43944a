//! Plans: an edit of what is wanted, and the explanation of that edit.

mod address;
mod consent;
mod draft;
mod edits;
mod origins;
mod ports;
mod providers;
mod versions;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use self::draft::Draft;
pub use self::{
    consent::{AccessRequest, Consent, Permission},
    ports::Socket,
};
use crate::{Address, AppName, Catalog, Host, HostUrl, Installed, Key, Line, Wanted};

/// New values for an app's options, by name. `None` goes back to the default.
pub type OptionValues = BTreeMap<String, Option<String>>;

/// What a change would do, or why it cannot be made.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Plan {
    /// Whether it can be applied as it stands.
    pub ok: bool,
    /// What will be installed, providers first. The apps of one level start together.
    pub levels: Vec<Vec<AppName>>,
    /// What will be removed.
    pub removals: Vec<AppName>,
    /// The bindings that will be made.
    pub bindings: Vec<Binding>,
    /// The bindings that apps which stay will lose.
    pub unbindings: Vec<Binding>,
    /// Questions for the owner.
    pub choices: Vec<Choice>,
    /// Apps that stay, and whose settings will change.
    pub reconfigure: Vec<AppName>,
    /// The host's new address, if it changes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub url: Option<HostUrl>,
    /// What the owner has to agree to, if the plan installs from an added catalog.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub consent: Option<Consent>,
    /// For a rollback, the apps whose data from that generation is kept and can come back too.
    #[serde(default, rename = "earlierData", skip_serializing_if = "Vec::is_empty")]
    pub earlier_data: Vec<AppName>,
    /// For a restore, the apps whose disk is away. The request's `folder` says where they go instead.
    #[serde(default, rename = "needsFolder", skip_serializing_if = "Vec::is_empty")]
    pub needs_folder: Vec<AppName>,
    /// What stands in the way.
    pub blockers: Vec<Blocker>,
    /// What else the owner should know.
    pub notes: Vec<String>,
    #[serde(skip)]
    target: Option<Wanted>,
}

/// An integration of one app, filled by another.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Binding {
    /// The consumer.
    pub app: AppName,
    /// The consumer's name for the integration.
    pub integration: Key,
    /// The provider.
    pub provider: AppName,
}

/// An integration that several apps could fill, none of them the default.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Choice {
    /// The consumer.
    pub app: AppName,
    /// The consumer's name for the integration.
    pub integration: Key,
    /// The providers to choose from.
    pub options: Vec<AppName>,
    /// Whether the plan waits for the answer. Otherwise the integration stays unbound.
    pub required: bool,
}

/// A reason why a plan cannot be applied.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Blocker {
    /// The app that is in the way, or that cannot be had.
    pub app: AppName,
    /// The reason.
    pub message: String,
}

impl Binding {
    /// The binding of `app`'s `integration` to `provider`.
    pub fn new(app: AppName, integration: Key, provider: AppName) -> Self {
        Self { app, integration, provider }
    }
}

impl Plan {
    /// What is wanted once the plan is applied, if it can be.
    pub fn target(&self) -> Option<&Wanted> {
        self.target.as_ref().filter(|_| self.ok)
    }

    /// Adds a reason that only a later stage can see.
    pub fn block(&mut self, app: AppName, message: String) {
        self.ok = false;
        self.blockers.push(Blocker { app, message });
    }

    /// Every reason why the plan is not `ok`, as sentences.
    pub fn objections(&self) -> Vec<String> {
        let open = self.choices.iter().filter(|choice| choice.required).map(|choice| {
            let Choice { app, integration, options, .. } = choice;
            format!("choose {app}'s `{integration}` from {}", crate::text::list(options))
        });
        self.blockers.iter().map(|blocker| blocker.message.clone()).chain(open).collect()
    }
}

/// Says whether a socket can be bound on the host, and if not, why.
type Probe<'a> = &'a (dyn Fn(Socket) -> Result<(), String> + Sync);

/// Makes plans. The same inputs, in any order, give the same plan.
#[derive(Clone, Copy)]
pub struct Planner<'a> {
    catalog: &'a Catalog,
    current: &'a Wanted,
    records: &'a BTreeMap<AppName, Installed>,
    probe: Probe<'a>,
}

impl<'a> Planner<'a> {
    /// Plans changes to `current`, on a host that has every port free and keeps no old data.
    pub fn new(catalog: &'a Catalog, current: &'a Wanted) -> Self {
        const NO_RECORDS: &BTreeMap<AppName, Installed> = &BTreeMap::new();
        Self { catalog, current, records: NO_RECORDS, probe: &|_| Ok(()) }
    }

    /// Tells it of apps whose data was kept. They come back with their ports, options and providers.
    #[must_use]
    pub fn with_records(self, records: &'a BTreeMap<AppName, Installed>) -> Self {
        Self { records, ..self }
    }

    /// Gives it a way to ask whether another program holds a port.
    #[must_use]
    pub fn with_probe(self, probe: Probe<'a>) -> Self {
        Self { probe, ..self }
    }

    /// Installs apps and what they require. `choices` answers the questions of an earlier plan.
    pub fn install(
        self,
        apps: &[AppName],
        choices: &[Binding],
        options: &BTreeMap<AppName, OptionValues>,
    ) -> Plan {
        self.plan(choices, |draft| {
            draft.install(apps);
            for (app, values) in options {
                draft.set_options(app, values);
            }
        })
    }

    /// Makes up a host on which these apps were installed some time ago, to plan against.
    ///
    /// Where the owner would have been asked, it takes the first option.
    pub fn assume(self, apps: &[AppName]) -> Plan {
        let mut answers = Vec::new();
        loop {
            let plan = self.plan(&answers, |draft| {
                draft.accepts_archived = true;
                draft.install(apps);
            });
            let open =
                plan.choices.iter().find(|choice| choice.required && plan.blockers.is_empty());
            let Some((choice, first)) = open.and_then(|open| Some((open, open.options.first()?)))
            else {
                return plan;
            };
            answers.push(Binding::new(
                choice.app.clone(),
                choice.integration.clone(),
                first.clone(),
            ));
        }
    }

    /// Removes apps. Another installed provider takes over their consumers if it can.
    pub fn remove(self, apps: &[AppName], choices: &[Binding]) -> Plan {
        self.plan(choices, |draft| draft.remove(apps))
    }

    /// Changes nothing, and is blocked unless these apps are installed.
    pub fn keep(self, apps: &[AppName]) -> Plan {
        self.plan(&[], |draft| drop(draft.installed(apps)))
    }

    /// Starts stopped apps, and the providers that they cannot run without.
    pub fn start(self, apps: &[AppName]) -> Plan {
        self.plan(&[], |draft| draft.start(apps))
    }

    /// Stops apps, and the consumers that cannot run without them.
    pub fn stop(self, apps: &[AppName]) -> Plan {
        self.plan(&[], |draft| draft.stop(apps))
    }

    /// Changes an installed app's options.
    pub fn set_options(self, app: &AppName, values: &OptionValues) -> Plan {
        self.plan(&[], |draft| draft.set_options(app, values))
    }

    /// Gives installed apps another name for people to see, or their own again.
    pub fn rename(self, apps: &[AppName], name: Option<&Line>) -> Plan {
        self.plan(&[], |draft| draft.rename(apps, name))
    }

    /// Gives installed apps origins of their own, or lets them share the dashboard's if they can.
    pub fn isolate(self, apps: &[AppName], isolated: bool) -> Plan {
        self.plan(&[], |draft| draft.isolate(apps, isolated))
    }

    /// Moves the host to another address.
    pub fn set_address(self, address: &Address) -> Plan {
        self.plan(&[], |draft| draft.set_address(address))
    }

    /// Goes back to the apps and the address of an earlier generation, on the machine as it is now.
    pub fn restore(self, earlier: &Wanted) -> Plan {
        self.plan(&[], |draft| draft.restore(earlier))
    }

    /// Moves installed apps to the catalog's definition, or to the next release on the way there.
    pub fn update(self, apps: &[AppName]) -> Plan {
        self.plan(&[], |draft| draft.update(apps))
    }

    /// Puts apps back as a backup has them, and with `address` the host too. Other apps stay.
    pub fn recover(self, apps: &[Installed], address: Option<&Address>) -> Plan {
        self.plan(&[], |draft| draft.recover(apps, address))
    }

    /// Takes on a machine's settings but for its address, and installs the essential apps that are missing.
    pub fn prepare(self, host: &Host) -> Plan {
        self.plan(&[], |draft| draft.prepare(host))
    }

    fn plan(self, choices: &[Binding], edit: impl FnOnce(&mut Draft<'a>)) -> Plan {
        let mut draft = Draft::new(self, choices);
        edit(&mut draft);
        draft.finish()
    }
}
