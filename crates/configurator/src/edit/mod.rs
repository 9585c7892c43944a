//! Editors that change the keys they are asked to, and no other byte of a file.
//!
//! Each has `open`, `get`, `set`, `set_default`, `remove` and `save`:
//!
//! ```
//! use bloud_configurator::edit::Ini;
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("qBittorrent.conf");
//! let mut ini = Ini::open(&path)?;
//! ini.set("Preferences", r"WebUI\Port", "8080")?;
//! ini.set_default("Preferences", r"General\Locale", "en")?;
//! assert!(ini.save()?);
//! assert!(!ini.save()?);
//! # anyhow::Ok(())
//! ```
//!
//! An error names the file, the line and the cause, never a value, and leaves the editor as it
//! was. Files over 1 MiB, or nested more than 64 levels deep, are refused.

// A format's parser only finds where things stand in the text. An edit is a few splices into that
// text, and is kept only if the result parses to what was asked for.

mod braces;
mod editor;
mod encoding;
mod env;
mod ini;
mod json;
mod text;
mod tree;
mod xml;
mod yaml;

pub use self::editor::Editor;
pub use self::env::Env;
pub use self::ini::Ini;
pub use self::json::Json;
pub use self::xml::Xml;
pub use self::yaml::Yaml;

const MAX_BYTES: usize = 1 << 20;
const MAX_DEPTH: usize = 64;
