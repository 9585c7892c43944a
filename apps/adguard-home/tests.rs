use bloud_configurator::json;
use bloud_fakes::{Contract, Fake, Program, Request, Response};

use super::*;
use crate::installed::Installed;

const FILE: &str = "conf/AdGuardHome.yaml";

#[derive(Default)]
struct Server {
    is_running: bool,
    has_users: bool,
}

impl Program for Server {
    fn contract(&self) -> Option<Contract> {
        Contract::load("adguardhome/openapi.yaml", |document| document.below("/control"))
    }

    fn answer(&mut self, request: &Request) -> Response {
        match request.route() {
            _ if self.has_users => Response::status(401),
            ("GET", ["control", "status"]) => Response::json(json!({ "running": self.is_running })),
            _ => Response::status(404),
        }
    }
}

#[tokio::test]
async fn the_first_start_finds_a_file_with_no_login_and_no_wildcard() {
    let app = Installed::new("adguard-home");
    let mut setup = app.setup(&AdguardHome);
    setup.configure_static().await.expect_err("with no address it would listen on all");
    setup.state.lan_addresses.push([192, 168, 1, 9].into());
    assert!(setup.configure_static().await.unwrap());
    assert!(!setup.configure_static().await.unwrap());

    let file = Yaml::open(app.files.state.file(FILE).unwrap()).unwrap();
    let dns = json!({ "port": 53, "ratelimit": 0, "bind_hosts": ["192.168.1.9"] });
    assert_eq!(file.get(&["dns"]).unwrap(), Some(dns));
    let address = format!("127.0.0.1:{}", setup.state.port.unwrap());
    assert_eq!(file.get(&["http", "address"]).unwrap(), Some(address.into()));
    assert_eq!(file.get(&["users"]).unwrap(), None);
}

#[tokio::test]
async fn a_new_address_changes_nothing_else() {
    let owners = "http:\n  address: 127.0.0.1:3053\nusers: []\ndns:\n  bind_hosts:\n    - 10.0.0.2\n  \
        port: 53\n  ratelimit: 50\nuser_rules:\n  - '||ads.example^'\nschema_version: 33\n";
    let app = Installed::new("adguard-home");
    app.files.write(FILE, owners).unwrap();
    let mut setup = app.setup(&AdguardHome);
    setup.state.lan_addresses = vec![[10, 0, 0, 2].into()];
    assert!(!setup.configure_static().await.unwrap());
    setup.state.lan_addresses = vec![[10, 0, 0, 3].into()];
    assert!(setup.configure_static().await.unwrap());

    let text = app.files.read(FILE).unwrap();
    assert!(text.contains("10.0.0.3") && !text.contains("10.0.0.2"), "{text}");
    assert!(text.ends_with(owners.split_once("10.0.0.2").unwrap().1), "{text}");
}

#[tokio::test]
async fn it_is_healthy_once_its_dns_server_runs() {
    let (mut app, server) = (Installed::new("adguard-home").files, Fake::start(Server::default()));
    app.state.port = Some(server.port());
    for (is_running, has_users, expected) in
        [(false, false, false), (true, false, true), (true, true, true)]
    {
        *server.program() = Server { is_running, has_users };
        assert_eq!(AdguardHome.health_check(&app.state).await.is_ok(), expected);
    }
}
