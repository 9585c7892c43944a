//! Finding entries among those that a client may see.

use ldap3_proto::{
    LdapResultCode, LdapSearchScope,
    proto::{LdapOp, LdapSearchRequest},
};

use super::{Outcome, dn::Dn, entry::Entry, filter};

/// The entries that `request` finds under `base`, and the message that ends them.
pub(super) fn search(entries: Vec<Entry>, base: &Dn, request: &LdapSearchRequest) -> Vec<LdapOp> {
    let done = |outcome: Outcome| LdapOp::SearchResultDone(outcome.into());
    if !base.is_root() && !entries.iter().any(|entry| entry.dn == *base) {
        return vec![done(Outcome(LdapResultCode::NoSuchObject, "there is no such entry"))];
    }
    let depths = match request.scope {
        LdapSearchScope::Base => 0..=0,
        LdapSearchScope::OneLevel => 1..=1,
        LdapSearchScope::Subtree => 0..=usize::MAX,
        LdapSearchScope::Children => 1..=usize::MAX,
    };
    let limit = usize::try_from(request.sizelimit).ok().filter(|limit| *limit > 0);
    let mut found = entries
        .into_iter()
        .filter(|entry| entry.dn.depth_under(base).is_some_and(|depth| depths.contains(&depth)))
        .filter(|entry| filter::matches(&request.filter, entry))
        .map(|entry| LdapOp::SearchResultEntry(entry.select(&request.attrs, request.typesonly)));
    let mut answers: Vec<_> = found.by_ref().take(limit.unwrap_or(usize::MAX)).collect();
    answers.push(done(match found.next() {
        Some(_) => Outcome(LdapResultCode::SizeLimitExceeded, "more entries match"),
        None => Outcome::SUCCESS,
    }));
    answers
}
