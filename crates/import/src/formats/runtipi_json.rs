//! Runtipi's `docker-compose.json`, turned into Compose.

use anyhow::{Context, Result};
use bloud_yaml::Loose;
use serde_json::{Map, Value, json};

use crate::notes::Notes;

pub(super) const FILE: &str = "docker-compose.json";

/// The YAML reader would stop at tabs, and at the escapes that JSON has for an emoji.
pub(super) fn parse(file: &str, text: &str) -> Result<Loose> {
    Ok(loose(serde_json::from_str(text).with_context(|| file.to_owned())?))
}

fn loose(value: Value) -> Loose {
    match value {
        Value::Null => Loose::Null,
        Value::String(text) => Loose::Text(text),
        Value::Array(items) => Loose::List(items.into_iter().map(loose).collect()),
        Value::Object(all) => {
            Loose::Map(all.into_iter().map(|(key, it)| (key, loose(it))).collect())
        }
        other => Loose::Text(other.to_string()),
    }
}

pub(super) fn to_compose(text: &str, notes: &mut Notes) -> Result<Loose> {
    let document: Value = serde_json::from_str(text).context(FILE)?;
    if document.get("overrides").is_some() {
        notes.ignore("`overrides`", "an imported app is the same on every processor");
    }
    let mut services = Vec::new();
    for service in items(&field(&document, "services")) {
        let name = service.get("name").and_then(Value::as_str);
        let name = name.with_context(|| format!("{FILE}: a service has no `name`"))?;
        services.push((name.to_owned(), loose(convert(service).into())));
    }
    Ok(Loose::Map(vec![("services".to_owned(), Loose::Map(services))]))
}

fn field(value: &Value, key: &str) -> Value {
    value.get(key).cloned().unwrap_or_default()
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

/// A key that is not named here is Compose's own in camel case, and is judged as that.
fn convert(service: &Value) -> Map<String, Value> {
    let marks = json!({ "is_main": field(service, "isMain"), "internal_port": field(service, "internalPort") });
    let mut converted = Map::from_iter([("x-runtipi".to_owned(), marks)]);
    for (key, value) in service.as_object().into_iter().flatten() {
        let (key, value) = match key.as_str() {
            "name" | "isMain" | "internalPort" | "addToMainNetwork" => continue,
            "addPorts" => ("ports".to_owned(), items(value).flat_map(ports).collect()),
            "volumes" => (key.clone(), items(value).map(volume).collect()),
            "extraLabels" => ("labels".to_owned(), value.clone()),
            "healthCheck" => {
                let entries = value.as_object().into_iter().flatten();
                (
                    "healthcheck".to_owned(),
                    entries.map(|(key, it)| (snake(key), it.clone())).collect(),
                )
            }
            "environment" if value.is_array() => {
                let name =
                    |entry: &Value| field(entry, "key").as_str().unwrap_or_default().to_owned();
                (
                    key.clone(),
                    items(value).map(|entry| (name(entry), field(entry, "value"))).collect(),
                )
            }
            _ => (snake(key), value.clone()),
        };
        converted.insert(key, value);
    }
    converted
}

fn ports(port: &Value) -> Vec<Value> {
    let [tcp, udp] = ["tcp", "udp"].map(|key| field(port, key) == true);
    let protocols = (tcp || !udp).then_some("tcp").into_iter().chain(udp.then_some("udp"));
    let one = |protocol| {
        json!({
            "target": field(port, "containerPort"),
            "published": field(port, "hostPort"),
            "host_ip": field(port, "interface"),
            "protocol": protocol,
        })
    };
    protocols.map(one).collect()
}

fn volume(volume: &Value) -> Value {
    let propagation = (field(volume, "shared") == true).then_some("shared");
    json!({
        "source": field(volume, "hostPath"),
        "target": field(volume, "containerPath"),
        "read_only": field(volume, "readOnly"),
        "bind": { "propagation": propagation },
    })
}

fn snake(key: &str) -> String {
    let letters =
        key.chars().map(|c| [c.is_ascii_uppercase().then_some('_'), Some(c.to_ascii_lowercase())]);
    letters.flatten().flatten().collect()
}
