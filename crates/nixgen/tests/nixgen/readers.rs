//! Reads generated files by their programs' rules, sharing no code with what wrote them.

use std::collections::BTreeMap;

use rnix::ast::{Attr, AttrSet, BinOpKind, Expr, HasEntry, InterpolPart, Str};

/// The values of one setting of a unit.
pub(crate) fn settings<'a>(unit: &'a str, key: &str) -> Vec<&'a str> {
    let lines: Vec<_> = unit.split(['\n', '\r', '\0']).collect();
    assert!(!lines.iter().any(|line| line.ends_with('\\')), "a line runs on into the next");
    let is_noncharacter = |c: u32| (0xfdd0..=0xfdef).contains(&c) || c & 0xffff >= 0xfffe;
    assert!(!unit.chars().map(u32::from).any(is_noncharacter), "systemd sees invalid UTF-8");
    lines.into_iter().filter_map(|line| line.strip_prefix(key)?.strip_prefix('=')).collect()
}

/// Splits a setting as systemd's `extract_first_word` does, and then resolves specifiers.
pub(crate) fn words(line: &str) -> Vec<String> {
    let mut bytes = line.bytes().peekable();
    let mut words = Vec::new();
    while bytes.peek().is_some() {
        if bytes.next_if(|byte| b" \t".contains(byte)).is_some() {
            continue;
        }
        let (mut word, mut quote) = (Vec::new(), None);
        while let Some(byte) = bytes.next() {
            match (byte, quote) {
                (b'\\', _) => word.push(unescape(&mut bytes)),
                (b'"' | b'\'', None) => quote = Some(byte),
                (b' ' | b'\t', None) => break,
                _ if Some(byte) == quote => quote = None,
                _ => word.push(byte),
            }
        }
        assert_eq!(quote, None, "unbalanced quotes in {line}");
        words.push(expand(&String::from_utf8(word).unwrap(), '%'));
    }
    words
}

/// The arguments of an `Exec…=` line, in which systemd also expands variables.
pub(crate) fn arguments(line: &str) -> Vec<String> {
    words(line).iter().map(|word| expand(word, '$')).collect()
}

fn unescape(bytes: &mut impl Iterator<Item = u8>) -> u8 {
    match bytes.next().unwrap() {
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'x' => {
            let digits = String::from_utf8(bytes.take(2).collect()).unwrap();
            u8::from_str_radix(&digits, 16).unwrap()
        }
        byte @ (b'\\' | b'"' | b'\'') => byte,
        other => panic!("unknown escape {}", char::from(other)),
    }
}

/// A doubled sigil stands for itself. What a single one stands for is shown as `<expanded>`.
fn expand(word: &str, sigil: char) -> String {
    let pieces = word
        .split(&format!("{sigil}{sigil}"))
        .map(|p| p.replace(sigil, "<expanded>"))
        .collect::<Vec<_>>();
    pieces.join(&sigil.to_string())
}

/// Reads an env file as Podman's `ParseFile` does.
pub(crate) fn env_file(text: &str) -> BTreeMap<String, String> {
    let lines = text.lines().map(|line| line.trim_start_matches([' ', '\t']));
    let assignments = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    assignments.map(assignment).collect()
}

pub(crate) fn assignment(text: &str) -> (String, String) {
    let (name, value) = text.split_once('=').unwrap();
    (name.to_owned(), value.to_owned())
}

/// The values of a Nix attribute set, by their paths joined with `/`.
pub(crate) fn nix(text: &str) -> BTreeMap<String, String> {
    assert!(!text.contains('\r'), "Nix reads a bare carriage return as a line feed");
    let root = rnix::Root::parse(text).ok().unwrap();
    let Some(Expr::AttrSet(set)) = root.expr() else { panic!("not an attribute set") };
    attributes(&set).into_iter().collect()
}

fn attributes(set: &AttrSet) -> Vec<(String, String)> {
    let mut all = Vec::new();
    for entry in set.attrpath_values() {
        let names = entry.attrpath().unwrap().attrs().map(|name| match name {
            Attr::Str(quoted) => literal(&quoted),
            bare => bare.to_string(),
        });
        let path = names.collect::<Vec<_>>().join("/");
        match entry.value().unwrap() {
            Expr::AttrSet(inner) => {
                all.extend(attributes(&inner).into_iter().map(|(k, v)| (format!("{path}/{k}"), v)));
            }
            other => all.push((path, evaluate(other))),
        }
    }
    all
}

fn evaluate(expression: Expr) -> String {
    match expression {
        Expr::Str(text) => literal(&text),
        Expr::Ident(word) => word.to_string(),
        Expr::Literal(number) => number.to_string(),
        Expr::List(list) => list.items().map(evaluate).collect::<Vec<_>>().join(" "),
        Expr::BinOp(sum) if sum.operator() == Some(BinOpKind::Add) => {
            evaluate(sum.lhs().unwrap()) + &evaluate(sum.rhs().unwrap())
        }
        other => panic!("{other} is code"),
    }
}

fn literal(text: &Str) -> String {
    let literal = |part| match part {
        InterpolPart::Literal(text) => text,
        InterpolPart::Interpolation(code) => panic!("{code} is code"),
    };
    text.normalized_parts().into_iter().map(literal).collect::<Vec<String>>().concat()
}
