//! Where an added catalog is. No error here repeats the text, which may hold a password.

use std::{fmt, path::PathBuf, str::FromStr};

use anyhow::{Context, Result, bail, ensure};
use percent_encoding::percent_decode_str;
use url::Url;

/// What git may speak. Its other transports run commands.
pub(super) const TRANSPORTS: [&str; 5] = ["https", "http", "ssh", "git", "file"];

pub(super) enum Location {
    Folder(PathBuf),
    Git(Remote),
}

pub(super) struct Remote {
    /// Without credentials.
    pub(super) url: String,
    /// A branch, a tag or a commit, if not the default branch.
    pub(super) revision: Option<String>,
    pub(super) login: Option<Login>,
}

pub(super) struct Login {
    /// The scheme, host and port that it is for.
    pub(super) origin: String,
    pub(super) user: String,
    pub(super) password: String,
}

impl FromStr for Location {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        ensure!(text.len() <= 2048, "the location is longer than 2048 bytes");
        ensure!(!text.contains(char::is_control), "the location holds a control character");
        if text.starts_with('/') {
            return Ok(Self::Folder(PathBuf::from(text).components().collect()));
        }
        let (address, revision) = text.split_once('#').map_or((text, None), |(a, r)| (a, Some(r)));
        ensure!(
            revision.is_none_or(|name| is_word(name, "._/+-")),
            "what follows `#` is not a branch, a tag or a commit"
        );
        let (url, login) =
            if address.contains("://") { parse_url(address)? } else { (scp_form(address)?, None) };
        Ok(Self::Git(Remote { url, revision: revision.map(str::to_owned), login }))
    }
}

/// Whether it is safe as an argument: no program takes it for an option.
fn is_word(text: &str, punctuation: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || punctuation.contains(c))
}

fn parse_url(address: &str) -> Result<(String, Option<Login>)> {
    let mut url = Url::parse(address).context("the location is not a URL")?;
    ensure!(
        TRANSPORTS.contains(&url.scheme()),
        "a git URL starts with one of {}",
        TRANSPORTS.map(|scheme| format!("{scheme}://")).join(", ")
    );
    ensure!(
        url.query().is_none(),
        "a git URL has no `?`; give a token as USER:TOKEN@ before the host"
    );
    ensure!(
        url.scheme() == "file" || !url.path().contains('@'),
        "the URL has an `@` after its host; in a password, write `/` as %2F"
    );
    ensure!(
        url.host_str().is_none_or(|host| host.starts_with('[') || is_word(host, "._-")),
        "the URL's host is not a name or an address"
    );
    if !url.scheme().starts_with("http") {
        ensure!(url.password().is_none(), "only an http or https URL can hold a password");
        ensure!(
            url.username().is_empty() || is_word(url.username(), "._-"),
            "the URL's user is not a name"
        );
        return Ok((url.into(), None));
    }
    let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let (user, password) = (decode(url.username()), decode(url.password().unwrap_or_default()));
    let both = format!("{user}{password}");
    ensure!(!both.contains(char::is_control), "the credentials hold a control character");
    let origin = url.origin().ascii_serialization();
    let cleared = url.set_username("").and(url.set_password(None));
    cleared.ok().context("the URL has no host")?;
    Ok((url.into(), Some(Login { origin, user, password }).filter(|_| !both.is_empty())))
}

/// `user@host:path`, which git takes for SSH.
fn scp_form(address: &str) -> Result<String> {
    if let Some((user, rest)) = address.split_once('@')
        && let Some((host, path)) = rest.split_once(':')
        && is_word(user, "._-")
        && is_word(host, "._-")
        && is_word(path.trim_start_matches(['/', '~']), "._/~+-")
    {
        return Ok(address.to_owned());
    }
    bail!("give a folder's absolute path, or a git URL such as https://example.org/apps.git")
}

impl Location {
    /// The last part of the path, in the characters of a name.
    pub(super) fn stem(&self) -> String {
        let text = match self {
            Self::Folder(path) => path.to_string_lossy().to_lowercase(),
            Self::Git(remote) => remote.url.to_lowercase(),
        };
        let path = text.trim_end_matches('/').trim_end_matches(".git").trim_end_matches('/');
        let last = path.rsplit(['/', ':']).next().unwrap_or_default();
        let words = last.split(|c: char| !c.is_ascii_alphanumeric());
        words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-")
    }
}

/// As it may be shown.
impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Folder(path) => path.display().fmt(f),
            Self::Git(Remote { url, revision: None, .. }) => f.write_str(url),
            Self::Git(Remote { url, revision: Some(name), .. }) => write!(f, "{url}#{name}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_location_is_shown_without_its_credentials() {
        for (text, shown, stem) in [
            (" /srv//My Apps/ ", "/srv/My Apps", "my-apps"),
            ("https://me:hunter2@example.org/a/b.git#v1", "https://example.org/a/b.git#v1", "b"),
            ("https://hunter2@example.org/b/", "https://example.org/b/", "b"),
            ("ssh://git@example.org:22/b", "ssh://git@example.org:22/b", "b"),
            ("git@example.org:b.git", "git@example.org:b.git", "b"),
            ("file:///srv/b/.git", "file:///srv/b/.git", "b"),
        ] {
            let location: Location = text.parse().unwrap();
            assert_eq!((&*location.to_string(), &*location.stem()), (shown, stem));
        }
    }

    #[test]
    fn what_git_could_take_for_an_order_is_refused_and_not_repeated() {
        for text in [
            "",
            "hunter2",
            "--upload-pack=hunter2",
            "ext::sh -c hunter2",
            "ext::a://hunter2",
            "ftp://me:hunter2@example.org/b",
            "ssh://-ohunter2/b",
            "ssh://me:hunter2@example.org/b",
            "git@example.org:-hunter2",
            "me:hunter2@example.org:b",
            "https://example.org/b?token=hunter2",
            "https://example.org/b#--hunter2",
            "https://me:1#hunter2@example.org/b",
            "https://me:1/hunter2@example.org/b",
            "https://me:hunter2%0Ahost=x@example.org/b",
        ] {
            let error = text.parse::<Location>().err().unwrap_or_else(|| panic!("took {text}"));
            assert!(!format!("{error:#}").contains("hunter2"), "{error:#}");
        }
    }
}
