use bloud_configurator::testing::TestApp;

use super::*;

/// As qBittorrent 5.1 left the file after a first start, but for a shorter hash.
const REWRITTEN: &str = r#"[BitTorrent]
Session\AddTorrentStopped=false
Session\DefaultSavePath=/downloads
Session\Port=6881
Session\QueueingSystemEnabled=true
Session\SSL\Port=7630
Session\ShareLimitAction=Stop

[LegalNotice]
Accepted=true

[Meta]
MigrationVersion=8

[Network]
PortForwardingEnabled=false
Proxy\HostnameLookupEnabled=false
Proxy\Profiles\BitTorrent=true
Proxy\Profiles\Misc=true
Proxy\Profiles\RSS=true

[Preferences]
WebUI\HostHeaderValidation=false
WebUI\Password_PBKDF2="@ByteArray(c2FsdA==:a2V5)"
WebUI\Port=8086
"#;

fn app() -> TestApp {
    TestApp::new("qbittorrent").unwrap().with_secret("adminPassword", "pencil")
}

#[tokio::test]
async fn a_new_file_has_the_first_password_and_leaves_the_protections_alone() {
    let app = app();
    assert!(app.static_config(&Qbittorrent).await.unwrap());

    let settings = app.read(SETTINGS).unwrap();
    let (rest, password) = settings.trim_end().split_once(&format!("{PASSWORD}=")).unwrap();
    assert_eq!(
        rest,
        "[BitTorrent]\nSession\\DefaultSavePath=/downloads\n\n\
         [LegalNotice]\nAccepted=true\n\n\
         [Network]\nPortForwardingEnabled=false\n\n\
         [Preferences]\nWebUI\\HostHeaderValidation=false\n"
    );
    let salt = BASE64_STANDARD.decode(password.split(['(', ':']).nth(1).unwrap()).unwrap();
    assert_eq!(password, stored_password("pencil", &salt));
}

#[test]
fn a_stored_password_matches_one_made_with_pythons_hashlib() {
    let salt: Vec<u8> = (0..16).collect();
    let key =
        "tlZ8Nbq60XB6UcYPeko8B1L+uN9WaasYnp9XAqK8thapBsx1XSkv3i4dKOXgD8+v+TPDhcnX86TfmwCQIGnWWQ==";
    assert_eq!(
        stored_password("pencil", &salt),
        format!("\"@ByteArray(AAECAwQFBgcICQoLDA0ODw==:{key})\"")
    );
}

#[tokio::test]
async fn a_file_that_qbittorrent_rewrote_needs_no_restart() {
    let app = app();
    app.write(SETTINGS, REWRITTEN).unwrap();
    assert!(!app.static_config(&Qbittorrent).await.unwrap());
}

#[tokio::test]
async fn the_owners_changes_survive_but_for_the_host_check() {
    let own = REWRITTEN
        .replace("=/downloads", "=/downloads/new")
        .replace("PortForwardingEnabled=false", "; my router\nPortForwardingEnabled=true")
        + "Downloads\\ScanDirsV2=@Variant(\\0\\0\\0\\x1c\\0\\0\\0\\0)\n";
    let app = app();
    app.write(SETTINGS, own.replace("Validation=false", "Validation=true")).unwrap();
    assert!(app.static_config(&Qbittorrent).await.unwrap());
    assert_eq!(app.read(SETTINGS).unwrap(), own);
}

#[tokio::test]
async fn without_the_secret_nothing_is_written() {
    let app = TestApp::new("qbittorrent").unwrap();
    let error = app.static_config(&Qbittorrent).await.unwrap_err();
    assert!(error.to_string().contains("adminPassword"), "{error}");
    assert!(!app.state.file(SETTINGS).unwrap().exists());
}
