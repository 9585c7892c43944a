//! An agent whose data folder is gone.

use std::{fs, thread, time::Duration};

use crate::{Home, agent::Agent, assert_mentions};

const DATA: &str = ".local/share/bloud";

#[test]
fn it_begins_anew_only_when_the_owner_says_so() {
    for lost in [vec![""], vec!["/_agent/state.db", "/_agent/state.db.copies"]] {
        let home = Home::new();
        let agent = Agent::start(&home, "");
        assert_mentions(&home.bloud("accept-data --yes", 2).stderr, &["name the apps"]);
        drop(agent);
        for (number, path) in lost.iter().enumerate() {
            fs::rename(home.path(&format!("{DATA}{path}")), home.path(&number.to_string()))
                .unwrap();
        }
        assert_mentions(&home.bloud("doctor", 1).stdout, &["the agent waits", "accept-data"]);

        assert_mentions(&home.bloud("status", 1).stderr, &["the agent waits"]);

        thread::scope(|scope| {
            let started = scope.spawn(|| Agent::start(&home, ""));
            while !home.read("log").contains("Bloud goes on by itself") {
                thread::sleep(Duration::from_millis(50));
            }
            assert!(!home.path(&format!("{DATA}/_agent/state.db")).exists());
            home.bloud("accept-data", 1);
            home.bloud("accept-data --yes", 0);
            drop(started.join().unwrap());
        });
    }
}
