//! Who gets past the guard at each route. The table is kept apart from the guard's own on purpose:
//! opening a route takes two edits.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::{Agent, expect, login};

/// The callers who get through. `a` is anonymous, `m` a member and `A` an admin, both of whom have
/// just typed their password, and `t` and `T` are their API tokens.
const EXPECTED: &str = "
    -mtAT GET /
    amtAT GET /.bloud/continue
    amtAT GET /.bloud/enter
    amtAT GET /.bloud/open/{app}
    amtAT GET /.bloud/scripts/{file}
    amtAT GET /_bloud/{file}
    amtAT GET /setup
    -mtAT GET /account
    -mtAT GET /apps/{path}
    -mtAT GET /backups
    -mtAT GET /catalog
    -mtAT GET /catalog/{name}
    -mtAT GET /import
    -mtAT GET /health
    -mtAT GET /history
    -mtAT GET /manage/{name}
    -mtAT GET /people
    -mtAT GET /settings
    -mtAT GET /updates
    -mtAT GET /wiring
    ---AT GET /api/access
    ---A- PUT /api/access/{app}
    ---A- DELETE /api/access/{app}
    ---AT GET /api/alerts
    ---A- PUT /api/alerts/channels/{name}
    ---A- DELETE /api/alerts/channels/{name}
    ---AT POST /api/alerts/channels/{name}/test
    ---AT POST /api/alerts/{id}/dismiss
    -mtAT GET /api/apps
    -mtAT GET /api/apps/events
    -mtAT GET /api/apps/installed
    ---A- POST /api/apps/{name}/clear-data
    -mtAT GET /api/apps/{name}/icon
    ---AT POST /api/apps/{name}/install
    ---AT GET /api/apps/{name}/logs
    ---AT GET /api/apps/{name}/metadata
    ---AT PATCH /api/apps/{name}/options
    ---AT GET /api/apps/{name}/plan-install
    ---AT GET /api/apps/{name}/plan-remove
    ---AT POST /api/apps/{name}/restart
    ---A- GET /api/apps/{name}/secrets
    ---AT POST /api/apps/{name}/start
    ---AT POST /api/apps/{name}/stop
    ---AT POST /api/apps/{name}/retry
    ---AT POST /api/apps/{name}/uninstall
    ---AT GET /api/audit
    -mtAT GET /api/auth/me
    -m-A- PUT /api/auth/password
    -m-A- POST /api/auth/totp
    -m-A- PUT /api/auth/totp
    -m-A- DELETE /api/auth/totp
    ---AT GET /api/backups
    ---A- GET /api/backups/key
    ---AT POST /api/backups/key/kept
    ---A- PUT /api/backups/settings
    ---AT GET /api/backups/ssh-key
    ---AT GET /api/backups/status
    ---A- PUT /api/backups/target
    ---AT GET /api/catalogs
    ---A- POST /api/imports
    ---A- DELETE /api/imports/{name}
    ---A- GET /api/overrides/{name}
    ---A- PUT /api/overrides/{name}
    ---A- POST /api/catalogs
    ---A- DELETE /api/catalogs/{name}
    ---A- POST /api/catalogs/{name}/refresh
    ---AT GET /api/groups
    amtAT GET /api/health
    ---AT GET /api/invitations
    ---A- POST /api/invitations
    ---A- DELETE /api/invitations/{id}
    -mtAT GET /api/openapi.json
    ---AT GET /api/operations
    ---AT POST /api/operations
    ---AT GET /api/operations/{id}
    ---AT POST /api/plans
    ---AT POST /api/previews
    amtAT POST /api/setup/create-user
    ----- GET /api/setup/link
    amtAT GET /api/setup/status
    ---AT GET /api/system/address
    ---A- POST /api/system/dns-credentials
    ---AT POST /api/system/clean
    ---AT GET /api/system/doctor
    ---AT GET /api/system/graph
    ---AT GET /api/system/history
    ---AT GET /api/system/nixos
    ---A- POST /api/system/nixos
    ---AT POST /api/system/rollback
    ---AT GET /api/system/status
    ---AT GET /api/system/storage
    -mtAT GET /api/system/usage
    ---AT GET /api/system/versions
    ----- POST /api/tasks/{task}
    -mtAT GET /api/tokens
    -m-A- POST /api/tokens
    -m-A- DELETE /api/tokens/{id}
    ---AT GET /api/updates
    ---AT PUT /api/updates/settings
    -mtAT GET /api/user/layout
    -mtAT PUT /api/user/layout
    ---AT GET /api/users
    ---A- POST /api/users
    ---A- PATCH /api/users/{id}
    ---A- DELETE /api/users/{id}
    ---A- PUT /api/users/{id}/password
    ---A- DELETE /api/users/{id}/totp
    amtAT GET /auth/callback
    -m-A- GET /auth/confirm
    -mtAT POST /auth/confirm
    -m-A- GET /auth/enter/{app}
    amtAT GET /auth/invitation
    amtAT POST /auth/invitation
    amtAT GET /auth/login
    amtAT POST /auth/login
    amtAT POST /auth/logout
    amtAT POST /auth/second-factor
    amtAT GET /auth/style.css
    amtAT GET /auth/verify/{app}
    amtAT GET /oidc/.well-known/openid-configuration
    amtAT GET /oidc/authorize
    amtAT POST /oidc/authorize
    amtAT GET /oidc/jwks
    amtAT GET /oidc/logout
    amtAT POST /oidc/logout
    amtAT POST /oidc/token
    amtAT GET /oidc/userinfo
    amtAT POST /oidc/userinfo
    amtAT GET /trust
    amtAT GET /trust/bloud.cer
    amtAT GET /trust/bloud.crt
    amtAT GET /trust/bloud.mobileconfig
    amtAT GET /trust/check
    amtAT GET /trust/check.js
    amtAT GET /trust/style.css
";

#[tokio::test]
async fn every_route_lets_in_exactly_whom_it_should() {
    let folder = tempfile::tempdir().unwrap();
    let agent = Agent::start(folder.path()).await;
    let admin = agent.set_up().await;
    expect(200, agent.call("POST /api/users", &admin).json(&login("bob"))).await;
    let member = agent.sign_in("bob").await;
    let token_of = async |cookie| {
        let request = agent.call("POST /api/tokens", cookie).json(&json!({ "name": "walk" }));
        format!("Bearer {}", expect(200, request).await["token"].as_str().unwrap())
    };
    let callers = [
        ('a', "cookie", "none=1".to_owned()),
        ('m', "cookie", member.clone()),
        ('t', "authorization", token_of(&member).await),
        ('A', "cookie", admin.clone()),
        ('T', "authorization", token_of(&admin).await),
    ];

    let document = expect(200, agent.call("GET /api/openapi.json", &admin)).await;
    let paths = document["paths"].as_object().unwrap().iter();
    let mut operations: Vec<_> = paths
        .flat_map(|(path, item)| {
            let operations = item.as_object().unwrap().iter();
            operations
                .map(move |(method, about)| (format!("{} {path}", method.to_uppercase()), about))
        })
        .collect();
    operations.sort_by_key(|(route, _)| route == "POST /auth/logout");

    let mut observed = BTreeSet::new();
    for (route, operation) in operations {
        let concrete =
            route.replace("{id}", "999").replace("{name}", "none").replace("{app}", "none");
        let mut admitted = String::new();
        for (letter, header, value) in &callers {
            let response = agent.call(&concrete, "").header(*header, value).send().await.unwrap();
            let status = response.status().as_u16();
            assert_ne!(status, 500, "{route} as {letter}");
            // A protocol that refuses its own credentials does so in a shape of its own.
            let is_refused = [401, 403].contains(&status)
                && response
                    .json::<Value>()
                    .await
                    .is_ok_and(|body| body["error"]["code"].is_string());
            assert!(!is_refused || (status == 401) == (*letter == 'a'), "{route} as {letter}");
            admitted.push(if is_refused { '-' } else { *letter });
        }
        assert_eq!(operation["security"] == json!([]), admitted.starts_with('a'), "{route}");
        observed.insert(format!("{admitted} {route}"));
    }

    let expected: BTreeSet<_> =
        EXPECTED.trim().lines().map(|line| line.trim().to_owned()).collect();
    let unexpected: Vec<_> = observed.difference(&expected).collect();
    let unmet: Vec<_> = expected.difference(&observed).collect();
    assert!(unexpected.is_empty() && unmet.is_empty(), "saw {unexpected:#?}, and not {unmet:#?}");
}
