//! An app's `configure`, filled in, with each link once for each of its providers.

use std::slice;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, Serialize};

use super::{Binding, Scope, Value};
use crate::{
    AppName, Key,
    metadata::{
        ApiResource, AppOption, ConfigFile, Data, Fields, FileFormat, FilePath, HeaderName,
        KeyPath, OptionType, Template, UpdateMethod,
        template::{Field, Part, Reference, SsoField},
    },
};

/// All but what means itself in every part of a URL.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What has to hold in an app's files and API.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wiring {
    /// Its files.
    pub files: Vec<FileEdits>,
    /// The headers of every request.
    pub headers: Vec<(HeaderName, Value)>,
    /// The parameters of every request.
    pub query: Vec<(String, Value)>,
    /// The user and the password of every request.
    pub basic_auth: Option<(Value, Value)>,
    /// The objects of its API, in the order in which they were declared.
    pub resources: Vec<ApiObject>,
}

/// The edits to one file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileEdits {
    /// The file.
    pub path: FilePath,
    /// Its format.
    pub format: FileFormat,
    /// The keys to set, but for those whose integration is unbound.
    pub set: Vec<Setting>,
    /// The keys to set if they are missing.
    pub defaults: Vec<Setting>,
    /// The keys to delete.
    pub remove: Vec<KeyPath>,
}

/// One key of a file, with its value.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// The key.
    pub key: KeyPath,
    /// The value.
    pub value: Data<Value>,
    /// Whether a provider gave some of the value.
    pub is_linked: bool,
    /// Whether the author began the value with a quote, which in INI is then syntax.
    pub is_quoted: bool,
}

/// One provider of one of an app's integrations.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Link {
    /// The consumer's name for the integration.
    pub integration: Key,
    /// The provider.
    pub provider: AppName,
}

/// One object of an app's API.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ApiObject {
    /// The link that it is part of, if any.
    pub link: Option<Link>,
    /// Where it is.
    pub place: ApiPlace,
    /// The fields that it has to have.
    pub body: Data<Value>,
    /// The further fields that it is created with.
    pub on_create: Data<Value>,
}

/// All that it takes to find an object and to take it back. It holds no secret, and is stored.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ApiPlace {
    /// The path and query of the object, or of its list.
    pub path: String,
    /// The field and the value that pick it out of that list.
    pub item: Option<(String, serde_json::Value)>,
    /// Where the list is in the answer.
    pub list_at: Option<KeyPath>,
    /// The field with an item's id.
    pub id_field: Option<String>,
    /// The field by which the items of its own lists are told apart.
    pub items_key: Option<String>,
    /// The method that updates it.
    pub update: UpdateMethod,
    /// The fields that take it back, if it is not to be deleted.
    pub on_leave: Option<serde_json::Value>,
}

impl Binding {
    /// The link that it stands for.
    pub fn link_id(&self) -> Link {
        Link { integration: self.integration.clone(), provider: self.provider.clone() }
    }
}

impl Scope<'_> {
    pub(super) fn wiring(&self) -> Result<Wiring, String> {
        let configure = &self.installed.metadata.configure;
        let mut resources = Vec::new();
        for resource in &configure.resources {
            let Some(key) = &resource.integration else {
                resources.push(self.object(resource, None)?);
                continue;
            };
            let (bound, others): (Vec<_>, Vec<_>) =
                self.bindings.iter().cloned().partition(|binding| binding.integration == *key);
            for binding in bound {
                let bindings = [slice::from_ref(&binding), &others].concat();
                resources.push(self.among(&bindings).object(resource, Some(binding.link_id()))?);
            }
        }
        let api = &configure.api;
        let login = api.basic_auth.as_ref();
        let login = login.map(|login| (self.needed(&login.user), self.needed(&login.password)));
        Ok(Wiring {
            files: configure.files.iter().map(|file| self.file(file)).collect::<Result<_, _>>()?,
            headers: self.pairs(&api.headers)?,
            query: self.pairs(&api.query)?,
            basic_auth: login
                .map(|(user, password)| user.and_then(|u| Ok((u, password?))))
                .transpose()?,
            resources,
        })
    }

    fn needed(&self, template: &Template) -> Result<Value, String> {
        self.fill(template)?.ok_or_else(|| self.unfit(template, "has no value"))
    }

    fn unfit(&self, what: impl std::fmt::Display, cause: &str) -> String {
        format!("in {}'s `configure`, `{what}` {cause}", self.app)
    }

    fn pairs<'t, K: Clone + 't>(
        &self,
        pairs: impl IntoIterator<Item = (&'t K, &'t Template)>,
    ) -> Result<Vec<(K, Value)>, String> {
        pairs.into_iter().map(|(key, value)| Ok((key.clone(), self.needed(value)?))).collect()
    }

    fn file(&self, file: &ConfigFile) -> Result<FileEdits, String> {
        let settings = |declared: &std::collections::BTreeMap<KeyPath, Data<Template>>| {
            let mut settings = Vec::new();
            for (key, data) in declared {
                let Some(value) = self.data(data)? else { continue };
                let mut references = data.texts().into_iter().flat_map(|(_, t)| t.references());
                settings.push(Setting {
                    key: key.clone(),
                    value,
                    is_linked: references.any(|one| matches!(one, Reference::Integration(..))),
                    is_quoted: matches!(data, Data::Text(t) if t.to_string().starts_with(['"', '\''])),
                });
            }
            Ok::<_, String>(settings)
        };
        Ok(FileEdits {
            path: file.path.clone(),
            format: file.format,
            set: settings(&file.set)?,
            defaults: settings(&file.defaults)?,
            remove: file.remove.clone(),
        })
    }

    fn object(&self, resource: &ApiResource, link: Option<Link>) -> Result<ApiObject, String> {
        let body = self.fields(&resource.body)?;
        // What is stored for the day that the provider leaves must hold no secret.
        let open = |name: &str, data: &Data<Value>| {
            let is_open = data.texts().iter().all(|(_, text)| text.plain().is_some());
            let json = data.to_json(&|text| text.plain().unwrap_or_default());
            is_open.then_some(json).ok_or_else(|| self.unfit(name, "holds a secret"))
        };
        let item = resource.key.as_ref().map(|key| {
            let value = body.get(key).ok_or_else(|| self.unfit(key, "is not in `body`"))?;
            Ok::<_, String>((key.clone(), open(key, value)?))
        });
        let on_leave = resource.on_leave.as_ref();
        let on_leave = on_leave.map(|fields| open("onLeave", &Data::Map(self.fields(fields)?)));
        let path = resource.at.as_ref().or(resource.list.as_ref());
        let place = ApiPlace {
            path: self.path(path.ok_or_else(|| self.unfit("at", "is missing"))?)?,
            item: item.transpose()?,
            list_at: resource.list_at.clone(),
            id_field: resource.id_field.clone(),
            items_key: resource.items_key.clone(),
            update: resource.update,
            on_leave: on_leave.transpose()?,
        };
        let on_create = Data::Map(self.fields(&resource.on_create)?);
        Ok(ApiObject { link, place, body: Data::Map(body), on_create })
    }

    /// Fills a path in so that no value can be more than one name in it.
    fn path(&self, template: &Template) -> Result<String, String> {
        let mut path = String::new();
        for part in template.parts() {
            let reference = match part {
                Part::Literal(text) => {
                    path.push_str(text);
                    continue;
                }
                Part::Reference(reference) => reference,
            };
            let text = self.look_up(reference)?.as_ref().and_then(Value::plain);
            let text =
                text.ok_or_else(|| self.unfit(template, "lacks a value, or has a secret"))?;
            if *reference == Reference::EmbedPath {
                path.push_str(&text);
            } else if text.trim_matches('.').is_empty() && !path.contains('?') {
                // No escape keeps these from naming the folder above.
                return Err(self.unfit(template, "has a value that is empty or only dots"));
            } else {
                path.extend(utf8_percent_encode(&text, RESERVED));
            }
        }
        Ok(path)
    }

    /// An item or a field is left out while an integration that it uses is unbound.
    fn data(&self, data: &Data<Template>) -> Result<Option<Data<Value>>, String> {
        Ok(Some(match data {
            Data::Null => Data::Null,
            Data::Flag(flag) => Data::Flag(*flag),
            Data::Number(number) => Data::Number(number.clone()),
            Data::Text(text) => return Ok(self.fill(text)?.map(|value| self.typed(text, value))),
            Data::List(items) => {
                let items = items.iter().filter_map(|item| self.data(item).transpose());
                Data::List(items.collect::<Result<_, _>>()?)
            }
            Data::Map(fields) => Data::Map(self.fields(fields)?),
        }))
    }

    fn fields(&self, fields: &Fields<Template>) -> Result<Fields<Value>, String> {
        let mut filled = Fields::new();
        for (name, data) in fields {
            filled.extend(self.data(data)?.map(|value| (name.clone(), value)));
        }
        Ok(filled)
    }

    /// The type comes from what is referred to, never from how its value looks.
    fn typed(&self, template: &Template, value: Value) -> Data<Value> {
        let kind = match template.sole_reference() {
            Some(Reference::Option(key)) => {
                self.installed.metadata.options.get(key).map(AppOption::value_type)
            }
            Some(
                Reference::Port(_)
                | Reference::Integration(_, Field::Port)
                | Reference::Sso(SsoField::LdapPort),
            ) => Some(OptionType::Integer),
            _ => None,
        };
        let text = value.plain().unwrap_or_default();
        let typed = match kind {
            Some(OptionType::Integer) => text.parse().ok().map(Data::Number),
            Some(OptionType::Boolean) => text.parse().ok().map(Data::Flag),
            _ => None,
        };
        typed.unwrap_or(Data::Text(value))
    }
}
