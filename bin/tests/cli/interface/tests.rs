//! The comparison itself, on the real binary's help and schemas with one thing changed.

use serde_json::{Value, json};

use super::{Interface, breaks::upgrade_steps};
use crate::Home;

fn breaks(now: &Interface, then: &Interface) -> Vec<String> {
    // By way of its text, as a release's is.
    now.breaks(&Interface::parse(&then.to_string())).iter().map(ToString::to_string).collect()
}

/// Each case sets a JSON pointer, or removes it if the value is null, and names a break or none.
fn assert_finds(command: &str, add: fn(&mut Interface, &Value), cases: &[(&str, Value, &str)]) {
    let document = Home::new().bloud(command, 0).json();
    let read = |document: &Value| {
        let mut interface = Interface::default();
        add(&mut interface, document);
        interface
    };
    let then = read(&document);
    assert_eq!(Interface::parse(&then.to_string()), then);
    for (pointer, value, expected) in cases {
        let (mut changed, (parent, key)) = (document.clone(), pointer.rsplit_once('/').unwrap());
        let parent = changed.pointer_mut(parent).unwrap().as_object_mut().unwrap();
        match value {
            Value::Null => drop(parent.remove(&key.replace("~1", "/")).unwrap()),
            value => drop(parent.insert(key.to_owned(), value.clone())),
        }
        let found = breaks(&read(&changed), &then);
        let is_right = if expected.is_empty() {
            found.is_empty()
        } else {
            found.contains(&(*expected).into())
        };
        assert!(is_right, "{pointer}: {found:#?}");
    }
}

#[test]
fn a_change_of_the_api_is_a_break_only_if_a_client_would_notice() {
    let layout = "/paths/~1api~1user~1layout";
    let (request, response) = (
        format!("{layout}/put/requestBody/content/application~1json/schema"),
        format!("{layout}/get/responses/200/content/application~1json/schema"),
    );
    let list = json!({"type": "array", "items": {"type": "string"}});
    let body = |order: &Value, required: &[&str]| {
        let properties = json!({"order": order, "hidden": list, "theme": {"type": "string"}});
        json!({"type": "object", "properties": properties, "required": required})
    };
    let (get, put) = ("`GET /api/user/layout`", "`PUT /api/user/layout`");
    let both = ["order", "hidden"];
    assert_finds(
        "openapi",
        Interface::add_routes,
        &[
            (&format!("{layout}/get"), Value::Null, &format!("{get} is gone")),
            // The same fields under no schema's name, and a further one.
            (&response, body(&list, &["order", "hidden", "theme"]), ""),
            (&request, body(&list, &[]), ""),
            (
                &response,
                body(&list, &["hidden"]),
                &format!("{get}: `response(200).order` may now be missing"),
            ),
            (
                &response,
                body(&json!({"type": "string"}), &both),
                &format!("{get}: `response(200).order` is no longer array"),
            ),
            (
                &response,
                body(&json!({"anyOf": [list, {"type": "boolean"}]}), &both),
                &format!("{get}: `response(200).order` may now be boolean"),
            ),
            (
                &response,
                json!({"type": "object"}),
                &format!("{get}: `response(200).hidden` is gone"),
            ),
            (
                &request,
                body(&list, &["theme"]),
                &format!("{put}: `request.theme` is new, and required"),
            ),
        ],
    );
}

#[test]
fn a_metadata_key_may_be_added_but_not_lost_or_demanded() {
    assert_finds(
        "schema",
        Interface::add_metadata,
        &[
            ("/properties/colour", json!({"type": "string"}), ""),
            ("/properties/category", json!({"type": "string"}), ""),
            ("/properties/healthCheck", Value::Null, "`metadata.yaml`: `healthCheck` is gone"),
            ("/required", json!(["volumes"]), "`metadata.yaml`: `volumes` is now required"),
            (
                "/properties/category",
                json!({"enum": ["media"]}),
                "`metadata.yaml`: `category` is no longer \"infrastructure\"",
            ),
        ],
    );
}

#[test]
fn a_command_may_be_reworded_but_not_lose_a_flag_a_value_or_a_variable() {
    let home = Home::new();
    for (command, from, to, expected) in [
        ("logs", "Show", "Print", None),
        ("logs", "<APP>", "<NAME>", None),
        ("logs", "--follow", "--tail", Some("`--follow` is gone")),
        ("logs", "-f, ", "    ", Some("`-f` is gone")),
        ("logs", "[OPTIONS]", "--lines <N>", Some("`--lines` is now required")),
        ("stop", "<APP>...", "<APP>", Some("`argument 1` is no longer several")),
        ("serve", "BLOUD_LISTEN", "BLOUD_BIND", Some("`BLOUD_LISTEN` is gone")),
        ("serve", ", nixos]", "]", Some("`--runtime` is no longer \"nixos\"")),
    ] {
        let help = home.bloud(&format!("{command} -h"), 0).stdout;
        assert!(help.contains(from), "`{from}` is not in:\n{help}");
        let [then, now] = [help.clone(), help.replace(from, to)].map(|help| {
            let mut interface = Interface::default();
            interface.add_command(&[command], &|_| help.clone());
            interface
        });
        let found = breaks(&now, &then);
        let expected = expected.map(|what| format!("`bloud {command}`: {what}"));
        assert_eq!(found.first(), expected.as_ref());
    }
}

#[test]
fn only_an_upgrade_step_of_a_later_version_that_names_a_break_excuses_it() {
    let then = Interface::parse("bloud logs\n  --follow?: flag\n");
    let found = Interface::parse("bloud logs\n").breaks(&then);
    let step = "- `bloud logs` has no\n  `--follow`. Write `--tail`.";
    for (later, released, is_excused) in [
        (format!("### Upgrade steps\n\n{step}"), String::new(), true),
        (format!("### Upgrade steps\n\n### Changed\n\n{step}"), String::new(), false),
        (String::new(), format!("### Upgrade steps\n\n{step}"), false),
        (
            "### Upgrade steps\n\n- Use `bloud logs`.\n- Drop `--follow`.".into(),
            String::new(),
            false,
        ),
        ("### Upgrade steps\n\n- `bloud logs` `--follow`".into(), String::new(), false),
    ] {
        let changelog = format!("# Changes\n\n## Unreleased\n\n{later}\n\n## 1.0\n\n{released}\n");
        let steps = upgrade_steps(&changelog, "1.0");
        assert_eq!(steps.iter().any(|step| found[0].is_named_in(step)), is_excused, "{changelog}");
    }
}
