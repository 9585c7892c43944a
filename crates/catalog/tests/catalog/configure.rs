//! What `bloud check` and a plan make of `configure`.

use crate::{catalog, host_with, problems};

/// Lines 6 to 10, so that what follows `configure:` is on line 11.
const APP: &str = "port: 8000\nsecrets: {key: {}}\noptions: {user: {default: me}}\n\
    integrations: {db: {compatible: [{app: db}]}, all: {multi: true, compatible: [{app: db}]}}\n\
    configure:\n";

fn app_with(configure: &str) -> bloud_catalog::Catalog {
    catalog(&[("app", format!("{APP}  {configure}\n")), ("db", "containerPort: 1".to_owned())])
}

#[test]
fn each_mistake_is_an_error_on_its_line() {
    let file = |rest: &str| format!("files: [{{path: a, {rest}}}]");
    let value = |text: &str| file(&format!("format: json,\n    set: {{a: [{{b: '{text}'}}]}}"));
    let resource = |rest: &str| format!("resources: [{{{rest}}}]");
    for (configure, line, code, says) in [
        (value("{{secret.key}}"), 12, "invalid-value", "did you mean `secrets`"),
        (value("{{secrets.kye}}"), 12, "unknown-reference", "did you mean `key`"),
        (value("{{integrations.db.prot}}"), 12, "invalid-value", "did you mean `port`"),
        (value("{{integrations.db.apiKey}}"), 12, "unknown-reference", "no `apiKey`"),
        (value("{{integrations.db.publicUrl}}"), 12, "unknown-reference", "no `publicUrl`"),
        (value("{{sso.issuer}}"), 12, "unknown-reference", "native-oidc"),
        (value("{{sso.isuer}}"), 12, "invalid-value", "did you mean `issuer`"),
        ("files: [{path: a/../../b, format: ini}]".into(), 11, "invalid-value", "leaves"),
        ("files: [{path: /b, format: ini}]".into(), 11, "invalid-value", "leaves"),
        ("files: [{path: $SHARED/b, format: ini}]".into(), 11, "invalid-value", "leaves"),
        ("folders: [$SHARED/../b]".into(), 11, "invalid-value", "leaves"),
        (file("format: ini, set: {a/b/c: 1}"), 11, "invalid-value", "too many parts"),
        (file("format: env, set: {A: [1]}"), 11, "invalid-value", "only text"),
        (file("format: xml, set: {a/b: 1}, remove: [a/b]"), 11, "conflict", "already"),
        (file("format: json, set: {a: {}, a/b: 1}"), 11, "conflict", "already"),
        (resource("body: {}"), 11, "missing-key", "no path"),
        (resource("at: 'http://example.org/', body: {}"), 11, "invalid-value", "no path"),
        (resource("at: /a, list: /a, body: {}"), 11, "conflict", "one object"),
        (resource("list: /a, key: nmae, body: {name: a}"), 11, "missing-key", "picks"),
        (resource("at: '/a?k={{secrets.key}}', body: {}"), 11, "exposed-secret", "`api`"),
        (resource("list: /a, key: k, body: {k: '{{secrets.key}}'}"), 11, "exposed-secret", "`api`"),
        (resource("for: bd, at: /a, body: {}"), 11, "unknown-reference", "not declared"),
        (resource("for: all, at: /a, body: {}"), 11, "conflict", "every provider"),
        (resource("at: /a, body: {}, onLeave: {}"), 11, "conflict", "only a link"),
        (
            resource("at: /a, body: {a: '{{integrations.db.url}}'}"),
            11,
            "unknown-reference",
            "for: db",
        ),
    ] {
        let catalog = app_with(&configure);
        let found = problems(&catalog, "app");
        assert_eq!(found.len(), 1, "{configure}: {found:#?}");
        assert_eq!((found[0].line, found[0].code.as_str()), (line, code), "{configure}");
        assert!(found[0].is_error(), "{configure}");
        assert!(found[0].to_string().contains(says), "{configure}: {}", found[0]);
    }
}

#[test]
fn a_value_is_one_name_in_a_path() {
    let catalog = app_with("resources: [{at: '{{embedPath}}/u/{{options.user}}', body: {}}]");
    let mut wanted = host_with(&catalog, "app");
    let mut path_for = |user: &str| {
        let app = wanted.apps.get_mut("app").unwrap();
        app.options.insert("user".parse().unwrap(), user.to_owned());
        let system = bloud_catalog::system::System::resolve(&wanted).ok()?;
        Some(system.apps["app"].wiring.resources[0].place.path.clone())
    };
    assert_eq!(path_for("../a b?c#é").unwrap(), "/embed/app/u/..%2Fa%20b%3Fc%23%C3%A9");
    assert_eq!([path_for(".."), path_for("")], [None, None]);
}
