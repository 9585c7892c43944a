//! What is kept about each app outside the generations.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sqlx::{AnyConnection, query};
use utoipa::ToSchema;

use crate::column::{get, get_json, json, now, text};
use crate::{Result, Store};

/// A binding of one of an app's integrations to a provider.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Integration {
    /// The app that consumes.
    pub app: String,
    /// The integration's name in that app's metadata.
    pub integration: String,
    /// The app that provides.
    pub provider: String,
    /// When the app was last configured with this binding, if it has been.
    pub configured_at: Option<Timestamp>,
}

impl Store {
    /// Makes `wanted`, as (app, integration, provider), the whole set of bindings.
    ///
    /// Those that stay keep their time of configuration. New ones have none.
    pub async fn sync_integrations(&self, wanted: &[(&str, &str, &str)]) -> Result<()> {
        const DELETE: &str = "DELETE FROM app_integrations
            WHERE app_name = $1 AND integration_name = $2 AND source_app = $3";
        const INSERT: &str = "INSERT INTO app_integrations (app_name, integration_name, source_app)
            VALUES ($1, $2, $3)";

        let mut tx = self.write().await?;
        let rows = integrations(&mut tx).await?;
        let present: BTreeSet<_> =
            rows.iter().map(|row| (&*row.app, &*row.integration, &*row.provider)).collect();
        let wanted: BTreeSet<_> = wanted.iter().copied().collect();
        for (statement, bindings) in [(DELETE, &present - &wanted), (INSERT, &wanted - &present)] {
            for (app, integration, provider) in bindings {
                query(statement)
                    .bind(text(app))
                    .bind(text(integration))
                    .bind(text(provider))
                    .execute(&mut *tx)
                    .await?;
            }
        }
        tx.commit().await
    }

    /// Records that `app` has now been configured with all of its bindings. Those that it had
    /// already keep their time.
    pub async fn mark_configured(&self, app: &str) -> Result<()> {
        const MARK: &str = "UPDATE app_integrations SET configured_at = $1
            WHERE app_name = $2 AND configured_at IS NULL";

        self.execute(query(MARK).bind(now()).bind(text(app))).await?;
        Ok(())
    }

    /// Every binding, ordered by app, integration and provider.
    pub async fn integrations(&self) -> Result<Vec<Integration>> {
        integrations(&mut *self.pool.acquire().await?).await
    }

    /// Remembers `record` for `app`, in place of any earlier one. It outlasts an uninstall.
    pub async fn put_app_record(&self, app: &str, record: &Value) -> Result<()> {
        let statement = query(
            "INSERT INTO app_records (app_name, record) VALUES ($1, $2)
             ON CONFLICT (app_name) DO UPDATE SET record = excluded.record",
        )
        .bind(text(app))
        .bind(json(record)?);
        self.execute(statement).await?;
        Ok(())
    }

    /// Every remembered record, by app.
    pub async fn app_records(&self) -> Result<BTreeMap<String, Value>> {
        let rows = query("SELECT * FROM app_records").fetch_all(&self.pool).await?;
        rows.iter().map(|row| Ok((get(row, "app_name")?, get_json(row, "record")?))).collect()
    }

    /// Forgets the record of `app`, if there is one.
    pub async fn delete_app_record(&self, app: &str) -> Result<()> {
        let statement = query("DELETE FROM app_records WHERE app_name = $1").bind(text(app));
        self.execute(statement).await?;
        Ok(())
    }
}

async fn integrations(connection: &mut AnyConnection) -> Result<Vec<Integration>> {
    let mut integrations = Vec::new();
    for row in &query("SELECT * FROM app_integrations").fetch_all(connection).await? {
        integrations.push(Integration {
            app: get(row, "app_name")?,
            integration: get(row, "integration_name")?,
            provider: get(row, "source_app")?,
            configured_at: get(row, "configured_at")?,
        });
    }
    // Sorted here, since PostgreSQL would order by its locale.
    integrations.sort();
    Ok(integrations)
}
