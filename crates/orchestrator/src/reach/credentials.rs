//! A DNS provider's credentials. They are stored apart from the request that uses them, because
//! requests, plans and generations are kept and shown.

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow, ensure};
use bloud_catalog::{DnsCredentials, EnvName};
use bloud_configurator::{ExposeSecret, SecretString};

use crate::{Agent, Error};

const MAX_VARIABLES: usize = 32;
const MAX_VALUE: usize = 8 * 1024;

impl Agent {
    /// Stores a provider's variables as a new set, for an address to refer to.
    pub fn store_dns_credentials(
        &self,
        values: &BTreeMap<String, SecretString>,
    ) -> Result<DnsCredentials, Error> {
        let variables = check(values).map_err(|error| Error::Invalid(error.to_string()))?;
        let id = getrandom::u32().context("no random numbers")?;
        let set = DnsCredentials { id, variables: variables.into_iter().collect() };
        let secrets = self.lock.dir.secrets();
        for ((_, name), value) in set.secrets().zip(values.values()) {
            secrets.store(&name, value)?;
        }
        Ok(set)
    }

    pub(super) fn check_credentials(&self, set: &DnsCredentials) -> Result<()> {
        let secrets = self.lock.dir.secrets();
        for (variable, name) in set.secrets() {
            ensure!(
                secrets.exists(&name),
                "there is no {variable} in the DNS credentials {}; enter them again",
                set.id
            );
        }
        Ok(())
    }
}

/// No message repeats a value, or a name that may be a value in the wrong place.
fn check(values: &BTreeMap<String, SecretString>) -> Result<Vec<EnvName>> {
    ensure!(
        (1..=MAX_VARIABLES).contains(&values.len()),
        "give 1 to {MAX_VARIABLES} variables of the DNS provider"
    );
    let check_one = |(name, value): (&String, &SecretString)| {
        let is_fit = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '_';
        let name = Some(name).filter(|name| name.len() <= 64 && name.chars().all(is_fit));
        let name: EnvName = name.and_then(|name| name.parse().ok()).ok_or_else(|| {
            anyhow!(
                "a variable's name has up to 64 capitals, digits and `_`, as in `CF_DNS_API_TOKEN`"
            )
        })?;
        let value = value.expose_secret().trim();
        ensure!(!value.is_empty(), "{name} has no value");
        ensure!(value.len() <= MAX_VALUE, "{name} is longer than 8 KiB");
        ensure!(!value.contains(char::is_control), "{name} has to be one line of text");
        Ok(name)
    };
    values.iter().map(check_one).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_names_the_cause_and_no_secret() {
        let long = "hunter2".repeat(2000);
        for (name, value, cause) in [
            ("hunter2", "x", "capitals"),
            ("../HUNTER", "x", "capitals"),
            ("TOKEN", " ", "TOKEN has no value"),
            ("TOKEN", "hunter2\nPATH=x", "one line"),
            ("TOKEN", &long, "longer than 8 KiB"),
        ] {
            let error = check(&[(name.to_owned(), value.into())].into()).unwrap_err().to_string();
            assert!(error.contains(cause) && !error.to_lowercase().contains("hunter"), "{error}");
        }
        assert!(check(&BTreeMap::new()).is_err());
    }
}
