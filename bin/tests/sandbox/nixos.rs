//! The `nixos` runtime and its root service, with a script in place of NixOS's own programs.

use serde_json::{Value, json};

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    fixture::{self, answers, define},
    machine::{self, DATA, UNITS, as_root, assert_undisturbed, eventually, invocations, run, sh},
};

const FAKE: &str = "/var/lib/fake-nixos";
const PROFILE: &str = "/nix/var/nix/profiles/system";

/// Keeps the machine on the `nixos` runtime for as long as it lives.
struct NixOs;

impl NixOs {
    fn new() -> Self {
        machine::reset();
        let nixos = Self;
        put("bin/nixos", include_str!("fixture/nixos"));
        put("bin/bloud-system", include_str!("../../../nixos/bloud-system"));
        as_root(&format!("chmod +x {FAKE}/bin/*; {FAKE}/bin/nixos set-up"));
        await_units("-type l");
        nixos
    }
}

impl Drop for NixOs {
    fn drop(&mut self) {
        machine::attempt_as_root(&format!("{FAKE}/bin/nixos tear-down"), &[]);
        if !std::thread::panicking() {
            await_units("-type f");
        }
    }
}

/// Waits until the agent has made its units links, or files again.
fn await_units(kind: &str) {
    // As root, because the user can start no command while a switch has their systemd run anew.
    let find = format!("find {UNITS} -maxdepth 1 -name podman-traefik.service {kind} | grep -q .");
    eventually("the runtime has changed", || machine::attempt_as_root(&find, &[]).status.success());
    assert_eq!(agent::await_idle()["status"], "succeeded");
}

fn put(name: &str, text: &str) {
    let script = r#"mkdir -p "${1%/*}"; printf %s "$2" >"$1""#;
    assert!(machine::attempt_as_root(script, &[&format!("{FAKE}/{name}"), text]).status.success());
}

/// All that a change of the system would show in.
fn system() -> String {
    sh(&format!(
        "realpath /run/current-system; readlink {PROFILE}; ls {PROFILE}-*; cat /etc/nixos/*
         cat {DATA}/_agent/{{apps.nix,wanted.json}}; find {UNITS} -printf '%p %l\\n' | sort"
    ))
}

fn generation() -> String {
    sh(&format!("readlink {PROFILE}"))
}

fn rebuilds() -> usize {
    sh(&format!("cat {FAKE}/calls")).lines().count()
}

fn api(arguments: &[&str]) -> Value {
    let socket = format!("{DATA}/_agent/agent.sock");
    let curl = ["curl", "--silent", "--unix-socket", &socket, "http://bloud/api/system/nixos"];
    let output = machine::attempt(&[&curl, arguments].concat());
    serde_json::from_slice(&output.stdout).unwrap_or_default()
}

fn ask(change: &str) -> Value {
    api(&["--json", &json!({ "change": change }).to_string()])
}

/// The system once an update or a rollback has ended.
fn after(change: &str) -> Value {
    let begun = ask(change);
    assert_eq!(begun["system"]["last"]["change"], change, "{begun}");
    let mut system = Value::Null;
    eventually("it has ended", || {
        system = api(&[])["system"].take();
        system["last"]["status"].as_str().is_some_and(|status| status != "running")
    });
    system
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_change_is_a_generation_of_the_system_and_a_rollback_returns_to_it() {
    let _nixos = NixOs::new();
    define(
        "tenant",
        json!({ "secrets": { "key": {} }, "environment": { "KEY": "{{secrets.key}}" } }),
    );
    let (before, empty) = (invocations(), generation());

    let events = sh(&format!(
        "curl -sN --unix-socket {DATA}/_agent/agent.sock http://bloud/api/apps/events &
         bloud install tenant --yes --set 'tenant.mood=\"${{well}}\\' >&2; kill $!"
    ));
    assert_mentions(&events, &[r#"{"type":"rebuild","line":"activating the configuration..."}"#]);
    assert!(answers("tenant"));
    assert_undisturbed(&before);
    let unit = "podman-tenant.service";
    assert_eq!(sh(&format!("readlink {UNITS}/{unit}")), format!("/etc/bloud/units/{unit}"));
    sh(&format!("cmp /etc/nixos/bloud-apps.nix {DATA}/_agent/apps.nix"));
    let secret = machine::variable("tenant", "KEY").unwrap();
    assert_eq!(run(&["bash", "-c", r#"grep -rlF -- "$0" /nix /etc/nixos; true"#, &secret]), "");

    let (installed, built) = (generation(), rebuilds());
    assert_ne!(installed, empty);
    bloud("restart tenant");
    assert_eq!(generation(), installed);

    bloud("rollback --yes");
    assert_eq!((generation(), rebuilds()), (empty, built));
    assert_eq!(machine::traces("tenant"), "");
    assert_undisturbed(&before);

    // The rebuild restarts the agent, and the next one finishes the install.
    put("fault", "restart");
    let agent_run = || sh("systemctl --user show --value -p InvocationID bloud.service");
    let first = agent_run();
    install("tenant --set tenant.mood=calm");
    assert_ne!(agent_run(), first);
    assert_eq!(rebuilds(), built + 1);
    assert!(answers("tenant"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_rebuild_that_fails_changes_nothing() {
    let _nixos = NixOs::new();
    fixture::plain("tenant");
    fixture::plain("bystander");
    fixture::plain("witness");
    // Together, so that the system has no generation to go back to for an uninstall of one.
    install("bystander witness");
    let before = (system(), invocations(), agent::generation());

    for (fault, said) in [
        ("evaluation", ["attribute 'nonsense' missing", "nothing was changed", "undone."]),
        ("activation", ["nonsense.service", "the one before is back", "undone."]),
    ] {
        for command in ["install tenant --yes", "uninstall bystander --yes"] {
            put("fault", fault);
            assert_mentions(&failure(command), &said);
            assert_eq!(
                (system(), invocations(), agent::generation()),
                before,
                "{fault}: {command}"
            );
        }
    }

    // An app that does not come up takes the system back with it.
    let generation_before = generation();
    assert_mentions(&failure("install tenant --yes --set tenant.mood=dying"), &["undone."]);
    assert_eq!(generation(), generation_before);

    let (system_before, built) = (system(), rebuilds());
    for (request, refusal) in [
        ("apps\n{\n  services.openssh.enable = true;\n}\n", "line 2 of apps.nix"),
        ("reboot\n", "unknown request"),
    ] {
        let send = r#"printf %s "$0" | socat -t 20 - UNIX-CONNECT:/run/bloud-system.socket"#;
        assert_mentions(&run(&["bash", "-c", send, request]), &[refusal, "\nfailed\n"]);
    }
    assert_eq!((system(), rebuilds()), (system_before, built));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_update_is_undone_without_the_apps_that_came_after_it() {
    let _nixos = NixOs::new();
    assert_mentions(&ask("rollback").to_string(), &["no update to undo"]);
    put("upstream", "26.11.2\n");

    let before = system();
    put("fault", "agent");
    let failed = after("update");
    assert_eq!(failed["last"]["status"], "failed");
    assert_mentions(&failed["last"]["log"].to_string(), &["Bloud did not answer"]);
    assert_eq!((system(), &failed["previous"]), (before, &Value::Null));

    let running = invocations();
    let updated = after("update");
    assert_eq!(updated["last"]["status"], "succeeded", "{updated}");
    let versions =
        |system: &Value| json!([system["version"], system["previous"], system["needsReboot"]]);
    assert_eq!(versions(&updated), json!(["26.11.2", "26.11.1", true]));
    assert_eq!(format!("system-{}-link", updated["generation"]), generation());
    assert_eq!(sh("cat /etc/nixos/flake.lock"), "26.11.2");
    assert_undisturbed(&running);
    // With nothing new, the way back stays.
    assert_eq!(versions(&after("update")), versions(&updated));

    fixture::plain("tenant");
    install("tenant");
    assert_eq!(versions(&after("rollback")), json!(["26.11.1", null, false]));
    assert_eq!(sh("cat /etc/nixos/flake.lock"), "26.11.1");
    assert!(
        answers("tenant") && machine::succeeds("test -e /etc/bloud/units/podman-tenant.service")
    );
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_app_that_a_module_defines_keeps_its_data_and_restarts_when_the_module_changes() {
    machine::reset();
    let folder = "/home/bloud/fixtures/catalog/modular";
    let metadata = "name: modular\ndisplayName: Modular\ndescription: d\ncategory: media\n";
    machine::write(&format!("{folder}/metadata.yaml"), metadata);
    machine::write(&format!("{folder}/module.nix"), "{ }");
    assert_mentions(&failure("install modular --yes"), &["only NixOS can run it"]);

    let _nixos = NixOs::new();
    // As `mkPodmanService` starts it, with an image that declares the volume /data.
    let image = "docker.io/library/redis:8.2.2";
    let module = |version| {
        format!(
            "[Service]\nExecStartPre=cp /etc/bloud/modules/modular %t/bloud/modular/module\n\
             ExecStart=\nExecStart=sh -ec 'kept=$$(%h/.local/lib/bloud/bloud keep-volumes modular modular {image}); \
             exec podman run --cidfile=%t/bloud/modular/container-id --name=modular \
             --rm --detach --init --cgroups=split --sdnotify=conmon --network=bloud-modular \
             --env=VERSION={version} --entrypoint=sleep $$kept {image} 1000'\n"
        )
    };
    put("modular.conf", &module(1));
    put("modular.mounts", "named:/named\n/home/bloud/films:/films:z\n");
    sh("mkdir -p ~/films; touch ~/films/film");
    install("modular");
    assert_eq!(machine::variable("modular", "VERSION").unwrap(), "1");
    let inside = |script| machine::run(&["podman", "exec", "modular", "sh", "-c", script]);
    inside("echo precious >/data/file");
    // A further container, which writes its last file well after the main one has stopped.
    sh(&format!(
        "systemd-run --user --collect --unit=podman-modular-helper \
         --property=PartOf=podman-modular.service --property=Before=podman-modular.service \
         --property='ExecStop=sh -c \"sleep 3; echo whole >{DATA}/modular/last\"' sleep infinity"
    ));
    bloud("backup create modular");
    inside("echo spoilt >/data/file");
    eventually("the helper has ended", || machine::succeeds(&format!("rm {DATA}/modular/last")));
    bloud("backup restore modular --yes");

    put("modular.conf", &module(2));
    fixture::plain("tenant");
    install("tenant");
    assert_eq!(machine::variable("modular", "VERSION").unwrap(), "2");
    assert_eq!(inside("cat /data/file"), "precious\n");
    assert_eq!(sh(&format!("cat {DATA}/modular/last")), "whole");

    sh("rm -r ~/films");
    let reason = "modular uses /home/bloud/films, which is not there";
    assert_mentions(&failure("restart modular"), &[reason]);

    bloud("uninstall modular --yes");
    assert_eq!(machine::traces("modular"), "");
}
