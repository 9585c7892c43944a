//! The keys that few containers need.

use bloud_catalog::{Wanted, system::Mount};

use crate::{file, host_with, install, rendered, routes};

const APP: &str = r#"port: 8443
routing: {https: true}
ports: {games: {port: 25500, containerPort: 500, count: 3, container: db, public: true}}
options: {password: {default: '', orSecret: password}}
secrets: {password: {inCommands: true}}
existingData: {old: /srv/old}
containers:
  web:
    main: true
    image: a/web:1
    entrypoint: [sh, -c, 'echo "$A" {{options.password}}']
    environment: {AT: '{{embedScheme}} {{embedHost}} {{embedPort}} {{embedAuthority}}'}
    volumes: ['old/a:/a:copy', 'older:/b:open']
    aliases: [app_web_1]
    init: true
    addCapabilities: [NET_ADMIN]
    stopTimeout: 900
  db:
    image: a/db:1
    volumes: ['db:/db:copy']
    healthCheck: {command: [ping]}
  migrate: {image: 'a/web:1', oneShot: true, entrypoint: [], dependsOn: [db]}
  worker: {image: 'a/web:1', keepImageVolumes: true, dependsOn: [web]}
  helper: {image: 'a/web:1', dependsOn: [worker]}"#;

#[test]
fn each_key_reaches_its_unit() {
    let all = rendered(&host_with(&[("app", APP)])).unwrap();
    for (name, part) in [
        ("app", "--network=bloud-app:alias=web,alias=app_web_1 "),
        ("app", " --volume=/srv/old/a:/a:rw "),
        ("app", "/bloud/app/older:/b:rw,z "),
        ("app", " --init --cap-add=NET_ADMIN "),
        ("app", r#" "--entrypoint=[\"sh\",\"-c\",\"echo \\\"$$A\\\" ${BLOUD_SECRET_0}\"]" "#),
        ("app", "/_agent/env/app.command.env\n"),
        ("app", "TimeoutStopSec=960\n"),
        ("app", " --time=900 "),
        ("app", "Requires=podman-app_db.service podman-app_migrate.service\n"),
        ("app", "Wants=podman-app_helper.service podman-app_worker.service\n"),
        ("app_db", " --publish=25500-25502:500-502/tcp "),
        ("app_db", "ExecStartPre=/usr/bin/bloud configure fill app app_db\n"),
        ("app_db", "ExecStartPost=/usr/bin/bloud configure ready app app_db\n"),
        ("app_migrate", "Type=oneshot\nRemainAfterExit=yes\n"),
        ("app_migrate", " --entrypoint= docker.io/"),
        ("app_worker", "After=podman-app.service\n"),
        ("app_worker", "EnvironmentFile=-%t/bloud/app_worker/volumes.env\n"),
        ("app_worker", "ExecStartPre=/usr/bin/bloud configure fill app app_worker\n"),
        ("app_worker", " $BLOUD_VOLUMES "),
    ] {
        let unit = file(&all, &format!("systemd/podman-{name}.service"));
        assert!(unit.contains(part) && !unit.contains("SECRET-"), "{part} in {unit}");
    }
    // Nothing is ever copied into a path that is the owner's.
    assert!(file(&all, "systemd/podman-app.service").contains("configure fill app app\n"));
    assert!(file(&all, "env/app.command.env").ends_with("_0=\"SECRET-app-password\"\n"));
    assert!(file(&all, "env/app.env").ends_with("AT=http localhost 8080 localhost:8080\n"));
    let service = &routes(&all)["http"]["services"]["app"]["loadBalancer"];
    assert_eq!(service["servers"][0]["url"], "https://127.0.0.1:8443");
}

#[test]
fn a_password_that_the_owner_typed_stays_out_of_the_nix_store() {
    let app = "image: a:1\nsecrets: {key: {}}\nenvironment: {A: '{{options.key}}{{options.tone}}'}\n\
        options: {key: {default: '', orSecret: key}, tone: {default: a}}";
    let wanted =
        install(&Wanted::default(), &[("app", app)], &[("key", "typed"), ("tone", "mild")]);
    let all = rendered(&wanted).unwrap();
    assert!(file(&all, "env/app.env").ends_with("A=typedmild\n"));
    assert!(all.nix.contains("mild") && !all.nix.contains("typed"), "{}", all.nix);
}

#[test]
fn an_images_path_stays_one_word_of_its_unit() {
    let mut mount = Mount::inside("/d", "v");
    mount.target = "/a \"$b".to_owned();
    let word = r#"\\-\\-volume\\=\\/d\\/v\\:\\/a\\ \\\"\\$b\\:rw\\,z"#;
    let text = bloud_nixgen::volumes_file(&[mount.clone(), mount]);
    assert_eq!(text, format!("BLOUD_VOLUMES=\"{word} {word}\"\n"));
}
