//! Which requests share a run.

use tempfile::TempDir;

use super::{Fake, Rig, request};
use crate::{DataDir, Error, Failure};

/// Queues the requests while the agent is busy, and returns how each one ended.
async fn while_busy(rig: &Rig, requests: &[&str]) -> Vec<Result<(), Failure>> {
    rig.hold("restart proxy");
    rig.submit("restart proxy").await;
    rig.reached("restart proxy").await;
    let mut ids = Vec::new();
    for line in requests {
        ids.push(rig.submit(line).await);
    }
    rig.let_go();
    let mut outcomes = Vec::new();
    for id in ids {
        outcomes.push(rig.outcome(id).await);
    }
    outcomes
}

#[tokio::test]
async fn waiting_requests_become_one_generation() {
    let rig = Rig::after(&[]).await;
    let outcomes =
        while_busy(&rig, &["install a", "install b", "set a=merry", "uninstall b"]).await;
    assert!(outcomes.iter().all(Result::is_ok), "{outcomes:?}");
    assert_eq!(rig.take_calls()[3..], ["write", "start a", "publish"]);
    assert_eq!(rig.history().await[1..], ["install a, install b, set options of a, uninstall b"]);
}

#[tokio::test]
async fn a_bad_request_fails_alone() {
    for (bad, step) in [("install b=sick", "start"), ("install nothing", "plan")] {
        let rig = Rig::after(&[]).await;
        let outcomes = while_busy(&rig, &["install a", bad, "install c"]).await;
        let steps = outcomes.into_iter().map(|outcome| outcome.err().and_then(|why| why.step));
        assert_eq!(steps.collect::<Vec<_>>(), [None, Some(step.to_owned()), None]);
        assert_eq!(rig.running(), "a c");
        assert_eq!(rig.history().await[1..], ["install a", "install c"]);
    }
}

#[tokio::test]
async fn a_request_is_not_refused_for_the_sake_of_one_that_then_fails() {
    let rig = Rig::after(&["install db"]).await;
    let outcomes = while_busy(&rig, &["install blog=sick", "uninstall db"]).await;
    assert!(matches!(outcomes[..], [Err(_), Ok(())]), "{outcomes:?}");
    assert_eq!(rig.running(), "");
}

#[tokio::test]
async fn a_rollback_takes_back_only_what_came_before_it() {
    let rig = Rig::after(&["install a"]).await;
    let outcomes = while_busy(&rig, &["install b", "rollback", "install c"]).await;
    assert!(outcomes.iter().all(Result::is_ok), "{outcomes:?}");
    assert_eq!(rig.running(), "a c");
}

#[tokio::test]
async fn an_idle_agent_refuses_at_once() {
    let rig = Rig::after(&["install blog"]).await;
    let mut stale = request("install a");
    stale.if_generation = Some(1);
    for (request, reason) in [(request("uninstall db"), "blog"), (stale, "ask again")] {
        let error = rig.agent.submit(&request).await.unwrap_err();
        assert!(matches!(&error, Error::Refused(said) if said.contains(reason)), "{error}");
    }
    assert_eq!(rig.agent.operations(10).await.unwrap().len(), 2);
}

#[tokio::test]
async fn a_host_that_could_not_be_prepared_is_tried_again_with_the_next_request() {
    let machine = Fake::default();
    machine.send_modify(|machine| machine.broken = ["start proxy".to_owned()].into());
    let rig = Rig::boot(machine, TempDir::new().unwrap()).await;
    rig.outcome(1).await.unwrap_err();

    rig.machine.send_modify(|machine| machine.broken.clear());
    rig.ask("install a").await.unwrap();
    rig.outcome(3).await.unwrap();
    assert_eq!(rig.machine.borrow().published, ["a", "proxy"]);
}

#[test]
fn a_data_folder_has_one_agent_at_a_time() {
    let folder = TempDir::new().unwrap();
    let dir = DataDir::new(folder.path()).unwrap();
    let first = dir.lock().unwrap();
    assert!(dir.lock().unwrap_err().to_string().starts_with("another agent already uses"));
    drop(first);
    dir.lock().unwrap();
}

#[tokio::test]
async fn a_full_queue_refuses_more() {
    let rig = Rig::after(&["install a"]).await;
    rig.hold("restart proxy");
    rig.submit("restart proxy").await;
    rig.reached("restart proxy").await;
    for line in ["stop a", "start a"].into_iter().cycle().take(255) {
        rig.submit(line).await;
    }
    let refused = rig.agent.submit(&request("restart a")).await;
    assert!(matches!(refused, Err(Error::Busy(text)) if text.contains("256 operations")));
}

#[tokio::test]
async fn a_first_start_without_a_registry_is_named_and_tried_again_unasked() {
    let (machine, image) = (super::Fake::default(), "example.org/proxy:1.0.0");
    machine.send_modify(|machine| {
        machine.missing_images.insert(image.to_owned());
        machine.broken.insert(format!("pull {image}"));
    });
    let rig = Rig::boot(machine, tempfile::tempdir().unwrap()).await;
    rig.outcome(1).await.unwrap_err();
    let cause = rig.agent.failed_preparation().await.unwrap();
    assert_eq!(cause, Some(format!("pull {image} is broken")));

    rig.machine.send_modify(|machine| machine.broken.clear());
    rig.reached("publish").await;
    assert!(rig.machine.borrow().running.contains_key("proxy"));
}

#[tokio::test]
async fn a_change_is_on_disk_before_it_is_reported() {
    let rig = Rig::after(&[]).await;
    for line in ["install a", "install b=sick", "uninstall a", "clear-data a"] {
        drop(rig.ask(line).await);
        let machine = rig.machine.borrow();
        assert_eq!(machine.flushed, machine.calls.len(), "{line}");
    }
}
