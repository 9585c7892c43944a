//! The parameters of a query or a form, read as RFC 6749 section 3.1 asks.

use std::collections::BTreeMap;

use url::form_urlencoded;

use super::{Code, Refusal};

const MAX_LENGTH: usize = 16 * 1024;

pub(super) struct Parameters(BTreeMap<String, String>);

impl Parameters {
    /// An empty parameter counts as absent, and none may be given twice.
    pub(super) fn parse(text: &str) -> Result<Self, Refusal> {
        if text.len() > MAX_LENGTH {
            return Err(Code::InvalidRequest.because("the request is too long"));
        }
        let mut parameters = BTreeMap::new();
        for (name, value) in form_urlencoded::parse(text.as_bytes()).into_owned() {
            if !value.is_empty() && parameters.insert(name, value).is_some() {
                return Err(Code::InvalidRequest.because("a parameter is given twice"));
            }
        }
        Ok(Self(parameters))
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    /// The words of a parameter that is a list, such as `scope`.
    pub(super) fn words(&self, name: &str) -> impl Iterator<Item = &str> {
        self.get(name).unwrap_or_default().split_ascii_whitespace()
    }

    /// The query again, with one parameter set.
    pub(super) fn query_with(&self, name: &str, value: &str) -> String {
        let others = self.0.iter().filter(|(other, _)| *other != name);
        form_urlencoded::Serializer::new(String::new())
            .extend_pairs(others)
            .append_pair(name, value)
            .finish()
    }
}
