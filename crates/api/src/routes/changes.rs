//! Plans, and the operations that carry them out.

use std::collections::BTreeMap;

use axum::{
    Json,
    extract::{Path, Query},
    http::StatusCode,
};
use bloud_catalog::{AppName, Binding, OptionValues, Plan};
use bloud_orchestrator::{Action, Operation, Preview, Request};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::{Routes, State};
use crate::{error::Result, guard::Caller};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(plan))
        .routes(routes!(preview))
        .routes(routes!(plan_install))
        .routes(routes!(plan_remove))
        .routes(routes!(submit, list_operations))
        .routes(routes!(operation))
        .routes(routes!(install))
        .routes(routes!(uninstall))
        .routes(routes!(clear_data))
        .routes(routes!(start))
        .routes(routes!(stop))
        .routes(routes!(restart))
        .routes(routes!(retry))
        .routes(routes!(set_options))
        .routes(routes!(rollback))
}

type Accepted = Result<(StatusCode, Json<Operation>)>;

/// Plan any request
#[utoipa::path(post, path = "/api/plans", request_body = Request, responses((status = 200, body = Plan)))]
async fn plan(agent: State, Json(request): Json<Request>) -> Result<Json<Plan>> {
    Ok(Json(agent.plan(&request).await?))
}

/// Plan any request, with every change and the generation that it was planned on
#[utoipa::path(
    post, path = "/api/previews", request_body = Request, responses((status = 200, body = Preview))
)]
async fn preview(agent: State, Json(request): Json<Request>) -> Result<Json<Preview>> {
    Ok(Json(agent.preview(&request).await?))
}

/// Queue any request
///
/// It may name several apps. The routes under `/api/apps/{name}` are short forms of this one.
/// `clear-data`, `accept-data`, `restore`, `move`, `address`, an uninstall with `clearData`, and a
/// rollback with data or to another address need the password again.
#[utoipa::path(
    post, path = "/api/operations", request_body = Request, responses((status = 202, body = Operation))
)]
async fn submit(agent: State, caller: Caller, Json(request): Json<Request>) -> Accepted {
    let is_weighty = match request.action {
        Action::Uninstall => request.clear_data,
        Action::ClearData
        | Action::AcceptData
        | Action::Address
        | Action::Restore
        | Action::Move => true,
        Action::Rollback if request.with_data => true,
        Action::Rollback => {
            let plan = agent.plan(&request).await?;
            plan.target().is_some_and(|target| target.host.address != agent.host().address)
        }
        _ => false,
    };
    if is_weighty {
        caller.require_confirmation()?;
    }
    enqueue(agent, request).await
}

async fn enqueue(agent: State, request: Request) -> Accepted {
    Ok((StatusCode::ACCEPTED, Json(agent.submit(&request).await?)))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Page {
    /// How many to list: 50 unless given.
    limit: Option<u16>,
}

impl Page {
    pub(super) fn limit(&self) -> u32 {
        self.limit.unwrap_or(50).into()
    }
}

/// List operations, newest first
#[utoipa::path(get, path = "/api/operations", params(Page), responses((status = 200, body = [Operation])))]
async fn list_operations(agent: State, Query(page): Query<Page>) -> Result<Json<Vec<Operation>>> {
    Ok(Json(agent.operations(page.limit()).await?))
}

/// Get an operation with its steps
#[utoipa::path(
    get, path = "/api/operations/{id}", params(("id" = i64, Path)),
    responses((status = 200, body = Operation))
)]
async fn operation(agent: State, Path(id): Path<i64>) -> Result<Json<Operation>> {
    Ok(Json(agent.operation(id).await?))
}

/// Plan an app's install
#[utoipa::path(
    get, path = "/api/apps/{name}/plan-install", params(("name" = String, Path)),
    responses((status = 200, body = Plan))
)]
async fn plan_install(agent: State, Path(name): Path<AppName>) -> Result<Json<Plan>> {
    plan(agent.clone(), Json(about(&agent, Action::Install, name).await?)).await
}

/// Plan an app's removal
#[utoipa::path(
    get, path = "/api/apps/{name}/plan-remove", params(("name" = String, Path)),
    responses((status = 200, body = Plan))
)]
async fn plan_remove(agent: State, Path(name): Path<AppName>) -> Result<Json<Plan>> {
    plan(agent.clone(), Json(about(&agent, Action::Uninstall, name).await?)).await
}

/// What an install or a removal may be told.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Answers {
    /// Answers to the plan's choices.
    #[serde(default)]
    choices: Vec<Binding>,
    /// For an install, the app's options.
    #[serde(default)]
    options: Options,
    /// For an install from an added catalog, the `consent.digest` of the plan that was agreed to.
    consent: Option<String>,
}

/// Options by name, each text, a whole number or a boolean. `null` goes back to the default.
#[derive(Default, Deserialize, ToSchema)]
struct Options(BTreeMap<String, OptionValue>);

#[derive(Deserialize, ToSchema)]
#[serde(untagged, expecting = "expected text, a whole number, true or false")]
enum OptionValue {
    Text(String),
    Number(i64),
    Flag(bool),
    Default,
}

impl Options {
    fn into_values(self) -> OptionValues {
        let text = |value| match value {
            OptionValue::Text(text) => Some(text),
            OptionValue::Number(number) => Some(number.to_string()),
            OptionValue::Flag(flag) => Some(flag.to_string()),
            OptionValue::Default => None,
        };
        self.0.into_iter().map(|(name, value)| (name, text(value))).collect()
    }
}

/// Install an app
#[utoipa::path(
    post, path = "/api/apps/{name}/install", params(("name" = String, Path)),
    request_body = Option<Answers>, responses((status = 202, body = Operation))
)]
async fn install(agent: State, Path(name): Path<AppName>, body: Option<Json<Answers>>) -> Accepted {
    act(agent, Action::Install, name, body.unwrap_or_default().0).await
}

/// Uninstall an app and keep its data
#[utoipa::path(
    post, path = "/api/apps/{name}/uninstall", params(("name" = String, Path)),
    request_body = Option<Answers>, responses((status = 202, body = Operation))
)]
async fn uninstall(
    agent: State,
    Path(name): Path<AppName>,
    body: Option<Json<Answers>>,
) -> Accepted {
    act(agent, Action::Uninstall, name, body.unwrap_or_default().0).await
}

/// Delete an uninstalled app's data
#[utoipa::path(
    post, path = "/api/apps/{name}/clear-data", params(("name" = String, Path)),
    responses((status = 202, body = Operation))
)]
async fn clear_data(agent: State, Path(name): Path<AppName>) -> Accepted {
    enqueue(agent, Request::new(Action::ClearData, vec![name])).await
}

/// Start an app
#[utoipa::path(
    post, path = "/api/apps/{name}/start", params(("name" = String, Path)),
    responses((status = 202, body = Operation))
)]
async fn start(agent: State, Path(name): Path<AppName>) -> Accepted {
    act(agent, Action::Start, name, Answers::default()).await
}

/// Stop an app
#[utoipa::path(
    post, path = "/api/apps/{name}/stop", params(("name" = String, Path)),
    responses((status = 202, body = Operation))
)]
async fn stop(agent: State, Path(name): Path<AppName>) -> Accepted {
    act(agent, Action::Stop, name, Answers::default()).await
}

/// Restart an app
#[utoipa::path(
    post, path = "/api/apps/{name}/restart", params(("name" = String, Path)),
    responses((status = 202, body = Operation))
)]
async fn restart(agent: State, Path(name): Path<AppName>) -> Accepted {
    act(agent, Action::Restart, name, Answers::default()).await
}

/// Try an app's links again
///
/// The app is not restarted. The operation fails if a link still does.
#[utoipa::path(
    post, path = "/api/apps/{name}/retry", params(("name" = String, Path)),
    responses((status = 202, body = Operation))
)]
async fn retry(agent: State, Path(name): Path<AppName>) -> Accepted {
    act(agent, Action::Retry, name, Answers::default()).await
}

/// Change some of an app's options
#[utoipa::path(
    patch, path = "/api/apps/{name}/options", params(("name" = String, Path)),
    request_body = Options, responses((status = 202, body = Operation))
)]
async fn set_options(
    agent: State,
    Path(name): Path<AppName>,
    Json(options): Json<Options>,
) -> Accepted {
    act(agent, Action::Set, name, Answers { options, ..Answers::default() }).await
}

/// Where a rollback goes.
#[derive(Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Destination {
    /// A generation's number. Without it, the one before the current.
    to: Option<i64>,
    /// Whether apps get the data that they had then, where a snapshot has it.
    #[serde(default)]
    with_data: bool,
}

/// Go back to an earlier generation
#[utoipa::path(
    post, path = "/api/system/rollback",
    request_body = Option<Destination>, responses((status = 202, body = Operation))
)]
async fn rollback(agent: State, caller: Caller, body: Option<Json<Destination>>) -> Accepted {
    let mut request = Request::new(Action::Rollback, Vec::new());
    let Json(Destination { to, with_data }) = body.unwrap_or_default();
    (request.to, request.with_data) = (to, with_data);
    submit(agent, caller, Json(request)).await
}

async fn act(agent: State, action: Action, name: AppName, answers: Answers) -> Accepted {
    let mut request = about(&agent, action, name.clone()).await?;
    request.choices = answers.choices;
    request.consent = answers.consent;
    if !answers.options.0.is_empty() {
        request.options.insert(name, answers.options.into_values());
    }
    enqueue(agent, request).await
}

/// A request about one app, or "not found" if there is no such app at all.
async fn about(agent: &State, action: Action, name: AppName) -> Result<Request> {
    agent.metadata(&name).await?;
    Ok(Request::new(action, vec![name]))
}
