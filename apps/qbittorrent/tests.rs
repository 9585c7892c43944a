//! The keys that Bloud keeps in qBittorrent's settings.

use crate::media::Home;

const SETTINGS: &str = "qbittorrent/config/qBittorrent/qBittorrent.conf";

/// As qBittorrent 5.1 left the file after a first start.
const REWRITTEN: &str = r"[BitTorrent]
Session\AddTorrentStopped=false
Session\DefaultSavePath=/data/downloads
Session\Port=6881
Session\QueueingSystemEnabled=true
Session\SSL\Port=7630
Session\ShareLimitAction=Stop
Session\UseCategoryPathsInManualMode=true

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
WebUI\ClickjackingProtection=false
WebUI\HostHeaderValidation=true
WebUI\Port=8079
WebUI\ReverseProxySupportEnabled=true
";

#[tokio::test]
async fn a_file_that_qbittorrent_rewrote_needs_no_restart() {
    let mut home = Home::new();
    home.install("qbittorrent").await.unwrap();
    for line in home.read(SETTINGS).lines() {
        assert!(REWRITTEN.contains(line), "{line}");
    }
    home.write(SETTINGS, REWRITTEN);
    home.assert_settled().await;
}

#[tokio::test]
async fn the_owners_changes_survive_but_for_the_protections() {
    let own = REWRITTEN
        .replace("=/data/downloads", "=/data/downloads/new")
        .replace("PortForwardingEnabled=false", "; my router\nPortForwardingEnabled=true")
        + "Downloads\\ScanDirsV2=@Variant(\\0\\0\\0\\x1c\\0\\0\\0\\0)\n";
    let mut home = Home::new();
    home.write(SETTINGS, &own.replace("Validation=true", "Validation=false"));
    home.install("qbittorrent").await.unwrap();
    assert_eq!(home.read(SETTINGS), own);
}
