//! OpenLDAP's own clients, over loopback.

use std::io::{self, Write};

use bloud_identity::ldap::serve;
use tokio::{net::TcpListener, process::Command, sync::watch};

use crate::{
    directory::People,
    ldap::{ADA, APP, BASE, films},
};

const AS_APP: [&str; 4] = ["-D", APP, "-w", "secret"];

struct Server {
    url: String,
}

impl Server {
    async fn start(test: &str) -> Option<Self> {
        if Command::new("ldapsearch").arg("-VV").output().await.is_err() {
            // Unlike `eprintln!`, this gets past the test harness's capture.
            writeln!(io::stderr(), "skipped {test}: ldap-utils is not installed").unwrap();
            return None;
        }
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("ldap://{}", listener.local_addr().unwrap());
        let (_, feed) = watch::channel(films("secret"));
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                tokio::spawn(serve(stream, "films", People::new(), feed.clone()));
            }
        });
        Some(Self { url })
    }

    /// The exit status, which is the LDAP result code, and what was printed.
    async fn run(&self, program: &str, bind: &[&str], arguments: &[&str]) -> (i32, String) {
        let mut command = Command::new(program);
        command.env("LDAPNOINIT", "1").args(["-x", "-H", &self.url]).args(bind).args(arguments);
        let output = command.output().await.unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap().trim().to_owned())
    }

    async fn search(&self, arguments: &[&str]) -> (i32, String) {
        self.run("ldapsearch", &AS_APP, &[&["-LLL", "-b", BASE], arguments].concat()).await
    }
}

#[tokio::test]
async fn ldapsearch_reads_entries() {
    let Some(server) = Server::start("ldapsearch_reads_entries").await else { return };
    let ada = "\
objectClass: top
objectClass: person
objectClass: organizationalPerson
objectClass: inetOrgPerson
objectClass: user
cn: ada
uid: ada
sAMAccountName: ada
name: Ada Lovelace
displayName: Ada Lovelace
sn: Ada Lovelace
mail: ada@example.org
memberOf: cn=admins,ou=groups,dc=home
memberOf: cn=family,ou=groups,dc=home
upn: id-of-ada";
    for (arguments, attributes) in [
        (&["(uid=ada)"][..], ada),
        (&["(uid=ada)", "MAIL", "userPassword"], "mail: ada@example.org"),
        (&["(uid=ada)", "+"], "entryUUID: id-of-ada"),
        (&["-A", "(uid=ada)", "cn"], "cn:"),
        (&["-MM", "-E", "pr=1/noprompt", "(uid=ada)", "cn"], "cn: ada"),
    ] {
        assert_eq!(server.search(arguments).await, (0, format!("dn: {ADA}\n{attributes}")));
    }
    assert_eq!(server.search(&["-z", "1", "(uid=*)", "1.1"]).await, (4, format!("dn: {ADA}")));
    assert_eq!(server.search(&["-z", "2", "(uid=*)"]).await.0, 0);
    let root = server.run("ldapsearch", &[], &["-LLL", "-b", "", "-s", "base", "namingContexts"]);
    assert_eq!(root.await, (0, "dn:\nnamingContexts: dc=home".to_owned()));
}

#[tokio::test]
async fn ldapsearch_filters() {
    let Some(server) = Server::start("ldapsearch_filters").await else { return };
    for (filter, names) in [
        // As Jellyfin's plugin finds a person, and then an admin.
        ("(&(objectClass=user)(|(uid=BOB)(cn=BOB)(mail=BOB)(displayName=BOB)))", "bob"),
        ("(memberOf=CN=Admins, OU=groups, DC=home)", "ada"),
        ("(&(objectClass=group)(member=cn=bob,ou=users,dc=home))", "family"),
        ("(&(objectClass=person)(!(mail=*)))", "bob"),
        ("(displayName=a*LOVE*e)", "ada"),
        ("(displayName=*lace*love*)", ""),
        ("(cn=bo*ob)", ""),
        (r"(cn=\2a)", ""),
        ("(uid>=b)", "bob"),
        ("(uid<=b)", "ada"),
        ("(|(cn=eve)(cn=guests))", ""),
        ("(!(cn:1.2.3:=ada))", ""),
        ("(|(cn:1.2.3:=ada)(cn=bob))", "bob"),
    ] {
        let (status, output) = server.search(&[filter, "cn"]).await;
        let found: Vec<_> = output.lines().filter_map(|line| line.strip_prefix("cn: ")).collect();
        assert_eq!((status, found.join(" ").as_str()), (0, names), "{filter}");
    }
}

#[tokio::test]
async fn ldap_utils_bind_and_are_refused() {
    let Some(server) = Server::start("ldap_utils_bind_and_are_refused").await else { return };
    let whoami = async |password| server.run("ldapwhoami", &["-D", ADA, "-w", password], &[]).await;
    assert_eq!(whoami("ada-password").await, (0, format!("dn:{ADA}")));
    assert_eq!(whoami("wrong").await.0, 49);
    assert_eq!(whoami("").await.0, 49);
    assert_eq!(server.run("ldapsearch", &[], &["-b", BASE]).await.0, 50);
    assert_eq!(server.search(&["-E", "!1.2.3.4"]).await.0, 12);
    assert_eq!(server.run("ldapdelete", &AS_APP, &[ADA]).await.0, 53);
    assert_eq!(server.run("ldapmodrdn", &AS_APP, &[ADA, "cn=eve"]).await.0, 53);
    let (_, said) = server.run("ldappasswd", &AS_APP, &["-s", "new", ADA]).await;
    assert!(said.contains("(53)"), "{said}");
}
