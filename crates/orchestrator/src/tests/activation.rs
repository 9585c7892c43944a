//! What a run does to the machine, and in which order.

use super::Rig;

/// Each binding of `fan`, and whether it is marked as configured.
async fn idols(rig: &Rig) -> Vec<String> {
    let rows = rig.agent.store.integrations().await.unwrap().into_iter();
    rows.map(|row| format!("{} {}", row.provider, row.configured_at.is_some())).collect()
}

#[tokio::test]
async fn apps_start_together_as_soon_as_their_own_providers_are_up() {
    let rig = Rig::after(&[]).await;
    rig.hold("start a");
    rig.hold("start db");
    let id = rig.submit("install a blog wiki").await;
    rig.reached("start a").await;
    rig.reached("start db").await;
    assert_eq!(rig.take_calls().len(), 3, "only the write and those two starts");

    rig.hold("start blog");
    rig.hold("start wiki");
    rig.machine.send_modify(|machine| assert!(machine.held.remove("start db")));
    rig.reached("start blog").await;
    rig.reached("start wiki").await;
    assert_eq!(rig.running(), "db");

    rig.let_go();
    rig.outcome(id).await.unwrap();
    assert_eq!(rig.running(), "a blog db wiki");
}

#[tokio::test]
async fn only_what_differs_is_touched() {
    for (line, calls) in [
        ("install blog", &[][..]),
        ("start blog", &[]),
        ("install wiki", &["configure db", "reload db", "start wiki"]),
        ("uninstall blog", &["remove blog", "configure db", "reload db"]),
        ("set blog=merry", &["restart blog"]),
        ("set db=merry", &["restart db", "start blog"]),
        ("restart blog db", &["restart db", "start blog"]),
        ("stop blog", &["stop blog"]),
    ] {
        let rig = Rig::after(&["install blog c"]).await;
        rig.ask(line).await.unwrap();
        assert_eq!(rig.take_calls(), [&["write"], calls, &["publish"]].concat(), "{line}");
    }
}

#[tokio::test]
async fn a_consumer_is_configured_once_and_restarted_only_if_that_changed_something() {
    for (is_outdated, then) in [(false, "reload fan"), (true, "restart fan")] {
        let rig = Rig::after(&["install fan c"]).await;
        rig.machine
            .send_modify(|machine| machine.outdated.extend(is_outdated.then(|| "fan".into())));
        rig.ask("install a b").await.unwrap();
        let mut calls = rig.take_calls();
        calls[1..3].sort();
        assert_eq!(calls, ["write", "start a", "start b", "configure fan", then, "publish"]);
    }
}

#[tokio::test]
async fn a_binding_is_marked_once_its_consumer_is_configured() {
    let rig = Rig::after(&["install fan a"]).await;
    rig.sabotage("reload fan");
    rig.ask("install b").await.unwrap();
    assert_eq!(idols(&rig).await, ["a true", "b false"]);

    rig.machine.send_modify(|machine| machine.broken.clear());
    rig.ask("install c").await.unwrap();
    assert_eq!(idols(&rig).await, ["a true", "b true"]);

    rig.ask("uninstall a").await.unwrap();
    rig.ask("install a=sick").await.unwrap_err();
    assert_eq!(idols(&rig).await, ["b true"]);
}

#[tokio::test]
async fn a_consumer_does_not_start_without_its_account() {
    let rig = Rig::after(&["install db"]).await;
    rig.sabotage("reload db");
    let failure = rig.ask("install blog").await.unwrap_err();
    assert_eq!((failure.step.unwrap(), failure.app.unwrap()), ("reload".into(), "db".into()));
    assert!(!rig.take_calls().contains(&"start blog".to_owned()));
}

#[tokio::test]
async fn an_app_that_was_already_down_holds_nothing_up() {
    let rig = Rig::after(&["install fan"]).await;
    rig.machine.send_modify(|machine| drop(machine.running.remove("fan")));
    rig.sabotage("start fan");
    rig.ask("install a").await.unwrap();
    assert_eq!(rig.running(), "a");
}

#[tokio::test]
async fn a_failed_pull_changes_nothing() {
    let rig = Rig::after(&[]).await;
    rig.machine
        .send_modify(|machine| machine.missing_images = ["example.org/a:1.0.0".into()].into());
    rig.sabotage("pull example.org/a:1.0.0");
    assert_eq!(rig.ask("install a b").await.unwrap_err().step.unwrap(), "pull");
    assert_eq!(rig.take_calls(), ["pull example.org/a:1.0.0"]);
    assert_eq!(rig.agent.kept().await.unwrap().len(), 0);
}

#[tokio::test]
async fn the_lost_image_of_an_app_that_is_down_holds_nothing_up() {
    let rig = Rig::after(&["install a b"]).await;
    rig.machine.send_modify(|machine| {
        machine.running.remove("a");
        machine.missing_images.insert("example.org/a:1.0.0".into());
    });
    rig.sabotage("pull example.org/a:1.0.0");
    rig.ask("uninstall b").await.unwrap();
    assert_eq!(rig.ask("start a").await.unwrap_err().step.unwrap(), "pull");
}

#[tokio::test]
async fn clearing_goes_on_where_it_failed() {
    let rig = Rig::after(&["install blog", "uninstall blog"]).await;
    rig.sabotage("erase blog");
    rig.ask("clear-data blog").await.unwrap_err();
    assert_eq!(rig.agent.kept().await.unwrap().len(), 1);

    rig.machine.send_modify(|machine| machine.broken.clear());
    rig.ask("clear-data blog").await.unwrap();
    assert_eq!(rig.take_calls(), ["release blog from db", "erase blog"].repeat(2));
    assert_eq!(rig.agent.kept().await.unwrap().len(), 0);
}
