//! How an app is presented.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::text::Line;

/// A section of the catalog.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Category {
    /// Documents, feeds, money and the like.
    Productivity,
    /// Films, music, photos and downloads.
    Media,
    /// Sign-in, passwords and filtering.
    Security,
    /// What other apps stand on.
    Infrastructure,
}

/// How well an app is looked after.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Lifecycle {
    /// The current stage.
    pub status: LifecycleStatus,
}

/// A stage in an app's life.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema, ToSchema,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LifecycleStatus {
    /// Ready for use.
    #[default]
    Active,
    /// Not yet proven. Plans say so.
    Beta,
    /// On its way out. Plans say so.
    Deprecated,
    /// Unlisted, and installable only where its data is already kept.
    Archived,
}

/// Where an app stands in the catalog, and on the home screen until a person arranges it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Hub {
    /// Whether the catalog lists it.
    pub(crate) visible: bool,
    /// Lower numbers come first.
    pub order: i32,
    /// Apps with the same one stand together on the home screen, after those with none.
    pub category: Option<Line>,
}

impl Default for Hub {
    fn default() -> Self {
        Self { visible: true, order: 100, category: None }
    }
}
