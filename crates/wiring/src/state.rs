//! Builds what a configurator is told about its app.

use std::sync::Arc;

use anyhow::Result;
use bloud_catalog::system::{self, App, SecretName, System};
use bloud_configurator::{Account, AppState, Binding, Consumer, Container, SecretString, SignIn};

type Secrets<'a> = &'a dyn Fn(&SecretName) -> Result<SecretString>;

pub(crate) fn app_state(
    system: &System,
    app: &App,
    container: Arc<dyn Container>,
    secret: Secrets<'_>,
) -> Result<AppState> {
    let host = &system.host;
    let mut state =
        AppState::new(app.name.as_str(), host.app_dir(&app.name), host.shared_dir(), container);
    state.port = app.port;
    state.url = app.location.url();
    state.options =
        app.options.iter().map(|(key, value)| (key.to_string(), value.clone())).collect();
    for key in app.metadata.secrets.keys() {
        state.secrets.insert(key.to_string(), secret(&SecretName::declared(&app.name, key))?);
    }
    for bound in &app.bindings {
        let mut binding = Binding::new(bound.provider.as_str(), &bound.host);
        binding.port = bound.port;
        binding.local_port = system.apps.get(&bound.provider).and_then(|provider| provider.port);
        binding.base_path.clone_from(&bound.base_path);
        binding.public_url.clone_from(&bound.public_url);
        binding.api_key = bound.api_key.as_ref().map(secret).transpose()?;
        binding.account = account(bound.account.as_ref(), secret)?;
        state.integrations.entry(bound.integration.to_string()).or_default().push(binding);
    }
    state.sign_in = match &app.sign_in {
        system::SignIn::Open => SignIn::Open,
        system::SignIn::ForwardAuth { .. } => SignIn::ForwardAuth,
        system::SignIn::Oidc { secret: name, issuer, .. } => SignIn::Oidc {
            issuer: issuer.clone(),
            client_id: app.name.to_string(),
            client_secret: secret(name)?,
        },
        system::SignIn::Ldap { base_dn, bind_dn, bind_password } => SignIn::Ldap {
            url: system::DIRECTORY_URL.to_owned(),
            base_dn: base_dn.clone(),
            bind_dn: bind_dn.clone(),
            bind_password: secret(bind_password)?,
        },
    };
    state.consumers =
        app.consumers.iter().map(|one| consumer(one, secret)).collect::<Result<_>>()?;
    Ok(state)
}

pub(crate) fn consumer(consumer: &system::Consumer, secret: Secrets<'_>) -> Result<Consumer> {
    Ok(Consumer::new(consumer.app.as_str(), account(consumer.account.as_ref(), secret)?))
}

fn account(account: Option<&system::Account>, secret: Secrets<'_>) -> Result<Option<Account>> {
    let Some(account) = account else { return Ok(None) };
    let mut told = Account::new(&account.user, secret(&account.password)?, &account.database);
    told.databases = account.databases;
    told.extensions = account.extensions.iter().map(ToString::to_string).collect();
    Ok(Some(told))
}
