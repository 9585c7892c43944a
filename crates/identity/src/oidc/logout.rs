//! Signing out at an app's request.

use super::{Code, Provider, Result, authorize::redirect, parameters::Parameters};
use crate::SignedIn;

/// What to do with a browser that an app sent to sign out.
#[derive(Debug, PartialEq, Eq)]
pub enum Logout {
    /// It has no session any more.
    Done {
        /// Where in the app to send it, if the app said.
        redirect: Option<String>,
    },
    /// Any site could have sent it, so the person has to be asked.
    Confirm,
}

impl Provider {
    /// Ends `session` if the query holds an ID token that was issued in it.
    pub async fn logout(&self, query: &str, session: Option<&SignedIn>) -> Result<Logout> {
        let query = Parameters::parse(query)?;
        let hint = match query.get("id_token_hint") {
            Some(token) => self.key.get().await?.recognise(token),
            None => None,
        };
        let hint = hint.filter(|hint| query.get("client_id").is_none_or(|id| id == hint.aud));
        let id = hint.as_ref().map(|hint| hint.aud.as_str()).or(query.get("client_id"));
        let client = id.and_then(|id| self.client(id));

        let redirect = match (query.get("post_logout_redirect_uri"), client) {
            (Some(uri), Some(client)) if client.is_at(uri) => Some(redirect(uri, &query, ())?),
            (Some(_), Some(_)) => {
                let foreign = "post_logout_redirect_uri is not the app's address";
                return Err(Code::InvalidRequest.because(foreign).into());
            }
            _ => None,
        };
        if let Some(SignedIn { session, .. }) = session {
            if hint.is_none_or(|hint| hint.sid != *session) {
                return Ok(Logout::Confirm);
            }
            self.directory.end_session(session).await?;
        }
        Ok(Logout::Done { redirect })
    }
}
