//! Rendered files, read back the way that their programs read them.

#![cfg(test)]

mod blueprints;
mod files;
mod fingerprint;
mod hostile;
mod nix;
mod origins;
mod readers;
mod settings;
mod sign_in;
mod tls;

use std::collections::BTreeMap;

use bloud_catalog::{AppFolder, Catalog, Host, OptionValues, Planner, Wanted, system::System};
use bloud_nixgen::{Error, Rendered, placeholder, render};

const DB: &str = "isSystem: true
provides: {contract: postgres}
image: postgres:17.9
containerPort: 5432
userns: keep-id:uid=999,gid=999
user: '999:999'
volumes: ['data:/var/lib/postgresql/data']
environment: {POSTGRES_PASSWORD: '{{secrets.root}}'}
secrets: {root: {}}";

const DNS: &str = "image: a/dns:1
network: host
port: 3080
ports: {dns: {port: 53, protocol: both, public: true}}
dataDir: true";

const PHOTOS: &str = "port: 8085
containerPort: 80
database: true
integrations: {search: {compatible: [{app: search}]}}
options: {title: {default: My photos}, unused: {default: 1}}
healthCheck: {path: /health, timeout: 120}
containers:
  web:
    main: true
    image: a/web:1
    command: [serve, '--title={{options.title}}']
    environment:
      BASE_URL: '{{embedUrl}}'
      SEARCH_URL: '{{integrations.search.url}}'
      SEARCH_KEY: '{{integrations.search.apiKey}}'
    volumes: ['$SHARED/photos:/photos', '/etc/localtime:/etc/localtime:ro']
    resources: {memory: 512Mi, cpu: 255m, pids: 200}
  cache: {image: 'a/cache:1'}
  worker: {image: 'a/worker:1', dependsOn: [cache], dataDir: /work}
routing:
  headers: {Cross-Origin-Opener-Policy: same-origin}
  absolutePaths:
    - {rule: 'PathPrefix(`/openid`)', priority: 90, headers: {x-frame-options: ''}}";

const SEARCH: &str = "image: a/search:1
port: 8085
ports: {peers: {port: 6881, protocol: both, public: true, mirror: true}}
provides: {apiKey: key}
secrets: {key: {}}
environment: {KEY: '{{secrets.key}}'}
routing: {stripPrefix: false}";

const PROXY: &str = "isSystem: true
provides: {contract: proxy}
image: traefik:v3.7.11
network: host
command: ['--entrypoints.web.address={{host.listen}}']";

const APPS: [(&str, &str); 5] =
    [("db", DB), ("dns", DNS), ("photos", PHOTOS), ("proxy", PROXY), ("search", SEARCH)];

fn catalog(apps: &[(&str, &str)]) -> Catalog {
    Catalog::new(apps.iter().map(|(name, rest)| {
        let text =
            format!("name: '{name}'\ndisplayName: A\ndescription: d\ncategory: media\n{rest}");
        AppFolder::new(name, name, text.as_bytes()).trusted()
    }))
}

/// What is wanted once the apps are installed, with options for the first of them.
#[track_caller]
fn install(current: &Wanted, apps: &[(&str, &str)], options: &[(&str, &str)]) -> Wanted {
    let names: Vec<bloud_catalog::AppName> =
        apps.iter().map(|app| app.0.parse().unwrap()).collect();
    let values: OptionValues =
        options.iter().map(|&(key, value)| (key.to_owned(), Some(value.to_owned()))).collect();
    let options: BTreeMap<_, _> = names.first().cloned().zip(Some(values)).into_iter().collect();
    let plan = Planner::new(&catalog(apps), current).install(&names, &[], &options);
    assert!(plan.ok, "{:?}", plan.objections());
    plan.target().unwrap().clone()
}

#[track_caller]
fn host_with(apps: &[(&str, &str)]) -> Wanted {
    install(&Wanted::new(Host::default()), apps, &[])
}

fn rendered(wanted: &Wanted) -> Result<Rendered, Error> {
    render(&System::resolve(wanted).unwrap(), &placeholder)
}

fn file(rendered: &Rendered, path: &str) -> String {
    rendered.files().into_iter().find(|file| file.0 == path).unwrap().1.to_owned()
}

fn routes(rendered: &Rendered) -> serde_json::Value {
    serde_yaml::from_str(&file(rendered, "traefik/dynamic/apps-routes.yml")).unwrap()
}
