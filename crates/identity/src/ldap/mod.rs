//! The read-only LDAP directory.
