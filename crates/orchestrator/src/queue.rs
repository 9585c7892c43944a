//! Takes requests off the queue and merges them into runs.

use std::{collections::BTreeSet, time::Duration};

use anyhow::Result;
use bloud_catalog::{Plan, Wanted};
use bloud_store::{Failure, Operation};

use crate::{
    Action, Agent, Error, Event, Request, activation,
    agent::Present,
    deployment::Deployment,
    programs,
    run::{Target, Work},
};

/// The pause before the agent looks again at a machine or a database that let it down.
const RETRY: Duration = Duration::from_secs(5);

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
            tracing::error!("the queue is held up: {error:#}");
            tokio::time::sleep(RETRY).await;
        }
    }

    /// `apart` holds the operations of a merged run that failed. Each gets a run of its own, so
    /// that one bad request does not take the others down with it.
    async fn work_until_error(&self, apart: &mut BTreeSet<i64>) -> Result<()> {
        if let Some(run) = self.store.resume_run().await? {
            apart.extend(self.carry_out(run).await?);
        }
        self.repair_if_needed().await?;
        self.tidy_snapshots().await;
        if let Err(error) = self.set_timers().await {
            tracing::warn!("cannot set the timers: {error:#}");
        }
        self.prepare_if_needed().await?;
        let prepare = serde_json::to_value(Request::new(Action::Prepare, Vec::new()))?;
        loop {
            let queued = self.store.queued().await?;
            let is_asked = queued.iter().any(|operation| operation.request != prepare);
            if queued.is_empty() {
                self.upkeep.idle.notify_one();
                self.wake.notified().await;
            } else if let Some(Batch { operations, target, .. }) = self.merge(queued, apart).await?
            {
                let run = self.store.begin_run(&operations, &serde_json::to_value(target)?).await?;
                apart.extend(self.carry_out(run).await?);
            }
            // What kept the proxy from being installed, such as a missing network, may be over.
            if is_asked {
                self.prepare_if_needed().await?;
            }
        }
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
        let mut batch = Batch { operations: Vec::new(), target, ahead: present.clone() };
        for Operation { id, request, .. } in queued {
            let request = serde_json::from_value::<Request>(request);
            let is_first = batch.operations.is_empty();
            let joins = !apart.contains(&id)
                && request.as_ref().is_ok_and(|r| r.action.merges() && r.if_generation.is_none());
            if !is_first && !joins {
                break;
            }
            let planned = match request {
                Ok(request) => self.add(&mut batch, id, &request, &present.wanted).await,
                Err(error) => Err(Error::Invalid(format!("cannot read the request: {error}"))),
            };
            match planned {
                Ok(()) if joins => {}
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
        let mut wanted = request.admit(&plan).map_err(Error::Refused)?.clone();
        if matches!(request.action, Action::Backup | Action::Verify) {
            wanted.clone_from(live);
        }
        // A backup brings its program along.
        if request.action != Action::Restore {
            programs::pin(&self.lock.dir, || self.catalog(), &batch.ahead.wanted, &wanted)
                .map_err(|error| Error::Refused(format!("{error:#}")))?;
        }
        let Plan { notes, removals, .. } = plan;

        let target = &mut batch.target;
        let mut summary = request.to_string();
        match request.action {
            Action::Restart => target.restart.extend(request.apps.iter().cloned()),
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

        let mut before = std::mem::replace(&mut batch.ahead.wanted, wanted);
        batch.ahead.records.extend(removals.iter().filter_map(|app| before.apps.remove_entry(app)));
        batch.ahead.records.retain(|app, _| !batch.ahead.wanted.apps.contains_key(app));
        batch.operations.push((id, notes));
        Ok(())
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
