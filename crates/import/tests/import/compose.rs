//! Compose as people write it.

use bloud_import::Status;

use crate::{import, resolve, shown};

type Saver<'a> = dyn Fn(&str) -> Vec<u8> + 'a;

const EVERYTHING: [(&str, &str); 4] = [
    ("compose.yaml", include_str!("everything.compose.yaml")),
    (".env", "# Ours\nPORT=8090\nexport TITLE=\"Zoë's notes\" # shown\nAPI_KEY='a$b'\n"),
    ("web.env", "FIRST=1\nSECOND=${FIRST}2\nLEVEL=lost\n"),
    (
        "common.yaml",
        "services:\n  base: {image: 'example/notes:1', environment: {QUEUE: fast, B: b}}\n",
    ),
];

#[test]
fn a_file_with_everything() {
    insta::assert_snapshot!(shown(&import(&EVERYTHING)));
}

#[test]
fn files_saved_on_windows_import_the_same() {
    let crlf = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let savers: [&Saver<'_>; 4] = [
        &|text| text.replace('\n', "\r\n").into_bytes(),
        &|text| crlf(text).into_bytes(),
        &|text| crlf(text).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        &|text| crlf(text).encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let clean = shown(&import(&EVERYTHING));
    for save in savers {
        assert_eq!(shown(&import(&EVERYTHING.map(|(name, text)| (name, save(text))))), clean);
    }
}

#[test]
fn what_cannot_be_honoured_refuses_the_app_with_the_reason() {
    for (keys, reason) in [
        ("privileged: true", "`services.web.privileged`: Bloud runs no privileged"),
        ("build: .", "builds no images"),
        ("pid: host", "`services.web.pid` is `host`"),
        ("volumes: ['/var/run/docker.sock:/s:ro']", "Docker socket"),
        ("volumes: [{type: bind, source: //run/./docker.sock, target: /s}]", "Docker socket"),
        ("volumes: ['/var/run:/s']", "Docker socket"),
        ("volumes: ['../other:/x']", "leaves the app's folder"),
        ("volumes: ['./a/../../b:/x']", "leaves the app's folder"),
        ("volumes: ['C:\\data:/x']", "path of Windows"),
        ("env_file: /etc/hostname", "outside the app's folder"),
        ("env_file: absent.env", "there is no file `absent.env`"),
        ("environment: ['A=${B:?choose one}']", "B needs a value (choose one)"),
        ("environment: ['A=${B']", "has no `}`"),
        ("ports: ['1-3:1-2']", "differ in length"),
        ("depends_on: [db]", "no service `db`"),
        ("depends_on: [web]", "wait for each other"),
        ("extends: web", "in a circle"),
        ("network_mode: 'container:vpn'", "not part of this app"),
        ("image: twice", "line 1"),
    ] {
        let file = format!("services: {{web: {{image: 'a:1', {keys}}}}}");
        let report = import(&[("compose.yaml", file)]).report;
        assert_eq!(report.status, Status::Refused, "{keys}");
        assert!(report.notes[0].contains(reason), "{keys}: {:?}", report.notes);
    }
}

#[test]
fn the_web_page_is_found_where_that_is_clear() {
    for (services, expected) in [
        (
            "a: {image: 'a:1', ports: ['80:3000', '2222:22']}, b: {image: 'b:1', ports: [5432]}",
            Some(("a", 3000)),
        ),
        ("a: {image: 'a:1', ports: [80, 443, 53, 53/udp]}", Some(("a", 80))),
        (
            "a: {image: 'a:1', ports: [81]}, b: {image: 'b:1', labels: [traefik.http.services.b.loadbalancer.server.port=82]}",
            Some(("b", 82)),
        ),
        (
            "a: {image: 'a:1', network_mode: 'service:b'}, b: {image: 'b:1', ports: [9091]}",
            Some(("b", 9091)),
        ),
        ("a: {image: 'a:1', expose: [8000]}", Some(("a", 8000))),
        ("a: {image: 'a:1', ports: [1883]}", None),
    ] {
        let app = resolve(&import(&[("compose.yaml", format!("services: {{{services}}}"))]));
        let main = app.main().unwrap();
        let page = app.port.map(|_| (main.image.to_string(), main.ports[0].container));
        assert_eq!(
            page,
            expected.map(|(name, port)| (format!("docker.io/library/{name}:1"), port)),
            "{services}"
        );
    }
    let two = "services: {a: {image: 'a:1', ports: [80]}, b: {image: 'b:1', ports: ['81:80']}}";
    assert_eq!(import(&[("compose.yaml", two)]).report.choices, ["a:80", "b:80"]);
}

#[test]
fn a_variable_that_decides_a_port_is_no_option() {
    let file = "services: {a: {image: 'a:1', ports: ['${P:-81}'], environment: {P: '${P:-81}', Q: '${Q:-1}'}}}";
    let app = resolve(&import(&[("compose.yaml", file)]));
    assert_eq!(app.options.keys().map(ToString::to_string).collect::<Vec<_>>(), ["Q"]);
}

#[test]
fn an_override_file_is_merged_as_compose_does() {
    let app = resolve(&import(&[
        (
            "compose.yaml",
            "services: {a: {image: 'a:1', command: [x], environment: [A=1, B=1], volumes: ['./a:/a', './b:/b']}}",
        ),
        (
            "compose.override.yaml",
            "services: {a: {command: [y], environment: {B: 2}, volumes: ['./c:/b']}}",
        ),
    ]));
    let main = app.main().unwrap();
    let texts: Vec<_> = main
        .command
        .iter()
        .chain(main.environment.values())
        .map(|it| it.plain().unwrap())
        .collect();
    assert_eq!(texts, ["y", "1", "2"]);
    assert!(main.mounts.len() == 2 && main.mounts[1].source.ends_with("/app/c"));
}

#[test]
fn an_images_volume_is_kept_whatever_else_is_mounted() {
    const DATA: &str = "/var/lib/postgresql/data";
    for (keys, needs_folder) in [
        ("", true),
        ("volumes: ['./init.sql:/init.sql'], tmpfs: /tmp", true),
        ("volumes: ['./db:/var/lib/postgresql']", true),
        ("volumes: ['./db:/var/lib/postgresql/data/pg']", true),
        ("volumes: ['./db:/var/lib/postgresql/data/']", false),
        ("volumes: [/var/lib/postgresql/data]", false),
        ("tmpfs: '/var/lib/postgresql/data:size=1g'", false),
    ] {
        let file = format!("services: {{db: {{image: 'postgis/postgis:16-3.4', {keys}}}}}");
        let app = resolve(&import(&[("compose.yaml", file)]));
        let main = app.main().unwrap();
        let declared = [DATA, "/var/lib/postgresql/data/"].map(|path| path.parse().unwrap());
        let mounts = main.mounts_for("/app", &declared);
        let found: Vec<_> = mounts.iter().map(|it| (&*it.source, &*it.target)).collect();
        let folder = needs_folder.then_some(("/app/volumes/db.var_lib_postgresql_data", DATA));
        assert_eq!(found, Vec::from_iter(folder), "{keys}");
    }
}

#[test]
fn another_major_version_of_postgresql_is_another_format() {
    let metadata = |image: &str| {
        let file =
            format!("services: {{a: {{image: 'a:1', ports: [80]}}, db: {{image: '{image}'}}}}");
        resolve(&import(&[("compose.yaml", file)])).metadata
    };
    for (from, to, differs) in [
        ("postgres:15.2", "postgres:15-alpine", false),
        ("postgres:15", "postgres:17", true),
        ("pgvector/pgvector:pg16", "pgvector/pgvector:0.8.0-pg17", true),
        ("redis:7", "redis:8", false),
    ] {
        assert_eq!(metadata(to).has_other_format_than(&metadata(from)), differs, "{from} to {to}");
    }
}

#[test]
fn every_app_has_some_check_of_its_health() {
    for (keys, expected) in [
        ("ports: [80]", Some((true, 0))),
        ("command: work", Some((false, 5))),
        ("ports: [80], healthcheck: {test: 'true'}", None),
    ] {
        let file = format!("services: {{a: {{image: 'a:1', {keys}}}}}");
        let app = resolve(&import(&[("compose.yaml", file)]));
        let check = app.metadata.health_check.as_ref().map(|it| (it.answers, it.uptime));
        assert_eq!(check, expected, "{keys}");
    }
}

#[test]
fn a_password_of_the_env_file_is_a_secret_in_a_command() {
    let file =
        "services: {a: {image: 'a:1', command: 'serve --pass ${PASS}', environment: [PASS]}}";
    let app = resolve(&import(&[("compose.yaml", file), (".env", "PASS=hunter22")]));
    let main = app.main().unwrap();
    let words: Vec<_> = main.command.iter().map(|word| word.expand(ToString::to_string)).collect();
    assert_eq!(words, ["serve", "--pass", "app/PASS"]);
    assert_eq!(app.metadata.secrets.values().next().unwrap().value.as_deref(), Some("hunter22"));
    assert_eq!(main.environment.values().next().unwrap().plain().unwrap(), "hunter22");
}
