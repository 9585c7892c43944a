use std::{fs, time::Duration};

use super::Rig;
use crate::Error;

#[tokio::test]
async fn only_images_that_bloud_pulled_and_no_longer_needs_are_deleted() {
    let rig = Rig::after(&[]).await;
    let lacking = ["a", "b"].map(|app| format!("example.org/{app}:1.0.0"));
    rig.machine.send_modify(|machine| machine.missing_images.extend(lacking));
    for line in ["install a b c", "stop b", "uninstall a c"] {
        rig.ask(line).await.unwrap();
    }
    let unused = rig.folder.path().join("_agent/programs/unused");
    fs::create_dir_all(unused.parent().unwrap()).unwrap();
    fs::write(&unused, "").unwrap();

    let patient = rig.agent.clean_after(Duration::from_hours(1)).await.unwrap();
    assert_eq!((patient.images.len(), patient.programs, unused.exists()), (0, 1, false));
    assert_eq!(rig.agent.clean().await.unwrap().images, ["example.org/a:1.0.0"]);
    assert_eq!(rig.agent.clean().await.unwrap().images, [""; 0]);
}

#[tokio::test]
async fn nothing_is_cleaned_while_an_operation_runs() {
    let rig = Rig::after(&[]).await;
    rig.hold("start a");
    rig.submit("install a").await;
    assert!(matches!(rig.agent.clean().await, Err(Error::Refused(_))));
}

#[tokio::test]
async fn a_database_that_was_lost_comes_back_with_the_apps_that_its_copy_lacks() {
    let rig = Rig::after(&["install a"]).await;
    rig.agent.store().keep_copy().await.unwrap();
    rig.ask("install b").await.unwrap();
    rig.hold("pull example.org/c:1.0.0");
    rig.machine.send_modify(|it| it.missing_images.extend(["example.org/c:1.0.0".to_owned()]));
    let wanted = serde_json::to_vec(&rig.agent.present().await.unwrap().wanted).unwrap();
    fs::write(rig.agent.lock.dir.wanted(), wanted).unwrap();
    rig.submit("install c").await;
    rig.reached("pull example.org/c:1.0.0").await;
    fs::remove_file(rig.agent.lock.dir.database()).unwrap();

    let rig = rig.crash_at("pull example.org/c:1.0.0").await;
    assert_eq!(rig.history().await.last().unwrap(), "recover from a damaged database");
    assert_eq!(rig.agent.installed().await.unwrap().len(), 3);
    assert_eq!(rig.running(), "a b");
    let alerts = rig.agent.alerts().await.unwrap();
    assert!(alerts.iter().any(|alert| alert.title.contains("has been restored")), "{alerts:?}");
}
