//! YAML.

mod parse;
mod render;

use serde_json::Value;

use super::braces;
use super::editor::Editor;
use super::text::{self, BLANKS, BREAKS, Fault, Splice};
use super::tree::{Entry, Map, Node, Syntax, Tree};

/// A YAML file with one document.
///
/// Aliases and `<<` are read through. An edit that would reach other keys by way of an anchor is
/// refused. A value with a tag of the app's own reads as `{"!tag": value}`.
///
/// ```
/// use bloud_configurator::edit::Yaml;
///
/// let mut yaml = Yaml::parse("dns:\n    port: 53 # mine\n")?;
/// yaml.set(&["dns", "upstreams"], vec!["tls://dns.example"])?;
/// assert_eq!(
///     yaml.to_bytes(),
///     b"dns:\n    port: 53 # mine\n    upstreams:\n        - tls://dns.example\n",
/// );
/// # anyhow::Ok(())
/// ```
pub type Yaml = Editor<Tree<YamlSyntax>>;

/// The syntax of [`Yaml`].
pub struct YamlSyntax;

impl Syntax for YamlSyntax {
    fn parse(text: &str) -> Result<Option<Node>, Fault> {
        parse::document(text)
    }

    fn create(text: &str, root: &Value) -> Vec<Splice> {
        let lines = render::block(root, 0, indent_step(text));
        let lines = lines.unwrap_or_else(|| render::inline(root));
        vec![Splice::lines_at_end(text, &lines)]
    }

    fn insert(text: &str, map: &Map, name: &str, value: &Value) -> Vec<Splice> {
        let inline = || render::inline_entry(name, value);
        match (map.entries.last(), &map.braces) {
            (Some(last), Some(_)) => braces::append(text, last, |_| inline()),
            (Some(last), None) => {
                let lines = render::entry(name, value, column(text, last), indent_step(text));
                vec![Splice::lines_below(text, last.value.span.end, &lines)]
            }
            (None, braces) => {
                let inside = braces.as_ref().map_or(0, |braces| braces.start + 1);
                vec![Splice::insert(inside, inline())]
            }
        }
    }

    fn replace(text: &str, map: &Map, entry: &Entry, value: &Value) -> Vec<Splice> {
        let step = indent_step(text);
        let block = render::block(value, column(text, entry) + step, step);
        let block = block.filter(|_| map.braces.is_none());
        let (head, end) = (head_end(text, entry), entry.value.span.end);
        let key_line_end = text::line_end(text, head);

        // The old value goes, but a comment on the key's line stays.
        let rest_of_line = text[head..key_line_end].trim_start_matches(BLANKS);
        let is_below =
            end > key_line_end && (rest_of_line.is_empty() || rest_of_line.starts_with('#'));
        let (beside, below) = match (is_below, &map.braces) {
            (true, None) => (head..head, Some(key_line_end..text::line_end(text, end))),
            _ => (head..end.max(head), None),
        };

        let mut splices = if let Some(lines) = block {
            let lines = Splice::lines_below(text, beside.end, &lines);
            vec![Splice::delete(beside), lines]
        } else {
            let gap = text::line_indent(&text[beside.clone()], 0);
            let gap = if gap.is_empty() { " " } else { gap };
            vec![Splice::replace(beside, format!("{gap}{}", render::inline(value)))]
        };
        splices.extend(below.map(Splice::delete));
        splices
    }

    fn remove(text: &str, map: &Map, entry: &Entry) -> Vec<Splice> {
        let span = entry.span();
        if map.braces.is_some() {
            return braces::remove(text, map, entry);
        }
        let indent = text::indent_before(text, span.start);
        let next = map.entries.iter().find(|next| next.key.start > span.start);
        vec![match (indent, next) {
            // With no key left, a nested mapping would turn into null.
            _ if map.entries.len() == 1 && indent != Some("") => Splice::replace(span, "{}"),
            (Some(_), _) => Splice::delete_lines(text, span),
            // The key shares its line with the dash of a list item, and the next key moves up.
            (None, Some(next)) if text[span.end..next.key.start].trim().is_empty() => {
                Splice::delete(span.start..next.key.start)
            }
            (None, _) => Splice::delete(span),
        }]
    }
}

/// The end of the part of an entry that outlives its value: the key, the colon and any anchor.
fn head_end(text: &str, entry: &Entry) -> usize {
    let colon_end = parse::past_indicator(text, entry.key.end, ':');
    parse::property_end(text, colon_end, &['&']).unwrap_or(colon_end)
}

fn column(text: &str, entry: &Entry) -> usize {
    entry.key.start - text::line_start(text, entry.key.start)
}

/// How far the file indents its first nested mapping.
fn indent_step(text: &str) -> usize {
    let mut lines = text.split(BREAKS).filter_map(|line| {
        let content = line.trim_start_matches(' ');
        let is_key = content.starts_with(|c: char| !"#-\t".contains(c));
        is_key.then_some((line.len() - content.len(), content.trim_end().ends_with(':')))
    });
    let mut above = lines.next().unwrap_or_default();
    let step = lines.find_map(|line| {
        let (indent, opens_block) = std::mem::replace(&mut above, line);
        (opens_block && line.0 > indent).then(|| line.0 - indent)
    });
    step.unwrap_or(2)
}
