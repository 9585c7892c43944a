//! `[ADDRESS:][HOST:]CONTAINER[/PROTOCOL]`, where each port may be a range.

use std::net::IpAddr;

use anyhow::{Context, Result, bail, ensure};
use bloud_catalog::metadata::Protocol;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Port {
    pub(crate) address: Option<IpAddr>,
    /// The first port on the host, if the file cares which.
    pub(crate) host: Option<u16>,
    pub(crate) container: u16,
    pub(crate) count: u16,
    pub(crate) protocol: Protocol,
}

impl Port {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let (numbers, protocol) = text.trim().split_once('/').unwrap_or((text.trim(), ""));
        let mut fields = numbers.rsplitn(3, ':');
        let [container, host, address] = [(); 3].map(|()| fields.next().unwrap_or_default());
        Self::of(address, host, container, protocol)
    }

    /// From the fields of the long form. Each but `container` may be empty.
    pub(crate) fn of(address: &str, host: &str, container: &str, protocol: &str) -> Result<Self> {
        let protocol = match protocol.to_ascii_lowercase().as_str() {
            "" | "tcp" => Protocol::Tcp,
            "udp" => Protocol::Udp,
            other => bail!("`{other}` is not `tcp` or `udp`"),
        };
        let address = Some(address.trim_start_matches('[').trim_end_matches(']'));
        let address = address.filter(|text| !text.is_empty()).map(|text| {
            text.parse().ok().with_context(|| format!("`{text}` is not an IP address"))
        });
        let (container, count) = range(container)?;
        let host = Some(host).filter(|text| !["", "0"].contains(text)).map(range).transpose()?;
        // Several ports of the host for one of the container's mean any of them.
        ensure!(
            host.is_none_or(|(_, hosts)| hosts == count || count == 1),
            "its two ranges differ in length"
        );
        let host = host.map(|(first, _)| first);
        Ok(Self { address: address.transpose()?, host, container, count, protocol })
    }
}

pub(crate) fn number(text: &str) -> Result<u16> {
    let number = text.trim().parse().ok().filter(|number| *number > 0);
    number.with_context(|| format!("`{text}` is not a port from 1 to 65535"))
}

/// The first port, and how many there are.
fn range(text: &str) -> Result<(u16, u16)> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let (first, last) = (number(first)?, number(last)?);
    ensure!(first <= last, "the range `{text}` runs backwards");
    Ok((first, last - first + 1))
}
