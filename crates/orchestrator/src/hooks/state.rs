//! Builds what a configurator is told about its app.

use std::sync::Arc;

use anyhow::Result;
use async_trait::async_trait;
use bloud_catalog::system::{self, App, SecretName, System};
use bloud_configurator::{Account, AppState, Binding, Consumer, Container, SignIn};

use crate::{DataDir, podman::Podman, secrets::Secrets};

struct MainContainer {
    podman: Podman,
    name: String,
}

#[async_trait]
impl Container for MainContainer {
    async fn exec(&self, command: &[&str], input: &[u8]) -> Result<String> {
        self.podman.exec(&self.name, command, input).await
    }
}

pub(super) fn app_state(dir: &DataDir, system: &System, app: &App) -> Result<AppState> {
    let (host, secrets) = (&system.host, dir.secrets());
    let container = MainContainer { podman: Podman::new(host), name: app.name.to_string() };
    let mut state = AppState::new(
        app.name.as_str(),
        host.app_dir(&app.name),
        host.shared_dir(),
        Arc::new(container),
    );
    state.port = app.port;
    state.url = app.location.url();
    state.options =
        app.options.iter().map(|(key, value)| (key.to_string(), value.clone())).collect();
    for key in app.metadata.secrets.keys() {
        state.secrets.insert(key.to_string(), secrets.read(&SecretName::declared(&app.name, key))?);
    }
    for bound in &app.bindings {
        let mut binding = Binding::new(bound.provider.as_str(), &bound.host);
        binding.port = bound.port;
        binding.local_port = system.apps.get(&bound.provider).and_then(|provider| provider.port);
        binding.api_key = bound.api_key.as_ref().map(|name| secrets.read(name)).transpose()?;
        binding.account = account(&secrets, bound.account.as_ref())?;
        state.integrations.entry(bound.integration.to_string()).or_default().push(binding);
    }
    state.sign_in = match &app.sign_in {
        system::SignIn::Open => SignIn::Open,
        system::SignIn::ForwardAuth { .. } => SignIn::ForwardAuth,
        system::SignIn::Oidc { secret, issuer, .. } => SignIn::Oidc {
            issuer: issuer.clone(),
            client_id: app.name.to_string(),
            client_secret: secrets.read(secret)?,
        },
        system::SignIn::Ldap { base_dn, bind_dn, bind_password } => SignIn::Ldap {
            url: system::DIRECTORY_URL.to_owned(),
            base_dn: base_dn.clone(),
            bind_dn: bind_dn.clone(),
            bind_password: secrets.read(bind_password)?,
        },
    };
    state.consumers =
        app.consumers.iter().map(|one| consumer(&secrets, one)).collect::<Result<_>>()?;
    Ok(state)
}

pub(super) fn consumer(secrets: &Secrets, consumer: &system::Consumer) -> Result<Consumer> {
    Ok(Consumer::new(consumer.app.as_str(), account(secrets, consumer.account.as_ref())?))
}

fn account(secrets: &Secrets, account: Option<&system::Account>) -> Result<Option<Account>> {
    let Some(account) = account else { return Ok(None) };
    Ok(Some(Account::new(&account.user, secrets.read(&account.password)?, &account.database)))
}
