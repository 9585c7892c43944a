//! Limits on what a container may use.

use std::{fmt, num::NonZeroU32, str::FromStr};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::text::{InvalidText, Quoted, stored_as_text};

/// Limits on what a container may use. What is left out has no limit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Resources {
    /// Memory, such as `512Mi` or `2G`, and at least `6Mi`.
    pub memory: Option<Memory>,
    /// Processor time in cores (`1.5`) or thousandths of one (`250m`).
    pub cpu: Option<Cpu>,
    /// The number of processes and threads.
    pub pids: Option<NonZeroU32>,
}

/// An amount of memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Memory(u64);

/// A share of the processor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cpu(u64);

stored_as_text!(Memory, { "type": ["string", "integer"], "examples": ["512Mi"] });
stored_as_text!(Cpu, { "type": ["string", "number"], "examples": ["250m", 1.5] });

impl Memory {
    /// The amount in bytes.
    pub fn bytes(self) -> u64 {
        self.0
    }
}

impl Cpu {
    /// The share in thousandths of a core.
    pub fn millicores(self) -> u64 {
        self.0
    }
}

/// Reads a decimal number and multiplies it by what `unit` makes of the lower-cased rest.
fn quantity(text: &str, unit: impl Fn(&str) -> Option<u64>) -> Option<u64> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    let (number, suffix) = text.split_at(end);
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits: u64 = format!("{whole}{fraction}").parse().ok()?;
    let scale = 10_u64.checked_pow(fraction.len().try_into().ok()?)?;
    Some(digits.checked_mul(unit(&suffix.trim().to_ascii_lowercase())?)? / scale)
}

impl FromStr for Memory {
    type Err = InvalidText;

    fn from_str(text: &str) -> Result<Self, InvalidText> {
        let unit = |suffix: &str| match suffix.strip_suffix('b').unwrap_or(suffix) {
            "" => Some(1),
            "k" => Some(1_000),
            "m" => Some(1_000_000),
            "g" => Some(1_000_000_000),
            "ki" => Some(1 << 10),
            "mi" => Some(1 << 20),
            "gi" => Some(1 << 30),
            _ => None,
        };
        quantity(text, unit).filter(|bytes| *bytes >= 6 << 20).map(Self).ok_or_else(|| {
            let cause = "is not an amount of memory of at least 6Mi";
            InvalidText(format!("{} {cause}; write it like `512Mi` or `2Gi`", Quoted(text)))
        })
    }
}

impl FromStr for Cpu {
    type Err = InvalidText;

    fn from_str(text: &str) -> Result<Self, InvalidText> {
        let unit = |suffix: &str| match suffix {
            "" => Some(1000),
            "m" => Some(1),
            _ => None,
        };
        let sensible = |millicores: &u64| (10..=1_024_000).contains(millicores);
        quantity(text, unit).filter(sensible).map(Self).ok_or_else(|| {
            let cause = "is not a processor share from 10m to 1024";
            InvalidText(format!("{} {cause}; write it like `250m` or `1.5`", Quoted(text)))
        })
    }
}

impl fmt::Display for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Cpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}m", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_take_units_and_fractions() {
        assert_eq!("256Mi".parse(), Ok(Memory(256 << 20)));
        assert_eq!("1.5 GiB".parse(), Ok(Memory(3 << 29)));
        assert_eq!("512m".parse(), Ok(Memory(512_000_000)));
        assert_eq!("100m".parse(), Ok(Cpu(100)));
        assert_eq!("0.5".parse(), Ok(Cpu(500)));
        for text in ["", "256", "lots", "-1Gi", "1.2.3Gi", "99999999999999Gi"] {
            assert!(text.parse::<Memory>().is_err(), "{text}");
        }
    }
}
