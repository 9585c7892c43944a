//! The seeds of the tests that end a machine at random moments.

use std::{env, ops::RangeInclusive};

/// `BLOUD_TEST_SEEDS` is `7` or `1-200`.
pub(crate) fn seeds(default: &str) -> RangeInclusive<usize> {
    let text = env::var("BLOUD_TEST_SEEDS").unwrap_or(default.to_owned());
    let (first, last) = text.split_once('-').unwrap_or((&text, &text));
    match (first.parse(), last.parse()) {
        (Ok(first), Ok(last)) if 0 < first && first <= last => first..=last,
        _ => panic!("`{text}` is neither a seed, such as 7, nor a range, such as 1-200"),
    }
}

/// From 0 to 1, by `SplitMix64`, which no new release of a library can change.
pub(crate) fn fraction(seed: usize) -> f64 {
    let mut bits = (seed as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    f64::from(u32::try_from(bits >> 32).unwrap()) / f64::from(u32::MAX)
}
