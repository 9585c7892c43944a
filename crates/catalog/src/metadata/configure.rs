//! Wiring that needs no code: folders, keys in files, and resources of the app's API.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Data, Fields, HeaderName, Template};
use crate::text::{InvalidText, Key, Quoted, check_one_line, checked_text, require};

const SHARED: &str = "$SHARED/";

/// What Bloud makes sure of in the app, at every start and whenever a value changes.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Configure {
    /// Folders to make before the app starts.
    pub folders: Vec<Folder>,
    /// Files to edit before the app starts.
    pub(crate) files: Vec<ConfigFile>,
    /// How requests for `resources` sign in.
    pub(crate) api: ApiAccess,
    /// Objects of the app's JSON API to create or update, in this order, once it is healthy.
    pub(crate) resources: Vec<ApiResource>,
}

/// Keys of one configuration file. Its other keys, comments and layout stay.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub(crate) struct ConfigFile {
    /// The file, in the app's data folder. It is created if need be.
    pub(crate) path: FilePath,
    /// Its format.
    pub(crate) format: FileFormat,
    /// Keys that always get these values.
    #[serde(default)]
    pub(crate) set: BTreeMap<KeyPath, Data<Template>>,
    /// Keys that get these values if the file lacks them.
    #[serde(default)]
    pub(crate) defaults: BTreeMap<KeyPath, Data<Template>>,
    /// Keys that are deleted.
    #[serde(default)]
    pub(crate) remove: Vec<KeyPath>,
}

/// The format of a configuration file.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum FileFormat {
    /// Keys are `Section/Key`, or `Key` above the first section.
    Ini,
    /// Keys are `Root/Element`, or `Root/Element/@attribute`.
    Xml,
    /// Keys are `a/b/c`, and values have types.
    Json,
    /// Keys are `a/b/c`, and values have types.
    Yaml,
    /// Keys are the names of variables.
    Env,
}

/// What every request to the app's API carries.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub(crate) struct ApiAccess {
    /// Headers, such as one with the API key.
    pub(crate) headers: BTreeMap<HeaderName, Template>,
    /// Parameters of the query, for an app that takes its key there.
    pub(crate) query: BTreeMap<String, Template>,
    /// A user and a password.
    pub(crate) basic_auth: Option<BasicAuth>,
}

/// A login for HTTP's basic authentication.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub(crate) struct BasicAuth {
    /// The user.
    pub(crate) user: Template,
    /// The password.
    pub(crate) password: Template,
}

/// One object of the app's JSON API. Fields that it does not name stay the owner's.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub(crate) struct ApiResource {
    /// Makes it a link: there is one for each provider of this integration, until that leaves.
    #[serde(rename = "for")]
    pub(crate) integration: Option<Key>,
    /// The object's path on the app's port. Give this or `list`.
    pub(crate) at: Option<Template>,
    /// The path of a list that the object is an item of.
    pub(crate) list: Option<Template>,
    /// The field of `body` that picks the item out of `list`.
    pub(crate) key: Option<String>,
    /// Where the list is in the answer, if that is not the list itself.
    pub(crate) list_at: Option<KeyPath>,
    /// The field with the id that follows `list` in an item's path, if not `id`.
    pub(crate) id_field: Option<String>,
    /// Lists in `body` whose items all have this field are managed item by item.
    pub(crate) items_key: Option<String>,
    /// The method that updates the object.
    #[serde(default)]
    pub(crate) update: UpdateMethod,
    /// Fields that always get these values.
    pub(crate) body: Fields<Template>,
    /// Fields that are only sent when the object is created.
    #[serde(default)]
    pub(crate) on_create: Fields<Template>,
    /// Fields to set when the provider leaves, instead of deleting the object.
    pub(crate) on_leave: Option<Fields<Template>>,
}

/// The method of a request that updates an object.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE")]
pub enum UpdateMethod {
    /// `PUT`.
    #[default]
    Put,
    /// `PATCH`.
    Patch,
    /// `POST`.
    Post,
}

checked_text!(
    /// A path in the app's data folder.
    FilePath, check_inside,
    { "type": "string", "examples": ["config/config.xml"] }
);

checked_text!(
    /// A path in the app's data folder, or in the shared one.
    Folder, check_folder,
    { "type": "string", "examples": ["config/plugins", "$SHARED/media/movies"] }
);

checked_text!(
    /// Names joined by `/`. Within a name, `~1` is a slash and `~0` a tilde.
    KeyPath, check_key_path,
    { "type": "string", "minLength": 1 }
);

impl Folder {
    /// Its path in the shared folder, if that is where it is.
    pub fn shared(&self) -> Option<&str> {
        self.0.strip_prefix(SHARED)
    }
}

impl KeyPath {
    /// The names, from the outermost.
    pub fn names(&self) -> Vec<String> {
        self.0.split('/').map(|name| name.replace("~1", "/").replace("~0", "~")).collect()
    }
}

fn check_folder(text: &str) -> Result<(), InvalidText> {
    check_inside(text.strip_prefix(SHARED).unwrap_or(text))
}

fn check_inside(text: &str) -> Result<(), InvalidText> {
    check_one_line(text)?;
    require!(
        !text.starts_with(['/', '$', '~']) && text.split('/').all(|part| part != ".."),
        "{} leaves the app's folder; write a path below it, such as `config/app.ini`",
        Quoted(text)
    );
    require!(text.split('/').any(|part| !["", "."].contains(&part)), "the path names nothing");
    require!(!text.contains("{{"), "{} cannot hold a reference; spell it out", Quoted(text));
    Ok(())
}

fn check_key_path(text: &str) -> Result<(), InvalidText> {
    check_one_line(text)?;
    require!(
        text.split('/').all(|name| !name.is_empty()),
        "{} has an empty name in it; join names with single slashes, as in `server/port`",
        Quoted(text)
    );
    require!(!text.contains("{{"), "{} cannot hold a reference; spell it out", Quoted(text));
    Ok(())
}
