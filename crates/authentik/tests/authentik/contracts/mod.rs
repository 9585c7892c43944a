//! Every blueprint and every kind of API request, checked against the models of three releases.
//!
//! Authentik ignores a field that it does not know, and its schemas allow one. Here that fails,
//! unless it is listed as newer than the release.

mod python;

use std::{collections::BTreeSet, fs, path::Path};

use bloud_fakes::{ANY_KEY, Contract, Request, Schemas};
use bloud_identity::{Credential, Upstream};
use bloud_nixgen::blueprint_removal;
use serde_json::{Value, json};

use crate::{
    APPS, blueprints, configurator, configure,
    fake::{Asked, Fake, TOKEN},
    someone, variable_or_skip, with,
};

/// What Bloud uses and 2025.12 lacks. That server ignores the fields, and answers the call with 405.
const NEW_IN_2026_5: [&str; 3] = [
    "POST /core/users/1/set_password_hash/: unknown call",
    "authentik_core.application.meta_hide: unknown",
    "authentik_providers_oauth2.oauth2provider.grant_types: unknown",
];

/// Fields that a blueprint can set and the API cannot.
const ONLY_IN_BLUEPRINTS: [(&str, &str); 2] =
    [("authentik_core.user", "password"), ("authentik_core.token", "key")];

#[tokio::test]
async fn release_2025_12() {
    check_release("2025.12.4", &NEW_IN_2026_5).await;
}

#[tokio::test]
async fn release_2026_5() {
    check_release("2026.5-dev", &[]).await;
}

#[tokio::test]
async fn the_current_client() {
    let what = "the check against authentik-client";
    let Some(folder) = variable_or_skip("BLOUD_TEST_AUTHENTIK_CLIENT", what) else { return };
    let api = python::as_openapi(&Path::new(&folder).join("authentik_client"));
    assert_eq!(Vec::from_iter(against_api(api).await), [""; 0]);
}

async fn check_release(version: &str, expected: &[&str]) {
    let what = format!("the check against Authentik {version}");
    let Some(data) = variable_or_skip("BLOUD_TEST_DATA", &what) else { return };
    let folder = Path::new(&data).join("contracts/authentik").join(version);
    let read = |name| fs::read(folder.join(name)).unwrap();

    let api = serde_yaml::from_slice(&read("openapi.yml")).unwrap();
    assert_eq!(Vec::from_iter(against_api(api).await), expected);

    let schemas = Schemas(serde_json::from_slice(&read("blueprint-schema.json")).unwrap());
    let fields: Vec<_> = expected.iter().filter(|line| !line.ends_with("call")).copied().collect();
    assert_eq!(Vec::from_iter(against_blueprint_schema(&schemas)), fields);
}

fn against_blueprint_schema(schemas: &Schemas) -> BTreeSet<String> {
    let kinds = schemas.0["$defs"]["blueprint_entry"]["oneOf"].as_array().unwrap();
    let mut problems = BTreeSet::new();
    for mut entry in entries() {
        // The schema lists permissions without their app's label, which the server needs.
        if let Some(Value::String(name)) = entry.pointer_mut("/permissions/0/permission") {
            *name = name.split_once('.').unwrap().1.to_owned();
        }
        let model = &entry["model"];
        let kind = kinds.iter().find(|kind| kind["properties"]["model"]["const"] == *model);
        let found = schemas.check(kind.unwrap(), &entry, model.as_str().unwrap());
        problems.extend(found.into_iter().map(|problem| problem.replace(".attrs", "")));
    }
    problems
}

async fn against_api(document: Value) -> BTreeSet<String> {
    let contract = Contract::new(document).below("/api/v3");
    let api = contract.schemas();
    // A check that finds nothing wrong with this is no check.
    let wrong = json!({ "name": 1, "slugg": "a", "policy_engine_mode": "some" });
    assert_eq!(api.check(request_model(api, "application"), &wrong, "").len(), 4);

    let entries = entries().into_iter().flat_map(|entry| check_entry(api, &entry));
    entries
        .chain(requests().await.iter().flat_map(|asked| check_request(&contract, asked)))
        .collect()
}

fn check_entry(api: &Schemas, entry: &Value) -> Vec<String> {
    let model = entry["model"].as_str().unwrap();
    let mut fields = entry["identifiers"].as_object().unwrap().clone();
    fields.extend(entry["attrs"].as_object().cloned().unwrap_or_default());
    fields.retain(|name, _| !ONLY_IN_BLUEPRINTS.contains(&(model, name)));
    // Only an entry that makes its object needs every required field.
    let partial = if entry["state"] == "present" { "" } else { "patched" };
    let name = format!("{partial}{}", model.split_once('.').unwrap().1);
    api.check(request_model(api, &name), &fields.into(), model)
}

fn request_model<'a>(api: &'a Schemas, lower_case: &str) -> &'a Value {
    let mut all = api.0["components"]["schemas"].as_object().unwrap().iter();
    let found = all.find(|(name, _)| name.eq_ignore_ascii_case(&format!("{lower_case}Request")));
    found.unwrap_or_else(|| panic!("no request model for {lower_case}")).1
}

fn check_request(api: &Contract, asked: &Asked) -> Vec<String> {
    let mut request =
        Request::new(&asked.method, &asked.path, asked.headers.clone(), asked.body.clone());
    request.query.extend(asked.query.clone());
    api.check(&request)
}

/// The entries of every kind of blueprint.
fn entries() -> Vec<Value> {
    let texts = blueprints(&APPS).into_values().chain(blueprint_removal("films.yaml"));
    let documents = texts.map(|text| untagged(serde_yaml::from_str(&text).unwrap()));
    documents.flat_map(|document| document["entries"].as_array().unwrap().clone()).collect()
}

fn untagged(value: serde_yaml::Value) -> Value {
    use serde_yaml::Value as Yaml;
    match value {
        Yaml::Tagged(_) => ANY_KEY.into(),
        Yaml::Sequence(items) => items.into_iter().map(untagged).collect(),
        Yaml::Mapping(map) => {
            let pairs = map.into_iter();
            pairs.map(|(key, value)| (key.as_str().unwrap().to_owned(), untagged(value))).collect()
        }
        scalar => serde_json::to_value(scalar).unwrap(),
    }
}

/// Has the adapter and the configurator make every kind of request that they can.
async fn requests() -> Vec<Asked> {
    let fake = Fake::start().await;
    let mut ada = with(someone("ada", &["admins"], &["feeds"]), Credential::Hash("$h".into()));
    ada.person.email = Some("ada@example.org".to_owned());
    fake.state().faults.push(("_hash/", 500));
    crate::put(&fake.authentik, &[ada.clone()]).await.unwrap_err();
    crate::put(&fake.authentik, &[ada]).await.unwrap();

    let mut ada = with(someone("ada", &[], &[]), Credential::Password("pencil".into()));
    (ada.person.username, ada.person.display_name) = ("a".to_owned(), "A".to_owned());
    crate::put(&fake.authentik, &[ada]).await.unwrap();
    fake.state().sessions.push(json!({ "uuid": "session" }));
    fake.authentik.deactivate("subject-ada").await.unwrap();

    fake.state().outcomes.push(configurator::hash("text"));
    configure(fake.port, TOKEN, &[("a.yaml".to_owned(), "text".to_owned())].into()).await;

    let asked = fake.state().asked.clone();
    let kinds: BTreeSet<_> = asked.iter().map(|asked| (&asked.method, &asked.path)).collect();
    assert_eq!(kinds.len(), 14, "{kinds:#?}");
    asked
}
