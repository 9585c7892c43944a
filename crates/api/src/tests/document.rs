use std::borrow::Cow;

use super::Server;
use crate::Dashboard;

/// A build in which each file holds its own name.
pub(super) const FILES: Dashboard = Dashboard(|path| {
    let names =
        ["index.html", "scripts/worker.js", "assets/a.js", "assets/a.js.br", "assets/a.js.gz"];
    names.into_iter().find(|name| *name == path).map(|name| Cow::Borrowed(name.as_bytes()))
});

#[tokio::test]
async fn every_page_is_the_one_document_and_other_paths_are_not() {
    let (server, admin) = Server::with_admin().await;
    for path in ["/", "/catalog/feeds", "/apps/feeds", "/apps/feeds/unread/1?x=1"] {
        let page = server.call(&format!("GET {path}")).by(&admin).expect(200).await;
        assert_eq!(page.text, "index.html");
    }
    for path in ["/assets/a.js", "/catalog/a/b", "/_bloud/index.html", "/_bloud/assets/b.js"] {
        server.call(&format!("GET {path}")).by(&admin).expect(404).await;
    }
    let stranger = server.call("GET /people").in_browser().expect(303).await;
    assert_eq!(stranger.header("location"), Some("/auth/login?next=%2Fpeople"));
}

#[tokio::test]
async fn the_document_is_isolated_and_frames_only_this_host() {
    let (server, admin) = Server::with_admin().await;
    let page = server.call("GET /").by(&admin).header("host", "bloud.test:8080").expect(200).await;
    assert_eq!(page.header("cross-origin-opener-policy"), Some("same-origin"));
    assert_eq!(page.header("cross-origin-embedder-policy"), Some("credentialless"));
    assert_eq!(page.header("cache-control"), Some("no-store"));
    let policy: Vec<_> = page.header("content-security-policy").unwrap().split("; ").collect();
    for directive in [
        "default-src 'self'",
        "frame-src 'self' bloud.test:* *.bloud.test:*",
        "frame-ancestors 'none'",
    ] {
        assert!(policy.contains(&directive), "{policy:?}");
    }
}

#[tokio::test]
async fn a_file_comes_in_the_best_accepted_coding() {
    let server = Server::new().await;
    for (accepted, coding, file) in [
        ("gzip, deflate, br", Some("br"), "assets/a.js.br"),
        ("gzip;q=0.5, br;q=0", Some("gzip"), "assets/a.js.gz"),
        ("", None, "assets/a.js"),
    ] {
        let request = server.call("GET /_bloud/assets/a.js").header("accept-encoding", accepted);
        let reply = request.expect(200).await;
        assert_eq!((reply.header("content-encoding"), reply.text.as_str()), (coding, file));
        assert_eq!(reply.header("content-type"), Some("text/javascript; charset=utf-8"));
        assert!(reply.header("cache-control").unwrap().contains("immutable"));
    }
}

#[tokio::test]
async fn a_browser_gets_an_opener_policy_only_where_it_would_heed_one() {
    let (server, admin) = Server::with_admin().await;
    let visit = || server.call("GET /").by(&admin).header("accept", "text/html");
    let secure = visit().header("sec-fetch-dest", "document").expect(200).await;
    assert_eq!(secure.header("cross-origin-opener-policy"), Some("same-origin"));
    assert_eq!(visit().expect(200).await.header("cross-origin-opener-policy"), None);
}

#[tokio::test]
async fn a_worker_is_revalidated_and_may_control_only_apps() {
    let server = Server::new().await;
    let fetch = || server.call("GET /.bloud/scripts/worker.js").header("service-worker", "script");
    let reply = fetch().expect(200).await;
    assert_eq!(reply.header("cache-control"), Some("no-cache"));
    assert_eq!(reply.header("service-worker-allowed"), Some("/embed/"));
    fetch().header("if-none-match", reply.header("etag").unwrap()).expect(304).await;
    fetch().header("if-none-match", "\"other\"").expect(200).await;
}
