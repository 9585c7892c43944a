use serde_json::json;

use super::{PASSWORD, Server};

#[tokio::test]
async fn an_admin_manages_people_and_their_access() {
    let (server, admin) = Server::with_admin().await;
    let call = |route: &str| server.call(route).by(&admin);
    let bob = json!({ "username": "bob", "password": PASSWORD, "groups": ["kids", "Family"] });
    call("POST /api/users").json(&bob).expect(200).await;
    let edit = json!({ "displayName": "\"><script>", "email": "", "role": "member" });
    let edited = call("PATCH /api/users/2").json(&edit).expect(200).await.json();
    assert_eq!(edited["displayName"], edit["displayName"]);
    assert_eq!(edited["groups"], json!(["family", "kids"]));
    let refusal = call("PATCH /api/users/1").json(&edit).expect(409).await;
    assert!(refusal.text.contains("the last admin"), "{}", refusal.text);

    call("PUT /api/access/torrents")
        .json(&json!({ "groups": ["kids", "family"] }))
        .expect(204)
        .await;
    let rules = call("GET /api/access").expect(200).await.json();
    assert_eq!(rules["apps"][1]["groups"], json!(["family", "kids"]));

    call("DELETE /api/users/2").expect(204).await;
    call("DELETE /api/users/2").expect(404).await;
}

#[tokio::test]
async fn a_withdrawn_invitation_no_longer_opens() {
    let (server, admin) = Server::with_admin().await;
    let invited =
        server.call("POST /api/invitations").by(&admin).json(&json!({})).expect(200).await;
    let link = invited.at("/url").replace("http://bloud.test", "GET ");
    server.call(&link).expect(200).await;
    let open = server.call("GET /api/invitations").by(&admin).expect(200).await;
    let withdraw = format!("DELETE /api/invitations/{}", open.at("/invitations/0/id"));
    server.call(&withdraw).by(&admin).expect(204).await;
    assert!(server.call(&link).in_browser().expect(404).await.text.starts_with("<!DOCTYPE html>"));
}
