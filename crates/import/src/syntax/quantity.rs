//! Durations and sizes.

use std::time::Duration;

use anyhow::{Context, Result};

fn split_number(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()))
}

/// `1m30s` and the like in seconds, rounded up. A bare number is seconds.
pub(crate) fn seconds(text: &str) -> Result<u64> {
    let read = || {
        let (mut total, mut rest) = (0.0, text.trim());
        while !rest.is_empty() {
            let (number, after) = split_number(rest);
            let (unit, after) =
                after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
            let unit = match unit.trim() {
                "h" => 3600.0,
                "m" => 60.0,
                "s" | "" => 1.0,
                "ms" => 1e-3,
                "us" | "µs" => 1e-6,
                "ns" => 1e-9,
                _ => return None,
            };
            total += number.parse::<f64>().ok()? * unit;
            rest = after;
        }
        Some(Duration::try_from_secs_f64(f64::ceil(total)).ok()?.as_secs())
    };
    read().with_context(|| format!("`{text}` is not a duration such as `1m30s`"))
}

/// A size as Bloud writes it. Compose's `m` and `g` are powers of two.
pub(crate) fn size(text: &str) -> Result<String> {
    let (number, unit) = split_number(text.trim());
    let unit = match unit.trim().to_ascii_lowercase().trim_end_matches('b').trim_end_matches('i') {
        "" => Some(""),
        "k" => Some("Ki"),
        "m" => Some("Mi"),
        "g" => Some("Gi"),
        _ => None,
    };
    let unit = unit.filter(|_| number.parse::<f64>().is_ok());
    Ok(format!(
        "{number}{}",
        unit.with_context(|| format!("`{text}` is not a size such as `512m`"))?
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_those_of_compose() {
        for (text, expected) in [("15m30s", 930), ("1h", 3600), ("1.5s", 2), ("10ms", 1), ("7", 7)]
        {
            assert_eq!(seconds(text).unwrap(), expected);
        }
        for (text, expected) in [("512m", "512Mi"), ("1.5GB", "1.5Gi"), ("9000000", "9000000")] {
            assert_eq!(size(text).unwrap(), expected);
        }
        assert!(seconds("soon").is_err() && seconds("1d").is_err() && size("m").is_err());
    }
}
