//! One entry of the tree.

use ldap3_proto::{LdapPartialAttribute, LdapSearchResultEntry};

use super::dn::Dn;

/// Attributes about an entry rather than of it. They are given when named, or for `+`.
const OPERATIONAL: [&str; 1] = ["entryUUID"];

pub(super) struct Entry {
    pub(super) dn: Dn,
    attributes: Vec<(String, Vec<String>)>,
}

impl Entry {
    pub(super) fn new(dn: Dn, classes: &[&str]) -> Self {
        Self { dn, attributes: Vec::new() }.with("objectClass", ["top"].iter().chain(classes))
    }

    /// Adds an attribute, unless it has no values.
    pub(super) fn with(mut self, name: &str, values: impl IntoIterator<Item: ToString>) -> Self {
        let mut values: Vec<_> = values.into_iter().map(|value| value.to_string()).collect();
        values.retain(|value| !value.is_empty());
        if !values.is_empty() {
            self.attributes.push((name.to_owned(), values));
        }
        self
    }

    pub(super) fn values(&self, name: &str) -> &[String] {
        let found = self.attributes.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
        found.map_or(&[], |(_, values)| values)
    }

    /// The entry with the attributes that a search asked for (RFC 4511 section 4.5.1.8).
    pub(super) fn select(self, asked: &[String], names_only: bool) -> LdapSearchResultEntry {
        let is_asked = |name: &str| asked.iter().any(|asked| asked.eq_ignore_ascii_case(name));
        let (ordinary, operational) = (asked.is_empty() || is_asked("*"), is_asked("+"));
        let attributes = self.attributes.into_iter().filter(|(name, _)| {
            is_asked(name) || if OPERATIONAL.contains(&&**name) { operational } else { ordinary }
        });
        let attributes = attributes.map(|(atype, values)| {
            let vals = values.into_iter().filter(|_| !names_only).map(String::into_bytes).collect();
            LdapPartialAttribute { atype, vals }
        });
        LdapSearchResultEntry { dn: self.dn.to_string(), attributes: attributes.collect() }
    }
}
