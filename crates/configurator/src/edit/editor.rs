//! What every format shares: reading, applying an edit, reporting a fault, and saving.

use std::fmt;
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};

use super::MAX_BYTES;
use super::encoding::{self, Encoding};
use super::text::{self, Fault, Splice};
use crate::atomic::open_regular;
use crate::{Result, write_atomically};

/// A new file is private, because configuration tends to hold secrets.
const NEW_FILE_MODE: u32 = 0o600;

/// What a parser found in a text.
pub trait Format: Sized {
    /// Parses `text`, which has no byte-order mark.
    fn parse(text: &str) -> Result<Self, Fault>;

    /// The name of the encoding that a file says it is in.
    fn declared_encoding(_contents: &[u8]) -> Option<String> {
        None
    }
}

/// A configuration file in memory. Use it through the name of its format, such as [`super::Ini`].
pub struct Editor<F> {
    path: Option<PathBuf>,
    /// The file as it was last read or written.
    saved: Vec<u8>,
    pub(super) encoding: Encoding,
    pub(super) text: String,
    pub(super) parsed: F,
}

impl<F: Format> Editor<F> {
    /// Reads the file at `path`. A missing file counts as empty, and a symbolic link is refused.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (contents, _) = read(path)?;
        Self::load(Some(path), contents)
    }

    /// Reads `contents` that come from no file, as a test would.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self> {
        Self::load(None, contents.as_ref().to_vec())
    }

    /// The contents with every edit so far, in the encoding that they came in.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.encoding.encode(&self.text)
    }

    /// Writes the file atomically if the edits changed it, and returns whether they did.
    ///
    /// The file keeps its mode, and a new one gets `0600`. If something else has written to it
    /// since it was read, this fails rather than undo that.
    pub fn save(&mut self) -> Result<bool> {
        let path = self
            .path
            .as_deref()
            .context("cannot save contents that were not opened from a file")?;
        let contents = self.to_bytes();
        if contents == self.saved {
            return Ok(false);
        }
        let (on_disk, mode) = read(path)?;
        ensure!(
            on_disk == self.saved,
            "{}: something else changed the file while it was being edited; try again",
            path.display()
        );
        write_atomically(path, &contents, mode)
            .with_context(|| format!("cannot write {}", path.display()))?;
        self.saved = contents;
        Ok(true)
    }

    fn load(path: Option<&Path>, contents: Vec<u8>) -> Result<Self> {
        let (encoding, text) = within_limit(&contents)
            .and_then(|()| Encoding::decode(&contents, F::declared_encoding(&contents)))
            .map_err(|fault| report(path, "", &fault))?;
        let parsed =
            text::without_nul(&text).and_then(|()| F::parse(&text)).map_err(|mut fault| {
                // In Shift JIS, for one, half of a character can look like a backslash.
                if encoding.has_stray_bytes(&text) {
                    fault.cause.push_str("; the file is not UTF-8, which may be why");
                }
                report(path, &text, &fault)
            })?;
        Ok(Self { path: path.map(Path::to_owned), saved: contents, encoding, text, parsed })
    }

    /// Runs a format's query or plans its edit, and gives any fault its file and line.
    pub(super) fn inspect<'a, T>(
        &'a self,
        look: impl FnOnce(&'a F, &'a str) -> Result<T, Fault>,
    ) -> Result<T> {
        look(&self.parsed, &self.text)
            .map_err(|fault| report(self.path.as_deref(), &self.text, &fault))
    }

    /// Refuses the value of `key`, found at `offset`, if some of its bytes could not be decoded.
    pub(super) fn check_decoded(&self, key: &str, value: &str, offset: usize) -> Result<()> {
        self.inspect(|_, _| {
            if self.encoding.has_stray_bytes(value) {
                let cause = format!("the value of `{key}` is not UTF-8; save the file as UTF-8");
                return Err(Fault::at(offset, cause));
            }
            Ok(())
        })
    }

    /// Applies an edit to `key`, provided that the new text parses and `is_right` accepts it.
    pub(super) fn apply(
        &mut self,
        key: &str,
        splices: Vec<Splice>,
        is_right: impl FnOnce(&F, &str) -> bool,
    ) -> Result<()> {
        let Some(offset) = splices.first().map(|splice| splice.range.start) else {
            return Ok(());
        };
        (self.text, self.parsed) = self.inspect(|_, old| {
            let refuse = |why: &str| Fault::at(offset, format!("cannot change `{key}`: {why}"));
            if !splices.iter().all(|splice| self.encoding.can_write(&splice.text)) {
                return Err(refuse(encoding::NOT_WRITABLE));
            }
            let new = text::splice(old, splices);
            within_limit(&self.encoding.encode(&new))
                .map_err(|_| refuse("the file would grow past 1 MiB"))?;
            match F::parse(&new) {
                Ok(parsed) if is_right(&parsed, &new) => Ok((new, parsed)),
                Ok(_) => Err(refuse("other values would change with it")),
                Err(fault) => Err(refuse(&format!("the file would break ({})", fault.cause))),
            }
        })?;
        Ok(())
    }
}

impl<F> fmt::Debug for Editor<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Editor").field("path", &self.path).finish_non_exhaustive()
    }
}

/// The file's contents, cut off just past the limit, and the mode to save it with.
fn read(path: &Path) -> Result<(Vec<u8>, u32)> {
    let mut contents = Vec::new();
    let mode = match open_regular(path) {
        Ok((file, metadata)) => {
            file.take(MAX_BYTES as u64 + 1).read_to_end(&mut contents).map(|_| metadata.mode())
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(NEW_FILE_MODE),
        Err(error) => Err(error),
    };
    let mode = mode.with_context(|| format!("cannot read {}", path.display()))?;
    Ok((contents, mode))
}

fn within_limit(contents: &[u8]) -> Result<(), Fault> {
    if contents.len() > MAX_BYTES {
        return Err(Fault::new("the file is larger than 1 MiB"));
    }
    Ok(())
}

fn report(path: Option<&Path>, text: &str, fault: &Fault) -> anyhow::Error {
    let line = fault.offset.map(|offset| text::line_number(text, offset));
    let cause = &fault.cause;
    match (path.map(Path::display), line) {
        (Some(path), Some(line)) => anyhow!("{path}:{line}: {cause}"),
        (Some(path), None) => anyhow!("{path}: {cause}"),
        (None, Some(line)) => anyhow!("line {line}: {cause}"),
        (None, None) => anyhow!("{cause}"),
    }
}
