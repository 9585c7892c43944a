//! Devices of the host that a container may use.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::text::{InvalidText, Quoted, checked_text, require};

/// A device of the host.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Device {
    /// The device, or a folder of them.
    pub path: DevicePath,
    /// The app starts without it on a host that has none.
    #[serde(default)]
    pub optional: bool,
    /// Where the container sees it, if not at the same path.
    pub target: Option<DevicePath>,
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)?;
        self.target.iter().try_for_each(|target| write!(f, " as {target}"))?;
        f.write_str(if self.optional { ", if the host has it" } else { "" })
    }
}

checked_text!(
    /// A path below `/dev`.
    DevicePath, check_device_path,
    { "type": "string", "pattern": "^/dev(/[A-Za-z0-9_][A-Za-z0-9_.+-]*)+$" }
);

fn check_device_path(text: &str) -> Result<(), InvalidText> {
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "_.+-".contains(c))
    };
    require!(
        text.strip_prefix("/dev/").is_some_and(|rest| rest.split('/').all(is_name)),
        "{} is not a device; write a path of letters, digits and `_.+-` below `/dev`, as in `/dev/dri`",
        Quoted(text)
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_is_below_dev_and_one_plain_word() {
        for text in ["/dev/dri", "/dev/serial/by-id/usb-Sonoff_Zigbee_3.0-if00"] {
            assert!(text.parse::<DevicePath>().is_ok(), "{text}");
        }
        for text in ["/dev", "/dev/", "dri", "/dev/../etc", "/dev/a --privileged", "/dev/a:/dev/b"]
        {
            assert!(text.parse::<DevicePath>().is_err(), "{text}");
        }
    }
}
