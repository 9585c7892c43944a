//! `[SOURCE:]TARGET[:FLAGS]`.

use anyhow::{Result, bail, ensure};

/// Flags that ask for nothing which Bloud does not do anyway, or that Linux has no use for.
const HARMLESS: [&str; 8] =
    ["rw", "z", "Z", "cached", "delegated", "consistent", "private", "rprivate"];
const UNSUPPORTED: [&str; 6] = ["shared", "rshared", "slave", "rslave", "U", "O"];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Volume {
    /// A path or a volume's name. It is empty for an anonymous volume.
    pub(crate) source: String,
    pub(crate) target: String,
    pub(crate) read_only: bool,
    pub(crate) no_copy: bool,
    /// The flags that cannot be honoured.
    pub(crate) ignored: Vec<String>,
}

impl Volume {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let (source, target, flags) = match *text.trim().split(':').collect::<Vec<_>>() {
            [drive, path, target, ..]
                if drive.len() == 1 && path.starts_with(['\\', '/']) && target.starts_with('/') =>
            {
                bail!("`{drive}:{path}` is a path of Windows; write where that is on this host")
            }
            [target] => ("", target, ""),
            [target, flag @ ("ro" | "rw")] => ("", target, flag),
            [source, target] => (source, target, ""),
            [source, target, flags] => (source, target, flags),
            _ => bail!("it has too many colons for `SOURCE:TARGET:FLAGS`"),
        };
        ensure!(
            !source.is_empty() || !text.trim().starts_with(':'),
            "nothing stands before its colon"
        );
        let mut volume = Self::of(source, target)?;
        for flag in flags.split(',').filter(|flag| !flag.is_empty() && !HARMLESS.contains(flag)) {
            match flag {
                "ro" => volume.read_only = true,
                "nocopy" => volume.no_copy = true,
                _ if UNSUPPORTED.contains(&flag) => volume.ignored.push(flag.to_owned()),
                _ => bail!("`{flag}` is not a flag of a volume"),
            }
        }
        Ok(volume)
    }

    pub(crate) fn of(source: &str, target: &str) -> Result<Self> {
        let is_windows = source.starts_with(".\\") || source.starts_with("..\\");
        let source = if is_windows { source.replace('\\', "/") } else { source.to_owned() };
        ensure!(target.starts_with('/'), "its target `{target}` does not begin with `/`");
        Ok(Self { source, target: format!("/{}", tidy(target)), ..Self::default() })
    }
}

/// A path without `.`, and without slashes that are doubled or at either end.
pub(crate) fn tidy(path: &str) -> String {
    path.split('/').filter(|part| !["", "."].contains(part)).collect::<Vec<_>>().join("/")
}

/// The rest of a tidy path, if it is `folder` or below it.
pub(crate) fn below<'a>(path: &'a str, folder: &str) -> Option<&'a str> {
    let rest = path.strip_prefix(folder)?;
    if rest.is_empty() || folder.is_empty() { Some(rest) } else { rest.strip_prefix('/') }
}
