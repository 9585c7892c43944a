//! Turns the Python package `authentik-client` back into the OpenAPI document that it was made from.
//!
//! Its code is generated and very regular, so it is read as text.

use std::{fs, path::Path};

use serde_json::{Map, Value, json};

pub(super) fn as_openapi(package: &Path) -> Value {
    let mut document = json!({});
    for file in fs::read_dir(package.join("models")).unwrap() {
        let path = file.unwrap().path();
        if path.is_file()
            && let Some((name, schema)) = model(&fs::read_to_string(path).unwrap())
        {
            document["components"]["schemas"][name] = schema;
        }
    }
    for file in ["api/core_api.py", "api/managed_api.py"] {
        let source = fs::read_to_string(package.join(file)).unwrap();
        // Each call is three public methods, and then a private one that builds the request.
        let mut signature = "";
        for method in source.split("\n    def ") {
            let Some(path) = between(method, "resource_path='", "'") else {
                signature = method;
                continue;
            };
            let verb = between(method, "method='", "'").unwrap().to_lowercase();
            document["paths"][path][verb] = operation(method, signature);
        }
    }
    document
}

fn operation(builder: &str, signature: &str) -> Value {
    let names = builder.lines().filter_map(|line| between(line, "_query_params.append(('", "'"));
    let parameters: Value = names.map(|name| json!({ "in": "query", "name": name })).collect();
    let mut operation = json!({ "parameters": parameters });
    if let Some(argument) = between(builder, " _body_params = ", "\n") {
        let kind = between(signature, &format!(" {argument}: "), "\n").unwrap();
        let kind = kind.trim_end_matches(',').trim_end_matches(" = None");
        operation["requestBody"]["content"]["application/json"]["schema"] = schema(kind);
    }
    operation
}

fn model(source: &str) -> Option<(String, Value)> {
    let (name, body) = source.split_once("\nclass ")?.1.split_once('(')?;
    if body.starts_with("str, Enum") {
        let choices: Vec<_> = body.lines().filter_map(|line| between(line, " = '", "'")).collect();
        return Some((name.to_owned(), json!({ "type": "string", "enum": choices })));
    }
    let fields = between(body, "# noqa: E501\n", "    __properties")?;
    let (mut properties, mut required) = (Map::new(), Vec::new());
    for (field, rest) in fields.lines().filter_map(|line| line.trim().split_once(": ")) {
        let (kind, default) = rest.split_once(" = ").unwrap_or((rest, ""));
        if default != "None" && !default.starts_with("Field(default=") {
            required.push(field);
        }
        let mut schema = schema(kind);
        // `Optional` only says that a field can be left out. This is what sends a null.
        schema["nullable"] = body.contains(&format!("_dict['{field}'] = None")).into();
        properties.insert(field.to_owned(), schema);
    }
    let schema = json!({ "type": "object", "properties": properties, "required": required });
    Some((name.to_owned(), schema))
}

fn schema(annotation: &str) -> Value {
    let (outer, inner) = annotation.split_once('[').unwrap_or((annotation, ""));
    let inner = inner.strip_suffix(']').unwrap_or(inner);
    match outer {
        "Optional" => schema(inner),
        "Annotated" => {
            let (kind, limits) = inner.rsplit_once(", Field(").unwrap_or((inner, ""));
            let limit = |name| {
                let digits = limits.split_once(name)?.1.split([',', ')']).next()?;
                digits.parse::<u64>().ok()
            };
            let mut schema = schema(kind);
            schema["minLength"] = limit("min_length=").into();
            schema["maxLength"] = limit("max_length=").into();
            schema
        }
        "List" => json!({ "type": "array", "items": schema(inner) }),
        "Dict" => json!({ "type": "object" }),
        "str" | "StrictStr" | "UUID" | "datetime" => json!({ "type": "string" }),
        "int" | "StrictInt" => json!({ "type": "integer" }),
        "StrictBool" => json!({ "type": "boolean" }),
        model => json!({ "$ref": format!("#/components/schemas/{model}") }),
    }
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}
