//! One made-up app for each store's format.

use crate::{import, shown};

const CASAOS: &str = r#"name: shelf
services:
  shelf:
    image: example/shelf:1
    network_mode: bridge
    environment: {PUID: $PUID, PGID: $PGID, TZ: $TZ, THEME: dark}
    ports: [{target: 8443, published: "8111"}, {target: 9000, published: "9000"}]
    devices: [/dev/dri:/dev/dri]
    volumes:
      - {type: bind, source: /DATA/AppData/$AppID/config, target: /config}
      - /DATA/Media/TV Shows:/tv
    x-casaos:
      envs: [{container: THEME, description: {zh_CN: 主题, en_US: The colours}}]
x-casaos:
  main: shelf
  port_map: "8111"
  scheme: https
  index: /panel
  category: Media
  title: {en_US: Shelf}
  tagline: {de_DE: Ein Regal, en_US: A shelf}
"#;

const RUNTIPI_CONFIG: &str = r#"{
	"id": "shelf", "name": "Shelf", "short_desc": "A shelf \ud83d\udcda", "port": 8111, "categories": ["books"],
	"form_fields": [
		{"type": "random", "label": "Key", "min": 32, "encoding": "base64", "env_variable": "KEY"},
		{"type": "random", "label": "Cache", "env_variable": "CACHE"},
		{"type": "password", "label": "Password", "required": true, "env_variable": "ADMIN"},
		{"type": "boolean", "label": "Open", "env_variable": "OPEN"},
		{"type": "text", "label": "Theme", "env_variable": "THEME", "options": [{"value": "dark"}, {"value": "light"}]}
	]
}"#;

const RUNTIPI: &str = r#"{"services": [
  {
    "name": "shelf", "image": "example/shelf:1", "isMain": true, "internalPort": 3000, "dependsOn": ["cache"],
    "environment": [
      {"key": "ALL", "value": "${KEY} ${ADMIN} ${OPEN} ${THEME:-dark}"},
      {"key": "URL", "value": "${APP_PROTOCOL:-http}://${APP_DOMAIN}/a"}
    ],
    "addPorts": [{"hostPort": 6881, "containerPort": 6881, "tcp": true, "udp": true}],
    "volumes": [
      {"hostPath": "${APP_DATA_DIR}/data", "containerPath": "/data"},
      {"hostPath": "${ROOT_FOLDER_HOST}/media/data/books", "containerPath": "/books", "readOnly": true},
      {"hostPath": "${ROOT_FOLDER_HOST}/state", "containerPath": "/state"}
    ],
    "stopGracePeriod": "2m"
  },
  {"name": "cache", "image": "redis:8", "command": "--requirepass ${CACHE}", "healthCheck": {"test": "true", "startPeriod": "9m"}}
]}"#;

const UMBREL_MANIFEST: &str =
    "id: shelf\nname: Shelf\ntagline: A shelf\nport: 8111\ndeterministicPassword: true\n";

const UMBREL: &str = r#"services:
  app_proxy:
    environment: {APP_HOST: shelf_web_1, APP_PORT: $APP_SHELF_PORT, PROXY_AUTH_ADD: "false"}
  web:
    image: example/shelf:1
    user: 1000:1000
    environment:
      URL: http://${DEVICE_DOMAIN_NAME}:8111
      DB: $APP_SHELF_DB_IP
      SECRETS: ${APP_PASSWORD} ${APP_SHELF_KEY}
    volumes:
      - ${APP_DATA_DIR}/site.conf:/etc/site.conf
      - ${UMBREL_ROOT}/data/storage/downloads:/downloads
  db:
    image: postgres:18
    networks: {default: {ipv4_address: $APP_SHELF_DB_IP}}
"#;

const EXPORTS: &str = r#"export APP_SHELF_PORT="3000"
export APP_SHELF_DB_IP="10.21.21.9"
export APP_SHELF_KEY=$(derive_entropy "${app_entropy_identifier}-KEY" | head -c32)
export APP_SHELF_HOST="$(hostname)"
"#;

#[test]
fn casaos() {
    insta::assert_snapshot!(shown(&import(&[("docker-compose.yml", CASAOS)])));
}

#[test]
fn runtipi() {
    insta::assert_snapshot!(shown(&import(&[
        ("config.json", RUNTIPI_CONFIG),
        ("docker-compose.json", RUNTIPI),
        ("data/shelf.ini.template", "key={{KEY}} {{other}}\n"),
    ])));
}

fn umbrel_with(name: &str, text: &str) -> bloud_import::Outcome {
    import(&[
        ("umbrel-app.yml", UMBREL_MANIFEST),
        ("docker-compose.yml", UMBREL),
        ("exports.sh", EXPORTS),
        ("site.conf.template", "listen ${APP_SHELF_PORT} $uri\n"),
        (name, text),
    ])
}

#[test]
fn umbrel() {
    insta::assert_snapshot!(shown(&umbrel_with(
        "hooks/pre-start",
        "mkdir -p data\nchown 1000 data"
    )));
}

#[test]
fn an_umbrel_app_that_depends_on_its_host_is_refused() {
    for (name, text, reason) in [
        ("hooks/pre-start", "openssl rand 32".to_owned(), "depends on `hooks/pre-start`"),
        ("umbrel-app.yml", format!("{UMBREL_MANIFEST}dependencies: [bitcoin]"), "needs bitcoin"),
        (
            "docker-compose.yml",
            UMBREL.replace("SHELF_KEY", "SHELF_HOST"),
            "worked out by `exports.sh`",
        ),
        ("docker-compose.yml", UMBREL.replace("SHELF_KEY", "OTHER_IP"), "from another app"),
    ] {
        let outcome = umbrel_with(name, &text);
        assert!(
            outcome.app.is_none() && outcome.report.notes[0].contains(reason),
            "{:?}",
            outcome.report
        );
    }
}
