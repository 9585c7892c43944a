//! The media tree, under the user mappings of the bundled apps.

use bloud_catalog::Catalog;
use serde_json::{Value, json};

use crate::{
    agent::install,
    fixture::{self, define},
    machine::{self, DATA, sh, succeeds},
};

/// Defines `like-<app>`, a fixture with the app's user, media volume and shared folders. Returns
/// how to run a command in it as the app's program would.
fn imitate(catalog: &Catalog, app: &str) -> String {
    let real = serde_json::to_value(catalog.get(app).unwrap()).unwrap();
    let shared = |list: &Value| -> Vec<Value> {
        let is_shared = |one: &&Value| one.as_str().unwrap().starts_with("$SHARED/");
        list.as_array().unwrap().iter().filter(is_shared).cloned().collect()
    };
    let name = format!("like-{app}");
    // The fixture's programs, and not its own `/data`.
    let programs = fixture::container(&name)["volumes"][0].clone();
    define(
        &name,
        json!({
            "user": real["user"],
            "userns": real["userns"],
            "command": ["sh", "-c", "trap exit TERM; nc -ll -p 8000 -e /fixture/answer & wait"],
            "volumes": ([vec![programs], shared(&real["volumes"])].concat()),
            "configure": { "folders": shared(&real["configure"]["folders"]) },
        }),
    );
    // linuxserver's images start as root, and run their program as these.
    let ids = ["PUID", "PGID"].map(|name| real["environment"][name].as_str());
    let user = ids[0].zip(ids[1]).map(|(uid, gid)| format!("--user={uid}:{gid}"));
    format!("podman exec {} {name}", user.unwrap_or_default())
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_download_is_hard_linked_by_one_app_and_read_by_another() {
    machine::reset();
    let catalog = Catalog::new(bloud_apps::folders());
    let [qbittorrent, radarr, sonarr, jellyfin] =
        ["qbittorrent", "radarr", "sonarr", "jellyfin"].map(|app| imitate(&catalog, app));
    install("like-qbittorrent like-radarr like-sonarr like-jellyfin");

    for (importer, category, library) in [(radarr, "radarr", "movies"), (sonarr, "sonarr", "shows")]
    {
        let [download, import] =
            [&format!("downloads/{category}"), library].map(|at| format!("{at}/a"));
        // Linux lets nobody but its owner link to a file with this mode.
        sh(&format!("{qbittorrent} sh -c 'umask 077; echo film >/data/{download}'"));
        sh(&format!("{importer} ln -f /data/{download} /data/{import}"));
        assert_eq!(sh(&format!("{jellyfin} cat /data/{import}")), "film");
        assert!(!succeeds(&format!("{jellyfin} rm /data/{import}")));

        let on_host = format!("cd {DATA}/_shared/media; stat -c '%U:%G %h' {import}");
        assert_eq!(sh(&format!("{on_host}; rm {download} {import}")), "bloud:bloud 2");
    }
}
