//! Small apps on `busybox` that start in a moment. Their programs are in `fixture/`.

use serde_json::{Value, json};

use crate::machine::{DATA, UNITS, get, sh, write};

pub(crate) const IMAGE: &str = "docker.io/library/busybox:1.37.0";
pub(crate) const CATALOG: &str = "/home/bloud/fixtures/catalog";
const FOREIGN: &str = "/home/bloud/fixtures/foreign";
const PROGRAMS: &str = "/home/bloud/fixtures/programs";

/// Gives the agent two folders of apps. Those in the first share the dashboard's origin.
pub(crate) fn set_up() {
    write(&format!("{PROGRAMS}/run"), include_str!("fixture/run"));
    write(&format!("{PROGRAMS}/answer"), include_str!("fixture/answer"));
    write(&format!("{PROGRAMS}/links"), include_str!("fixture/links"));
    write(
        &format!("{UNITS}/bloud.service.d/fixtures.conf"),
        &format!(
            "[Service]\nEnvironment=BLOUD_TRUSTED_CATALOG={CATALOG} BLOUD_CATALOG={FOREIGN}\nRestartSec=100ms\n"
        ),
    );
    sh(&format!(
        "chmod +x {PROGRAMS}/*; mkdir -p {CATALOG} {FOREIGN}
         systemctl --user daemon-reload; systemctl --user restart bloud.service"
    ));
}

/// A container that runs `fixture/run`, with the option `mood` as its `MOOD`.
pub(crate) fn container(name: &str) -> Value {
    json!({
        "image": IMAGE,
        "command": ["/fixture/run"],
        "userns": "none",
        "volumes": [format!("{PROGRAMS}:/fixture:ro"), ".:/data"],
        "environment": { "NAME": name, "MOOD": "{{options.mood}}" },
    })
}

/// Puts an app in the catalog, with `changes` laid over the usual metadata.
pub(crate) fn define(name: &str, changes: Value) {
    define_in(CATALOG, name, changes);
}

/// The same for an app that is a stranger's, and so gets an origin of its own.
pub(crate) fn define_foreign(name: &str, changes: Value) {
    define_in(FOREIGN, name, changes);
}

fn define_in(catalog: &str, name: &str, changes: Value) {
    let mut metadata = json!({
        "name": name,
        "displayName": name,
        "description": "A fixture",
        "category": "productivity",
        "port": 9100,
        "containerPort": 8000,
        "sso": { "strategy": "none" },
        "options": { "mood": { "description": "`dying` and `deaf` fail", "default": "well" } },
        "healthCheck": { "path": "/", "interval": 1 },
    });
    overlay(&mut metadata, container(name));
    overlay(&mut metadata, changes);
    write(&format!("{catalog}/{name}/metadata.yaml"), &format!("{metadata:#}"));
}

pub(crate) fn plain(name: &str) {
    define(name, json!({}));
}

fn overlay(base: &mut Value, changes: Value) {
    match changes {
        Value::Object(changes) => {
            changes.into_iter().for_each(|(key, value)| overlay(&mut base[key], value));
        }
        value => *base = value,
    }
}

/// How often an app's main container has started since its data was cleared.
pub(crate) fn starts(app: &str) -> usize {
    sh(&format!("cat {DATA}/{app}/starts")).lines().count()
}

/// Whether the app itself answers at its address.
pub(crate) fn answers(app: &str) -> bool {
    let response = get(&format!("/embed/{app}/"));
    // Shown if the test fails.
    println!("{app}: {response:?}");
    response.body == format!("{app} /")
}
