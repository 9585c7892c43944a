//! Questions that the agent answers without changing anything.

use std::{collections::BTreeMap, time::Duration};

use bloud_catalog::{
    AppName, Installed, Key,
    metadata::Metadata,
    system::{SecretName, System},
};
use bloud_configurator::ExposeSecret;
use bloud_store::Operation;
use bloud_wiring::LinkFailure;
use futures_util::{StreamExt, TryStreamExt, stream::BoxStream};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tokio::time::timeout;
use utoipa::ToSchema;

use crate::{Agent, Embedding, Error, LogLine, LogQuery, Request, State, formats::REQUEST};

/// How long a list of apps waits for a disk to answer.
const GLANCE: Duration = Duration::from_secs(1);

/// An installed app and how it is doing.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AppStatus {
    /// Its name.
    pub name: AppName,
    /// The name that people see.
    pub display_name: String,
    /// Whether it only serves other apps.
    pub is_system: bool,
    /// Its metadata's `hub.category`.
    pub hub_category: Option<String>,
    /// Its metadata's `hub.order`.
    pub hub_order: i32,
    /// Its image's tag.
    pub version: Option<String>,
    /// What it is doing.
    pub state: State,
    /// Why its hooks last failed, unless they have succeeded since.
    pub problem: Option<String>,
    /// Whether `problem` is a folder or a secret that it has had and now lacks. The action
    /// `accept-data` lets it go on without.
    #[serde(default)]
    pub lacks_data: bool,
    /// Its address, if the proxy routes to it.
    pub url: Option<String>,
    /// How its page is shown, if it has one.
    #[schema(required)]
    pub embedding: Option<Embedding>,
    /// Its main port on the host.
    pub port: Option<u16>,
    /// The value of each option.
    pub options: BTreeMap<Key, String>,
    /// Its providers.
    pub bindings: Vec<BindingStatus>,
    /// The links that it runs without. The action `retry` tries them again.
    #[serde(default)]
    pub failed_links: Vec<FailedLink>,
}

/// A link that could not be made, repaired or taken back.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct FailedLink {
    /// The app's name for the integration.
    pub integration: Key,
    /// The provider, which may have left.
    pub provider: AppName,
    /// Why it failed.
    pub reason: String,
}

impl FailedLink {
    /// Whether it is the link of that binding.
    pub(crate) fn is_of(&self, binding: &BindingStatus) -> bool {
        self.integration.as_str() == binding.integration
            && self.provider.as_str() == binding.provider
    }
}

/// One provider of an installed app.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct BindingStatus {
    /// The app's name for the integration.
    pub integration: String,
    /// The provider.
    pub provider: String,
    /// When the app was configured for it, if it has been.
    pub configured_at: Option<Timestamp>,
}

/// A numbered state of the host.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct GenerationSummary {
    /// Its number. The highest is current.
    pub number: i64,
    /// The generation that a rollback from it goes to.
    pub parent: Option<i64>,
    /// What made it.
    pub summary: String,
    /// When.
    pub created_at: Timestamp,
    /// The apps in it.
    pub apps: Vec<String>,
}

/// The versions of the programs that run apps. One that cannot be asked has none.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Versions {
    /// systemd's.
    pub systemd: Option<String>,
    /// Podman's.
    pub podman: Option<String>,
}

/// One of an app's declared secrets, for its owner to read. It has no `Debug`.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct SecretValue {
    /// Its name.
    pub name: Key,
    /// What it is for.
    pub description: String,
    /// The secret.
    pub value: String,
}

impl Agent {
    /// What the machine lacks to run apps, as sentences.
    pub async fn missing(&self) -> Vec<String> {
        self.runtime.missing().await
    }

    /// The versions of the programs that run apps.
    pub async fn versions(&self) -> Versions {
        self.runtime.versions().await
    }

    /// Every installed app.
    pub async fn installed(&self) -> Result<Vec<AppStatus>, Error> {
        let wanted = self.present().await?.wanted;
        let mut bindings: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for row in self.store.integrations().await? {
            let bloud_store::Integration { app, integration, provider, configured_at } = row;
            bindings.entry(app).or_default().push(BindingStatus {
                integration,
                provider,
                configured_at,
            });
        }
        let mut apps = Vec::new();
        let system = System::resolve(&wanted).map_err(anyhow::Error::from)?;
        for ((name, installed), app) in wanted.apps.iter().zip(system.apps.values()) {
            let metadata = &installed.metadata;
            let failed_links = self.failed_links(name);
            let mut bindings = bindings.remove(name.as_str()).unwrap_or_default();
            for binding in &mut bindings {
                let has_failed = failed_links.iter().any(|link| link.is_of(binding));
                binding.configured_at = binding.configured_at.filter(|_| !has_failed);
            }
            let state = self.runtime.state(name).await.unwrap_or(State::Unknown);
            let failure = self.runtime.last_failure(name).filter(|_| !installed.stopped);
            let awaited = match state {
                State::Running => None,
                _ => timeout(GLANCE, self.awaited_data(&system, app)).await.ok().flatten(),
            };
            apps.push(AppStatus {
                name: name.clone(),
                display_name: app.title.to_string(),
                is_system: metadata.is_system,
                hub_category: metadata.hub.category.as_ref().map(ToString::to_string),
                hub_order: metadata.hub.order,
                version: metadata
                    .main_container()
                    .and_then(|main| main.image.tag().map(str::to_owned)),
                state,
                lacks_data: awaited.is_some(),
                problem: awaited.or(failure.map(|text| self.censored(text))),
                url: metadata.has_page().then(|| format!("{}/", app.location.url())),
                embedding: Embedding::of(&wanted.host, installed, app),
                port: installed.port,
                options: installed.option_values(),
                bindings,
                failed_links,
            });
        }
        explain_waiting_consumers(&system, &mut apps);
        Ok(apps)
    }

    fn failed_links(&self, app: &AppName) -> Vec<FailedLink> {
        let show = |LinkFailure { link, reason }| FailedLink {
            integration: link.integration,
            provider: link.provider,
            reason: self.censored(reason),
        };
        self.runtime.stamps(app).failed_links.into_iter().map(show).collect()
    }

    /// The apps of the current generation.
    pub async fn wanted_apps(&self) -> Result<BTreeMap<AppName, Installed>, Error> {
        Ok(self.present().await?.wanted.apps)
    }

    /// The apps that are not installed, and whose data is kept.
    pub async fn kept(&self) -> Result<BTreeMap<AppName, Installed>, Error> {
        Ok(self.present().await?.records)
    }

    /// An app's definition: the installed one, or else the catalog's.
    pub async fn metadata(&self, app: &AppName) -> Result<Metadata, Error> {
        let (wanted, catalog) = (self.present().await?.wanted, self.catalog());
        let installed = wanted.apps.get(app).map(|installed| &installed.metadata);
        let metadata =
            installed.or_else(|| catalog.get(app.as_str())).map(|found| (**found).clone());
        metadata.ok_or_else(|| Error::NotFound(catalog.explain_absence(app.as_str())))
    }

    /// The secrets that an app declares.
    pub async fn secrets(&self, app: &AppName) -> Result<Vec<SecretValue>, Error> {
        let mut values = Vec::new();
        for (key, secret) in &self.known(app).await?.metadata.secrets {
            let value = self.lock.dir.secrets().read(&SecretName::declared(app, key))?;
            let (description, value) =
                (secret.description.clone(), value.expose_secret().to_owned());
            values.push(SecretValue { name: key.clone(), description, value });
        }
        Ok(values)
    }

    /// The log of an app that is installed, or was, or failed to be.
    pub async fn logs(
        &self,
        app: &AppName,
        query: LogQuery,
    ) -> Result<BoxStream<'static, LogLine>, Error> {
        let metadata = match self.known(app).await {
            Ok(known) => known.metadata,
            // A failed install leaves no record.
            Err(unknown) => {
                let mut outcomes = self.store.outcomes().await?.into_iter();
                let has_failed = outcomes.any(|operation| {
                    let asked = REQUEST.read::<Request>(operation.request);
                    operation.failure.is_some_and(|failure| {
                        failure.app.as_deref() == Some(app.as_str())
                            || asked.is_ok_and(|request| request.apps.contains(app))
                    })
                });
                self.catalog().get(app.as_str()).filter(|_| has_failed).cloned().ok_or(unknown)?
            }
        };
        let others = metadata.containers.keys().map(|key| format!("{app}_{key}"));
        let containers: Vec<_> = others.chain([app.to_string()]).collect();
        self.container_logs(&containers, query).map_err(Error::unavailable)
    }

    /// The newest generations, newest first.
    pub async fn generations(&self, limit: u32) -> Result<Vec<GenerationSummary>, Error> {
        let summarise = |generation: bloud_store::Generation| {
            let bloud_store::Generation { number, parent, summary, wanted, created_at } =
                generation;
            let apps = wanted.get("apps").and_then(|apps| apps.as_object());
            let apps = apps.into_iter().flat_map(|apps| apps.keys().cloned()).collect();
            GenerationSummary { number, parent, summary, created_at, apps }
        };
        Ok(self.store.generations(limit).map_ok(summarise).try_collect().await?)
    }

    /// The newest operations, newest first.
    pub async fn operations(&self, limit: u32) -> Result<Vec<Operation>, Error> {
        let operations = self.store.operations(limit).await?.into_iter();
        Ok(operations.map(|operation| self.pulls.fill_in(operation)).collect())
    }

    /// One operation.
    pub async fn operation(&self, id: i64) -> Result<Operation, Error> {
        let operation = self.store.operation(id).await?.map(|found| self.pulls.fill_in(found));
        operation.ok_or_else(|| Error::NotFound(format!("there is no operation {id}")))
    }

    async fn known(&self, app: &AppName) -> Result<Installed, Error> {
        let mut present = self.present().await?;
        let known = present.wanted.apps.remove(app).or_else(|| present.records.remove(app));
        known.ok_or_else(|| Error::NotFound(format!("{app} is not installed")))
    }

    pub(crate) fn container_logs(
        &self,
        containers: &[String],
        query: LogQuery,
    ) -> anyhow::Result<BoxStream<'static, LogLine>> {
        let censor = self.lock.dir.secrets().censor()?;
        let lines = self.runtime.logs(containers, query)?;
        Ok(lines.map(move |line| LogLine { text: censor.apply(line.text), ..line }).boxed())
    }

    /// The text without the secrets that an app or a hook may have put in it.
    pub(crate) fn censored(&self, text: String) -> String {
        match self.lock.dir.secrets().censor() {
            Ok(censor) => censor.apply(text),
            Err(error) => {
                format!("the reason is withheld, as secrets cannot be told from it: {error:#}")
            }
        }
    }
}

/// An app whose provider lacks data is down without a failure of its own.
fn explain_waiting_consumers(system: &System, apps: &mut [AppStatus]) {
    let lacking: Vec<_> =
        apps.iter().filter(|it| it.lacks_data).map(|it| it.name.clone()).collect();
    for (status, app) in apps.iter_mut().zip(system.apps.values()) {
        if let Some(provider) = app.hard_providers().find(|name| lacking.contains(name))
            && !app.stopped
        {
            let reason = format!("{} waits for {provider}, whose data is missing", app.name);
            status.problem.get_or_insert(reason);
        }
    }
}
