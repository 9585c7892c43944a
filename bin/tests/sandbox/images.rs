//! Podman's store, damaged as a power cut or a disk damages it.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, bloud, install},
    fixture::{IMAGE, answers, define},
    machine::{self, as_root, assert_undisturbed, eventually, invocations, run, sh},
};

/// Runs a script among the layers. Those of the fixtures' image are in `$@`, the lowest first.
fn among_layers(script: &str) {
    let format = "{{.GraphDriver.Data.UpperDir}}:{{.GraphDriver.Data.LowerDir}}";
    let folders = run(&["podman", "image", "inspect", "--format", format, IMAGE]);
    let layers = folders.trim().rsplit(':').filter_map(|folder| folder.strip_suffix("/diff"));
    let script = format!("cd \"$1/..\"; {script}");
    let command = ["podman", "unshare", "bash", "-ec", &script, "layers"];
    run(&command.into_iter().chain(layers).collect::<Vec<_>>());
}

fn has_alert() -> bool {
    agent::json(&["alerts"]).to_string().contains("is damaged")
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_install_repairs_a_damaged_image_and_disturbs_no_app_that_shares_its_layers() {
    machine::reset();
    define("phoenix", json!({}));
    sh(&format!("podman pull {IMAGE}"));
    let before = invocations();
    for damage in [
        // A cut just after a pull. Every stand-in has the lowest layer.
        "truncate --size=0 $1/link $2/link $2/lower",
        "rm $(realpath $1/diff/bin/busybox)",
        "file=$(realpath $1/diff/bin/busybox); cp $file /tmp/garbled; printf junk 1<>/tmp/garbled; mv /tmp/garbled $file",
    ] {
        among_layers(damage);
        install("phoenix");
        assert!(answers("phoenix"), "{damage}");
        bloud("uninstall phoenix --yes");
    }
    assert_undisturbed(&before);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_installed_app_has_an_alert_until_its_image_can_be_pulled_again() {
    machine::reset();
    // Podman makes a copy of the image for this mapping.
    define("ailing", json!({ "userns": "keep-id" }));
    install("ailing");
    sh("systemctl --user stop podman-ailing");
    let empty_copies = "truncate --no-create --size=0 */diff1/bin/busybox";
    as_root("systemctl stop sandbox-registry");
    let outcome = std::panic::catch_unwind(|| {
        among_layers(empty_copies);
        assert!(!machine::succeeds("systemctl --user start podman-ailing"));
        eventually("the copy is repaired, with no registry", || answers("ailing"));

        sh("systemctl --user stop podman-ailing");
        among_layers(&format!("{empty_copies}; install --mode=755 /dev/null $1/diff/bin/busybox"));
        sh("systemctl --user start --no-block podman-ailing");
        eventually("there is an alert", has_alert);
        assert_mentions(&bloud("alerts"), &["An image of ailing is damaged", IMAGE]);
    });
    as_root("systemctl start sandbox-registry");
    outcome.unwrap();
    eventually("the app answers again", || answers("ailing"));
    assert!(!has_alert());
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn apps_start_after_a_boot_although_podmans_list_of_containers_is_garbled() {
    machine::reset();
    define("listed", json!({}));
    install("listed");
    let list = "~/.local/share/containers/storage/overlay-containers/volatile-containers.json";
    sh(&format!("head --bytes=500 /dev/zero >{list}; ! podman ps"));
    assert!(machine::control(&["kill"]).status.success());
    assert!(machine::control(&["up"]).status.success());
    eventually("the app answers", || answers("listed"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_program_that_exits_with_an_error_when_told_to_stop_has_no_image_read() {
    machine::reset();
    let command = ["sh", "-c", "trap 'exit 1' TERM; sleep 1000 & wait"];
    let helper = json!({ "image": IMAGE, "command": command });
    define("touchy", json!({ "containers": { "helper": helper } }));
    install("touchy");
    let since = sh("date +%s");
    bloud("restart touchy");
    bloud("backup create touchy");
    // A check would have begun by now.
    sh("sleep 7");
    assert_eq!(
        sh(&format!("podman events --stream=false --since={since} --filter=event=save")),
        ""
    );
}
