//! The system that is on the machine at this moment, for those who serve its apps.

use std::collections::BTreeMap;

use bloud_catalog::system::{SecretName, System};
use bloud_configurator::SecretString;

/// The system whose files were last written. During a run it is ahead of the current generation,
/// so that an app which is starting can already sign in.
#[derive(Debug)]
pub struct Live {
    pub(crate) system: System,
    pub(crate) secrets: BTreeMap<SecretName, SecretString>,
}

impl Live {
    /// The system.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The value of a secret that the system names.
    pub fn secret(&self, name: &SecretName) -> Option<&SecretString> {
        self.secrets.get(name)
    }
}
