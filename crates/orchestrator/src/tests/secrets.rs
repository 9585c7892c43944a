//! Secrets, and the backups' target, whose files are lost.

use std::fs;

use bloud_configurator::ExposeSecret;

use super::{Rig, backups::lacks_restic, request};
use crate::NewTarget;

const PASSWORD: &str = "_agent/secrets/blog/account.db";
const KEY: &str = "_agent/secrets/c/key";

#[tokio::test]
async fn a_running_agent_puts_a_secret_back() {
    let rig = Rig::after(&["install blog"]).await;
    let password = fs::read(rig.path(PASSWORD)).unwrap();
    fs::remove_file(rig.path(PASSWORD)).unwrap();
    rig.ask("restart blog").await.unwrap();
    assert_eq!(fs::read(rig.path(PASSWORD)).unwrap(), password);
    assert_eq!(rig.alerts().await, [""; 0]);
}

#[tokio::test]
async fn a_password_of_which_there_is_no_copy_is_replaced_at_both_ends_with_a_notice() {
    let rig = Rig::after(&["install blog"]).await;
    fs::remove_file(rig.path(PASSWORD)).unwrap();
    let rig = rig.reboot().await;
    rig.ask("start proxy").await.unwrap();
    let calls = rig.take_calls();
    for call in ["reload db", "restart blog"] {
        assert!(calls.contains(&call.to_owned()), "{calls:?}");
    }
    let alerts = rig.alerts().await;
    assert!(
        matches!(&*alerts, [one] if one.contains("blog/account.db was made anew")),
        "{alerts:?}"
    );
}

#[tokio::test]
async fn an_apps_own_secret_is_named_and_never_replaced_unasked() {
    let rig = Rig::after(&[]).await;
    rig.release("c", "1.0.0", "well", "secrets: {key: {description: d}}");
    rig.ask("install c").await.unwrap();
    fs::write(rig.path(KEY), "").unwrap();
    let rig = rig.reboot().await;
    rig.ask("install a").await.unwrap();
    assert_eq!(fs::read(rig.path(KEY)).unwrap(), b"");
    assert!(rig.take_calls().iter().all(|call| !call.ends_with(" c")));
    assert!(rig.alerts().await[0].starts_with("secret-lost-c-key: c/key is lost"));
    assert_eq!(rig.refusal(&request("restart c")).await, "c needs the secret c/key, which is lost");

    rig.ask("accept-data c").await.unwrap();
    assert_eq!(fs::read(rig.path(KEY)).unwrap().len(), 48);
    assert_eq!(rig.alerts().await, [""; 0]);
}

#[tokio::test]
async fn a_key_of_the_hosts_that_was_made_anew_is_an_alert() {
    let rig = Rig::after(&[]).await;
    let new = || bloud_ca::Authority::generate("home.test").unwrap().to_pem().unwrap();
    let (first, second) = (new(), new());
    for key in [first.expose_secret(), "damaged", first.expose_secret(), second.expose_secret()] {
        assert_eq!(rig.alerts().await, [""; 0]);
        rig.put("_agent/authorities/home.test/authority.pem", key);
        rig.agent.visit_locations().await.unwrap();
    }
    assert!(rig.alerts().await[0].ends_with("each device has to trust the new authority"));
}

#[tokio::test]
async fn a_lost_target_stops_the_backups_until_it_is_entered_again() {
    if lacks_restic() {
        return;
    }
    let (rig, disk) = (Rig::after(&["install a"]).await, tempfile::tempdir().unwrap());
    let target = |key| NewTarget {
        target: Some(disk.path().join("backups").to_str().unwrap().parse().unwrap()),
        key,
        ..NewTarget::default()
    };
    rig.agent.set_backup_target(target(None)).await.unwrap();
    rig.ask("backup a").await.unwrap();
    let key = rig.agent.recovery_key().unwrap();

    fs::remove_file(rig.path("_agent/backups/target.json")).unwrap();
    let lost = "the target and the key of the backups are lost";
    assert_eq!(rig.alerts().await, [format!("backups-lost: {lost}")]);
    assert!(rig.agent.recovery_key().unwrap_err().to_string().contains("--existing"));
    assert!(rig.ask("backup a").await.unwrap_err().message.starts_with(lost));
    rig.agent.set_backup_target(target(None)).await.unwrap_err();
    assert!(rig.agent.backup_status().await.unwrap().is_target_lost);

    rig.agent.set_backup_target(target(Some(key.clone()))).await.unwrap();
    assert_eq!(rig.agent.recovery_key().unwrap().expose_secret(), key.expose_secret());
    rig.ask("backup a").await.unwrap();
    let backups = rig.agent.backups().await.unwrap();
    assert_eq!((backups.len(), &backups[0].machine), (2, &backups[1].machine));
}
