//! The options and secrets that were used.

use bloud_catalog::metadata::SecretEncoding;

use super::Conversion;
use crate::{
    fields::Fields,
    variables::{Field, Kind, Secret},
};

impl Conversion<'_> {
    pub(super) fn settings(&mut self, fields: &mut Fields) {
        let variables = &self.variables;
        let used =
            |group: &str, key: &str| variables.written.get(&format!("{group}.{key}")).copied();
        let (mut options, mut notes) = (Fields::default(), Vec::new());
        let secrets = variables
            .secrets()
            .filter_map(|(key, secret)| Some((used("secrets", &key)?, key, secret.clone())));
        let mut secrets: Vec<_> = secrets.collect();
        for (key, (_, field)) in &variables.options {
            let Some(in_command) = used("options", key) else { continue };
            options.put(key, option(key, field));
            if field.kind == Kind::Password {
                let description = format!("What {key} is while that option is empty");
                secrets.push((
                    in_command,
                    key.clone(),
                    Secret { description, ..Secret::default() },
                ));
                notes.push(format!(
                    "{key} is a random secret until you set the option of that name"
                ));
            } else if field.is_required && field.default.as_ref().is_none_or(String::is_empty) {
                notes.push(format!("the option {key} needs a value"));
            }
        }
        fields.set("options", options);

        let mut all = Fields::default();
        for (in_command, key, Secret { description, length, encoding, value }) in secrets {
            let mut secret = Fields::default();
            secret.set_some("description", Some(description).filter(|text| !text.is_empty()));
            secret.set_some("value", value);
            secret.set_some("length", length);
            secret.set_some("encoding", (encoding == SecretEncoding::Base64).then_some("base64"));
            secret.set("inCommands", in_command);
            all.put(&key, secret);
            notes.extend(in_command.then(|| {
                format!(
                    "the secret {key} is part of a command, where the host's other users can see it"
                )
            }));
        }
        fields.set("secrets", all);
        for note in notes {
            self.notes().add(note);
        }
    }
}

fn option(key: &str, field: &Field) -> Fields {
    let default = field.default.as_deref().unwrap_or_default();
    // A type would respell a default that does not fit it exactly.
    let kind = match field.kind {
        Kind::Flag if ["true", "false"].contains(&default) => "boolean",
        Kind::Number if default.parse::<i64>().is_ok_and(|it| it.to_string() == default) => {
            "integer"
        }
        _ => "string",
    };
    let hint = match (field.kind, field.is_required && default.is_empty()) {
        (Kind::Password, _) => "Leave it empty for a random one",
        (_, true) => "Required",
        (_, false) => "",
    };
    let sentences = [field.description.trim_end_matches('.'), hint];
    let description =
        sentences.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join(". ");
    let mut choices = field.choices.clone();
    if !choices.is_empty() && choices.iter().all(|choice| choice != default) {
        choices.insert(0, default.to_owned());
    }

    let mut option = Fields::default();
    option.put("default", default);
    option.put("type", kind);
    option.set_some("description", Some(description).filter(|text| !text.is_empty()));
    option.set("choices", choices);
    option.set_some("orSecret", (field.kind == Kind::Password).then_some(key));
    option
}
