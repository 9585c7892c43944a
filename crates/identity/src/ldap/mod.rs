//! A read-only LDAP server, for apps that check passwords themselves.
//!
//! Each app sees a tree of its own, which holds only the people who may use it. The layout and the
//! attributes are those of Authentik's outpost, so that an app is configured alike for both.

mod connection;
mod dn;
mod entry;
mod filter;
mod search;
mod tree;

use std::{io, pin::pin, sync::Arc, time::Duration};

use futures_util::{SinkExt, StreamExt, stream};
use ldap3_proto::{
    DisconnectionNotice, LdapCodec, LdapMsg, LdapResultCode,
    proto::{LdapOp, LdapResult},
};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    time::timeout,
};
use tokio_util::codec::Framed;

use self::connection::Connection;
use crate::{Directory, WiringFeed};

const MAX_MESSAGE: usize = 16 * 1024;
/// How deep a message may nest. All but four levels or so are left for its filter.
const MAX_DEPTH: usize = 32;
/// How long a client may take to send a request, or to read an answer.
const PATIENCE: Duration = Duration::from_mins(5);

/// Serves one connection of `app`, until the client unbinds, hangs up or falls silent.
///
/// The caller vouches that the stream is that app's. An error means that the stream broke, or that
/// the client sent something other than an LDAP request.
pub async fn serve(
    stream: impl AsyncRead + AsyncWrite,
    app: &str,
    directory: Arc<dyn Directory>,
    wiring: WiringFeed,
) -> io::Result<()> {
    let mut wire = pin!(Framed::new(stream, LdapCodec::new(Some(MAX_MESSAGE), Some(MAX_DEPTH))));
    let mut connection = Connection::new(app, directory, wiring);
    let error = loop {
        let LdapMsg { msgid, op, ctrl } = match timeout(PATIENCE, wire.next()).await {
            Ok(Some(Ok(LdapMsg { op: LdapOp::UnbindRequest, .. })) | None) | Err(_) => {
                return Ok(());
            }
            Ok(Some(Ok(request))) => request,
            Ok(Some(Err(error))) => break error,
        };
        let Some(answers) = connection.answer(op, &ctrl).await else {
            break io::Error::new(io::ErrorKind::InvalidData, "the message is no request");
        };
        let messages = answers.into_iter().map(|op| Ok(LdapMsg { msgid, op, ctrl: Vec::new() }));
        timeout(PATIENCE, wire.send_all(&mut stream::iter(messages))).await??;
    };
    let notice = DisconnectionNotice::gen_response(
        LdapResultCode::ProtocolError,
        "the request is malformed, too long or nested too deeply",
    );
    // A courtesy: the client may be gone already.
    drop(timeout(PATIENCE, wire.send(notice)).await);
    Err(error)
}

/// How an operation ended.
struct Outcome(LdapResultCode, &'static str);

impl Outcome {
    const SUCCESS: Self = Self(LdapResultCode::Success, "");
}

impl From<anyhow::Error> for Outcome {
    fn from(error: anyhow::Error) -> Self {
        tracing::error!("cannot answer an LDAP request: {error:#}");
        Self(LdapResultCode::Unavailable, "Bloud cannot answer now; its log says why")
    }
}

impl From<Outcome> for LdapResult {
    fn from(Outcome(code, message): Outcome) -> Self {
        Self { code, message: message.to_owned(), matcheddn: String::new(), referral: Vec::new() }
    }
}
