//! Images that are damaged.

use std::time::Duration;

use tokio::time::{sleep, timeout};

use super::{PATIENCE, Rig};

const IMAGE: &str = "example.org/c:1.0.0";
const REPAIR: &str = "repair example.org/c:1.0.0";

impl Rig {
    fn damage_image(&self) {
        self.machine.send_modify(|machine| machine.damaged_images.extend([IMAGE.to_owned()]));
    }

    async fn await_image_alerts(&self, count: usize) {
        let counted = async {
            while self.agent.image_alerts().len() != count {
                sleep(Duration::from_millis(50)).await;
            }
        };
        timeout(PATIENCE, counted).await.expect("the alerts stay as they are");
    }
}

#[tokio::test]
async fn an_image_is_checked_only_after_a_failure_and_then_repaired() {
    let rig = Rig::after(&["install blog", "restart blog"]).await;
    assert_eq!(rig.machine.borrow().checks, 0);

    rig.damage_image();
    rig.ask("install c").await.unwrap();
    assert_eq!(rig.take_calls(), ["write", "start c", REPAIR, "restart c", "publish"]);
}

#[tokio::test]
async fn an_install_says_why_an_image_stays_damaged() {
    let rig = Rig::after(&[]).await;
    rig.damage_image();
    rig.sabotage(REPAIR);
    let message = rig.ask("install c").await.unwrap_err().message;
    assert!(message.contains("c:1.0.0 is damaged") && message.contains("is broken"), "{message}");
}

#[tokio::test]
async fn a_run_that_was_cut_short_checks_its_images_before_it_starts_them() {
    let rig = Rig::after(&[]).await;
    rig.hold("write");
    let id = rig.submit("install c").await;
    rig.damage_image();
    let rig = rig.crash_at("write").await;
    rig.let_go();
    rig.outcome(id).await.unwrap();
    assert_eq!(rig.take_calls(), [REPAIR, "write", "start c", "publish"]);
}

#[tokio::test]
async fn what_a_failed_pull_left_is_checked_after_the_next() {
    let rig = Rig::after(&[]).await;
    rig.machine.send_modify(|machine| machine.missing_images.extend([IMAGE.to_owned()]));
    rig.sabotage(&format!("pull {IMAGE}"));
    rig.ask("install c").await.unwrap_err();
    rig.machine.send_modify(|machine| machine.broken.clear());
    rig.damage_image();
    rig.take_calls();
    rig.ask("install c").await.unwrap();
    assert_eq!(rig.take_calls()[..3], [&format!("pull {IMAGE}"), REPAIR, "write"]);
}

#[tokio::test]
async fn an_installed_app_has_an_alert_until_its_image_is_repaired_and_then_starts() {
    let rig = Rig::after(&["install c"]).await;
    rig.damage_image();
    rig.sabotage(REPAIR);
    rig.machine.send_modify(|machine| {
        machine.running.remove("c");
        machine.failures.push("c".to_owned());
    });
    rig.await_image_alerts(1).await;
    assert_eq!(rig.agent.alerts().await.unwrap()[0].title, "An image of c is damaged");

    rig.machine.send_modify(|machine| machine.broken.clear());
    rig.await_image_alerts(0).await;
    rig.reached("publish").await;
    assert_eq!(rig.running(), "c");
}
