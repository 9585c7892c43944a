//! The wiring depends on which apps are installed, and not on how that came about.

use std::{collections::BTreeMap, env};

use bloud_configurator::{Value, json};
use sha2::{Digest, Sha256};

use super::Home;

const APPS: [&str; 6] = ["jellyfin", "jellyseerr", "prowlarr", "qbittorrent", "radarr", "sonarr"];

/// Random steps, before the apps that are still missing are installed.
const STEPS: usize = 10;

/// The same numbers for a seed on every machine.
struct Dice {
    seed: u64,
    rolls: u64,
}

impl Dice {
    fn roll(&mut self, sides: usize) -> usize {
        self.rolls += 1;
        usize::from(Sha256::digest(format!("{} {}", self.seed, self.rolls))[0]) % sides
    }
}

fn installed(home: &Home) -> Vec<&'static str> {
    APPS.into_iter().filter(|app| home.has(app)).collect()
}

/// Ids and the order of a list tell only what came first.
fn unordered(list: &[Value]) -> Value {
    let mut list = list.to_vec();
    for item in &mut list {
        item.as_object_mut().unwrap().remove("id");
    }
    list.sort_by_key(Value::to_string);
    list.into()
}

/// All that the installed apps have been set to, with secrets by name. A stale one stays a value.
fn wiring(home: &Home) -> Value {
    let describe = |app: &str| match app {
        "jellyfin" => {
            let jellyfin = home.jellyfin.program();
            let users: Value =
                jellyfin.users.iter().map(|user| json!([user.name, user.password])).collect();
            json!([jellyfin.is_wizard_completed, users, unordered(&jellyfin.libraries)])
        }
        "jellyseerr" => {
            let mut settings = home.seerr.program().settings.clone();
            let key = &mut settings["jellyfin"]["apiKey"];
            *key = json!(home.jellyfin.program().keys.get(key.as_str().unwrap()));
            // Its port depends on which other apps had an origin of their own first.
            let address = settings["main"]["applicationUrl"].take();
            assert_eq!(address, home.url(app).trim_end_matches('/'));
            for kind in ["radarr", "sonarr"] {
                settings[kind] = unordered(settings[kind].as_array().unwrap());
            }
            settings
        }
        // Its categories are left out: they hold downloads, and so outlast the app that made them.
        "qbittorrent" => home.read("qbittorrent/config/qBittorrent/qBittorrent.conf").into(),
        _ => {
            let fake = home.servarr(app).unwrap().0.program();
            json!([fake.api_key, unordered(&fake.root_folders), unordered(&fake.providers)])
        }
    };
    let all: Value = installed(home).into_iter().map(|app| (app, describe(app))).collect();
    serde_json::from_str(&home.name_secrets(all.to_string())).unwrap()
}

/// The wiring that one plan gives on a new host, for each set of apps.
#[derive(Default)]
struct References(BTreeMap<String, Value>);

impl References {
    async fn check(&mut self, home: &mut Home) {
        let apps = installed(home).join(" ");
        if !self.0.contains_key(&apps) {
            let mut new = Home::new();
            new.install(&apps).await.unwrap();
            self.0.insert(apps.clone(), wiring(&new));
        }
        assert_eq!(wiring(home), self.0[&apps]);
        home.assert_settled().await;
    }
}

#[tokio::test]
async fn every_order_of_installs_and_removals_gives_the_same_wiring_and_then_no_write() {
    let seeds = env::var("BLOUD_TEST_SEEDS").map_or(12, |seeds| seeds.parse().unwrap());
    let mut references = References::default();
    for seed in 0..seeds {
        let (mut home, mut dice) = (Home::new(), Dice { seed, rolls: 0 });
        for step in 0.. {
            let mut choices = APPS.to_vec();
            choices.retain(|app| step < STEPS || !home.has(app));
            if choices.is_empty() {
                break;
            }
            let app = choices[dice.roll(choices.len())];
            // Shown if the test fails.
            println!("seed {seed}: {app}, beside {:?}", installed(&home));
            if home.has(app) {
                let needs_it = app == "jellyfin" && home.has("jellyseerr");
                home.remove(if needs_it { "jellyfin jellyseerr" } else { app }).await.unwrap();
                if dice.roll(2) == 0 {
                    println!("seed {seed}: clearing its data");
                    home.clear_data(app);
                }
            } else {
                home.install(app).await.unwrap();
            }
            references.check(&mut home).await;
        }
    }
}

/// The test above would also pass if nothing were ever linked.
#[tokio::test]
async fn one_plan_makes_all_seven_links_and_they_follow_the_hosts_address() {
    let mut home = Home::new();
    home.install(&APPS.join(" ")).await.unwrap();
    let before = wiring(&home);
    for (pointer, value) in [
        ("/radarr/2/0/fields/host", "qbittorrent"),
        ("/sonarr/2/0/fields/host", "qbittorrent"),
        ("/prowlarr/2/0/fields/apiKey", "<radarr apiKey>"),
        ("/prowlarr/2/1/fields/apiKey", "<sonarr apiKey>"),
        ("/jellyseerr/jellyfin/apiKey", "Seerr"),
        ("/jellyseerr/radarr/0/apiKey", "<radarr apiKey>"),
        ("/jellyseerr/sonarr/0/apiKey", "<sonarr apiKey>"),
    ] {
        assert_eq!(before.pointer(pointer), Some(&json!(value)), "{pointer} in {before:#}");
    }

    let address =
        json!({ "name": "home.example", "https": { "mode": "local" }, "subdomains": false });
    home.move_to(&serde_json::from_value(address).unwrap()).await.unwrap();
    let moved = before.to_string().replace("http://localhost:8080", "https://home.example:8443");
    assert_ne!(moved, before.to_string());
    assert_eq!(wiring(&home).to_string(), moved);
    home.assert_settled().await;
}
