//! The spellings of booleans and numbers.

use std::str::FromStr;

use serde::de::Visitor;

use crate::fault::Fault;

pub(super) fn boolean(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" => Some(true),
        "false" | "no" | "off" => Some(false),
        _ => None,
    }
}

/// Reads an integer as YAML 1.2 does: a leading zero does not make it octal, `0o` does.
pub(super) fn integer(text: &str) -> Option<i128> {
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        _ => (text, 10),
    };
    i128::from_str_radix(digits, radix).ok()
}

pub(super) fn float(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// Visits an unquoted scalar for a type that has not said what it wants.
pub(super) fn visit_plain<'de, V: Visitor<'de>>(text: &str, visitor: V) -> Result<V::Value, Fault> {
    if text.eq_ignore_ascii_case("true") {
        visitor.visit_bool(true)
    } else if text.eq_ignore_ascii_case("false") {
        visitor.visit_bool(false)
    } else if let Some(number) = canonical::<u64>(text) {
        visitor.visit_u64(number)
    } else if let Some(number) = canonical::<i64>(text) {
        visitor.visit_i64(number)
    } else if let Some(number) = float(text).filter(|number| format!("{number:?}") == text) {
        visitor.visit_f64(number)
    } else {
        visitor.visit_str(text)
    }
}

/// The number that is written exactly as `text`.
fn canonical<T: FromStr + ToString>(text: &str) -> Option<T> {
    text.parse().ok().filter(|number: &T| number.to_string() == text)
}
