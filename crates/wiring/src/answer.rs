//! Whether anything serves HTTP on a port.

use std::{net::Ipv4Addr, time::Duration};

use anyhow::{Context, Result, ensure};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    time::timeout,
};

const PATIENCE: Duration = Duration::from_secs(10);

/// Succeeds on any answer, however malformed, but that of a proxy which has nothing behind it yet.
///
/// A connection alone says nothing: Podman takes it before the container listens.
pub(crate) async fn any_answer(port: u16) -> Result<()> {
    let ask = async {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).await?;
        stream.write_all(b"GET / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n").await?;
        let mut head = Vec::new();
        stream.take("HTTP/1.1 200".len() as u64).read_to_end(&mut head).await?;
        anyhow::Ok(head)
    };
    let silent = || format!("port {port} gave no answer");
    let head = timeout(PATIENCE, ask).await.with_context(silent)?.with_context(silent)?;
    ensure!(!head.is_empty(), silent());
    let head = String::from_utf8_lossy(&head);
    let status = head.split(' ').nth(1).unwrap_or_default();
    ensure!(!["502", "503", "504"].contains(&status), "port {port} answered {status}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use tokio::net::TcpListener;

    use super::*;

    #[tokio::test]
    async fn any_answer_will_do_but_none_or_a_waiting_proxy() {
        for (answer, is_up) in [
            ("HTTP/1.1 200 OK\r\n\r\n", true),
            ("HTTP/1.0 401 Who?\r\n\r\n", true),
            ("HTTP/1.1 500 Set me up\r\n\r\n", true),
            ("HTTP/1.1 502 Bad Gateway\r\n\r\n", false),
            ("", false),
        ] {
            let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
            let serve = async {
                let (mut stream, _) = listener.accept().await.unwrap();
                assert_ne!(stream.read(&mut [0; 1024]).await.unwrap(), 0);
                stream.write_all(answer.as_bytes()).await.unwrap();
            };
            let (outcome, ()) =
                tokio::join!(any_answer(listener.local_addr().unwrap().port()), serve);
            assert_eq!(outcome.is_ok(), is_up, "{answer}: {outcome:?}");
        }
    }
}
