//! Miniflux, qBittorrent and PostgreSQL.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    fixture,
    machine::{self, DATA, UNITS, assert_undisturbed, eventually, invocations, sh, sql},
    owner::visit,
};

const APPS: [(&str, &str); 2] = [("miniflux", "<title>Unread"), ("qbittorrent", "qBittorrent")];

fn begin() {
    machine::reset();
    install("miniflux qbittorrent");
}

fn shows(app: &str, title: &str) -> bool {
    let page = visit(app);
    page.status == 200 && page.body.contains(title)
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn both_answer_under_embed_and_miniflux_has_its_own_database() {
    begin();
    for (app, title) in APPS {
        assert!(shows(app, title), "{:?}", visit(app));
    }
    let owner = "SELECT pg_get_userbyid(datdba) FROM pg_database WHERE datname = 'miniflux'";
    assert_eq!(sql("postgres", owner), "miniflux");
    let powers = "SELECT rolsuper OR rolcreatedb OR rolcreaterole
        OR has_database_privilege(oid, 'postgres', 'CONNECT') FROM pg_roles WHERE rolname = user";
    assert_eq!(sql("postgres", powers), "t");
    assert_eq!(sql("postgres", &powers.replace("= user", "= 'miniflux'")), "f");
    let tables = "SELECT tableowner FROM pg_tables WHERE tablename = 'feeds'";
    assert_eq!(sql("miniflux", tables), "miniflux");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn installing_again_restarts_nothing() {
    begin();
    let (before, generation) = (invocations(), agent::generation());
    assert!(before.contains_key("miniflux"), "{before:?}");
    let reloads = || sh("journalctl --user --output=cat --grep='^Reloading finished' | wc -l");
    let reloaded = reloads();
    assert_ne!(reloaded, "0");
    assert_mentions(&install("miniflux qbittorrent"), &["miniflux is already installed"]);
    assert_undisturbed(&before);
    assert_eq!(reloads(), reloaded, "systemd read its units again");
    assert_eq!(agent::generation(), generation);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn removing_postgres_is_refused_in_the_name_of_miniflux() {
    begin();
    let before = invocations();
    assert_mentions(&failure("uninstall postgres --yes").to_lowercase(), &["miniflux"]);
    assert_undisturbed(&before);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn hooks_keep_the_owners_lines_and_work_while_the_agent_is_down() {
    begin();
    let file = format!("{DATA}/qbittorrent/config/qBittorrent/qBittorrent.conf");
    sh(&format!(
        r"systemctl --user stop bloud.service podman-qbittorrent.service
          sed -i -e '/HostHeaderValidation/s/true/false/' -e '/^\[Mine]/d' -e '/^Colour=/d' {file}
          printf '[Mine]\nColour=green\n' >>{file}
          grep HostHeaderValidation=false {file}
          systemctl --user start podman-qbittorrent.service"
    ));
    let settings = sh(&format!("cat {file}"));
    assert_mentions(&settings, &["[Mine]\nColour=green", "HostHeaderValidation=true"]);

    sh("systemctl --user start bloud.service");
    agent::await_idle();
    assert!(shows("qbittorrent", "qBittorrent"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn everything_comes_back_after_a_reboot_but_what_was_stopped() {
    begin();
    fixture::plain("resting");
    install("resting");
    bloud("stop resting");
    let before = invocations();

    machine::reboot();
    eventually("every unit is back", || invocations().keys().eq(before.keys()));
    agent::await_idle();
    assert_eq!(agent::status("resting")["state"], "stopped");
    assert_eq!(fixture::starts("resting"), 1);
    for (app, title) in APPS {
        assert!(shows(app, title), "{:?}", visit(app));
    }
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn qbittorrent_reaches_neither_miniflux_nor_its_database() {
    begin();
    // Those of `targets`, each a host and a port, that accept a connection from a container.
    let reached = |container: &str, targets: &[String]| {
        let script = r#"for to; do (busybox nc -w 3 $to -e true && echo "$to") & done; wait"#;
        let mut command = vec!["podman", "exec", container, "sh", "-c", script, "probe"];
        command.extend(targets.iter().map(String::as_str));
        machine::run(&command).lines().map(str::to_owned).collect::<Vec<_>>()
    };
    let doors = |container: &str, port: u16| -> Vec<_> {
        let format = "{{range .NetworkSettings.Networks}}{{.IPAddress}} {{end}}";
        let addresses = machine::run(&["podman", "inspect", "--format", format, container]);
        let hosts = std::iter::once(container).chain(addresses.split_whitespace());
        hosts.map(|host| format!("{host} {port}")).collect()
    };
    let (miniflux, postgres) = (doors("miniflux", 8080), doors("postgres", 5432));

    // The same probe gets through, by name and by address, wherever it should.
    assert!(reached("miniflux", &postgres).len() >= 2);
    assert!(reached("postgres", &miniflux).len() >= 2);
    assert_eq!(reached("qbittorrent", &doors("qbittorrent", 8079)).len(), 2);

    let published = format!("host.containers.internal {}", agent::status("miniflux")["port"]);
    assert_eq!(reached("qbittorrent", &[miniflux, postgres, vec![published]].concat()), [""; 0]);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn secrets_stand_in_private_files_and_nowhere_else() {
    begin();
    let gossip =
        json!({ "secrets": { "key": {} }, "environment": { "GOSSIP": "{{secrets.key}}" } });
    fixture::define("gossip", gossip);
    let told = failure("install gossip --yes --set gossip.mood=dying") + &bloud("logs gossip");
    assert_mentions(&told, &["my mood is dying [secret gossip/key]"]);

    let public = sh(&format!(
        "cat {UNITS}/podman-*.service {DATA}/_agent/{{apps.nix,wanted.json}}
         ps -eww -o args
         journalctl --user --output=cat | grep -v '^my mood is'
         bloud status --json; bloud operations --json; bloud logs miniflux; bloud logs postgres
         curl -sSf --unix-socket {DATA}/_agent/agent.sock http://bloud/api/apps/gossip/plan-install"
    )) + &told;
    let secrets = sh(&format!("grep -r '' {DATA}/_agent/secrets"));
    assert_mentions(&secrets, &["miniflux/adminPassword", "postgres/superuserPassword"]);
    for (file, secret) in secrets.lines().map(|line| line.split_once(':').unwrap()) {
        assert!(!public.contains(secret), "{file} got out");
    }
    // The routes hold the token by which the agent knows the proxy.
    let private = format!("{DATA}/{{_agent/secrets,_agent/env,traefik/dynamic}}");
    assert_eq!(sh(&format!("find {private} -type f -perm /077")), "");
}
