//! What `bloud check` reports.

use bloud_catalog::{Catalog, Problem, Severity};

use crate::{IMAGE, catalog, folder, head, problems, requires};

/// Text from line 6 on, then the code, line and part of the suggestion of its only problem.
type Case = (&'static str, &'static str, usize, &'static str);

#[rustfmt::skip]
const ERRORS: &[Case] = &[
    ("schemaVersion: 2", "schema-version", 6, "version 1"),
    ("integrations:\n  x: {}", "no-provider", 7, "`compatible`"),
    ("integrations:\n  x:\n    compatible:\n    - {app: plain, default: true}\n    - {app: db, default: true}", "several-defaults", 10, "keep one"),
    ("integrations:\n  x:\n    required: true\n    compatible:\n    - app: plian", "unknown-provider", 10, "`plain`"),
    ("integrations:\n  x:\n    required: true\n    contract: redis", "unknown-provider", 9, "add the provider"),
    ("integrations:\n  x: {required: true, compatible: [{app: app}]}", "cycle", 7, "optional"),
    ("provides:\n  apiKey: token", "unknown-reference", 7, "`secrets`"),
    ("options:\n  n:\n    type: integer\n    default: many", "invalid-value", 9, "change the default"),
    ("options:\n  n:\n    choices: [a, b]\n    default: c", "invalid-value", 9, "`choices`"),
    ("port: 80\nports:\n  web:\n    port: 80", "duplicate-port", 9, "of its own"),
    ("ports:\n  p:\n    port: 1\n    mirror: true\n    containerPort: 2", "conflict", 10, "`mirror`"),
    ("network: host\nport: 1\ncontainerPort: 2", "conflict", 8, "set `port`"),
    ("healthCheck:\n  timeout: 0", "invalid-value", 7, "1 to 3600"),
    ("healthCheck:\n  path: /", "missing-key", 7, "add `port`"),
    ("sso:\n  strategy: native-oidc", "missing-key", 7, "redirect"),
    ("sso:\n  strategy: none\n  loginPage: /", "missing-key", 6, "the other"),
    ("sso:\n  strategy: forward-auth\n  apiPaths: [/]", "invalid-value", 8, "`strategy: none`"),
    ("sso:\n  strategy: forward-auth\n  apiPaths: ['/a`) || Path(`/']", "invalid-value", 8, "letters"),
    ("provides:\n  contract: sso", "missing-key", 6, "add them"),
    ("containers:\n  signin: {image: 'a/b:1'}", "conflict", 7, "rename"),
    ("network: main", "conflict", 6, "`private`"),
    ("routing:\n  headers:\n    X-A: a\n    x-a: b", "duplicate-key", 9, "keep one"),
    ("routing:\n  absolutePaths:\n  - rule: /openid", "invalid-value", 8, "PathPrefix"),
    ("containers:\n  b:\n    image: a/b:1\n    main: true", "conflict", 9, "top-level `image`"),
    ("containers:\n  cache: {image: 'a/b:1'}\n  b:\n    image: a/b:1\n    dependsOn: [cahce]", "unknown-reference", 10, "`cache`"),
    ("containers:\n  a: {image: 'a/b:1', dependsOn: [b]}\n  b: {image: 'a/b:1', dependsOn: [a]}", "cycle", 6, "`dependsOn`"),
    ("volumes:\n- a:/x\n- b:/x/", "conflict", 8, "of its own"),
    ("dataDir: /x/\nvolumes:\n- a:/x", "conflict", 8, "`dataDir`"),
    ("volumes:\n- ../a:/x", "invalid-value", 7, "$SHARED"),
    ("options: {colour: {default: a}}\nenvironment:\n  A: '{{options.color}}'", "unknown-reference", 8, "`colour`"),
    ("environment:\n  A: '{{secrets.s}}'", "unknown-reference", 7, "`secrets`"),
    ("environment:\n  A: '{{ports.p}}'", "unknown-reference", 7, "`ports`"),
    ("environment:\n  A: '{{integrations.x.url}}'", "unknown-reference", 7, "`integrations`"),
    ("environment:\n  A: '{{embedURL}}'", "invalid-value", 7, "`embedUrl`"),
    ("integrations: {x: {compatible: [{app: plain}]}}\nenvironment:\n  A: '{{integrations.x.user}}'", "unknown-reference", 8, "`url`"),
    ("secrets: {s: {}}\ncommand:\n- '{{secrets.s}}'", "exposed-secret", 8, "`environment`"),
    ("database: true\ncommand:\n- '{{integrations.database.url}}'", "exposed-secret", 8, "`environment`"),
    ("secrets: {s: {}}\nbootstrap:\n  indexedDB:\n    database: d\n    entries:\n    - {store: s, key: k, value: '{{secrets.s}}'}", "exposed-secret", 11, "`environment`"),
    ("secrets: {s: {}}\nbootstrap:\n  signIn:\n    path: /in\n    redirect: url\n    body: {k: '{{secrets.s}}'}\n    session: {database: d, store: s, key: k}", "exposed-secret", 11, "`environment`"),
    ("secrets: {s: {}}\noptions: {o: {default: '', orSecret: s}}\ncommand: ['{{options.o}}']", "exposed-secret", 8, "`environment`"),
    ("secrets: {s: {}}\ncontainers:\n  a: {image: 'a:1', entrypoint: ['{{secrets.s}}']}", "exposed-secret", 8, "`environment`"),
    ("options:\n  o: {default: '', orSecret: s}", "unknown-reference", 7, "`secrets`"),
    ("ports:\n  p: {port: 65535, count: 2}", "invalid-value", 7, "`count`"),
    ("ports:\n  p: {port: 10, count: 5}\n  q: {port: 14}", "duplicate-port", 8, "of its own"),
    ("ports:\n  p: {port: 10, container: b}", "unknown-reference", 7, "`containers`"),
    ("volumes: ['a/b:/x']\nexistingData: {a/c: /srv}", "unknown-reference", 7, "first colon"),
    ("files:\n  ../a: {text: b}", "invalid-value", 7, "below it"),
    ("database: postgres", "invalid-value", 6, "`database: true`"),
    ("resources:\n  memory: 512", "invalid-value", 7, "512Mi"),
];

#[rustfmt::skip]
const WARNINGS: &[Case] = &[
    ("enviroment: {}", "unknown-key", 6, "`environment`"),
    ("container_port: 80", "unknown-key", 6, "`containerPort`"),
    ("containers:\n  b:\n    image: a/b:latest", "floating-tag", 8, "pin a release"),
    ("integrations:\n  x:\n    compatible:\n    - app: elsewhere", "unknown-provider", 9, "add the provider"),
];

fn with_providers(text: &str) -> Catalog {
    catalog(&[("app", text), ("plain", "port: 80"), ("db", "provides: {contract: postgres}")])
}

fn codes(problems: &[Problem]) -> Vec<(&str, usize)> {
    problems.iter().map(|problem| (problem.code.as_str(), problem.line)).collect()
}

#[track_caller]
fn assert_only(found: &[Problem], &(text, code, line, advice): &Case, severity: Severity) {
    assert_eq!(codes(found), [(code, line)], "{text}\n{found:#?}");
    assert_eq!((found[0].severity, &*found[0].file), (severity, "app/metadata.yaml"), "{text}");
    let suggestion = found[0].suggestion.as_deref().unwrap_or_default();
    assert!(suggestion.contains(advice), "{text}\n{found:#?}");
}

#[test]
fn each_mistake_has_a_code_a_line_and_a_suggestion() {
    for case in ERRORS {
        assert_only(&problems(&with_providers(case.0), "app"), case, Severity::Error);
    }
}

#[test]
fn a_warning_leaves_the_app_usable() {
    for case in WARNINGS {
        let catalog = with_providers(case.0);
        assert_only(&problems(&catalog, "app"), case, Severity::Warning);
        assert!(catalog.get("app").is_some(), "{}", case.0);
    }
}

#[test]
fn the_containers_must_have_one_main() {
    // With no top-level image, the text starts on line 5.
    for case in [
        ("", "missing-key", 1, "add `image`"),
        ("containers:\n  a: {image: 'a:1'}\n  b: {image: 'a:1'}", "missing-key", 5, "`main: true`"),
        ("containers: {a: {image: 'a:1'}}\nuser: me", "conflict", 6, "move it"),
        ("image: Not An Image", "invalid-value", 5, "registry/owner/name:tag"),
    ] {
        let catalog = Catalog::new([folder("app", head("app") + case.0)]);
        assert_only(&problems(&catalog, "app"), &case, Severity::Error);
    }
}

#[test]
fn the_required_keys_are_checked() {
    for (from, case) in [
        ("name: app", ("name: other", "name-mismatch", 1, "rename the folder to `other`")),
        ("name: app", ("name: My App", "invalid-value", 1, "`my-app`")),
        ("name: app", ("port: 1", "missing-key", 1, "add `name:`")),
        ("description: d", ("description: ' '", "invalid-value", 3, "a sentence")),
        ("category: media", ("category: medai", "invalid-value", 4, "`media`")),
    ] {
        let catalog = Catalog::new([folder("app", head("app").replace(from, case.0) + IMAGE)]);
        assert_only(&problems(&catalog, "app"), &case, Severity::Error);
    }
}

#[test]
fn an_invalid_value_has_no_echo() {
    for (text, line) in [
        ("port: http\nhealthCheck: {path: /}", 6),
        ("options: {a: {default: [1]}}\nenvironment: {A: '{{options.a}}'}", 6),
        ("database: No Good\nenvironment: {A: '{{integrations.database.url}}'}", 6),
        ("integrations:\n  x: {compatible: [{app: Bad}]}", 7),
        ("sso:\n  strategy: native-oidc\n  callbackPath: no slash", 8),
        ("containers:\n  a: {image: ''}\n  b: {image: 'a:1', dependsOn: [a]}", 7),
    ] {
        let found = problems(&with_providers(text), "app");
        assert_eq!(codes(&found), [("invalid-value", line)], "{text}\n{found:#?}");
    }
}

#[test]
fn every_problem_is_reported_at_once_in_the_order_of_lines() {
    let text = head("other") + "image: a/b\nport: x\nbogus: 1\n" + &requires("nope");
    let expected = [
        ("name-mismatch", 1),
        ("floating-tag", 5),
        ("invalid-value", 6),
        ("unknown-key", 7),
        ("unknown-provider", 9),
    ];
    assert_eq!(codes(&problems(&Catalog::new([folder("app", text)]), "app")), expected);
}

#[test]
fn an_invalid_item_does_not_shift_the_lines_after_it() {
    let found = problems(&with_providers("volumes:\n- bad\n- a:/x\n- worse\n- b:/x"), "app");
    assert_eq!(codes(&found), [("invalid-value", 7), ("invalid-value", 9), ("conflict", 10)]);
}

#[test]
fn a_cycle_is_shown_with_its_path_to_each_member() {
    let apps = [("a", "b"), ("b", "c"), ("c", "a"), ("outside", "a")];
    let catalog = catalog(&apps.map(|(app, provider)| (app, requires(provider))));
    let all = catalog.problems();
    assert_eq!(all.keys().copied().collect::<Vec<_>>(), ["a", "b", "c"]);
    for found in all.values() {
        assert_eq!(codes(found), [("cycle", 7)]);
        assert!(found[0].message.ends_with("a -> b -> c -> a"), "{found:?}");
    }
}

#[test]
fn a_database_without_a_server_is_blamed_on_its_own_line() {
    let found = problems(&catalog(&[("app", "port: 1\ndatabase: true")]), "app");
    assert_eq!(codes(&found), [("unknown-provider", 7)]);
}

#[test]
fn two_apps_cannot_share_an_id() {
    let id = "id: 23f4ec84-7150-45d8-96d4-62ab560a2695";
    let found = problems(&catalog(&[("a", id), ("app", id)]), "app");
    assert_only(&found, &(id, "duplicate-id", 6, "uuidgen"), Severity::Error);
}

#[test]
fn a_broken_app_leaves_the_rest() {
    let catalog = Catalog::new([
        folder("binary", [0xff, 0x00, 0x80]),
        folder("empty", ""),
        folder("good", head("good") + IMAGE),
        folder("syntax", "name: [\n"),
    ]);
    assert_eq!(catalog.apps().map(|app| app.name.as_str()).collect::<Vec<_>>(), ["good"]);
    assert_eq!(catalog.problems().into_keys().collect::<Vec<_>>(), ["binary", "empty", "syntax"]);
    assert!(catalog.explain_absence("syntax").contains("syntax/metadata.yaml:"));
    assert!(catalog.explain_absence("god").ends_with("did you mean `good`?"));
}

#[test]
fn a_later_folder_replaces_an_earlier_one() {
    let catalog = catalog(&[("app", "port: 1"), ("app", "port: 2")]);
    assert_eq!(catalog.get("app").unwrap().port.unwrap().get(), 2);
}
