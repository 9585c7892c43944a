//! Jellyfin's set-up, against its fake.

use bloud_configurator::edit::Xml;

use super::{
    fake::archive,
    plugin::{tree_hash, unpack},
    *,
};
use crate::media::Home;

const PLUGIN: &str = "jellyfin/config/plugins/LDAP Authentication_23.0.0.0";
const LDAP: &str = "jellyfin/config/plugins/configurations/LDAP-Auth.xml";

fn libraries(home: &Home) -> Vec<String> {
    let describe = |one: &serde_json::Value| format!("{} {}", one["Name"], one["Locations"][0]);
    home.jellyfin.program().libraries.iter().map(|one| describe(one).replace('"', "")).collect()
}

#[track_caller]
fn assert_set_up(home: &Home) {
    assert_eq!(libraries(home), ["Movies /data/movies", "Shows /data/shows", "Music /data/music"]);
    let jellyfin = home.jellyfin.program();
    assert!(jellyfin.is_wizard_completed);
    let [admin] = jellyfin.users.as_slice() else { panic!("{:?}", jellyfin.users) };
    assert_eq!((&*admin.name, &admin.password), (ADMIN, &home.secret("jellyfin", "adminPassword")));
}

#[tokio::test]
async fn a_slow_first_start_ends_with_the_wizard_closed_and_ldap_set_up() {
    let mut home = Home::new();
    home.jellyfin.start_slowly(3);
    home.install("jellyfin").await.unwrap();
    assert_set_up(&home);

    let ldap = Xml::open(home.path(LDAP)).unwrap();
    let get = |key| ldap.get(&["PluginConfiguration", key]).unwrap().unwrap();
    assert_eq!(["LdapServer", "LdapPort", "UseSsl"].map(get), ["signin", "389", "false"]);
    assert_eq!(
        get("LdapAdminFilter"),
        format!("(memberOf=cn=admins,ou=groups,{})", get("LdapBaseDn"))
    );
    assert_eq!(home.read(&format!("{PLUGIN}/LDAP-Auth.dll")), "code");
    assert!(home.read(&format!("{PLUGIN}/meta.json")).contains(r#""autoUpdate": false"#));
}

#[tokio::test]
async fn a_first_run_that_is_cut_short_anywhere_fails_the_start_and_is_finished_by_the_next() {
    for messages in 0.. {
        let mut home = Home::new();
        home.jellyfin.cut_after(messages);
        let outcome = home.install("jellyfin").await;
        if !home.jellyfin.reconnect() {
            return assert_eq!(messages, 16, "the wizard takes eight requests");
        }
        assert!(format!("{:#}", outcome.unwrap_err()).contains("is not healthy"));
        home.restart_all().await.unwrap();
        assert_set_up(&home);
    }
}

#[tokio::test]
async fn the_owners_libraries_and_settings_stay() {
    let mut home = Home::new();
    home.install("jellyfin").await.unwrap();
    home.jellyfin.program().libraries.truncate(1);
    let mut ldap = Xml::open(home.path(LDAP)).unwrap();
    ldap.set(&["PluginConfiguration", "EnableAllFolders"], "false").unwrap();
    ldap.save().unwrap();

    home.assert_settled().await;
    assert_eq!(libraries(&home), ["Movies /data/movies"]);
}

#[tokio::test]
async fn a_plugin_that_is_not_the_pinned_one_is_not_installed() {
    let mut home = Home::new();
    let mut refusal = async |archive| {
        home.releases.program().0 = archive;
        let error = format!("{:#}", home.install("jellyfin").await.unwrap_err());
        assert!(!home.path(PLUGIN).exists());
        error
    };
    assert!(refusal(archive(b"other code")).await.contains("have the checksum sha256-"));
    assert!(refusal(b"<html>".to_vec()).await.contains("cannot unpack"));

    home.releases.fail_once("GET /plugin.zip", 404);
    let error = format!("{:#}", home.restart_all().await.unwrap_err());
    assert!(error.contains("cannot download") && error.contains("404"), "{error}");
}

#[tokio::test]
async fn half_an_unpacked_plugin_is_thrown_away() {
    let mut home = Home::new();
    home.write("jellyfin/unpacked-plugin/stale.dll", "");
    home.install("jellyfin").await.unwrap();
    assert_eq!(std::fs::read_dir(home.path(PLUGIN)).unwrap().count(), 2);
}

#[tokio::test]
async fn a_plugin_that_did_not_load_is_reported() {
    let mut home = Home::new();
    home.install("jellyfin").await.unwrap();
    home.write(&format!("{PLUGIN}/meta.json"), r#"{"status": "Malfunctioned"}"#);
    assert!(format!("{:#}", home.restart_all().await.unwrap_err()).contains("nobody can sign in"));
}

#[test]
fn the_checksum_is_the_one_that_nix_computes() {
    // From `nix hash path` of Nix 2.8, for a folder with the same two files.
    assert_eq!(
        tree_hash(&unpack(&archive(b"code")).unwrap()),
        "sha256-Pbi3W0U05F2vnfuPrdt209srhVtm9UVdQLvw9ND7Teg="
    );
}
