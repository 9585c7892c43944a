//! Comparing and merging JSON values.

use serde_json::Value;

/// Like `==`, but an app that rewrites `1.0` as `1` has changed nothing.
pub(crate) fn same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) if a.is_f64() != b.is_f64() => {
            a.as_f64() == b.as_f64()
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            let is_in_b = |(key, a)| b.get::<String>(key).is_some_and(|b| same(a, b));
            a.len() == b.len() && a.iter().all(is_in_b)
        }
        _ => a == b,
    }
}

pub(crate) fn has(item: &Value, field: &str, value: &Value) -> bool {
    item.get(field).is_some_and(|found| same(found, value))
}

/// Lays `wanted` over `current`. Arrays are replaced, unless every wanted item has the field `key`.
pub(crate) fn merge(current: &mut Value, wanted: &Value, key: Option<&str>) {
    match (current, wanted, key) {
        (Value::Object(current), Value::Object(wanted), _) => {
            for (name, wanted) in wanted {
                // Many APIs leave out a field that is null.
                if current.contains_key(name) || !wanted.is_null() {
                    merge(current.entry(name).or_insert(Value::Null), wanted, key);
                }
            }
        }
        (Value::Array(current), Value::Array(wanted), Some(field)) if is_keyed(wanted, field) => {
            for wanted in wanted {
                let name = wanted.get(field).unwrap_or(&Value::Null);
                match current.iter_mut().find(|item| has(item, field, name)) {
                    Some(item) => merge(item, wanted, key),
                    None => current.push(wanted.clone()),
                }
            }
        }
        (current, wanted, _) => wanted.clone_into(current),
    }
}

/// What `current` has in the places that [`merge`] would fill from `wanted`.
pub(crate) fn shown(current: &Value, wanted: &Value, key: Option<&str>) -> Value {
    let of = |found: Option<&Value>, wanted| found.map_or(Value::Null, |it| shown(it, wanted, key));
    match (current, wanted, key) {
        (Value::Object(current), Value::Object(wanted), _) => {
            wanted.iter().map(|(name, wanted)| of(current.get(name), wanted)).collect()
        }
        (Value::Array(current), Value::Array(wanted), Some(field)) if is_keyed(wanted, field) => {
            let twin =
                |wanted: &Value| current.iter().find(|item| item.get(field) == wanted.get(field));
            wanted.iter().map(|wanted| of(twin(wanted), wanted)).collect()
        }
        _ => current.clone(),
    }
}

fn is_keyed(items: &[Value], field: &str) -> bool {
    !items.is_empty() && items.iter().all(|item| item.get(field).is_some())
}
