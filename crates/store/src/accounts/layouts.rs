//! How each person has arranged their home screen.

use serde::{Deserialize, Serialize};
use sqlx::query;
use utoipa::ToSchema;

use crate::column::{get_json, json};
use crate::{Result, Store};

/// One person's home screen. It may name apps that are not installed, which keep their places.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Layout {
    /// Apps' names, first to last. Other apps come after them.
    pub order: Vec<String>,
    /// The apps that are left off the home screen. They still open.
    #[serde(default)]
    #[schema(required)]
    pub hidden: Vec<String>,
}

impl Store {
    /// Someone's layout, which is empty until they save one.
    pub async fn layout(&self, user: i64) -> Result<Layout> {
        let select = query("SELECT * FROM layouts WHERE user_id = $1").bind(user);
        let Some(row) = select.fetch_optional(&self.pool).await? else {
            return Ok(Layout::default());
        };
        Ok(Layout { order: get_json(&row, "app_order")?, hidden: get_json(&row, "hidden_apps")? })
    }

    /// Replaces someone's layout. For a user who has been deleted it does nothing.
    pub async fn set_layout(&self, user: i64, layout: &Layout) -> Result<()> {
        let statement = query(
            "INSERT INTO layouts (user_id, app_order, hidden_apps)
             SELECT id, $2, $3 FROM users WHERE id = $1
             ON CONFLICT (user_id) DO UPDATE
             SET app_order = excluded.app_order, hidden_apps = excluded.hidden_apps",
        )
        .bind(user)
        .bind(json(&layout.order)?)
        .bind(json(&layout.hidden)?);
        self.execute(statement).await?;
        Ok(())
    }
}
