//! Makes, repairs and takes back an app's links, each apart from the others.

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use anyhow::Result;
use bloud_catalog::{
    AppName,
    system::{ApiPlace, Binding, Link},
};
use serde::{Deserialize, Serialize};

use crate::{Setup, ledger::Ledger};

/// Enough for one request that gets no answer, and for a few that are slow.
const LINK_LIMIT: Duration = Duration::from_mins(1);
/// What all links share. With that of the hook before them, it stays within what systemd gives a start.
const TOTAL_LIMIT: Duration = Duration::from_mins(4);

/// A link that could not be made, repaired or taken back.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct LinkFailure {
    /// The link. Its provider may have left.
    pub link: Link,
    /// Why, without any secret.
    pub reason: String,
}

impl LinkFailure {
    /// The failure in a sentence, given the app whose link it is.
    pub fn describe(&self, app: &AppName) -> String {
        format!("the link from {app} to {} failed: {}", self.link.provider, self.reason)
    }
}

impl Setup<'_> {
    pub(crate) async fn settle_links(&self, ledger: &mut Ledger) -> Vec<LinkFailure> {
        let bound: BTreeSet<_> = self.app.bindings.iter().map(Binding::link_id).collect();
        let made = ledger.entries();
        let known = made.links.iter().chain(made.objects.iter().map(|(link, _)| link));
        let left: BTreeSet<_> = known.filter(|link| !bound.contains(link)).cloned().collect();

        let count = u32::try_from(left.len() + bound.len()).unwrap_or(u32::MAX);
        let limit = LINK_LIMIT.min(TOTAL_LIMIT / count.max(1));
        let mut failures = BTreeMap::new();
        // Those that left go first, as a successor may want the same name.
        for link in left.iter().chain(&bound) {
            let work = self.settle_link(link, bound.contains(link), ledger);
            if let Err(error) = self.guarded(limit, work).await {
                failures.insert(link.clone(), error.to_string());
            }
        }
        failures.into_iter().map(|(link, reason)| LinkFailure { link, reason }).collect()
    }

    async fn settle_link(&self, link: &Link, is_bound: bool, ledger: &mut Ledger) -> Result<()> {
        self.take_back_unwanted(link, ledger).await?;
        for object in self.objects(Some(link)) {
            let entry = (link.clone(), object.place.clone());
            ledger.change(|made| {
                match made.objects.iter_mut().find(|(l, at)| l == link && is_same(at, &entry.1)) {
                    Some(known) => *known = entry,
                    None => made.objects.push(entry),
                }
            })?;
            self.ensure(object).await?;
        }

        let (integration, provider) = (link.integration.as_str(), link.provider.as_str());
        if is_bound {
            let mut bindings = self.state.integrations.get(integration).into_iter().flatten();
            let binding = bindings.find(|binding| binding.provider == provider);
            if let Some((configurator, binding)) = self.configurator.zip(binding) {
                ledger.change(|made| made.links.extend([link.clone()]))?;
                configurator.link(&self.state, integration, binding).await?;
            }
            return Ok(());
        }
        if let Some(configurator) = self.configurator {
            configurator.unlink(&self.state, integration, provider).await?;
        }
        ledger.change(|made| made.links.retain(|known| known != link))
    }

    /// Takes back what was made for a link and is no longer asked for, newest first.
    async fn take_back_unwanted(&self, link: &Link, ledger: &mut Ledger) -> Result<()> {
        let made = ledger.entries().objects.clone();
        for entry in made.iter().rev().filter(|(owner, _)| owner == link) {
            let mut heirs =
                self.app.wiring.resources.iter().filter(|object| is_same(&object.place, &entry.1));
            if heirs.clone().any(|object| object.link.as_ref() == Some(link)) {
                continue;
            }
            // An object that a successor takes over keeps what the owner has changed in it.
            match heirs.next() {
                Some(heir) => ledger.change(|made| {
                    let entry = heir.link.clone().map(|link| (link, heir.place.clone()));
                    made.objects.extend(entry.filter(|entry| !made.objects.contains(entry)));
                })?,
                None => self.take_back(&entry.1).await?,
            }
            ledger.change(|made| made.objects.retain(|known| known != entry))?;
        }
        Ok(())
    }
}

/// Whether two places hold one object. A list's query only narrows the search, or sets a mode.
fn is_same(a: &ApiPlace, b: &ApiPlace) -> bool {
    let lists = a.path.split('?').next() == b.path.split('?').next();
    a.item == b.item && if a.item.is_some() { lists } else { a.path == b.path }
}
