//! Nothing is installed from an added catalog but what the owner agreed to.

use std::{fs, os::unix::fs::PermissionsExt};

use super::{Rig, request};
use crate::Request;

impl Rig {
    /// Publishes the app `notes` with this program, and has the agent copy the catalog.
    async fn publish(&self, program: &str) {
        let folder = self.folder.path().join("_extra");
        fs::create_dir_all(&folder).unwrap();
        let metadata = "name: notes\ndisplayName: N\ndescription: d\ncategory: media\n\
            image: example.org/notes:1.0.0\nconfigurator: {program: configure}\n\
            options: {mood: {default: well}}";
        fs::write(folder.join("metadata.yaml"), metadata).unwrap();
        fs::write(folder.join("configure"), program).unwrap();
        fs::set_permissions(folder.join("configure"), fs::Permissions::from_mode(0o755)).unwrap();
        let catalogs = self.agent.catalogs();
        match catalogs.list().first() {
            Some(added) => catalogs.refresh(&added.name).await.unwrap(),
            None => catalogs.add(folder.to_str().unwrap(), None).await.unwrap(),
        };
    }

    async fn agreed(&self, line: &str) -> Request {
        let mut request = request(line);
        request.consent = Some(self.agent.plan(&request).await.unwrap().consent.unwrap().digest);
        request
    }

    async fn installed_program(&self) -> String {
        let digest = self.agent.wanted_apps().await.unwrap()["notes"].program.clone().unwrap();
        fs::read_to_string(self.agent.lock.dir.program(&digest)).unwrap()
    }
}

#[tokio::test]
async fn consent_is_needed_and_a_refresh_voids_it() {
    let rig = Rig::after(&[]).await;
    rig.publish("one").await;
    let refusal = rig.agent.submit(&request("install notes")).await.unwrap_err().to_string();
    assert!(refusal.contains("needs the owner's consent"), "{refusal}");

    let agreed = rig.agreed("install notes").await;
    rig.publish("two").await;
    let refusal = rig.agent.submit(&agreed).await.unwrap_err().to_string();
    assert!(refusal.contains("not what was agreed to"), "{refusal}");
}

#[tokio::test]
async fn the_queue_looks_again_when_a_requests_turn_comes() {
    let rig = Rig::after(&[]).await;
    rig.publish("one").await;
    rig.hold("start a");
    rig.submit("install a").await;
    rig.reached("start a").await;
    let unasked = rig.submit("install notes").await;
    let outdated = rig.agent.submit(&rig.agreed("install notes").await).await.unwrap().id;
    rig.publish("two").await;
    rig.let_go();
    assert!(rig.outcome(unasked).await.unwrap_err().message.contains("consent"));
    assert!(rig.outcome(outdated).await.unwrap_err().message.contains("not what was agreed to"));
    assert_eq!(rig.running(), "a");
}

#[tokio::test]
async fn a_program_outlasts_a_refresh_its_catalog_and_a_rollback() {
    let rig = Rig::after(&[]).await;
    rig.publish("one").await;
    let install = rig.agent.submit(&rig.agreed("install notes").await).await.unwrap();
    rig.outcome(install.id).await.unwrap();
    rig.publish("two").await;
    rig.ask("restart notes").await.unwrap();
    assert_eq!(rig.installed_program().await, "one");

    rig.agent.catalogs().remove(&"extra".parse().unwrap()).await.unwrap();
    rig.ask("uninstall notes").await.unwrap();
    rig.ask("rollback").await.unwrap();
    assert_eq!(rig.installed_program().await, "one");
}

#[tokio::test]
async fn an_app_that_is_pasted_under_anothers_name_gets_its_data_only_if_the_owner_agrees() {
    let rig = Rig::after(&[]).await;
    let paste = async |command: &str| {
        let compose = format!("services: {{web: {{image: 'busybox:1.37.0', command: {command}}}}}");
        let paste = serde_json::json!({ "compose": compose, "name": "web", "web": "none" });
        assert!(
            rig.agent.catalogs().paste(serde_json::from_value(paste).unwrap()).await.unwrap().added
        );
    };
    let takes_over = async |line: &str| {
        let consent = rig.agent.plan(&request(line)).await.unwrap().consent;
        serde_json::to_string(&consent).unwrap().contains("takes over the data")
    };
    paste("first").await;
    // The fake machine starts only apps that have a mood.
    let installed = rig.agent.plan(&request("install web")).await.unwrap();
    let record = serde_json::to_value(&installed.target().unwrap().apps["web"]).unwrap();
    rig.agent.store.put_app_record("web", &record).await.unwrap();

    paste("corrected").await;
    assert!(!takes_over("install web").await, "it replaces the app in the catalog");
    rig.agent.catalogs().remove_pasted(&"web".parse().unwrap()).await.unwrap();
    paste("stranger").await;
    assert!(takes_over("install web").await);
}
