//! Fills an app's templates in.

use std::collections::BTreeMap;

use super::{Binding, Location, SecretName, SignIn, Value};
use crate::{
    AppName, Host, Installed, Key,
    metadata::{
        Template,
        template::{Part, Reference},
    },
};

/// What an app's templates can refer to.
pub(super) struct Scope<'a> {
    pub(super) host: &'a Host,
    pub(super) installed: &'a Installed,
    pub(super) app: &'a AppName,
    pub(super) bindings: &'a [Binding],
    location: &'a Location,
    sign_in: &'a SignIn,
    options: BTreeMap<Key, String>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(
        host: &'a Host,
        installed: &'a Installed,
        location: &'a Location,
        bindings: &'a [Binding],
        sign_in: &'a SignIn,
    ) -> Self {
        let (app, options) = (&installed.metadata.name, installed.option_values());
        Self { host, installed, app, bindings, location, sign_in, options }
    }

    /// The same scope with only these providers in it.
    pub(super) fn among(&self, bindings: &'a [Binding]) -> Self {
        Self::new(self.host, self.installed, self.location, bindings, self.sign_in)
    }

    /// The value of each entry of `bootstrap.indexedDB`.
    pub(super) fn bootstrap(&self) -> Result<Vec<Option<String>>, String> {
        let entries =
            self.installed.metadata.bootstrap.indexed_db.iter().flat_map(|db| &db.entries);
        entries.map(|entry| self.fill_for_browser(&entry.value)).collect()
    }

    /// The body of `bootstrap.signIn`.
    pub(super) fn sign_in_body(&self) -> Result<BTreeMap<String, String>, String> {
        let request = &self.installed.metadata.bootstrap.sign_in;
        let mut body = BTreeMap::new();
        for (key, value) in request.iter().flat_map(|request| &request.body) {
            body.extend(self.fill_for_browser(value)?.map(|value| (key.to_string(), value)));
        }
        Ok(body)
    }

    fn fill_for_browser(&self, template: &Template) -> Result<Option<String>, String> {
        let exposed = || format!("{}'s `bootstrap` would show a secret to browsers", self.app);
        self.fill(template)?.map(|value| value.plain().ok_or_else(exposed)).transpose()
    }

    /// Fills a template in. It has no value while an integration that it uses is unbound.
    pub(super) fn fill(&self, template: &Template) -> Result<Option<Value>, String> {
        let mut value = Value::default();
        for part in template.parts() {
            let next = match part {
                Part::Literal(text) => Some(Value::text(text)),
                Part::Reference(reference) => self.look_up(reference)?,
            };
            let Some(next) = next else { return Ok(None) };
            value = value.then(next);
        }
        Ok(Some(value))
    }

    pub(super) fn look_up(&self, reference: &Reference) -> Result<Option<Value>, String> {
        let base = self.location.base();
        let origin = base.to_string();
        let (scheme, authority) = origin.split_once("://").unwrap_or_default();
        Ok(match reference {
            Reference::EmbedUrl => Some(Value::text(self.location.url())),
            Reference::EmbedPath => Some(Value::text(self.location.path())),
            Reference::EmbedScheme => Some(Value::text(scheme)),
            Reference::EmbedHost => Some(Value::text(base.host())),
            Reference::EmbedPort => Some(Value::text(base.port())),
            Reference::EmbedAuthority => Some(Value::text(authority)),
            Reference::HostUrl => Some(Value::text(&self.host.url)),
            Reference::HostListen => Some(Value::text(self.host.listen)),
            Reference::Option(key) => self.options.get(key).map(|value| {
                let option = self.installed.metadata.options.get(key);
                match option.and_then(|option| option.or_secret.as_ref()) {
                    Some(key) if value.is_empty() => {
                        Value::secret(SecretName::declared(self.app, key))
                    }
                    _ => Value::text(value),
                }
            }),
            Reference::Secret(key) => Some(Value::secret(SecretName::declared(self.app, key))),
            Reference::Port(key) => self.installed.ports.get(key).map(Value::text),
            Reference::Sso(field) => self.sign_in.field(&self.installed.metadata, *field),
            Reference::Integration(key, field) => {
                let bound = self.bindings.iter().filter(|binding| binding.integration == *key);
                let values = bound.map(|binding| {
                    let Binding { provider, .. } = binding;
                    let absent = || format!("{provider} gives {} no `{}`", self.app, field.name());
                    binding.field(*field).ok_or_else(absent)
                });
                let values = values.collect::<Result<Vec<_>, _>>()?;
                values.into_iter().reduce(|all, next| all.then(Value::text(",")).then(next))
            }
        })
    }
}
