//! An interface as text. Each paragraph names some subjects, and then fields that all of them have:
//!
//! ```text
//! bloud start
//! bloud stop
//!   --wait?: flag
//! ```

use std::{
    collections::BTreeMap,
    fmt::{self, Display, Formatter},
};

use super::{Field, Fields, Interface};

impl Interface {
    pub(super) fn parse(text: &str) -> Self {
        let mut interface = Self::default();
        for paragraph in text.split("\n\n") {
            let (fields, subjects): (Vec<_>, Vec<_>) =
                paragraph.lines().partition(|line| line.starts_with(' '));
            for subject in subjects {
                let known = interface.0.entry(subject.to_owned()).or_default();
                known.extend(fields.iter().map(|line| parse_field(line)));
            }
        }
        interface
    }
}

fn parse_field(line: &str) -> (String, Field) {
    let (path, types) = line.trim().split_once(':').unwrap();
    let types = types.split('|').map(str::trim).filter(|name| !name.is_empty());
    (path.trim_end_matches('?').to_owned(), Field::new(path.ends_with('?'), types))
}

impl Display for Interface {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // Many routes answer alike, so each body is written once, under all that have it.
        let mut paragraphs = BTreeMap::<Fields, Vec<&str>>::new();
        for (subject, fields) in &self.0 {
            let mut parts = BTreeMap::from([("", Fields::new())]);
            for (path, field) in fields {
                let response = path.split_once(')').filter(|_| path.starts_with("response("));
                let part = parts.entry(response.map_or("", |(root, _)| root)).or_default();
                part.insert(path.clone(), field.clone());
            }
            for part in parts.into_values().filter(|part| fields.is_empty() || !part.is_empty()) {
                paragraphs.entry(part).or_default().push(subject);
            }
        }
        let mut paragraphs: Vec<_> = paragraphs.into_iter().collect();
        paragraphs.sort_by_key(|(_, subjects)| subjects[0]);
        for (index, (fields, subjects)) in paragraphs.into_iter().enumerate() {
            writeln!(f, "{}{}", if index == 0 { "" } else { "\n" }, subjects.join("\n"))?;
            for (path, Field { is_optional, types }) in fields {
                let (mark, types) = (if is_optional { "?" } else { "" }, Vec::from_iter(types));
                writeln!(f, "  {}", format!("{path}{mark}: {}", types.join(" | ")).trim_end())?;
            }
        }
        Ok(())
    }
}
