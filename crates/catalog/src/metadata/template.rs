//! Text with `{{references}}` to values that are only known on a host.

use std::{fmt, str::FromStr};

use super::SsoStrategy;
use crate::text::{InvalidText, Key, Quoted, did_you_mean, require, stored_as_text};

/// Writes a literal `{{` where it would otherwise open a reference.
const ESCAPE: &str = "{{'{{'}}";
/// Keeps a reference to a number or a boolean from having that type.
const AS_TEXT: &str = "| text";
const MAX_BYTES: usize = 32 * 1024;

/// Text in which `{{options.name}}` and the like stand for values. All else is literal.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Template {
    source: String,
    parts: Vec<Part>,
}

stored_as_text!(Template, { "type": ["string", "number", "boolean"] });

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Part {
    Literal(String),
    Reference(Reference),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Reference {
    EmbedUrl,
    EmbedPath,
    EmbedScheme,
    EmbedHost,
    EmbedPort,
    EmbedAuthority,
    HostUrl,
    HostListen,
    Option(Key),
    Secret(Key),
    Port(Key),
    Integration(Key, Field),
    Sso(SsoField),
}

/// A value that a consumer reads from its binding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    Url,
    Host,
    Port,
    Database,
    User,
    Password,
    ApiKey,
    Name,
    DisplayName,
    BasePath,
    PublicUrl,
}

impl Field {
    const ALL: [Self; 11] = [
        Self::Url,
        Self::Host,
        Self::Port,
        Self::Database,
        Self::User,
        Self::Password,
        Self::ApiKey,
        Self::Name,
        Self::DisplayName,
        Self::BasePath,
        Self::PublicUrl,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Url => "url",
            Self::Host => "host",
            Self::Port => "port",
            Self::Database => "database",
            Self::User => "user",
            Self::Password => "password",
            Self::ApiKey => "apiKey",
            Self::Name => "name",
            Self::DisplayName => "displayName",
            Self::BasePath => "basePath",
            Self::PublicUrl => "publicUrl",
        }
    }
}

/// A value that an app needs in order to sign people in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SsoField {
    Issuer,
    ClientId,
    ClientSecret,
    RedirectUrl,
    ProviderName,
    LdapUrl,
    LdapHost,
    LdapPort,
    BaseDn,
    BindDn,
    BindPassword,
}

impl SsoField {
    const ALL: [(&str, Self); 11] = [
        ("issuer", Self::Issuer),
        ("clientId", Self::ClientId),
        ("clientSecret", Self::ClientSecret),
        ("redirectUrl", Self::RedirectUrl),
        ("providerName", Self::ProviderName),
        ("ldapUrl", Self::LdapUrl),
        ("ldapHost", Self::LdapHost),
        ("ldapPort", Self::LdapPort),
        ("baseDn", Self::BaseDn),
        ("bindDn", Self::BindDn),
        ("bindPassword", Self::BindPassword),
    ];

    /// The strategy under which it has a value.
    pub(crate) fn strategy(self) -> SsoStrategy {
        match self {
            Self::Issuer
            | Self::ClientId
            | Self::ClientSecret
            | Self::RedirectUrl
            | Self::ProviderName => SsoStrategy::NativeOidc,
            Self::LdapUrl
            | Self::LdapHost
            | Self::LdapPort
            | Self::BaseDn
            | Self::BindDn
            | Self::BindPassword => SsoStrategy::Ldap,
        }
    }
}

impl Template {
    /// Writes text so that a template takes none of it for a reference.
    pub fn escape(text: &str) -> String {
        let mut escaped = String::new();
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let is_special = rest.starts_with(ESCAPE) || split_reference(rest).is_some();
            let taken = if is_special { "{{".len() } else { first.len_utf8() };
            escaped.push_str(if is_special { ESCAPE } else { &rest[..taken] });
            rest = &rest[taken..];
        }
        escaped
    }

    pub(crate) fn parts(&self) -> &[Part] {
        &self.parts
    }

    pub(crate) fn references(&self) -> impl Iterator<Item = &Reference> {
        self.parts.iter().filter_map(|part| match part {
            Part::Reference(reference) => Some(reference),
            Part::Literal(_) => None,
        })
    }

    /// The reference whose type the value has: one that stands alone, with no `| text`.
    pub(crate) fn sole_reference(&self) -> Option<&Reference> {
        match self.parts.as_slice() {
            [Part::Reference(reference)] if !self.source.contains('|') => Some(reference),
            _ => None,
        }
    }

    /// The template that is one field of one integration and nothing else.
    pub(crate) fn of_integration(key: Key, field: Field) -> Self {
        Self {
            source: format!("{{{{integrations.{key}.{}}}}}", field.name()),
            parts: vec![Part::Reference(Reference::Integration(key, field))],
        }
    }
}

impl FromStr for Template {
    type Err = InvalidText;

    fn from_str(source: &str) -> Result<Self, InvalidText> {
        require!(source.len() <= MAX_BYTES, "the value is longer than 32 KiB");
        require!(!source.contains('\0'), "the value holds a NUL, which no program can be given");
        let mut parts = Vec::new();
        let mut literal = String::new();
        let mut rest = source;
        while let Some(first) = rest.chars().next() {
            if let Some(after) = rest.strip_prefix(ESCAPE) {
                literal.push_str("{{");
                rest = after;
            } else if let Some((name, after)) = split_reference(rest) {
                parts.push(Part::Literal(std::mem::take(&mut literal)));
                parts.push(Part::Reference(parse_reference(name)?));
                rest = after;
            } else {
                literal.push(first);
                rest = &rest[first.len_utf8()..];
            }
        }
        parts.push(Part::Literal(literal));
        parts.retain(|part| !matches!(part, Part::Literal(text) if text.is_empty()));
        Ok(Self { source: source.to_owned(), parts })
    }
}

/// Splits a leading `{{ dotted.name }}` off. Other uses of braces, such as JSON or a Go
/// template's `{{.Name}}`, are not references.
fn split_reference(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix("{{")?.trim_start_matches(' ');
    let end = inner.find(|c: char| !c.is_ascii_alphanumeric() && !"._-".contains(c))?;
    let (name, after) = inner.split_at(end);
    let after = after.trim_start_matches(' ');
    let after = after.strip_prefix(AS_TEXT).unwrap_or(after);
    let after = after.trim_start_matches(' ').strip_prefix("}}")?;
    name.starts_with(|c: char| c.is_ascii_alphabetic()).then_some((name, after))
}

fn parse_reference(name: &str) -> Result<Reference, InvalidText> {
    let unknown = |hint: Option<String>| {
        let hint = hint.unwrap_or_else(|| format!("write `{ESCAPE}` for literal braces"));
        InvalidText(format!("{} is not a value that Bloud knows; {hint}", Quoted(name)))
    };
    Ok(match *name.split('.').collect::<Vec<_>>() {
        ["embedUrl"] => Reference::EmbedUrl,
        ["embedPath"] => Reference::EmbedPath,
        ["embedScheme"] => Reference::EmbedScheme,
        ["embedHost"] => Reference::EmbedHost,
        ["embedPort"] => Reference::EmbedPort,
        ["embedAuthority"] => Reference::EmbedAuthority,
        ["host", "url"] => Reference::HostUrl,
        ["host", "listen"] => Reference::HostListen,
        ["options", key] => Reference::Option(key.parse()?),
        ["secrets", key] => Reference::Secret(key.parse()?),
        ["ports", key] => Reference::Port(key.parse()?),
        ["integrations", key, wanted] => {
            let field = Field::ALL.into_iter().find(|field| field.name() == wanted);
            let hint = || unknown(did_you_mean(wanted, Field::ALL.map(Field::name)));
            Reference::Integration(key.parse()?, field.ok_or_else(hint)?)
        }
        ["sso", wanted] => {
            let field = SsoField::ALL.into_iter().find(|(name, _)| *name == wanted);
            let hint = || unknown(did_you_mean(wanted, SsoField::ALL.map(|(name, _)| name)));
            Reference::Sso(field.ok_or_else(hint)?.1)
        }
        _ => {
            let plain = [
                "embedUrl",
                "embedPath",
                "embedScheme",
                "embedHost",
                "embedPort",
                "embedAuthority",
                "host.url",
                "host.listen",
            ];
            let groups = ["options", "secrets", "ports", "integrations", "sso"];
            let group = || did_you_mean(name.split_once('.')?.0, groups);
            return Err(unknown(did_you_mean(name, plain).or_else(group)));
        }
    })
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_that_are_no_reference_stay_text() {
        for (source, text) in [
            ("{{.Name}}", "{{.Name}}"),
            (r#"{"a":{"b":1}}"#, r#"{"a":{"b":1}}"#),
            ("${HOME} {{", "${HOME} {{"),
            ("{{'{{'}}embedUrl}}", "{{embedUrl}}"),
        ] {
            let template: Template = source.parse().unwrap();
            assert_eq!(template.parts(), [Part::Literal(text.to_owned())]);
            assert_eq!(Template::escape(text), source);
        }
    }

    #[test]
    fn references_may_have_spaces_and_neighbours() {
        let template: Template = "{{{ embedUrl }}/é".parse().unwrap();
        let expected = [
            Part::Literal("{".to_owned()),
            Part::Reference(Reference::EmbedUrl),
            Part::Literal("/é".to_owned()),
        ];
        assert_eq!(template.parts(), expected);
    }

    #[test]
    fn a_misspelt_reference_gets_a_suggestion() {
        for (source, meant) in [
            ("{{embedURL}}", "`embedUrl`"),
            ("{{option.x}}", "`options`"),
            ("{{integrations.db.pasword}}", "`password`"),
        ] {
            let message = source.parse::<Template>().unwrap_err().to_string();
            assert!(message.contains(meant), "{message}");
        }
    }
}
