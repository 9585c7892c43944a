//! The hooks that an app implements, and the table in which the agent finds them.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::{AppState, Binding, Consumer, Result, async_trait};

/// The hooks that run around an app's container.
///
/// They run at every start, so each has to be safe to repeat: look at what is there, and change
/// only what differs. Every method does nothing by default.
#[async_trait]
#[expect(unused_variables, reason = "the names document the defaults")]
pub trait Configurator: Send + Sync {
    /// Writes what the app reads when it starts, and returns whether anything changed.
    ///
    /// This runs as `ExecStartPre`. The agent also runs it while the app is up, and restarts the
    /// app only if it returns `true`.
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        Ok(false)
    }

    /// Makes one attempt to see whether the app is ready.
    ///
    /// Once the metadata's own `healthCheck` has passed, the agent repeats this until it succeeds
    /// or the metadata's timeout runs out.
    async fn health_check(&self, state: &AppState) -> Result<()> {
        Ok(())
    }

    /// Configures the running app. A provider creates its consumers' accounts here.
    ///
    /// This runs as `ExecStartPost`, once the app is healthy, and as `ExecReload`.
    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        Ok(())
    }

    /// Makes or repairs the link to one provider of `integration`.
    ///
    /// This runs after `dynamic_config`, once for each binding. An error fails only this link: the
    /// app stays up, its other links are made, and the owner sees the reason and can retry.
    async fn link(&self, state: &AppState, integration: &str, binding: &Binding) -> Result<()> {
        Ok(())
    }

    /// Takes back what [`link`](Self::link) made for a provider that has left.
    ///
    /// This runs before any `link`, and again at each configuration until it has succeeded once,
    /// which it has to when nothing is left to take back.
    async fn unlink(&self, state: &AppState, integration: &str, provider: &str) -> Result<()> {
        Ok(())
    }

    /// Deletes what this provider holds for a consumer whose data the owner clears.
    ///
    /// It has to succeed when there is nothing left to delete.
    async fn release(&self, state: &AppState, consumer: &Consumer) -> Result<()> {
        Ok(())
    }

    /// How this provider copies its consumers' data out and in, if it can.
    ///
    /// With one, each consumer's backup holds its own part, and the provider's holds no files.
    fn exporter(&self) -> Option<&dyn Exporter> {
        None
    }
}

/// Copies what a running provider holds to a file on the host, and back. No consumer is then
/// writing, unless the provider is the only place where it keeps data.
///
/// Without a `consumer`, both mean all that the provider holds. That is asked only of one whose
/// metadata has `update.format`, to carry its data to a version with another.
#[async_trait]
pub trait Exporter: Send + Sync {
    /// Writes the data, as it is at one moment, to `file`.
    async fn export(
        &self,
        state: &AppState,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()>;

    /// Whether there is anything of a consumer's to export. It is asked when an export has failed.
    #[doc(hidden)]
    async fn holds(&self, _state: &AppState, _consumer: &Consumer) -> Result<bool> {
        Ok(true)
    }

    /// Puts the data in `file` in place of what is there. It is repeated if it is cut short.
    async fn import(
        &self,
        state: &AppState,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()>;
}

/// Configurators by the name of their app.
#[derive(Clone, Default)]
pub struct Registry(BTreeMap<&'static str, Arc<dyn Configurator>>);

impl Registry {
    /// Adds the configurator of the app `name`, in place of any earlier one.
    #[must_use]
    pub fn with(mut self, name: &'static str, configurator: impl Configurator + 'static) -> Self {
        self.0.insert(name, Arc::new(configurator));
        self
    }

    /// The configurator of the app `name`, if it has one.
    pub fn get(&self, name: &str) -> Option<&dyn Configurator> {
        self.0.get(name).map(Arc::as_ref)
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.keys()).finish()
    }
}
