//! For tests: one bundled app as a plan installs it, with its files in a temporary folder.

use std::collections::BTreeMap;

use bloud_catalog::{
    AppName, Catalog, Planner, Wanted,
    system::{SecretName, System},
};
use bloud_configurator::{Configurator, Result, SecretString, testing::TestApp};
use bloud_wiring::{Setup, Surroundings};

pub(crate) struct Installed {
    system: System,
    name: AppName,
    pub(crate) files: TestApp,
}

impl Installed {
    pub(crate) fn new(app: &str) -> Self {
        let (catalog, empty) = (Catalog::new(crate::folders()), Wanted::default());
        let names: [AppName; 1] = [app.parse().unwrap()];
        let plan = Planner::new(&catalog, &empty).install(&names, &[], &BTreeMap::new());
        let [name] = names;
        let system = System::resolve(plan.target().unwrap()).unwrap();
        Self { system, name, files: TestApp::new(app).unwrap() }
    }

    /// Its declared wiring and `configurator`. Every secret is as long as a real one.
    pub(crate) fn setup<'a>(&'a self, configurator: &'a dyn Configurator) -> Setup<'a> {
        let secret = |_: &SecretName| -> Result<SecretString> { Ok("5e".repeat(24).into()) };
        let around = Surroundings {
            secret: &secret,
            container: self.files.container.clone(),
            memory: self.files.state.shared_path.join("memory"),
            configurator: Some(configurator),
        };
        let mut setup = Setup::new(&self.system, &self.system.apps[&self.name], around).unwrap();
        setup.state.data_path.clone_from(&self.files.state.data_path);
        setup
    }
}
