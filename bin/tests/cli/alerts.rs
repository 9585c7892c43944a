//! Alerts, sent by the real curl to a server of the test's own.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read, Write},
    net::TcpListener,
    os::unix::fs::symlink,
    sync::mpsc::{Receiver, channel},
    thread,
    time::Duration,
};

use serde_json::Value;

use crate::{Home, agent::Agent, assert_mentions};

/// Takes requests, and refuses those for `/closed`. Returns its URL, and each one's head and body.
fn server() -> (String, Receiver<(String, String)>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let (sender, receiver) = channel();
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten().map(BufReader::new) {
            let mut head = String::new();
            while stream.read_line(&mut head).unwrap() > 2 {}
            let length = head.lines().find_map(|line| line.strip_prefix("Content-Length: "));
            let mut body = vec![0; length.unwrap().parse().unwrap()];
            stream.read_exact(&mut body).unwrap();
            let status = if head.contains("/closed") { 403 } else { 200 };
            write!(stream.get_mut(), "HTTP/1.1 {status} X\r\nContent-Length: 0\r\n\r\n").unwrap();
            drop(sender.send((head, String::from_utf8(body).unwrap())));
        }
    });
    (url, receiver)
}

/// The next request that is about this. The disk of the test's own machine may be filling too.
fn next(requests: &Receiver<(String, String)>, about: &str) -> (String, String) {
    let all = std::iter::repeat_with(|| requests.recv_timeout(Duration::from_mins(1)).unwrap());
    all.into_iter().find(|(_, body)| body.contains(about)).unwrap()
}

#[test]
fn an_alert_goes_to_each_channel_and_can_be_dismissed() {
    let (home, (url, requests)) = (Home::new(), server());
    let agent = Agent::start(&home, "");
    let gone = home.path("a \"disk\" \\ é\nurl = x");
    symlink(&gone, home.path(".local/share/bloud/photos")).unwrap();
    let gone = gone.to_str().unwrap();

    home.bloud(&format!("alerts add webhook {url}/hook/hush"), 0);
    assert_mentions(&next(&requests, "A test").0, &["POST /hook/hush ", "application/json"]);
    let alert: Value = serde_json::from_str(&next(&requests, "photos").1).unwrap();
    assert_eq!(alert["title"], "A disk is missing");
    assert_mentions(alert["message"].as_str().unwrap(), &[gone]);

    home.write("input", format!("\u{feff} {url}/topic/ \r\ntk_hush\r\n"));
    let mut add = home.command("alerts add NTFY --token");
    assert!(add.stdin(File::open(home.path("input")).unwrap()).status().unwrap().success());
    let (head, body) = next(&requests, "photos");
    assert_mentions(
        &head,
        &["POST /topic?title=A+disk+is+missing&priority=high", "Bearer tk_hush"],
    );
    assert_mentions(&body, &[gone, "\nRemedy: "]);

    let shown = home.bloud("alerts", 0).stdout;
    assert_mentions(&shown, &["A disk is missing", &format!("by ntfy to {url}.")]);
    assert!(!shown.contains("hush") && !home.read("log").contains("hush"));
    home.bloud(&format!("alerts dismiss {}", alert["id"].as_str().unwrap()), 0);
    drop(agent);
    let _agent = Agent::start(&home, "");
    assert!(!home.bloud("alerts", 0).stdout.contains("missing"));
    home.bloud("alerts remove webhook", 0);
    assert_eq!(home.bloud("alerts test", 0).stdout.lines().count(), 1);
    assert!(requests.try_iter().all(|(_, body)| !body.contains("photos")), "it was sent again");
}

#[test]
fn a_channel_that_does_not_work_is_not_kept() {
    let (home, (url, _requests)) = (Home::new(), server());
    let _agent = Agent::start(&home, "");
    for (line, reason) in [
        (format!("webhook {url}/closed"), "status 403"),
        (format!("ntfy {url}"), "end the URL with a topic"),
        ("webhook my-topic".to_owned(), "begins with https://"),
    ] {
        assert_mentions(&home.bloud(&format!("alerts add {line}"), 1).stderr, &[reason]);
    }
    assert_mentions(&home.bloud("alerts test", 1).stderr, &["alerts go nowhere"]);
}
