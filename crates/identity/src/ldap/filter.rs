//! Search filters (RFC 4511 section 4.5.1.7).

use ldap3_proto::{LdapFilter, proto::LdapSubstringFilter};

use super::{
    dn::{Dn, fold},
    entry::Entry,
};

/// Attributes whose values are compared as names rather than as text.
const NAMES: [&str; 2] = ["member", "memberOf"];

/// In this order, "and" is the least of its terms and "or" the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Truth {
    False,
    Undefined,
    True,
}

pub(super) fn matches(filter: &LdapFilter, entry: &Entry) -> bool {
    evaluate(filter, entry) == Truth::True
}

/// The decoder bounds the depth of this recursion.
fn evaluate(filter: &LdapFilter, entry: &Entry) -> Truth {
    let any = |attribute: &str, test: &dyn Fn(&str) -> bool| {
        let found = entry.values(attribute).iter().any(|value| test(value));
        if found { Truth::True } else { Truth::False }
    };
    let term = |filter| evaluate(filter, entry);
    match filter {
        LdapFilter::And(terms) => terms.iter().map(term).min().unwrap_or(Truth::True),
        LdapFilter::Or(terms) => terms.iter().map(term).max().unwrap_or(Truth::False),
        LdapFilter::Not(inner) => match term(inner) {
            Truth::False => Truth::True,
            Truth::Undefined => Truth::Undefined,
            Truth::True => Truth::False,
        },
        LdapFilter::Present(attribute) => any(attribute, &|_| true),
        LdapFilter::Equality(attribute, wanted) | LdapFilter::Approx(attribute, wanted) => {
            if NAMES.iter().any(|name| name.eq_ignore_ascii_case(attribute)) {
                let Some(wanted) = Dn::parse(wanted) else { return Truth::Undefined };
                any(attribute, &|value| Dn::parse(value).as_ref() == Some(&wanted))
            } else {
                any(attribute, &|value| fold(value) == fold(wanted))
            }
        }
        LdapFilter::GreaterOrEqual(attribute, bound) => {
            any(attribute, &|value| fold(value) >= fold(bound))
        }
        LdapFilter::LessOrEqual(attribute, bound) => {
            any(attribute, &|value| fold(value) <= fold(bound))
        }
        LdapFilter::Substring(attribute, pattern) => {
            any(attribute, &|value| has_pieces(&fold(value), pattern))
        }
        LdapFilter::Extensible(_) => Truth::Undefined,
    }
}

fn has_pieces(text: &str, pattern: &LdapSubstringFilter) -> bool {
    let end = |piece: Option<&str>| piece.unwrap_or_default().to_lowercase();
    let middle = text
        .strip_prefix(&end(pattern.initial.as_deref()))
        .and_then(|rest| rest.strip_suffix(&end(pattern.final_.as_deref())));
    let rest = middle.and_then(|middle| {
        let mut pieces = pattern.any.iter();
        pieces.try_fold(middle, |rest, piece| Some(rest.split_once(&piece.to_lowercase())?.1))
    });
    rest.is_some()
}
