//! Which groups may use which app, where an admin has said so.

use sqlx::query;

use crate::column::{get_json, json, text};
use crate::{Result, Store};

impl Store {
    /// The groups that an admin chose for an app.
    pub async fn app_access(&self, app: &str) -> Result<Option<Vec<String>>> {
        if let Some(groups) = self.remembered.with(|known| known.access.get(app).cloned()) {
            return Ok(groups);
        }
        let mut connection = self.pool.acquire().await?;
        let select = query("SELECT group_names FROM app_access WHERE app_name = $1");
        let row = select.bind(text(app)).fetch_optional(&mut *connection).await?;
        let groups: Option<Vec<String>> =
            row.map(|row| get_json(&row, "group_names")).transpose()?;
        self.remembered.with(|known| known.access.insert(app.to_owned(), groups.clone()));
        Ok(groups)
    }

    /// Stores an admin's choice of groups for an app, or with `None` forgets it.
    pub async fn set_app_access(&self, app: &str, groups: Option<&[String]>) -> Result<()> {
        let statement = match groups {
            None => query("DELETE FROM app_access WHERE app_name = $1").bind(text(app)),
            Some(groups) => query(
                "INSERT INTO app_access (app_name, group_names) VALUES ($1, $2)
                 ON CONFLICT (app_name) DO UPDATE SET group_names = excluded.group_names",
            )
            .bind(text(app))
            .bind(json(groups)?),
        };
        self.execute(statement).await?;
        Ok(())
    }
}
