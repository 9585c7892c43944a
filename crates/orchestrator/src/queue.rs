//! Takes requests off the queue and merges them into runs.

use std::{collections::BTreeSet, time::Duration};

use anyhow::{Context, Result};
use bloud_catalog::{AppName, Plan, Wanted};
use bloud_store::{Failure, Operation};
use tokio::time::timeout;

use crate::{
    Action, Agent, Error, Event, Request, activation,
    agent::Present,
    data_dir::names_in,
    deployment::Deployment,
    formats::{REQUEST, RUN},
    locations::Locations,
    place::Place,
    programs,
    run::{Target, Work},
    stalls::Stall,
};

/// The pause before the agent looks again at a machine or a database that let it down.
const RETRY: Duration = Duration::from_secs(5);

/// The first and the longest pause before the agent tries again to prepare the host.
const FIRST_BACK_OFF: Duration = Duration::from_secs(2);
const LAST_BACK_OFF: Duration = Duration::from_mins(1);

/// Requests that will share a run.
struct Batch {
    /// Each operation with its plan's notes.
    operations: Vec<(i64, Vec<String>)>,
    target: Target,
    /// What the host will be like after the requests so far.
    ahead: Present,
}

impl Agent {
    pub(crate) async fn wait_until_equipped(&self) {
        while !self.runtime.missing().await.is_empty() {
            tokio::time::sleep(RETRY).await;
        }
    }

    pub(crate) async fn work(&self) {
        self.wait_until_equipped().await;
        let mut apart = BTreeSet::new();
        while let Err(error) = self.work_until_error(&mut apart).await {
            self.stalls.begin(Stall::Queue, &error);
            tokio::time::sleep(RETRY).await;
        }
    }

    /// `apart` holds the operations of a merged run that failed. Each gets a run of its own, so
    /// that one bad request does not take the others down with it.
    async fn work_until_error(&self, apart: &mut BTreeSet<i64>) -> Result<()> {
        if let Some(target) = self.store.unfinished_target().await?
            && let Err(error) = RUN.read::<Target>(target).context("cannot read the unfinished run")
        {
            // An undo would not know which data to put back, and another run could bury it.
            self.stalls.begin(Stall::Run, &error);
            return std::future::pending().await;
        }
        if let Some(run) = self.store.resume_run().await? {
            apart.extend(self.carry_out(run).await?);
        }
        self.repair_if_needed().await?;
        self.tidy_snapshots().await;
        if let Err(error) = self.set_timers().await {
            tracing::warn!("cannot set the timers: {error:#}");
        }
        self.prepare_if_needed().await?;
        let prepare = REQUEST.write(&Request::new(Action::Prepare, Vec::new()))?;
        let mut back_off = FIRST_BACK_OFF;
        loop {
            let queued = self.store.queued().await?;
            let is_asked = queued.iter().any(|operation| operation.request != prepare);
            if queued.is_empty() {
                self.stalls.end(Stall::Queue);
                self.upkeep.idle.notify_one();
                if self.failed_preparation().await?.is_none() {
                    back_off = FIRST_BACK_OFF;
                    self.wake.notified().await;
                } else if timeout(back_off, self.wake.notified()).await.is_err() {
                    back_off = LAST_BACK_OFF.min(2 * back_off);
                    self.enqueue(&Request::new(Action::Prepare, Vec::new())).await?;
                }
            } else if let Some(Batch { operations, target, .. }) = self.merge(queued, apart).await?
            {
                self.stalls.end(Stall::Queue);
                let run = self.store.begin_run(&operations, &RUN.write(&target)?).await?;
                apart.extend(self.carry_out(run).await?);
            }
            // What kept the proxy from being installed, such as a missing network, may be over.
            if is_asked {
                self.prepare_if_needed().await?;
            }
        }
    }

    /// Why the host could not be prepared, if that is what was last tried and is still needed.
    pub(crate) async fn failed_preparation(&self) -> Result<Option<String>> {
        let prepare = Request::new(Action::Prepare, Vec::new());
        let (request, last) = (REQUEST.write(&prepare)?, self.store.operations(2).await?);
        let last = last.into_iter().find(|operation| operation.status.is_finished());
        let Some(failure) = last.filter(|it| it.request == request).and_then(|it| it.failure)
        else {
            return Ok(None);
        };
        let is_needed = self.plan(&prepare).await?.target() != Some(&self.present().await?.wanted);
        Ok(is_needed.then_some(failure.message))
    }

    /// Files may have been deleted, or a newer Bloud may generate them differently.
    async fn repair_if_needed(&self) -> Result<()> {
        let wanted = self.present().await?.wanted;
        let has_apps = !wanted.apps.is_empty();
        if has_apps
            && !self.runtime.is_written(&Deployment::new(wanted, &self.lock.dir.secrets())?)?
        {
            self.enqueue(&Request::new(Action::Prepare, Vec::new())).await?;
        }
        Ok(())
    }

    async fn prepare_if_needed(&self) -> Result<()> {
        let prepare = Request::new(Action::Prepare, Vec::new());
        if self.plan(&prepare).await?.target() != Some(&self.present().await?.wanted) {
            self.enqueue(&prepare).await?;
        }
        Ok(())
    }

    /// Plans requests one on top of the other, for as long as they can go together.
    async fn merge(
        &self,
        queued: Vec<Operation>,
        apart: &mut BTreeSet<i64>,
    ) -> Result<Option<Batch>> {
        // A clean-up that is under way could delete what these requests count on.
        drop(self.upkeep.turn.lock().await);
        let present = self.present().await?;
        let mut target = Target::new(present.wanted.clone(), present.number);
        target.were_running = activation::running(&*self.runtime, &present.wanted).await?;
        target.locations = Some(Locations::load(&self.lock.dir)?);
        let mut batch = Batch { operations: Vec::new(), target, ahead: present.clone() };
        for Operation { id, request, .. } in queued {
            let request = REQUEST.read::<Request>(request);
            let is_first = batch.operations.is_empty();
            let joins = !apart.contains(&id) && request.as_ref().is_ok_and(Request::merges);
            if !is_first && !joins {
                break;
            }
            let planned = match request {
                Ok(request) => self.add(&mut batch, id, &request, &present.wanted).await,
                Err(error) => Err(Error::Invalid(format!("cannot read the request: {error:#}"))),
            };
            match planned {
                Ok(()) if joins && batch.target.work.is_none() => {}
                Ok(()) => break,
                Err(Error::Internal(error)) => return Err(error),
                // What stands in its way may be a request of this batch, which may yet fail.
                Err(_) if !is_first => break,
                Err(refusal) => self.refuse(id, refusal.to_string()).await?,
            }
        }
        apart.retain(|id| !batch.operations.iter().any(|(taken, _)| taken == id));
        Ok(Some(batch).filter(|batch| !batch.operations.is_empty()))
    }

    async fn add(
        &self,
        batch: &mut Batch,
        id: i64,
        request: &Request,
        live: &Wanted,
    ) -> Result<(), Error> {
        let (plan, work) = self.plan_on(request, &batch.ahead, live).await?;
        if work.is_some() && !batch.operations.is_empty() {
            return Err(Error::Busy("it moves data, and so needs a run of its own".to_owned()));
        }
        let mut wanted = request.admit(&plan).map_err(Error::Refused)?.clone();
        if matches!(request.action, Action::Backup | Action::Verify) {
            wanted.clone_from(live);
        }
        // A backup brings its program along.
        if request.action != Action::Restore {
            programs::pin(&self.lock.dir, || self.catalog(), &batch.ahead.wanted, &wanted)
                .map_err(|error| Error::Refused(format!("{error:#}")))?;
        }
        let Plan { notes, levels, .. } = plan;

        let target = &mut batch.target;
        let mut summary = request.to_string();
        match request.action {
            Action::Install => {
                let arriving = levels.into_iter().flatten();
                target.without_data.extend(arriving.filter(|app| self.has_no_data(app)));
            }
            Action::Uninstall if request.clear_data => target.clear.clone_from(&request.apps),
            Action::Restart | Action::AcceptData => {
                target.restart.extend(request.apps.iter().cloned());
            }
            Action::Retry => target.retry.extend(request.apps.iter().cloned()),
            Action::ClearData => target.clear.clone_from(&request.apps),
            Action::Move => target.visit.extend(request.apps.iter().cloned()),
            // Neither is a place to come back to: a further rollback goes further back.
            Action::Prepare => {
                target.parent = batch.ahead.parent;
                target.visit.extend(wanted.apps.keys().cloned());
            }
            Action::Rollback => {
                let earlier = self.rollback_target(request, &batch.ahead).await?;
                summary = format!("{summary} to {}", earlier.number.unwrap_or_default());
                target.parent = earlier.parent;
            }
            _ => {}
        }
        if request.action.needs_its_apps() {
            target.needed.extend(request.apps.iter().cloned());
        }
        if let Some(Work::Transfer(transfer)) = &work {
            target.needed.extend(transfer.apps());
        }
        target.work = work;
        target.summary.push(summary);
        target.wanted = wanted.clone();

        batch.ahead.advance_to(wanted);
        batch.operations.push((id, notes));
        Ok(())
    }

    /// Whether nothing is here of an app: no file, no snapshot, and no secret of an account.
    pub(crate) fn has_no_data(&self, app: &AppName) -> bool {
        let Place { folder, work, .. } = Place::of(&self.lock.dir, app.as_str());
        let folders = [folder, work, self.lock.dir.secrets().folder(app.as_str())];
        folders.iter().all(|folder| names_in(folder).is_ok_and(|names| names.is_empty()))
    }

    async fn refuse(&self, id: i64, message: String) -> Result<()> {
        let failure =
            Failure { step: Some("plan".to_owned()), app: None, message, log: Vec::new() };
        self.store.finish_operation(id, Err(&failure)).await?;
        self.announce(&[id]).await
    }

    /// Tells watchers how these operations now stand.
    pub(crate) async fn announce(&self, operations: &[i64]) -> Result<()> {
        for id in operations.iter().filter(|_| self.events.receiver_count() > 0) {
            if let Some(operation) = self.store.operation(*id).await? {
                self.emit(Event::Operation { operation: self.pulls.fill_in(operation).into() });
            }
        }
        Ok(())
    }
}
