//! Folders mounted into containers.

use std::{fmt, str::FromStr};

use crate::text::{InvalidText, Quoted, check_one_line, checked_text, require, stored_as_text};

const SHARED: &str = "$SHARED";

/// A mount, written `source:target` or `source:target:flags`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Volume {
    /// The folder on the host.
    pub(crate) source: Source,
    /// Where the container sees it.
    pub(crate) target: ContainerPath,
    /// Whether the container may only read it.
    pub(crate) read_only: bool,
    /// What is done to a folder of the app's own before its first use.
    pub(crate) preparation: Preparation,
}

/// How a new folder is made fit for an image whose user is not known.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preparation {
    /// It is empty, and the owner's.
    None,
    /// `open`: every user of the container can write to it.
    Open,
    /// `copy`: while it is empty it gets what the image has at the target, and that one's owner.
    Copy,
}

stored_as_text!(Volume, {
    "type": "string",
    "examples": ["config:/config", "$SHARED/media:/media:ro"]
});

/// Where a volume is on the host. Relative paths have no `.` or `..`, and may be empty.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// A path in the app's own data folder.
    Own(String),
    /// A path in the folder that apps share.
    Shared(String),
    /// An absolute path that Bloud neither creates nor deletes.
    Host(String),
}

stored_as_text!(Source, { "type": "string", "examples": ["config", "$SHARED/media"] });

impl Source {
    /// Where, in the app's folder, a container has a volume with a `target` and no name.
    pub fn anonymous_path(container: &str, target: &str) -> String {
        let names: Vec<_> = target.split('/').filter(|name| !name.is_empty()).collect();
        format!("volumes/{container}.{}", names.join("_"))
    }

    /// Itself and then each folder above it, with the path that leads back down.
    pub(crate) fn ancestors(&self) -> impl Iterator<Item = (Self, &str)> {
        let (kind, path): (fn(String) -> Self, _) = match self {
            Self::Own(path) => (Self::Own, path),
            Self::Shared(path) => (Self::Shared, path),
            Self::Host(path) => (Self::Host, path),
        };
        let between = path.rmatch_indices('/').map(|(at, _)| (&path[..at], &path[at + 1..]));
        let cuts = [(&**path, "")].into_iter().chain(between).chain([("", &**path)]);
        cuts.map(move |(above, rest)| (kind(above.to_owned()), rest))
    }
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
                ["ro", "rw", "z", "open", "copy"]
                    .iter()
                    .any(|known| flag.eq_ignore_ascii_case(known)),
                "{} is not a volume flag; use `ro`, `rw`, `open` or `copy`",
                Quoted(flag)
            );
        }
        let has = |name| flags.iter().any(|flag| flag.eq_ignore_ascii_case(name));
        let source = parse_source(source)?;
        let preparation = match (has("open"), has("copy")) {
            (false, false) => Preparation::None,
            (true, false) => Preparation::Open,
            (_, true) => Preparation::Copy,
        };
        // The data folder itself is what keeps the host's other users out of such a folder.
        require!(
            preparation == Preparation::None
                || matches!(&source, Source::Own(path) if !path.is_empty()),
            "`open` and `copy` are only for a folder below the app's data folder"
        );
        Ok(Self { source, target: target.parse()?, read_only: has("ro"), preparation })
    }
}

impl FromStr for Source {
    type Err = InvalidText;

    fn from_str(text: &str) -> Result<Self, InvalidText> {
        check_one_line(text)?;
        require!(!text.contains(':'), "{} holds a colon, which Podman cannot mount", Quoted(text));
        parse_source(text)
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

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Own(path) => write!(f, "./{path}"),
            Self::Shared(path) => write!(f, "{SHARED}/{path}"),
            Self::Host(path) => f.write_str(path),
        }
    }
}

impl fmt::Display for Volume {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = match (self.read_only, self.preparation) {
            (false, Preparation::None) => "",
            (false, Preparation::Open) => ":open",
            (false, Preparation::Copy) => ":copy",
            (true, Preparation::None) => ":ro",
            (true, Preparation::Open) => ":ro,open",
            (true, Preparation::Copy) => ":ro,copy",
        };
        write!(f, "{}:{}{flags}", self.source, self.target)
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
            ("a:/b:copy,ro", Source::Own("a".into()), true),
            ("a:/b:open", Source::Own("a".into()), false),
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
        for text in [
            "../x:/x",
            "$SHARED/../x:/x",
            "x",
            "x:y",
            "x:/y:U",
            "~/x:/x",
            "${A}:/x",
            ":/x",
            ".:/x:open",
            "/a:/x:copy",
        ] {
            assert!(text.parse::<Volume>().is_err(), "{text}");
        }
    }
}
