//! Which updates there are, and those that are made unattended. The work is a transfer.

use std::{collections::BTreeMap, slice};

use anyhow::Result;
use bloud_catalog::{AppName, Installed, Planner};
use jiff::{Zoned, civil::Time};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Action, Agent, Error, Request, Status, TimeOfDay,
    formats::{UPDATE_WINDOW, UPDATES_TRIED},
};

/// The time of day in which automatic updates may begin. It may span midnight.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct UpdateWindow {
    /// Its beginning.
    pub from: TimeOfDay,
    /// Its end.
    pub until: TimeOfDay,
}

impl UpdateWindow {
    fn contains(self, time: Time) -> bool {
        let (has_begun, has_ended) = (time >= self.from.0, time >= self.until.0);
        if self.from < self.until { has_begun && !has_ended } else { has_begun || !has_ended }
    }
}

/// What can be updated.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Updates {
    /// The apps for which their catalog has something newer.
    pub available: Vec<Update>,
    /// When they are updated unattended, if at all.
    #[schema(required)]
    pub automatic: Option<UpdateWindow>,
}

/// One app's next update.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Update {
    /// The app.
    pub app: AppName,
    /// Its version now.
    #[schema(required)]
    pub from: Option<String>,
    /// Its version afterwards. It is the same if only the definition changes.
    #[schema(required)]
    pub to: Option<String>,
    /// What keeps it from being made.
    pub blockers: Vec<String>,
    /// Whether it is never made unattended: it asks for more access, or converts the app's data.
    pub needs_owner: bool,
    #[serde(skip)]
    fingerprint: String,
}

impl Agent {
    /// What can be updated.
    pub async fn updates(&self) -> Result<Updates, Error> {
        let (present, catalog) = (self.present().await?, self.catalog());
        let planner = Planner::new(&catalog, &present.wanted).with_records(&present.records);
        let mut available = Vec::new();
        for (app, now) in
            planner.outdated().iter().filter_map(|app| present.wanted.apps.get_key_value(app))
        {
            let mut plan = planner.update(slice::from_ref(app));
            self.plan_update(&mut plan, &present);
            let next = plan.target().and_then(|target| target.apps.get(app));
            let offered = next.map(|next| &next.metadata).or(catalog.get(app.as_str()));
            available.push(Update {
                app: app.clone(),
                from: now.metadata.version(),
                to: offered.and_then(|offered| offered.version()),
                blockers: plan.objections(),
                needs_owner: plan.consent.is_some()
                    || offered.is_some_and(|offered| offered.has_other_format_than(&now.metadata)),
                fingerprint: next.map(fingerprint).transpose()?.unwrap_or_default(),
            });
        }
        Ok(Updates { available, automatic: self.update_window().await? })
    }

    /// Turns automatic updates on, or off.
    pub async fn set_update_window(&self, window: Option<UpdateWindow>) -> Result<(), Error> {
        if window.is_some_and(|window| window.from == window.until) {
            return Err(Error::Invalid(
                "the window has to end at another time than it begins".to_owned(),
            ));
        }
        UPDATE_WINDOW.put(&self.store, &window).await?;
        Ok(self.set_timers().await?)
    }

    pub(crate) async fn update_window(&self) -> Result<Option<UpdateWindow>> {
        UPDATE_WINDOW.get(&self.store).await
    }

    /// One app after the other, for as long as the window is open.
    ///
    /// No definition is tried twice, so one that failed or was rolled back waits for the owner.
    pub(crate) async fn update_unattended(&self) -> Result<(), Error> {
        let mut tried: BTreeMap<AppName, String> = UPDATES_TRIED.get(&self.store).await?;
        for Update { app, blockers, needs_owner, fingerprint, .. } in
            self.updates().await?.available
        {
            self.await_idle().await?;
            if !self
                .update_window()
                .await?
                .is_some_and(|window| window.contains(Zoned::now().time()))
            {
                break;
            }
            if !blockers.is_empty() || needs_owner || tried.get(&app) == Some(&fingerprint) {
                continue;
            }
            let id = self.enqueue(&Request::new(Action::Update, vec![app.clone()])).await?.id;
            self.await_idle().await?;
            let operation = self.operation(id).await?;
            // An image that could not be had says nothing against the update.
            let step = operation.failure.and_then(|failure| failure.step);
            if operation.status == Status::Succeeded || step.as_deref() != Some("pull") {
                tried.insert(app, fingerprint);
                UPDATES_TRIED.put(&self.store, &tried).await?;
            }
        }
        Ok(())
    }

    async fn await_idle(&self) -> Result<()> {
        let mut events = self.subscribe();
        while self.store.operations(1).await?.iter().any(|newest| !newest.status.is_finished()) {
            // Whatever happened, and however much of it was missed, it is time to look again.
            drop(events.recv().await);
        }
        Ok(())
    }
}

fn fingerprint(app: &Installed) -> Result<String> {
    Ok(bloud_nixgen::digest([&*serde_json::to_string(&(&app.metadata, &app.program))?]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_may_span_midnight() {
        let at = |text: &str| text.parse::<TimeOfDay>().unwrap();
        let open = |from, until| {
            let window = UpdateWindow { from: at(from), until: at(until) };
            ["0:30", "02:00", "05:00", "23:30"].map(|time| window.contains(at(time).0))
        };
        assert_eq!(open("02:00", "05:00"), [false, true, false, false]);
        assert_eq!(open("23:00", "02:00"), [true, false, false, true]);
    }
}
