//! Folders mounted into containers.

use std::{fmt, str::FromStr};

use crate::text::{InvalidText, Quoted, check_one_line, checked_text, require, stored_as_text};

const SHARED: &str = "$SHARED";

/// A mount, written `source:target` or `source:target:ro`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Volume {
    /// The folder on the host.
    pub source: Source,
    /// Where the container sees it.
    pub target: ContainerPath,
    /// Whether the container may only read it.
    pub read_only: bool,
}

stored_as_text!(Volume, {
    "type": "string",
    "examples": ["config:/config", "$SHARED/media:/media:ro"]
});

/// Where a volume is on the host. Relative paths have no `.` or `..`, and may be empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Source {
    /// A path in the app's own data folder.
    Own(String),
    /// A path in the folder that apps share.
    Shared(String),
    /// An absolute path that Bloud neither creates nor deletes.
    Host(String),
}

checked_text!(
    /// An absolute path in a container.
    ContainerPath, check_container_path,
    { "type": "string", "pattern": "^/[^:]+$" }
);

fn check_container_path(text: &str) -> Result<(), InvalidText> {
    check_one_line(text)?;
    require!(
        text.starts_with('/') && text.len() > 1 && !text.contains(':'),
        "{} is not a path in the container; start it with `/` and leave out `:`, as in `/data`",
        Quoted(text)
    );
    Ok(())
}

impl FromStr for Volume {
    type Err = InvalidText;

    fn from_str(text: &str) -> Result<Self, InvalidText> {
        check_one_line(text)?;
        let mut fields = text.splitn(3, ':');
        let (Some(source), Some(target)) = (fields.next(), fields.next()) else {
            let cause = "has no place in the container; write `source:/target`";
            return Err(InvalidText(format!("{} {cause}", Quoted(text))));
        };
        let flags: Vec<_> = fields.flat_map(|flags| flags.split(',')).collect();
        for flag in &flags {
            // Bloud's own folders are always labelled for SELinux, so `z` asks for nothing more.
            require!(
                ["ro", "rw", "z"].iter().any(|known| flag.eq_ignore_ascii_case(known)),
                "{} is not a volume flag; use `ro` or `rw`",
                Quoted(flag)
            );
        }
        Ok(Self {
            source: parse_source(source)?,
            target: target.parse()?,
            read_only: flags.iter().any(|flag| flag.eq_ignore_ascii_case("ro")),
        })
    }
}

fn parse_source(text: &str) -> Result<Source, InvalidText> {
    let parts: Vec<_> = text.split('/').filter(|part| !["", "."].contains(part)).collect();
    require!(!text.is_empty(), "the volume has no source; `.` is the app's data folder");
    require!(
        !parts.contains(&".."),
        "{} leaves its folder through `..`; put what apps share under `{SHARED}/`",
        Quoted(text)
    );
    if text.starts_with('/') {
        return Ok(Source::Host(format!("/{}", parts.join("/"))));
    }
    if let [SHARED, rest @ ..] = parts.as_slice() {
        return Ok(Source::Shared(rest.join("/")));
    }
    require!(
        !parts.first().is_some_and(|first| first.starts_with(['$', '~', '{'])),
        "{} starts like a variable, and only `{SHARED}` is one; \
         write a path relative to the app's data folder",
        Quoted(text)
    );
    Ok(Source::Own(parts.join("/")))
}

impl fmt::Display for Volume {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.source {
            Source::Own(path) => write!(f, "./{path}"),
            Source::Shared(path) => write!(f, "{SHARED}/{path}"),
            Source::Host(path) => f.write_str(path),
        }?;
        write!(f, ":{}{}", self.target, if self.read_only { ":ro" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn volumes_are_read_and_written_back() {
        for (text, source, read_only) in [
            ("config:/config", Source::Own("config".into()), false),
            (".:/data:Z", Source::Own(String::new()), false),
            ("./a//b/:/b:z,ro", Source::Own("a/b".into()), true),
            ("$SHARED/media:/media", Source::Shared("media".into()), false),
            ("/etc/localtime:/etc/localtime:ro", Source::Host("/etc/localtime".into()), true),
        ] {
            let volume: Volume = text.parse().unwrap();
            assert_eq!((&volume.source, volume.read_only), (&source, read_only));
            assert_eq!(volume.to_string().parse(), Ok(volume));
        }
    }

    #[test]
    fn escapes_and_guesses_are_refused() {
        for text in ["../x:/x", "$SHARED/../x:/x", "x", "x:y", "x:/y:U", "~/x:/x", "${A}:/x", ":/x"]
        {
            assert!(text.parse::<Volume>().is_err(), "{text}");
        }
    }
}
