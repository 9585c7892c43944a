//! A YAML map that keeps its order, and leaves out what need not be said.

use serde_yaml::{Mapping, Value};

#[derive(Default)]
pub(crate) struct Fields(Mapping);

impl Fields {
    /// Sets a key, unless the value is null, false, or an empty list or map.
    pub(crate) fn set(&mut self, key: &str, value: impl Into<Value>) {
        let value = value.into();
        let is_idle = match &value {
            Value::Null | Value::Bool(false) => true,
            Value::Sequence(items) => items.is_empty(),
            Value::Mapping(entries) => entries.is_empty(),
            _ => false,
        };
        if !is_idle {
            self.put(key, value);
        }
    }

    pub(crate) fn set_some(&mut self, key: &str, value: Option<impl Into<Value>>) {
        if let Some(value) = value {
            self.put(key, value);
        }
    }

    pub(crate) fn put(&mut self, key: &str, value: impl Into<Value>) {
        self.0.insert(key.into(), value.into());
    }
}

impl From<Fields> for Value {
    fn from(fields: Fields) -> Self {
        Self::Mapping(fields.0)
    }
}
