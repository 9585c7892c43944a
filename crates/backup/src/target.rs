//! Where a repository is.

use std::{
    fmt,
    path::{Path, PathBuf},
    str::FromStr,
};

use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::ToSchema;

const MAX_LENGTH: usize = 1024;
const FORMS: &str = "write `/a/folder`, `sftp://user@host/a/folder` or `s3:https://host/bucket`";

/// Where backups go: `/a/folder`, `sftp://user@host:22/a/folder` or `s3:https://host/bucket`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String", into = "String")]
#[schema(value_type = String)]
pub struct Target(pub(crate) Place);

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Place {
    Folder(PathBuf),
    /// `path` is absolute, or starts with `/~/` to be in the user's home.
    Sftp {
        user: String,
        host: String,
        port: u16,
        path: String,
    },
    S3(Url),
}

impl Target {
    /// A folder of this machine.
    pub fn in_folder(path: PathBuf) -> Self {
        Self(Place::Folder(path))
    }

    /// The folder, if it is one of this machine.
    pub fn folder(&self) -> Option<&Path> {
        match &self.0 {
            Place::Folder(path) => Some(path),
            _ => None,
        }
    }

    /// Whether it is reached with an SSH key.
    pub fn is_sftp(&self) -> bool {
        matches!(self.0, Place::Sftp { .. })
    }

    /// Whether it is reached with [`S3Credentials`](crate::S3Credentials).
    pub fn is_s3(&self) -> bool {
        matches!(self.0, Place::S3(_))
    }

    /// As restic's `--repo`. The SSH command is given apart, so only the path counts for SFTP.
    pub(crate) fn repository(&self) -> String {
        match &self.0 {
            Place::Folder(path) => format!("local:{}", path.display()),
            Place::Sftp { path, .. } => {
                format!("sftp:server:{}", path.strip_prefix("/~/").unwrap_or(path))
            }
            Place::S3(url) => format!("s3:{url}"),
        }
    }
}

impl FromStr for Target {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if text.len() > MAX_LENGTH || text.contains(char::is_control) {
            return Err(format!("a target is one line of up to {MAX_LENGTH} bytes"));
        }
        if text.starts_with('/') {
            return Ok(Self::in_folder(Path::new(text).components().collect()));
        }
        match text.split_once(':') {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("sftp") => sftp(rest).map(Self),
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("s3") => s3(rest).map(Self),
            _ => Err(format!("that is no place for backups; {FORMS}")),
        }
    }
}

/// Takes `//user@host:port/path`, and restic's own `user@host:path`.
fn sftp(text: &str) -> Result<Place, String> {
    let (server, path) = match text.strip_prefix("//") {
        Some(url) => url.split_once('/').map(|(server, path)| (server, path.to_owned())),
        None => text.split_once(':').map(|(server, path)| {
            let is_placed = path.starts_with(['/', '~']);
            (server, if is_placed { path.to_owned() } else { format!("~/{path}") })
        }),
    }
    .unwrap_or_default();
    let path = format!("/{}", path.trim_matches('/'));
    if ["/", "/~"].contains(&path.as_str()) {
        return Err("name a folder on the server, as in `sftp://user@host/a/folder`".to_owned());
    }
    let (user, server) =
        server.rsplit_once('@').ok_or("name the user, as in `sftp://user@host/a`")?;
    if user.contains(':') {
        return Err("SFTP signs in with Bloud's SSH key; leave the password out".to_owned());
    }
    let (host, port) = match server.rsplit_once(':').filter(|_| !server.ends_with(']')) {
        Some((host, port)) => {
            (host, port.parse().map_err(|_| "the port is no number up to 65535")?)
        }
        None => (server, 22),
    };
    // Both become words of a command line.
    let is_word = |word: &str| {
        !word.is_empty()
            && !word.starts_with('-')
            && word.chars().all(|c| c.is_ascii_alphanumeric() || "._-@:[]".contains(c))
    };
    if !is_word(user) || !is_word(host) {
        return Err("the user and the host may hold only letters, digits and `._-`".to_owned());
    }
    Ok(Place::Sftp { user: user.to_owned(), host: host.to_ascii_lowercase(), port, path })
}

fn s3(text: &str) -> Result<Place, String> {
    let text = text.trim_start_matches("//").trim_end_matches('/');
    let whole = if text.contains("://") { text.to_owned() } else { format!("https://{text}") };
    let url = Url::parse(&whole).map_err(|error| format!("the S3 address is wrong: {error}"))?;
    if !url.username().is_empty() || url.password().is_some() {
        return Err("give the S3 credentials apart from the address".to_owned());
    }
    let is_plain = url.query().is_none() && url.fragment().is_none();
    if !["http", "https"].contains(&url.scheme()) || url.path().len() < 2 || !is_plain {
        return Err("name the server and the bucket, as in `s3:https://host/bucket`".to_owned());
    }
    Ok(Place::S3(url))
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Place::Folder(path) => path.display().fmt(f),
            Place::Sftp { user, host, port: 22, path } => write!(f, "sftp://{user}@{host}{path}"),
            Place::Sftp { user, host, port, path } => {
                write!(f, "sftp://{user}@{host}:{port}{path}")
            }
            Place::S3(url) => write!(f, "s3:{url}"),
        }
    }
}

impl TryFrom<String> for Target {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Target> for String {
    fn from(target: Target) -> Self {
        target.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_are_read_as_people_write_them() {
        for (typed, shown, for_restic) in [
            (" /mnt/my disk/b/ ", "/mnt/my disk/b", "local:/mnt/my disk/b"),
            ("SFTP://me@NAS:22/srv/b/", "sftp://me@nas/srv/b", "sftp:server:/srv/b"),
            ("sftp://me@[::1]:23//srv/b", "sftp://me@[::1]:23/srv/b", "sftp:server:/srv/b"),
            ("sftp:me@nas:backups", "sftp://me@nas/~/backups", "sftp:server:backups"),
            ("s3:s3.example/b", "s3:https://s3.example/b", "s3:https://s3.example/b"),
            ("s3:http://nas:9000/b/c/", "s3:http://nas:9000/b/c", "s3:http://nas:9000/b/c"),
        ] {
            let target: Target = typed.parse().unwrap();
            assert_eq!((&*target.to_string(), &*target.repository()), (shown, for_restic));
            assert_eq!(shown.parse(), Ok(target));
        }
    }

    #[test]
    fn what_would_be_misread_or_run_is_refused_and_no_password_is_repeated() {
        for typed in [
            "backups",
            "rclone:remote:b",
            "sftp://nas/b",
            "sftp://me@nas",
            "sftp://me:hunter2@nas/b",
            "sftp://me@-oProxyCommand=x/b",
            "sftp://m e@nas/b",
            "s3://bucket",
            "s3:https://me:hunter2@s3.example/b",
            "/a\nb",
        ] {
            assert!(!typed.parse::<Target>().unwrap_err().contains("hunter2"), "{typed}");
        }
    }
}
