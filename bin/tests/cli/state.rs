//! The agent's database is taken from under it.

use std::fs::{self, File};

use crate::{Home, agent::Agent};

const DATA: &str = ".local/share/bloud";

fn add_person(home: &Home, arguments: &str) -> bool {
    home.write("password", "correct-horse\n");
    let mut add = home.command(&format!("users add {arguments}"));
    add.stdin(File::open(home.path("password")).unwrap()).output().unwrap().status.success()
}

fn people(home: &Home) -> Vec<String> {
    let list = home.bloud("users list", 0).stdout;
    ["ann", "ben"].into_iter().filter(|name| list.contains(name)).map(str::to_owned).collect()
}

#[test]
fn once_it_is_deleted_a_new_person_is_refused_and_the_earlier_one_kept() {
    let home = Home::new();
    let agent = Agent::start(&home, "");
    assert!(add_person(&home, "ann"));
    fs::remove_file(home.path(&format!("{DATA}/_agent/state.db"))).unwrap();
    assert!(!add_person(&home, "ben"));

    drop(agent);
    let _agent = Agent::start(&home, "");
    assert_eq!(people(&home), ["ann"]);
    assert!(add_person(&home, "ben"));
}

#[test]
fn once_the_data_folder_is_moved_a_new_person_is_refused_and_the_earlier_one_kept() {
    let home = Home::new();
    let agent = Agent::start(&home, "");
    assert!(add_person(&home, "ann"));
    fs::rename(home.path(DATA), home.path("moved")).unwrap();
    assert!(!add_person(&home, "ben --data-dir moved"));

    drop(agent);
    fs::rename(home.path("moved"), home.path(DATA)).unwrap();
    let _agent = Agent::start(&home, "");
    assert_eq!(people(&home), ["ann"]);
}
