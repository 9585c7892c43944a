//! Turns a request into a plan, with what only the agent knows about the machine and its data.

use bloud_catalog::{AppName, Plan, Planner, Socket, Wanted, system::System};

use crate::{
    Action, Agent, Error, Request,
    agent::Present,
    run::Work,
    transfer::{Recovery, Transfer},
};

impl Agent {
    /// Plans a request on `present`, which may be ahead of what runs (`live`), and says what it
    /// does to data.
    pub(crate) async fn plan_on(
        &self,
        request: &Request,
        present: &Present,
        live: &Wanted,
    ) -> Result<(Plan, Option<Work>), Error> {
        request.check().map_err(Error::Invalid)?;
        if request.if_generation.is_some_and(|seen| Some(seen) != present.number) {
            return Err(Error::Refused(
                "the apps changed after the plan was made; ask again".to_owned(),
            ));
        }
        let earlier = match request.action {
            Action::Rollback => self.rollback_target(request, present).await?,
            _ => present.clone(),
        };
        let Request { apps, choices, options, .. } = request;
        let recovery = match request.action {
            Action::Restore => self.find_recovery(request, present).await?,
            _ => Recovery::default(),
        };
        let current = &present.wanted.host.address;
        let address = match &request.address {
            Some(address) => address.settle(current, &*self.runtime).await,
            None => current.clone(),
        };
        let catalog = self.catalog();
        // The planner knows which of our own apps keep their ports; the rest will be let go.
        let probe = |socket: Socket| {
            if live.listens_on(socket.port) { Ok(()) } else { self.runtime.probe(socket) }
        };
        let planner = Planner::new(&catalog, &present.wanted)
            .with_records(&present.records)
            .with_probe(&probe);
        let mut plan = match (request.action, options.first_key_value()) {
            (Action::Set, Some((app, values))) => planner.set_options(app, values),
            (Action::Install | Action::Set, _) => planner.install(apps, choices, options),
            (Action::Uninstall, _) => planner.remove(apps, choices),
            (Action::Start | Action::Restart, _) => planner.start(apps),
            (Action::Retry, _) => {
                let is_stopped =
                    |app: &&AppName| present.wanted.apps.get(*app).is_some_and(|it| it.stopped);
                if let Some(app) = apps.iter().find(is_stopped) {
                    return Err(Error::Refused(format!("{app} is stopped; start it instead")));
                }
                planner.start(apps)
            }
            (Action::Stop, _) => planner.stop(apps),
            (Action::Rollback, _) => planner.restore(&earlier.wanted),
            (Action::Update, _) => planner.update(apps),
            (Action::Backup, _) => planner.keep(apps),
            (Action::Verify | Action::Move | Action::AcceptData, _) => planner.keep(&[]),
            (Action::Restore, _) => {
                planner.recover(&recovery.apps, recovery.host.as_ref().map(|(_, address)| address))
            }
            (Action::Prepare, _) => planner.prepare(&self.settings.host),
            (Action::Rename, _) => planner.rename(apps, request.display_name.as_ref()),
            (Action::Isolate, _) => planner.isolate(apps, request.isolated == Some(true)),
            (Action::Address, _) => planner.set_address(&address),
            (Action::ClearData, _) => self.plan_clearing(planner.start(&[]), apps, present),
        };
        rehearse(&mut plan);
        crate::lan::check_resolver(&mut plan, &present.wanted);
        // A backup brings the credentials of its address along.
        if request.action != Action::Restore {
            self.check_certificates(&mut plan, current);
        }
        let work = self.plan_data(&mut plan, request, present, earlier.number, recovery).await?;
        Ok((plan, work))
    }

    /// Says what a request does to data, and adds to its plan what follows from that.
    async fn plan_data(
        &self,
        plan: &mut Plan,
        request: &Request,
        present: &Present,
        rollback_to: Option<i64>,
        recovery: Recovery,
    ) -> anyhow::Result<Option<Work>> {
        let Request { apps, snapshot, .. } = request;
        let counted_on = match request.action {
            Action::Install => plan.levels.concat(),
            Action::Start | Action::Restart | Action::Update | Action::Move => apps.clone(),
            _ => Vec::new(),
        };
        self.require_data(plan, &counted_on).await?;
        let moving = |transfer| Work::Transfer(Box::new(transfer));
        Ok(match request.action {
            Action::Install => self.plan_reinstall(plan, present).map(moving),
            Action::Uninstall if request.clear_data => {
                if let Some(wanted) = plan.target().cloned() {
                    let mut after = present.clone();
                    after.advance_to(wanted);
                    *plan = self.plan_clearing(std::mem::take(plan), apps, &after);
                }
                None
            }
            Action::AcceptData => {
                self.plan_acceptance(plan, apps).await?;
                Some(Work::Acceptance(apps.clone()))
            }
            Action::Update => {
                let transfer = self.plan_update(plan, present);
                let reloaded: Vec<_> = transfer.iter().flat_map(Transfer::reloaded).collect();
                let mut tenants = present.wanted.bindings();
                tenants.retain(|it| reloaded.contains(&&it.provider) && !apps.contains(&it.app));
                let tenants: Vec<_> = tenants.into_iter().map(|it| it.app).collect();
                self.require_data(plan, &tenants).await?;
                transfer.map(moving)
            }
            Action::Rollback => {
                self.plan_rollback(plan, present, rollback_to, request.with_data).map(moving)
            }
            Action::Restore => {
                let mut transfer = recovery.into_transfer(plan);
                self.plan_relinks(plan, request, &mut transfer).await?;
                Some(moving(transfer))
            }
            Action::Move => self.plan_move(plan, request, &present.wanted).map(Work::Move),
            Action::Backup => Some(Work::Backup(apps.clone())),
            Action::Verify => Some(Work::Drill(apps.clone(), snapshot.clone())),
            _ => None,
        })
    }
}

/// Renders a plan's target for nothing, to find now what would otherwise fail half-way.
fn rehearse(plan: &mut Plan) {
    let Some(Ok(system)) = plan.target().map(System::resolve) else { return };
    if let Err(error) = bloud_nixgen::render(&system, &bloud_nixgen::placeholder) {
        plan.block(error.app().clone(), error.to_string());
    }
    for app in system.apps.into_values().filter(|app| app.containers.is_empty()) {
        let message =
            format!("{} has no container in its metadata, so only NixOS can run it", app.name);
        plan.block(app.name, message);
    }
}
