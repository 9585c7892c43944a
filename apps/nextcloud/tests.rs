use std::{
    collections::BTreeMap,
    process::Command,
    sync::{Arc, Mutex},
};

use anyhow::ensure;
use bloud_configurator::{Container, json, testing::TestApp};

use super::*;

/// What `occ` keeps, as far as sign-in goes.
#[derive(Clone, Debug, Default, PartialEq)]
struct Instance {
    is_offline: bool,
    /// The list that `user_oidc` is in, once it is installed.
    app: Option<&'static str>,
    settings: BTreeMap<String, String>,
    providers: BTreeMap<String, BTreeMap<String, String>>,
    /// How many more commands run before one is cut off.
    fuse: Option<usize>,
}

#[derive(Default)]
struct Occ(Mutex<Instance>);

#[async_trait]
impl Container for Occ {
    async fn exec(&self, command: &[&str], _: &[u8]) -> Result<String> {
        let mut it = self.0.lock().unwrap();
        let is_cut = it.fuse == Some(0);
        it.fuse = it.fuse.and_then(|left| left.checked_sub(1));
        ensure!(!is_cut, "killed");
        let words = command.strip_prefix(&OCC).unwrap();
        let (options, words): (Vec<&str>, Vec<&str>) =
            words.iter().partition(|w| w.starts_with("--"));
        let pair = |(name, value): (&str, &str)| (name.to_owned(), value.to_owned());
        let options: BTreeMap<_, _> =
            options.iter().map(|option| pair(option.split_once('=').unwrap())).collect();
        match (&words[..], it.app) {
            (["app:list"], list) => {
                let mut apps = json!({ "enabled": { "files": "2.6.0" }, "disabled": [] });
                if let Some(list) = list {
                    apps[list] = json!({ APP: "8.10.1" });
                }
                return Ok(format!("A notice\n{apps}\n"));
            }
            (["app:install", APP], None) if !it.is_offline => it.app = Some("enabled"),
            (["app:enable", APP], Some(_)) => it.app = Some("enabled"),
            (["config:app:set", APP, key], _) => {
                it.settings.insert((*key).to_owned(), options["--value"].clone());
            }
            (["user_oidc:provider"], Some("enabled")) => {
                let all = it.providers.keys().map(|name| json!({ "identifier": name }));
                return Ok(all.collect::<Value>().to_string());
            }
            (["user_oidc:provider", name], Some("enabled")) => {
                let needed = ["--clientid", "--clientsecret-env", "--discoveryuri"];
                ensure!(needed.iter().all(|option| options.contains_key(*option)));
                it.providers.entry((*name).to_owned()).or_default().extend(options);
            }
            _ => bail!("exit status 1"),
        }
        Ok(String::new())
    }
}

fn nextcloud(instance: Instance) -> (TestApp, Arc<Occ>) {
    let (mut app, occ) = (TestApp::new("nextcloud").unwrap(), Arc::new(Occ(instance.into())));
    app.state.container = occ.clone();
    app.state.sign_in = at_issuer("http://signin/oidc");
    (app, occ)
}

fn at_issuer(issuer: &str) -> SignIn {
    SignIn::Oidc { issuer: issuer.into(), client_id: "nextcloud".into(), client_secret: "s".into() }
}

async fn configured(app: &TestApp, occ: &Occ) -> Instance {
    Nextcloud.dynamic_config(&app.state).await.unwrap();
    occ.0.lock().unwrap().clone()
}

#[tokio::test]
async fn a_run_that_is_cut_off_anywhere_is_finished_by_the_next() {
    let (app, occ) = nextcloud(Instance::default());
    let expected = configured(&app, &occ).await;
    assert_eq!(expected.settings["allow_insecure_http"], "1");
    assert_eq!(expected.settings["allow_multiple_user_backends"], "0");
    for commands in 0..6 {
        let (app, occ) = nextcloud(Instance { fuse: Some(commands), ..Instance::default() });
        Nextcloud.dynamic_config(&app.state).await.unwrap_err();
        assert_eq!(configured(&app, &occ).await, expected, "{commands}");
    }
}

#[tokio::test]
async fn the_provider_is_repaired_and_the_owners_settings_stay() {
    let (mut app, occ) = nextcloud(Instance::default());
    let mut owners = configured(&app, &occ).await;
    owners.settings.insert("allow_multiple_user_backends".into(), "1".into());
    owners.providers.insert("Work".into(), BTreeMap::new());
    *occ.0.lock().unwrap() = Instance { app: Some("disabled"), ..owners.clone() };

    app.state.sign_in = at_issuer("http://signin/o/nextcloud/");
    let discovery = "http://signin/o/nextcloud/.well-known/openid-configuration";
    owners.providers.get_mut(PROVIDER).unwrap().insert("--discoveryuri".into(), discovery.into());
    assert_eq!(configured(&app, &occ).await, owners);
}

#[tokio::test]
async fn without_the_app_store_the_error_names_it() {
    let (app, _) = nextcloud(Instance { is_offline: true, ..Instance::default() });
    let error = Nextcloud.dynamic_config(&app.state).await.unwrap_err();
    assert!(error.to_string().contains("apps.nextcloud.com"), "{error}");
}

/// The real hook, with a `php` that answers `occ status` as told and notes every other command.
#[tokio::test]
async fn apache_starts_only_on_an_installed_and_upgraded_instance() {
    const NEW: &str = r#"{"installed":false,"needsDbUpgrade":false}"#;
    const PHP: &str =
        "#!/bin/sh\n[ $2 = status ] && echo \"$STATUS\" || echo $2\n[ $2 != $FAILS ]\n";
    let app = TestApp::new("nextcloud").unwrap();
    assert!(app.static_config(&Nextcloud).await.unwrap());
    let file = |path| app.state.file(path).unwrap();
    app.write("html/config/config.php", "mine").unwrap();
    write_atomically(&file("bin/php"), PHP.as_bytes(), 0o755).unwrap();

    for (status, fails, expected) in [
        (NEW, "none", Some("maintenance:install")),
        (r#"{"installed":true,"needsDbUpgrade":true}"#, "none", Some("upgrade")),
        (r#"{"installed":true,"needsDbUpgrade":false}"#, "none", Some("")),
        (NEW, "maintenance:install", None),
        (NEW, "status", None),
        ("Redis went away", "none", None),
    ] {
        let mut hook = Command::new("/bin/sh");
        hook.arg(file(FILES[0].0)).current_dir(file("html"));
        hook.env("PATH", format!("{}:/usr/bin:/bin", file("bin").display()));
        hook.env("STATUS", status).env("FAILS", fails).env("BLOUD_ADMIN_PASSWORD", "x");
        let parts = ["HOST", "PORT", "DATABASE", "USER", "PASSWORD"];
        let output =
            hook.envs(parts.map(|part| (format!("BLOUD_DB_{part}"), "x"))).output().unwrap();
        let ran = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.success().then(|| ran.trim()), expected, "{status} {fails}");
    }
    assert_eq!(app.read("html/config/bloud.config.php").unwrap(), FILES[1].1);
    assert_eq!(app.read("html/config/config.php").unwrap(), "mine");
}
