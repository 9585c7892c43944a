use bloud_configurator::testing::TestApp;

use super::*;

/// As qBittorrent 5.1 left the file after a first start.
const REWRITTEN: &str = r"[BitTorrent]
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
WebUI\AuthSubnetWhitelist=0.0.0.0/0, ::/0
WebUI\AuthSubnetWhitelistEnabled=true
WebUI\CSRFProtection=true
WebUI\HostHeaderValidation=true
WebUI\Port=8079
WebUI\ReverseProxySupportEnabled=true
";

fn app(sign_in: SignIn) -> TestApp {
    let mut app = TestApp::new("qbittorrent").unwrap();
    app.state.sign_in = sign_in;
    app
}

#[tokio::test]
async fn its_own_login_is_off_only_behind_forward_auth() {
    for (sign_in, exempt) in [(SignIn::ForwardAuth, true), (SignIn::Open, false)] {
        let app = app(sign_in);
        assert!(app.static_config(&Qbittorrent).await.unwrap());
        let settings = app.read(SETTINGS).unwrap();
        assert!(settings.contains(&format!("WhitelistEnabled={exempt}\n")), "{settings}");
    }
}

#[tokio::test]
async fn a_file_that_qbittorrent_rewrote_needs_no_restart() {
    let app = app(SignIn::ForwardAuth);
    app.write(SETTINGS, REWRITTEN).unwrap();
    assert!(!app.static_config(&Qbittorrent).await.unwrap());
}

#[tokio::test]
async fn the_owners_changes_survive_but_for_the_protections() {
    let own = REWRITTEN
        .replace("=/downloads", "=/downloads/new")
        .replace("PortForwardingEnabled=false", "; my router\nPortForwardingEnabled=true")
        + "Downloads\\ScanDirsV2=@Variant(\\0\\0\\0\\x1c\\0\\0\\0\\0)\n";
    let app = app(SignIn::ForwardAuth);
    app.write(SETTINGS, own.replace("Validation=true", "Validation=false")).unwrap();
    assert!(app.static_config(&Qbittorrent).await.unwrap());
    assert_eq!(app.read(SETTINGS).unwrap(), own);
}
