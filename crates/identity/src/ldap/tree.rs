//! The tree that one app sees.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use ldap3_proto::proto::OID_WHOAMI;
use secrecy::SecretString;

use super::{
    dn::{Dn, fold},
    entry::Entry,
};
use crate::{Application, Person, Protocol};

pub(super) struct Tree {
    pub(super) app: Application,
    /// What the app itself binds as. There is no entry of this name.
    pub(super) bind_dn: Dn,
    pub(super) bind_password: SecretString,
    base: Dn,
    users: Dn,
    groups: Dn,
}

impl Tree {
    /// The tree of an app, if it uses LDAP.
    pub(super) fn of(app: &Application) -> Result<Option<Self>> {
        let Protocol::Ldap { base_dn, bind_dn, bind_password } = &app.protocol else {
            return Ok(None);
        };
        let parse = |text| {
            let dn = Dn::parse(text).filter(|dn| !dn.is_root());
            dn.with_context(|| format!("`{text}`, of {}, is not a distinguished name", app.name))
        };
        let base = parse(base_dn)?;
        Ok(Some(Self {
            app: app.clone(),
            bind_dn: parse(bind_dn)?,
            bind_password: bind_password.clone(),
            users: base.child("ou", "users"),
            groups: base.child("ou", "groups"),
            base,
        }))
    }

    pub(super) fn dn_of(&self, person: &Person) -> Dn {
        self.users.child("cn", &person.username)
    }

    /// The username in a name that could be a person's.
    pub(super) fn username_in(&self, dn: &Dn) -> Option<String> {
        let (_, username) = dn.leaf()?;
        (*dn == self.users.child("cn", username)).then(|| fold(username))
    }

    /// The entry with the empty name, which describes the server.
    pub(super) fn root(&self) -> Entry {
        Entry::new(Dn::default(), &[])
            .with("namingContexts", [&self.base])
            .with("supportedLDAPVersion", [3])
            .with("supportedExtension", [OID_WHOAMI])
            .with("vendorName", ["Bloud"])
    }

    /// The tree with just these people and their groups in it, parents first.
    pub(super) fn entries(&self, people: &[Person]) -> Vec<Entry> {
        let mut members = BTreeMap::<_, Vec<_>>::new();
        for person in people {
            for group in &person.groups {
                members.entry(group).or_default().push(self.dn_of(person));
            }
        }
        let groups = members.into_iter().map(|(name, members)| {
            Entry::new(self.groups.child("cn", name), &["group", "groupOfNames"])
                .with("cn", [name])
                .with("sAMAccountName", [name])
                .with("member", members)
        });
        let folders = [
            folder(&self.base, "domain"),
            folder(&self.users, "organizationalUnit"),
            folder(&self.groups, "organizationalUnit"),
        ];
        let people = people.iter().map(|person| self.person(person));
        folders.into_iter().chain(people).chain(groups).collect()
    }

    fn person(&self, person: &Person) -> Entry {
        let Person { subject, username, display_name, email, groups } = person;
        Entry::new(self.dn_of(person), &["person", "organizationalPerson", "inetOrgPerson", "user"])
            .with("cn", [username])
            .with("uid", [username])
            .with("sAMAccountName", [username])
            .with("name", [display_name])
            .with("displayName", [display_name])
            .with("sn", [display_name])
            .with("mail", email)
            .with("memberOf", groups.iter().map(|group| self.groups.child("cn", group)))
            .with("upn", [subject])
            .with("entryUUID", [subject])
    }
}

fn folder(dn: &Dn, class: &str) -> Entry {
    let entry = Entry::new(dn.clone(), &[class]);
    match dn.leaf() {
        Some((attribute, value)) => entry.with(attribute, [value]),
        None => entry,
    }
}
