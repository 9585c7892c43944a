//! JSON, with comments and trailing commas.

use std::ops::Range;

use jsonc_parser::common::Ranged;
use jsonc_parser::errors::ParseErrorKind;
use jsonc_parser::{CollectOptions, ParseOptions, ast};
use serde_json::Value;

use super::editor::Editor;
use super::text::{self, BREAKS, Fault, Splice};
use super::tree::{Entry, Kind, Map, Node, Syntax, Tree};
use super::{MAX_DEPTH, braces};

/// A JSON file, which may have comments and trailing commas.
///
/// ```
/// use bloud_configurator::edit::Json;
///
/// let mut json = Json::parse(r#"{"server": {"port": 80 /* mine */}}"#)?;
/// json.set(&["server", "port"], 8080)?;
/// assert_eq!(json.to_bytes(), br#"{"server": {"port": 8080 /* mine */}}"#);
/// # anyhow::Ok(())
/// ```
pub type Json = Editor<Tree<JsonSyntax>>;

/// The syntax of [`Json`].
pub struct JsonSyntax;

const OPTIONS: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: false,
    allow_extended_string_escapes: false,
};

impl Syntax for JsonSyntax {
    fn parse(text: &str) -> Result<Option<Node>, Fault> {
        let parsed = jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &OPTIONS)
            .map_err(|error| match error.kind() {
                ParseErrorKind::NestingDepthExceeded => Fault::too_deep(error.range().start),
                kind => Fault::at(error.range().start, format!("not valid JSON: {kind}")),
            })?;
        parsed.value.map(|root| node(text, root, 0)).transpose()
    }

    fn create(text: &str, root: &Value) -> Vec<Splice> {
        vec![Splice::lines_at_end(text, &render(text, root, Some("")))]
    }

    fn insert(text: &str, map: &Map, name: &str, value: &Value) -> Vec<Splice> {
        let name = Value::from(name);
        let Some(last) = map.entries.last() else {
            let braces = map.braces.clone().unwrap_or_default();
            return fill(text, braces, &name, value);
        };
        let colon = match &text[last.key.end..last.value.span.start] {
            colon @ (":" | " : ") => colon,
            _ => ": ",
        };
        braces::append(text, last, |indent| format!("{name}{colon}{}", render(text, value, indent)))
    }

    fn replace(text: &str, _: &Map, entry: &Entry, value: &Value) -> Vec<Splice> {
        let new = render(text, value, text::indent_before(text, entry.key.start));
        let new = text::with_line_ends(text, &new);
        vec![Splice::replace(entry.value.span.clone(), new)]
    }

    fn remove(text: &str, map: &Map, entry: &Entry) -> Vec<Splice> {
        braces::remove(text, map, entry)
    }
}

fn node(text: &str, value: ast::Value<'_>, depth: usize) -> Result<Node, Fault> {
    let span = value.start()..value.end();
    if depth > MAX_DEPTH {
        return Err(Fault::too_deep(span.start));
    }
    let kind = match value {
        ast::Value::NullKeyword(_) => Kind::Leaf(Value::Null),
        ast::Value::BooleanLit(boolean) => Kind::Leaf(boolean.value.into()),
        ast::Value::StringLit(string) => Kind::Leaf(string.value.into()),
        ast::Value::NumberLit(number) => {
            let invalid = |_| Fault::at(span.start, "a number is malformed or out of range");
            Kind::Leaf(Value::Number(number.value.parse().map_err(invalid)?))
        }
        ast::Value::Array(array) => {
            let items = array.elements.into_iter();
            Kind::List(items.map(|item| node(text, item, depth + 1)).collect::<Result<_, _>>()?)
        }
        ast::Value::Object(object) => {
            let entries = object.properties.into_iter().map(|property| {
                Ok(Entry {
                    key: property.name.start()..property.name.end(),
                    name: property.name.into_string(),
                    is_merge: false,
                    value: node(text, property.value, depth + 1)?,
                })
            });
            let entries = entries.collect::<Result<_, _>>()?;
            Kind::Map(Map::new(text, Some(span.clone()), entries)?)
        }
    };
    Ok(Node { span, kind })
}

/// Gives an empty object its first entry, on a line of its own unless the file is one long line.
fn fill(text: &str, braces: Range<usize>, name: &Value, value: &Value) -> Vec<Splice> {
    let inside = braces.start + 1..braces.end - 1;
    if !text.trim().contains(BREAKS) && text.trim() != "{}" {
        return vec![Splice::insert(inside.start, format!("{name}:{value}"))];
    }
    let outer = text::line_indent(text, braces.start);
    let inner = format!("{outer}{}", indent_unit(text));
    let line = format!("{inner}{name}: {}", render(text, value, Some(&inner)));
    let (offset, lines) = match text::indent_before(text, inside.end) {
        Some(indent) => (inside.end - indent.len(), format!("{line}\n")),
        None => (inside.end, format!("\n{line}\n{outer}")),
    };
    vec![Splice::insert(offset, text::with_line_ends(text, &lines))]
}

/// Spreads `value` over lines if it starts on a line with this `indent`.
fn render(text: &str, value: &Value, indent: Option<&str>) -> String {
    let Some(indent) = indent else {
        return value.to_string();
    };
    let unit = indent_unit(text);
    let pretty = format!("{value:#}");
    let lines = pretty.lines().map(|line| {
        let content = line.trim_start_matches(' ');
        unit.repeat((line.len() - content.len()) / 2) + content
    });
    lines.collect::<Vec<_>>().join(&format!("\n{indent}"))
}

fn indent_unit(text: &str) -> &str {
    text::indent_unit(text, '"')
}
