//! An app with the given `configure`, and the providers `one` and `two`.

#![cfg(test)]

mod files;
mod links;

use std::{collections::BTreeMap, fs, sync::Arc};

use bloud_catalog::{AppFolder, AppName, Catalog, Host, Planner, Wanted, system::System};
use bloud_configurator::{Configurator, testing::FakeContainer};
use bloud_wiring::{Setup, Surroundings};
use tempfile::TempDir;

const APP: &str = "
secrets: {key: {}}
options: {text: {default: plain}, count: {default: 3}, loud: {default: true}}
integrations: {peers: {multi: true, compatible: [{app: one}, {app: two}]}}
sso: {strategy: native-oidc, callbackPath: /back}
configure:";
const PROVIDER: &str = "secrets: {key: {}}\nprovides: {apiKey: key}\nrouting: {stripPrefix: false}";

struct Rig {
    catalog: Catalog,
    system: System,
    folder: TempDir,
    /// The value of the option `text`.
    text: String,
    /// What every secret ends in.
    era: u8,
    port: Option<u16>,
}

impl Rig {
    fn new(configure: &str) -> Self {
        let folder = |name: &str, rest: &str| {
            let head =
                format!("name: {name}\ndisplayName: {name}\ndescription: d\ncategory: media");
            let text = format!("{head}\nimage: a/b:1.0\nport: 8000\n{rest}");
            AppFolder::new(name, name, text.as_bytes()).trusted()
        };
        let app = folder("app", &format!("{APP}{configure}"));
        let catalog = Catalog::new([app, folder("one", PROVIDER), folder("two", PROVIDER)]);
        let problems: Vec<_> = catalog.problems().into_values().flatten().collect();
        assert_eq!(problems, []);
        let (system, folder) =
            (System::resolve(&Wanted::default()).unwrap(), TempDir::new().unwrap());
        let mut rig = Self { catalog, system, folder, text: "plain".into(), era: 0, port: None };
        rig.bind("");
        rig
    }

    /// Leaves the app with just these providers.
    fn bind(&mut self, providers: &str) {
        let mut host = Host::default();
        host.data_dir = self.folder.path().try_into().unwrap();
        let names = providers.split_whitespace().chain(["app"]);
        let names: Vec<AppName> = names.map(|name| name.parse().unwrap()).collect();
        let text = [("text".to_owned(), Some(self.text.clone()))];
        let options = BTreeMap::from([("app".parse().unwrap(), text.into())]);
        let plan = Planner::new(&self.catalog, &Wanted::new(host)).install(&names, &[], &options);
        self.system = System::resolve(plan.target().unwrap()).unwrap();
    }

    fn setup<'a>(&'a self, configurator: Option<&'a dyn Configurator>) -> Setup<'a> {
        let around = Surroundings {
            secret: &|name| Ok(format!("hush-{}-{}-{}", name.app(), name.name(), self.era).into()),
            container: Arc::new(FakeContainer::default()),
            memory: self.folder.path().join("_memory"),
            configurator,
        };
        let mut setup = Setup::new(&self.system, &self.system.apps["app"], around).unwrap();
        setup.state.port = self.port;
        setup
    }

    /// Whether a file changed. A second run has to change none.
    async fn edit_files(&self) -> bool {
        let changed = self.setup(None).configure_static().await.unwrap();
        assert!(!self.setup(None).configure_static().await.unwrap());
        changed
    }

    fn path(&self, file: &str) -> std::path::PathBuf {
        self.folder.path().join("app").join(file)
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    fn write(&self, file: &str, text: &str) {
        bloud_configurator::write_atomically(&self.path(file), text.as_bytes(), 0o600).unwrap();
    }
}
