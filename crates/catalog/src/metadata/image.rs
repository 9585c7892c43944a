//! References to container images.

use std::{fmt, str::FromStr};

use crate::text::{InvalidText, Quoted, require, stored_as_text};

/// A container image. It always names its registry, so Podman never has to ask or guess.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Image {
    repository: String,
    tag: Option<String>,
    digest: Option<String>,
}

stored_as_text!(Image, { "type": "string", "examples": ["docker.io/library/redis:8.2.2"] });

impl Image {
    /// socat, which relays an app's sign-in traffic to the agent.
    pub(crate) fn relay() -> Self {
        let (repository, tag) = ("docker.io/alpine/socat".to_owned(), "1.8.0.3".to_owned());
        Self { repository, tag: Some(tag), digest: None }
    }

    /// Stands for the image that an app's `module.nix` names, which only Nix can read.
    /// `nixos/modules/containers.nix` knows it too.
    pub fn of_module() -> Self {
        let (repository, tag) = ("localhost/module.nix".to_owned(), "0".to_owned());
        Self { repository, tag: Some(tag), digest: None }
    }

    /// Its registry and path, without tag or digest.
    pub fn repository(&self) -> &str {
        &self.repository
    }

    /// The tag, which is usually the app's version.
    pub fn tag(&self) -> Option<&str> {
        self.tag.as_deref()
    }

    pub(super) fn has_name_of(&self, other: &Self) -> bool {
        self.repository == other.repository
    }

    /// Makes it another release of the same repository. The tag has to be valid.
    pub(super) fn set_tag(&mut self, tag: &str) {
        (self.tag, self.digest) = (Some(tag.to_owned()), None);
    }

    /// Whether the reference names a moving target rather than one release.
    pub fn is_floating(&self) -> bool {
        const CHANNELS: [&str; 7] =
            ["latest", "stable", "edge", "nightly", "main", "master", "develop"];
        let names_a_release = |tag: &str| {
            tag.contains(|c: char| c.is_ascii_digit())
                && !tag.split('-').next().is_some_and(|first| CHANNELS.contains(&first))
        };
        self.digest.is_none() && !self.tag().is_some_and(names_a_release)
    }
}

impl FromStr for Image {
    type Err = InvalidText;

    fn from_str(text: &str) -> Result<Self, InvalidText> {
        let (rest, digest) = match text.split_once('@') {
            Some((rest, digest)) => (rest, Some(digest)),
            None => (text, None),
        };
        let (name, tag) = match rest.rsplit_once(':') {
            Some((name, tag)) if !tag.contains('/') => (name, Some(tag)),
            _ => (rest, None),
        };
        let (registry, path) = match name.split_once('/') {
            Some((first, path)) if first.contains(['.', ':']) || first == "localhost" => {
                (first, path)
            }
            _ => ("docker.io", name),
        };
        require!(
            text.len() <= 400
                && is_registry(registry)
                && path.split('/').all(|part| is_word(part, "._-"))
                && !path.contains(|c: char| c.is_ascii_uppercase())
                && tag.is_none_or(|tag| is_word(tag, "._-"))
                && digest.is_none_or(is_digest),
            "{} is not an image reference; write it as `registry/owner/name:tag`, \
             with the name in lower case",
            Quoted(text)
        );
        let library = if registry == "docker.io" && !path.contains('/') { "library/" } else { "" };
        Ok(Self {
            repository: format!("{registry}/{library}{path}"),
            tag: tag.map(str::to_owned),
            digest: digest.map(str::to_owned),
        })
    }
}

/// Podman reads a reference that starts with a transport's name, as in `dir:a/b`, as a local path.
fn is_registry(text: &str) -> bool {
    const TRANSPORTS: [&str; 10] = [
        "atomic",
        "containers-storage",
        "dir",
        "docker-archive",
        "docker-daemon",
        "oci",
        "oci-archive",
        "ostree",
        "sif",
        "tarball",
    ];
    let Some((host, port)) = text.split_once(':') else { return is_word(text, ".-") };
    is_word(host, ".-") && port.parse::<u16>().is_ok() && !TRANSPORTS.contains(&host)
}

fn is_word(text: &str, punctuation: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || punctuation.contains(c))
}

fn is_digest(text: &str) -> bool {
    text.strip_prefix("sha256:")
        .is_some_and(|hex| hex.len() == 64 && hex.bytes().all(|b| b.is_ascii_hexdigit()))
}

impl fmt::Display for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.repository)?;
        if let Some(tag) = &self.tag {
            write!(f, ":{tag}")?;
        }
        if let Some(digest) = &self.digest {
            write!(f, "@{digest}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_are_completed_and_classified() {
        let pinned = format!("a.io/b:latest@sha256:{}", "0".repeat(64));
        for (text, full, floating) in [
            ("redis:8.2", "docker.io/library/redis:8.2", false),
            ("redis", "docker.io/library/redis", true),
            ("a/b:latest", "docker.io/a/b:latest", true),
            ("a/b:stable-alpine3", "docker.io/a/b:stable-alpine3", true),
            ("localhost:5000/b", "localhost:5000/b", true),
            ("lscr.io/a/b:5.2.3", "lscr.io/a/b:5.2.3", false),
            (&pinned, &pinned, false),
        ] {
            let image: Image = text.parse().unwrap();
            assert_eq!((image.to_string().as_str(), image.is_floating()), (full, floating));
        }
    }

    #[test]
    fn what_podman_would_misread_is_refused() {
        for text in [
            "",
            "--privileged",
            "a b",
            "A/B:1",
            "a:1\n",
            "a@sha256:1",
            "dir:/etc",
            "a:",
            "dir:a/b",
            "oci:1/b",
        ] {
            assert!(text.parse::<Image>().is_err(), "{text:?}");
        }
    }
}
