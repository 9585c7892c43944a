use std::{io, sync::Arc, time::Duration};

use bloud_identity::{Application, Protocol, Wiring, ldap::serve};
use futures_util::{SinkExt, StreamExt};
use ldap3_proto::{
    LdapCodec, LdapFilter, LdapMsg, LdapResultCode as Code, LdapSearchScope as Scope,
    parse_ldap_filter_str,
    proto::{LdapBindCred, LdapBindRequest, LdapDerefAliases, LdapOp, LdapSearchRequest},
};
use tokio::{
    io::{AsyncWriteExt, DuplexStream, duplex},
    sync::watch,
    task::JoinHandle,
    time::Instant,
};
use tokio_util::codec::Framed;

use crate::directory::{People, wiring};

pub(crate) const BASE: &str = "dc=home";
pub(crate) const APP: &str = "cn=films,ou=users,dc=home";
pub(crate) const ADA: &str = "cn=ada,ou=users,dc=home";

pub(crate) fn films(password: &str) -> Arc<Wiring> {
    let (base_dn, bind_dn) = (BASE.to_owned(), APP.to_owned());
    let protocol = Protocol::Ldap { base_dn, bind_dn, bind_password: password.into() };
    wiring([Application::new("films", "http://home.test/embed/films", protocol)])
}

struct Client {
    wire: Framed<DuplexStream, LdapCodec>,
    server: JoinHandle<io::Result<()>>,
    people: Arc<People>,
    wiring: watch::Sender<Arc<Wiring>>,
}

impl Client {
    fn connect() -> Self {
        let (ours, theirs) = duplex(1 << 20);
        let (people, (wiring, feed)) = (People::new(), watch::channel(films("secret")));
        let server = tokio::spawn(serve(theirs, "films", people.clone(), feed));
        Self { wire: Framed::new(ours, LdapCodec::default()), server, people, wiring }
    }

    async fn bound(dn: &str, password: &str) -> Self {
        let mut client = Self::connect();
        assert_eq!(client.bind(dn, password).await, Code::Success);
        client
    }

    async fn send(&mut self, op: LdapOp) {
        self.wire.send(LdapMsg { msgid: 1, op, ctrl: Vec::new() }).await.unwrap();
    }

    /// The code that ends an answer, and the first value in the name of each entry before it.
    async fn receive(&mut self) -> (Code, String) {
        let mut names = Vec::new();
        loop {
            let result = match self.wire.next().await.unwrap().unwrap().op {
                LdapOp::SearchResultEntry(entry) => {
                    names.push(entry.dn.split(['=', ',']).nth(1).unwrap_or("root").to_owned());
                    continue;
                }
                LdapOp::SearchResultDone(result) => result,
                LdapOp::BindResponse(response) => response.res,
                LdapOp::ExtendedResponse(response) => response.res,
                other => panic!("unexpected {other:?}"),
            };
            return (result.code, names.join(" "));
        }
    }

    async fn bind(&mut self, dn: &str, password: &str) -> Code {
        let cred = LdapBindCred::Simple(password.to_owned());
        self.send(LdapOp::BindRequest(LdapBindRequest { version: 3, dn: dn.into(), cred })).await;
        self.receive().await.0
    }

    async fn search(&mut self, base: &str, scope: Scope, filter: LdapFilter) -> (Code, String) {
        self.send(LdapOp::SearchRequest(LdapSearchRequest {
            base: base.to_owned(),
            scope,
            aliases: LdapDerefAliases::Never,
            sizelimit: 0,
            timelimit: 0,
            typesonly: false,
            filter,
            attrs: Vec::new(),
        }))
        .await;
        self.receive().await
    }

    async fn find(&mut self, filter: &str) -> (Code, String) {
        self.search(BASE, Scope::Subtree, parse_ldap_filter_str(filter).unwrap()).await
    }
}

fn anything() -> LdapFilter {
    LdapFilter::Present("objectClass".to_owned())
}

fn found(names: &str) -> (Code, String) {
    (Code::Success, names.to_owned())
}

const REFUSED: (Code, String) = (Code::InsufficentAccessRights, String::new());

#[tokio::test]
async fn a_failed_bind_leaves_the_connection_anonymous() {
    for (dn, password, code) in [
        (ADA, "", Code::InvalidCredentials),
        (APP, "", Code::InvalidCredentials),
        (ADA, "wrong", Code::InvalidCredentials),
        (ADA, "secret", Code::InvalidCredentials),
        (APP, "ada-password", Code::InvalidCredentials),
        ("", "secret", Code::InvalidCredentials),
        ("cn=eve,ou=users,dc=home", "eve-password", Code::InvalidCredentials),
        ("cn=ada,ou=groups,dc=home", "ada-password", Code::InvalidCredentials),
        ("cn=ada,ou=users,dc=elsewhere", "ada-password", Code::InvalidCredentials),
        ("ada", "ada-password", Code::InvalidDNSyntax),
    ] {
        let mut client = Client::bound(APP, "secret").await;
        assert_eq!(client.bind(dn, password).await, code, "{dn} with `{password}`");
        assert_eq!(client.find("(cn=*)").await, REFUSED, "{dn} with `{password}`");
    }
}

#[tokio::test]
async fn anonymous_clients_see_only_the_root_entry() {
    let mut client = Client::bound("", "").await;
    assert_eq!(client.search("", Scope::Base, anything()).await, found("root"));
    assert_eq!(client.search("", Scope::Subtree, anything()).await, REFUSED);
    assert_eq!(client.search(ADA, Scope::Base, anything()).await, REFUSED);
}

#[tokio::test]
async fn people_see_only_themselves_and_only_while_they_exist() {
    let mut client = Client::bound(r"CN=B\6fb, OU=Users, DC=Home", "bob-password").await;
    assert_eq!(client.find("(cn=*)").await, found("bob family"));
    let has_ada = LdapFilter::Equality("member".to_owned(), ADA.to_owned());
    assert_eq!(client.search(BASE, Scope::Subtree, has_ada).await, found(""));
    assert_eq!(client.search(ADA, Scope::Base, anything()).await.0, Code::NoSuchObject);

    client.people.delete("bob");
    assert_eq!(client.find("(cn=*)").await, REFUSED);
    let again = client.bind("cn=bob,ou=users,dc=home", "bob-password").await;
    assert_eq!(again, Code::InvalidCredentials);
}

#[tokio::test]
async fn a_bind_does_not_outlast_the_wiring() {
    let mut client = Client::bound(APP, "secret").await;
    client.wiring.send_replace(films("another"));
    assert_eq!(client.find("(cn=*)").await, REFUSED);
    client.wiring.send_replace(wiring([]));
    assert_eq!(client.bind(ADA, "ada-password").await, Code::Unavailable);
}

#[tokio::test]
async fn scopes_reach_as_far_as_they_say() {
    let mut client = Client::bound(APP, "secret").await;
    for (base, scope, names) in [
        (BASE, Scope::Base, "home"),
        (BASE, Scope::OneLevel, "users groups"),
        (BASE, Scope::Subtree, "home users groups ada bob admins family"),
        ("ou=users,dc=home", Scope::Children, "ada bob"),
        (ADA, Scope::Subtree, "ada"),
    ] {
        assert_eq!(client.search(base, scope, anything()).await, found(names));
    }
    for base in ["cn=eve,ou=users,dc=home", "dc=elsewhere"] {
        assert_eq!(client.search(base, Scope::Subtree, anything()).await.0, Code::NoSuchObject);
    }
}

#[tokio::test]
async fn oversized_and_overdeep_requests_end_the_connection() {
    let deep = (0..40).fold(anything(), |inner, _| LdapFilter::Not(Box::new(inner)));
    for filter in [deep, LdapFilter::Present("a".repeat(20_000))] {
        let mut client = Client::bound(APP, "secret").await;
        assert_eq!(client.search(BASE, Scope::Base, filter).await.0, Code::ProtocolError);
        assert!(client.server.await.unwrap().is_err());
    }
}

#[tokio::test]
async fn a_message_without_end_is_not_buffered() {
    let mut client = Client::connect();
    let four_gigabytes = [0x30, 0x84, 0xff, 0xff, 0xff, 0xff];
    let start = [&four_gigabytes[..], &vec![0; 100_000]].concat();
    client.wire.get_mut().write_all(&start).await.unwrap();
    assert_eq!(client.receive().await.0, Code::ProtocolError);
}

#[tokio::test(start_paused = true)]
async fn a_silent_client_is_dropped() {
    let (mut client, start) = (Client::connect(), Instant::now());
    assert!(client.wire.next().await.is_none());
    assert_eq!(start.elapsed(), Duration::from_mins(5));
}
