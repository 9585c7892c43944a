//! The host's name.

use std::{fmt, net::IpAddr, str::FromStr};

use crate::text::{InvalidText, Quoted, require, stored_as_text};

/// DNS allows 253 characters, and an app's name and a dot have to fit in front.
const MAX_LENGTH: usize = 212;

/// A DNS name in lower case, without a final dot.
#[derive(Debug, Clone, PartialEq, Eq, utoipa::ToSchema)]
pub struct HostName(String);

stored_as_text!(HostName, { "type": "string" });

impl HostName {
    /// The name itself.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether it means each device itself, so that no other can reach the host by it.
    pub fn is_loopback(&self) -> bool {
        self.top_level() == "localhost"
    }

    /// Whether devices ask the local network for it, by mDNS.
    pub fn is_multicast(&self) -> bool {
        self.0.contains('.') && self.top_level() == "local"
    }

    /// Most devices look up no name below a multicast one. Below a single word, browsers take each
    /// name for a site of its own, and give a frame from there no cookies.
    pub fn can_have_subdomains(&self) -> bool {
        self.0.contains('.') && !self.is_multicast()
    }

    fn top_level(&self) -> &str {
        self.0.rsplit('.').next().unwrap_or_default()
    }
}

impl Default for HostName {
    fn default() -> Self {
        Self("localhost".to_owned())
    }
}

impl FromStr for HostName {
    type Err = InvalidText;

    fn from_str(text: &str) -> Result<Self, InvalidText> {
        let typed = Quoted(text);
        let name = text.trim().to_ascii_lowercase();
        let name = Self(name.strip_suffix('.').unwrap_or(&name).to_owned());
        // Browsers read a name that ends in a number as an IPv4 address.
        let is_number = |label: &str| label.parse::<u64>().is_ok() || label.starts_with("0x");
        require!(
            name.0.trim_matches(['[', ']']).parse::<IpAddr>().is_err()
                && !is_number(name.top_level()),
            "{typed} is an IP address, which works without a setting and may change; \
             give a name, such as `bloud.local`"
        );
        require!(
            !name.0.contains([':', '/']),
            "{typed} is more than a name; leave out the scheme, the port and the path"
        );
        require!(name.0.is_ascii(), "{typed} is not ASCII; write it as Punycode, with `xn--`");
        require!(name.0.len() <= MAX_LENGTH, "{typed} is longer than {MAX_LENGTH} characters");
        let is_label = |label: &str| {
            (1..=63).contains(&label.len())
                && label.trim_matches('-') == label
                && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
        };
        require!(
            name.0.split('.').all(is_label),
            "{typed} is not a host's name; join words of letters, digits and inner hyphens with \
             dots, as in `bloud.local`"
        );
        Ok(name)
    }
}

impl fmt::Display for HostName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_normalised() {
        for (text, expected) in
            [(" Bloud.Local. ", "bloud.local"), ("nas", "nas"), ("3.example.org", "3.example.org")]
        {
            assert_eq!(text.parse::<HostName>().unwrap().as_str(), expected);
        }
    }

    #[test]
    fn a_refusal_names_the_cause() {
        let long = ["a"; 107].join(".");
        for (text, cause) in [
            ("192.168.1.5", "IP address"),
            ("192.168.1", "IP address"),
            ("[fe80::1]", "IP address"),
            ("https://bloud.local", "leave out the scheme"),
            ("bloud.local:8080", "leave out the scheme"),
            ("bücher.example", "Punycode"),
            (&long, "longer than"),
            ("", "not a host's name"),
            ("a..b", "not a host's name"),
            ("-a.b", "not a host's name"),
            ("a_b", "not a host's name"),
            ("a`b", "not a host's name"),
        ] {
            let message = text.parse::<HostName>().unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
