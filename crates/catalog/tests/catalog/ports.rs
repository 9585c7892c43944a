//! How plans give out the host's ports.

use std::collections::BTreeMap;

use bloud_catalog::{Catalog, Planner, Socket, Wanted};

use crate::{applied, catalog, host_with, install, names, refusal};

const DNS: &str = "ports: {dns: {port: 53, protocol: udp, fixed: true}}";

fn ports(wanted: &Wanted) -> Vec<u16> {
    let apps = wanted.apps.values();
    apps.flat_map(|app| app.port.iter().chain(app.ports.values())).copied().collect()
}

/// A host on which something listens on one port.
fn busy(port: u16) -> impl Fn(Socket) -> Result<(), String> {
    move |socket| if socket.port == port { Err("a program has it".to_owned()) } else { Ok(()) }
}

fn lettered(texts: &[&str]) -> Catalog {
    catalog(&["a", "b", "c"].into_iter().zip(texts).collect::<Vec<_>>())
}

#[test]
fn apps_that_want_one_port_all_install() {
    for (texts, expected) in [
        (["port: 9000", "port: 9000", "port: 9000"], &[9000, 9001, 9002][..]),
        (["port: 9000", "port: 9000", "port: 9001"], &[9000, 9002, 9001]),
        (["port: 9000", "port: 9000\nnetwork: host", ""], &[9001, 9000]),
        (["port: 80", "port: 80", ""], &[80, 8081]),
        (["port: 65535", "port: 65535", ""], &[65535, 1024]),
        (["port: 3000", "port: 8080", ""], &[3001, 8081]),
        (["port: 53", DNS, ""], &[53, 53]),
    ] {
        assert_eq!(ports(&host_with(&lettered(&texts), "a b c")), expected, "{texts:?}");
    }
}

#[test]
fn an_installed_app_keeps_its_port() {
    let catalog = lettered(&["port: 9000", "port: 9000"]);
    let (current, probe) = (host_with(&catalog, "b"), busy(9000));
    let planner = Planner::new(&catalog, &current).with_probe(&probe);
    let plan = planner.install(&names("a"), &[], &BTreeMap::new());
    assert_eq!(ports(&applied(&plan)), [9001, 9000]);
    assert_eq!(plan.notes, ["a gets port 9001 instead of 9000: b has it"]);
    assert_eq!(plan.reconfigure, []);
}

#[test]
fn another_programs_port_is_avoided_or_blocks() {
    let (catalog, empty, probe) = (lettered(&["port: 53", DNS]), Wanted::default(), busy(53));
    let planner = Planner::new(&catalog, &empty).with_probe(&probe);
    let plan = |app| planner.install(&names(app), &[], &BTreeMap::new());
    assert_eq!(ports(&applied(&plan("a"))), [8053]);
    assert_eq!(refusal(&plan("b")), "b needs port 53, but a program has it");

    let full = planner.with_probe(&|_| Err("no".to_owned()));
    assert!(refusal(&full.install(&names("a"), &[], &BTreeMap::new())).contains("no free port"));
}

#[test]
fn a_fixed_port_has_one_holder() {
    let plan = install(&lettered(&[DNS, DNS]), &Wanted::default(), "a b");
    assert_eq!(refusal(&plan), "b needs port 53, but a has it");
}

#[test]
fn a_stopped_app_moves_if_its_port_was_taken_meanwhile() {
    let (catalog, probe) = (lettered(&["port: 9000"]), busy(9000));
    let stopped = applied(&Planner::new(&catalog, &host_with(&catalog, "a")).stop(&names("a")));
    let plan = Planner::new(&catalog, &stopped).with_probe(&probe).start(&names("a"));
    assert_eq!(ports(&applied(&plan)), [9001]);
}

#[test]
fn a_rollback_takes_a_port_from_the_app_that_it_removes() {
    let (catalog, probe) = (lettered(&[DNS, DNS]), busy(53));
    let (earlier, current) = (host_with(&catalog, "a"), host_with(&catalog, "b"));
    let plan = Planner::new(&catalog, &current).with_probe(&probe).restore(&earlier);
    assert_eq!((ports(&applied(&plan)), plan.removals), (vec![53], names("b")));
}

#[test]
fn the_owner_hears_of_a_public_port() {
    let plan =
        install(&lettered(&["ports: {p: {port: 6881, public: true}}"]), &Wanted::default(), "a");
    assert_eq!(plan.notes, ["a opens port 6881 to the network"]);
}

#[test]
fn a_port_in_the_home_network_is_probed_there_and_needs_the_hosts_network() {
    const LAN: &str = "ports: {dns: {port: 53, lan: true}}";
    let (catalog, empty) = (lettered(&[&format!("network: host\n{LAN}"), LAN]), Wanted::default());
    let held_on_loopback = |socket: Socket| if socket.lan { Ok(()) } else { Err("no".to_owned()) };
    let planner = Planner::new(&catalog, &empty).with_probe(&held_on_loopback);
    let plan = planner.install(&names("a"), &[], &BTreeMap::new());
    assert_eq!(ports(&applied(&plan)), [53]);
    assert!(plan.notes.contains(&"a opens port 53 to the network".to_owned()));
    assert!(format!("{:?}", crate::problems(&catalog, "b")).contains("network: host"));
}
