//! The dashboard's types are generated from the document, so it has to be whole and exact.

use std::collections::BTreeSet;

use serde_json::{Value, json};

fn document() -> Value {
    json!(crate::openapi())
}

/// Each route, as in `get /path`, with its operation.
fn operations(document: &Value) -> impl Iterator<Item = (String, &Value)> {
    document["paths"].as_object().unwrap().iter().flat_map(|(path, item)| {
        let operations = item.as_object().unwrap().iter();
        operations.map(move |(method, operation)| (format!("{method} {path}"), operation))
    })
}

/// A value and all that is within it.
fn everything(value: &Value) -> Vec<&Value> {
    let fields = value.as_object().into_iter().flat_map(|fields| fields.values());
    let inner = fields.chain(value.as_array().into_iter().flatten());
    inner.flat_map(everything).chain([value]).collect()
}

#[test]
fn operations_have_their_own_ids_and_the_parameters_of_their_paths() {
    let (document, mut ids) = (document(), BTreeSet::new());
    for (route, operation) in operations(&document) {
        assert!(ids.insert(operation["operationId"].as_str().unwrap()), "{route}: its id is taken");
        for parameter in operation["parameters"].as_array().into_iter().flatten() {
            let name = parameter["name"].as_str().unwrap();
            let is_in_path = route.contains(&format!("{{{name}}}"));
            assert_eq!(parameter["in"] == "path", is_in_path, "{route}: {name}");
        }
    }
}

#[test]
fn every_reference_resolves_and_no_schema_is_vague() {
    let document = document();
    for reference in everything(&document).into_iter().filter_map(|value| value["$ref"].as_str()) {
        assert!(document.pointer(&reference[1..]).is_some(), "{reference} is missing");
    }
    let says_something = |schema: &Value| {
        ["$ref", "oneOf", "allOf", "properties"].iter().any(|key| !schema[key].is_null())
            || schema["additionalProperties"].as_object().is_some_and(|values| !values.is_empty())
            || !(schema["type"].is_null() || schema["type"] == "object")
    };
    for (name, schema) in document["components"]["schemas"].as_object().unwrap() {
        assert!(says_something(schema), "{name} is vague");
        let objects = everything(schema).into_iter();
        for (field, schema) in objects.filter_map(|value| value["properties"].as_object()).flatten()
        {
            assert!(says_something(schema), "{name}.{field} is vague");
        }
    }
}

/// Of two types with one name the document silently keeps one, so each route is asked for its own.
#[test]
fn no_two_schemas_share_a_name() {
    let document = document();
    for group in crate::routes::groups() {
        for (name, schema) in group.into_openapi().components.unwrap_or_default().schemas {
            assert_eq!(document["components"]["schemas"][&name], json!(schema), "{name}");
        }
    }
}

#[test]
fn requests_are_described_where_they_are_sent_and_where_they_are_kept() {
    let document = document();
    let request = json!("#/components/schemas/Request");
    for path in ["/api/plans", "/api/operations"] {
        let body = &document["paths"][path]["post"]["requestBody"]["content"]["application/json"];
        assert_eq!(body["schema"]["$ref"], request, "{path}");
    }
    assert_eq!(
        document["components"]["schemas"]["Operation"]["properties"]["request"]["$ref"],
        request
    );
}
