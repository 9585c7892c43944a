//! What happens on the host, as far as each caller may know.

use std::sync::Arc;

use axum::{
    Extension,
    response::{
        IntoResponse, Response, Sse,
        sse::{self, KeepAlive},
    },
};
use bloud_identity::accounts::{self, Role, person};
use bloud_orchestrator::{Agent, Event};
use futures_util::{Stream, StreamExt, stream};
use serde::Serialize;
use tokio::sync::{OwnedSemaphorePermit, broadcast, mpsc};
use utoipa_axum::routes;

use super::{Accounts, Routes, State};
use crate::{
    error::{Error, Result},
    guard::Caller,
    seats::{Kind, Seats},
};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(events))
}

/// Follow what happens
///
/// A member gets only the states of the apps that they may use. A client that falls behind is cut
/// off rather than given a stream with gaps. It connects again and reads the present state.
#[utoipa::path(
    get, path = "/api/apps/events",
    responses((status = 200, content_type = "text/event-stream", body = Event))
)]
async fn events(
    agent: State,
    Extension(accounts): Accounts,
    seats: Extension<Seats>,
    caller: Caller,
) -> Result<Response> {
    let seat = seats.take(Kind::Events, &caller)?;
    let events = agent.subscribe();
    let mut listener = Listener::new(agent.0, accounts, caller.user().ok().map(|user| user.id));
    listener.look_up().await?;
    let (sender, mut receiver) = mpsc::channel(1);
    // In a task of its own: a stream that nobody reads must not hold the store's one connection.
    tokio::spawn(async move {
        tokio::select! {
            () = sender.closed() => {}
            _ = listener.relay(events, &sender) => {}
        }
    });
    Ok(event_stream(stream::poll_fn(move |context| receiver.poll_recv(context)), seat))
}

/// Someone who follows the events.
pub(crate) struct Listener {
    agent: Arc<Agent>,
    accounts: Arc<accounts::Accounts>,
    /// The Unix socket has none.
    user: Option<i64>,
    /// The apps that they may use, unless they may know everything.
    apps: Option<Vec<String>>,
}

impl Listener {
    pub(crate) fn new(
        agent: Arc<Agent>,
        accounts: Arc<accounts::Accounts>,
        user: Option<i64>,
    ) -> Self {
        Self { agent, accounts, user, apps: None }
    }

    async fn relay(
        &mut self,
        mut events: broadcast::Receiver<Event>,
        sender: &mpsc::Sender<Event>,
    ) -> Option<()> {
        loop {
            let event = events.recv().await.ok()?;
            if self.may_hear(&event).await.ok()? {
                sender.send(event).await.ok()?;
            }
        }
    }

    /// It asks anew each time, since a stream outlasts changes of role, groups and access.
    pub(crate) async fn may_hear(&mut self, event: &Event) -> Result<bool> {
        self.look_up().await?;
        Ok(match (&self.apps, event) {
            (None, _) => true,
            (Some(apps), Event::App { app, .. }) => apps.iter().any(|own| own == app.as_str()),
            (Some(_), _) => false,
        })
    }

    async fn look_up(&mut self) -> Result<()> {
        let Some(id) = self.user else { return Ok(()) };
        let user = self.agent.store().user(id).await.map_err(Error::internal)?;
        let user = user.ok_or_else(|| Error::forbidden("this account has been deleted"))?;
        if user.role == Role::Admin {
            self.apps = None;
            return Ok(());
        }
        // An app leaves the wiring before it stops, and those who had it should hear that it did.
        let wiring = self.accounts.wiring();
        let mut apps = self.apps.take().unwrap_or_default();
        apps.retain(|app| !wiring.applications.contains_key(app));
        apps.extend(self.accounts.apps_of(&person(&user)).await?.into_iter().map(|app| app.name));
        self.apps = Some(apps);
        Ok(())
    }
}

pub(super) fn event_stream(
    items: impl Stream<Item: Serialize> + Send + 'static,
    seat: OwnedSemaphorePermit,
) -> Response {
    // A proxy holds the headers back until there is a body to send with them.
    let opening = stream::iter([Ok(sse::Event::default().comment("connected"))]);
    let events = opening.chain(items.map(move |item| {
        let _held = &seat;
        sse::Event::default().json_data(item)
    }));
    Sse::new(events).keep_alive(KeepAlive::default()).into_response()
}
