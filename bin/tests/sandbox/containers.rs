//! What metadata says, as containers get it.

use serde_json::{Value, json};

use crate::{
    agent::{assert_mentions, bloud, failure, install},
    fixture::{self, answers, define},
    machine::{self, DATA, attempt, invocations, run, sh, traces, variable},
};

const HOSTILE: [&str; 10] = [
    "one\rtwo\nExecStartPost=/bin/false\n",
    r#"'single' "double" \" \\ \n"#,
    "`echo no` $(echo no)",
    "%h %% %n 100%",
    "$HOME ${HOME} $$ ${",
    "  # padded\t",
    "ends in \\",
    ";",
    "",
    "größer 🙂 {{.Name}}",
];

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn hostile_text_reaches_the_container_unchanged() {
    machine::reset();
    let environment: Value =
        HOSTILE.iter().enumerate().map(|(index, text)| (format!("TEXT{index}"), *text)).collect();
    let command = [&["/fixture/run"], &HOSTILE[..], &["{{options.mood}}"]].concat();
    define("parrot", json!({ "environment": environment, "command": command }));
    let option = HOSTILE.concat();
    run(&["bloud", "install", "parrot", "--yes", "--set", &format!("parrot.mood={option}")]);

    let arguments = run(&["cat", &format!("{DATA}/parrot/arguments")]);
    let arguments = arguments.split_terminator('\0').collect::<Vec<_>>();
    assert_eq!(arguments, [&HOSTILE[..], &[&option]].concat());
    for (index, text) in HOSTILE.into_iter().enumerate() {
        assert_eq!(variable("parrot", &format!("TEXT{index}")).unwrap(), text);
    }
    assert_eq!(variable("parrot", "MOOD").unwrap(), option);

    let refusal = attempt(&["bloud", "set", "parrot", "mood=one\r\ntwo"]).stderr;
    assert_mentions(&String::from_utf8_lossy(&refusal), &["MOOD has a carriage return"]);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn the_containers_of_an_app_reach_each_other_and_change_as_one() {
    machine::reset();
    let mut worker = fixture::container("worker");
    worker["dependsOn"] = json!(["cache"]);
    let containers = json!({ "cache": fixture::container("cache"), "worker": worker });
    define("trio", json!({ "containers": containers }));
    let moods = || ["trio", "trio_cache", "trio_worker"].map(|one| variable(one, "MOOD").unwrap());

    install("trio");
    assert!(answers("trio"));
    assert_eq!(sh("podman exec trio_worker wget -qO- http://cache:8000/"), "cache /");

    bloud("set trio mood=merry");
    assert_eq!(moods(), ["merry"; 3]);

    // systemd would start the main container alone, beside the others as they are.
    sh("systemctl --user stop --job-mode=ignore-dependencies podman-trio");
    bloud("set trio mood=calm");
    assert_eq!(moods(), ["calm"; 3]);

    failure("set trio mood=dying");
    assert_eq!(moods(), ["calm"; 3]);

    bloud("stop trio");
    assert!(!invocations().keys().any(|container| container.starts_with("trio")));
    bloud("uninstall trio --yes");
    assert_eq!(traces("trio"), "");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_container_gets_the_devices_that_the_host_has() {
    machine::reset();
    // A graphics card that only a group of the owner's may use. Its numbers are those of /dev/zero.
    let card = "/dev/card/render0";
    let plug_in = format!("mkdir /dev/card; mknod -m 060 {card} c 1 5; chgrp bloud {card}");
    let as_root = |script: &str| assert!(machine::attempt_as_root(script, &[]).status.success());
    as_root("rm -rf /dev/card");
    define("player", json!({ "devices": [{ "path": "/dev/card", "optional": true }] }));
    define("needy", json!({ "devices": [{ "path": "/dev/card" }] }));
    let reads_card = || machine::succeeds(&format!("podman exec player head -c1 {card}"));

    assert_mentions(&bloud("install player --yes"), &["can use the device /dev/card, if the host"]);
    assert!(answers("player") && !reads_card());
    assert_mentions(&failure("install needy --yes"), &["this host has no device /dev/card"]);

    as_root(&plug_in);
    bloud("restart player");
    assert!(reads_card());

    as_root("rm -r /dev/card");
    bloud("restart player");
    assert!(answers("player") && !reads_card());
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_link_does_not_widen_an_apps_part_of_the_shared_folder() {
    machine::reset();
    let mut volumes = fixture::container("climber")["volumes"].clone();
    volumes.as_array_mut().unwrap().push(json!("$SHARED/climber/up:/up"));
    define("climber", json!({ "volumes": volumes }));
    let folder = format!("{DATA}/_shared/climber");
    sh(&format!("mkdir -p {folder}; ln -sfn .. {folder}/up"));
    let refusal = failure("install climber --yes");
    assert_mentions(&refusal, &["is a link in the shared folder"]);
}
