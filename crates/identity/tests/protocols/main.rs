//! OpenID Connect and LDAP, over a directory that the tests control.

#![cfg(test)]

mod directory;
mod ldap;
mod ldap_utils;
mod oidc;
