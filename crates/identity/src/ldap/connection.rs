//! Who a client has bound as, and what that lets it do.

use std::sync::Arc;

use ldap3_proto::{
    LdapResultCode as Code, LdapSearchScope,
    control::LdapControl,
    proto::{
        LdapBindCred, LdapBindRequest, LdapBindResponse, LdapExtendedResponse, LdapOp,
        LdapSearchRequest, OID_PASSWORD_MODIFY, OID_WHOAMI,
    },
};
use secrecy::{ExposeSecret, SecretString};

use super::{Outcome, dn::Dn, search::search, tree::Tree};
use crate::{Directory, WiringFeed, secret::same};

const READ_ONLY: Outcome = Outcome(Code::UnwillingToPerform, "this directory is read-only");
const WRONG: Outcome = Outcome(Code::InvalidCredentials, "the name or the password is wrong");
const UNBOUND: Outcome = Outcome(Code::InsufficentAccessRights, "bind before searching");
const MALFORMED: Outcome = Outcome(Code::InvalidDNSyntax, "that is not a distinguished name");

pub(super) struct Connection<'a> {
    app: &'a str,
    directory: Arc<dyn Directory>,
    wiring: WiringFeed,
    bound: Option<(Dn, Identity)>,
}

enum Identity {
    /// The app itself, for as long as this is its password.
    App {
        password: SecretString,
    },
    Person {
        subject: String,
    },
}

impl<'a> Connection<'a> {
    pub(super) fn new(app: &'a str, directory: Arc<dyn Directory>, wiring: WiringFeed) -> Self {
        Self { app, directory, wiring, bound: None }
    }

    /// The answers to a message, unless it is no request.
    pub(super) async fn answer(
        &mut self,
        request: LdapOp,
        controls: &[LdapControl],
    ) -> Option<Vec<LdapOp>> {
        let answer = match request {
            LdapOp::BindRequest(request) => {
                let outcome = self.bind(request, controls).await.err().unwrap_or(Outcome::SUCCESS);
                LdapOp::BindResponse(LdapBindResponse { res: outcome.into(), saslcreds: None })
            }
            LdapOp::SearchRequest(request) => match self.search(&request, controls).await {
                Ok(answers) => return Some(answers),
                Err(outcome) => LdapOp::SearchResultDone(outcome.into()),
            },
            LdapOp::ExtendedRequest(request) => {
                let (outcome, value) = match self.extended(&request.name, controls) {
                    Ok(value) => (Outcome::SUCCESS, Some(value.into_bytes())),
                    Err(outcome) => (outcome, None),
                };
                LdapOp::ExtendedResponse(LdapExtendedResponse {
                    res: outcome.into(),
                    name: None,
                    value,
                })
            }
            LdapOp::AddRequest(_) => LdapOp::AddResponse(READ_ONLY.into()),
            LdapOp::DelRequest(_) => LdapOp::DelResponse(READ_ONLY.into()),
            LdapOp::ModifyRequest(_) => LdapOp::ModifyResponse(READ_ONLY.into()),
            LdapOp::ModifyDNRequest(_) => LdapOp::ModifyDNResponse(READ_ONLY.into()),
            LdapOp::CompareRequest(_) => {
                LdapOp::CompareResult(Outcome(Code::UnwillingToPerform, "search instead").into())
            }
            // Requests are answered in turn, so there is never one to abandon.
            LdapOp::AbandonRequest(_) => return Some(Vec::new()),
            _ => return None,
        };
        Some(vec![answer])
    }

    async fn bind(
        &mut self,
        request: LdapBindRequest,
        controls: &[LdapControl],
    ) -> Result<(), Outcome> {
        self.bound = None;
        check(controls)?;
        if request.version != 3 {
            return Err(Outcome(Code::ProtocolError, "only version 3 is spoken"));
        }
        let LdapBindCred::Simple(password) = request.cred else {
            return Err(Outcome(Code::AuthMethodNotSupported, "only simple binds are taken"));
        };
        if password.is_empty() {
            // An anonymous bind is the way to the root entry. With a name, an app would take
            // success for a right password (RFC 4513 section 5.1.2).
            return if request.dn.is_empty() { Ok(()) } else { Err(WRONG) };
        }
        let password = SecretString::from(password);
        let dn = Dn::parse(&request.dn).ok_or(MALFORMED)?;
        let tree = self.tree()?;
        self.bound = Some(if dn == tree.bind_dn {
            if !is_apps_password(&tree, &password) {
                return Err(WRONG);
            }
            (tree.bind_dn, Identity::App { password })
        } else {
            let username = tree.username_in(&dn).ok_or(WRONG)?;
            let person = self.directory.check_password(&tree.app, &username, &password).await?;
            let person = person.ok_or(WRONG)?;
            (tree.dn_of(&person), Identity::Person { subject: person.subject })
        });
        Ok(())
    }

    async fn search(
        &self,
        request: &LdapSearchRequest,
        controls: &[LdapControl],
    ) -> Result<Vec<LdapOp>, Outcome> {
        check(controls)?;
        let tree = self.tree()?;
        let base = Dn::parse(&request.base).ok_or(MALFORMED)?;
        if base.is_root() && request.scope == LdapSearchScope::Base {
            return Ok(search(vec![tree.root()], &base, request));
        }
        let people = match &self.bound {
            Some((_, Identity::App { password })) if is_apps_password(&tree, password) => {
                self.directory.people(&tree.app).await?
            }
            Some((_, Identity::Person { subject })) => {
                let people = self.directory.people(&tree.app).await?;
                vec![people.into_iter().find(|person| person.subject == *subject).ok_or(UNBOUND)?]
            }
            _ => return Err(UNBOUND),
        };
        Ok(search(tree.entries(&people), &base, request))
    }

    fn extended(&self, name: &str, controls: &[LdapControl]) -> Result<String, Outcome> {
        check(controls)?;
        match name {
            OID_WHOAMI => {
                Ok(self.bound.as_ref().map(|(dn, _)| format!("dn:{dn}")).unwrap_or_default())
            }
            OID_PASSWORD_MODIFY => Err(READ_ONLY),
            _ => Err(Outcome(Code::ProtocolError, "that operation is not supported")),
        }
    }

    /// Read for each request, since a connection can outlast the app's wiring.
    fn tree(&self) -> Result<Tree, Outcome> {
        let tree = self.wiring.borrow().applications.get(self.app).map(Tree::of).transpose()?;
        tree.flatten().ok_or(Outcome(Code::Unavailable, "this app does not use Bloud's directory"))
    }
}

fn is_apps_password(tree: &Tree, password: &SecretString) -> bool {
    same(tree.bind_password.expose_secret(), password.expose_secret())
}

/// No control is acted on, so a request that insists on one is refused.
///
/// `ManageDsaIT` is honoured by having no referrals, and paging by giving all in the first page.
fn check(controls: &[LdapControl]) -> Result<(), Outcome> {
    let insists = |control: &LdapControl| match control {
        LdapControl::Unknown { criticality, .. }
        | LdapControl::SyncRequest { criticality, .. }
        | LdapControl::PasswordPolicyRequest { criticality }
        | LdapControl::SearchOptions { criticality, .. }
        | LdapControl::ShowDeleted { criticality }
        | LdapControl::SdFlags { criticality, .. }
        | LdapControl::ExtendedDn { criticality, .. } => *criticality,
        _ => false,
    };
    if controls.iter().any(insists) {
        return Err(Outcome(Code::UnavailableCriticalExtension, "that control is not supported"));
    }
    Ok(())
}
