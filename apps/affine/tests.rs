use bloud_fakes::{Contract, Fake, Program, Request, Response};

use super::*;
use crate::installed::Installed;

/// AFFiNE's setup route. It publishes no description of that.
struct Server {
    longest_password: u64,
    users: Vec<Value>,
}

impl Program for Server {
    fn contract(&self) -> Option<Contract> {
        None
    }

    fn answer(&mut self, request: &Request) -> Response {
        let refusal = |status: u16, message: &str| {
            Response::json(json!({ "message": message })).with_status(status)
        };
        let user = request.json();
        if request.call() != "POST /api/setup/create-admin-user" {
            Response::status(404)
        } else if !self.users.is_empty() {
            refusal(403, "First user already created")
        } else if user["password"].as_str().unwrap().len() as u64 > self.longest_password {
            refusal(400, "Password is too long")
        } else {
            self.users.push(user["email"].clone());
            Response::json(json!({ "id": "1" })).with_status(201)
        }
    }
}

fn settings(app: &Installed) -> Value {
    app.files.read("config/config.json").unwrap().parse().unwrap()
}

#[tokio::test]
async fn the_file_gets_sign_in_and_a_numbered_database_and_keeps_the_owners_choices() {
    let app = Installed::new("affine");
    app.files.write("config/config.json", r#"{"auth": {"allowSignup": true}}"#).unwrap();
    let setup = app.setup(&Affine);
    assert!(setup.configure_static().await.unwrap());
    assert!(!setup.configure_static().await.unwrap());

    let settings = settings(&app);
    assert_eq!(settings["auth"]["allowSignup"], true);
    assert_eq!(settings["server"]["externalUrl"], setup.state.url);
    assert!(settings["redis"]["db"].is_u64());
    let expected = json!({
        "issuer": "http://signin/oidc", "clientId": "affine", "clientSecret": "5e".repeat(24),
        "allowPrivateNetwork": true, "args": { "scope": "openid profile bloud_email" },
    });
    assert_eq!(settings["oauth"]["providers.oidc"], expected);
}

#[tokio::test]
async fn the_admin_is_made_once_and_any_other_refusal_is_a_failure() {
    let app = Installed::new("affine");
    let server = Fake::start(Server { longest_password: 32, users: Vec::new() });
    let mut setup = app.setup(&Affine);
    setup.state.port = Some(server.port());
    let error = setup.configure_dynamic().await.unwrap_err().to_string();
    assert!(error.contains("Password is too long"), "{error}");

    setup.configure_static().await.unwrap();
    assert_eq!(settings(&app)["auth"]["allowSignup"], false);
    let longest = settings(&app)["auth"]["passwordRequirements"]["max"].as_u64().unwrap();
    server.program().longest_password = longest;
    server.fail_once("POST /api/setup/create-admin-user", 403);
    setup.configure_dynamic().await.unwrap_err();
    setup.configure_dynamic().await.unwrap();
    setup.configure_dynamic().await.unwrap();
    assert_eq!(server.program().users, [ADMIN]);
}
