//! What backups and updates cannot work out from the rest of the metadata.

use std::{cmp::Ordering, collections::BTreeSet};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{FilePath, Image, Metadata};
use crate::text::{InvalidText, Quoted, checked_text, require};

/// How an app is backed up. Without these, it stops while its whole folder is read.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct BackupRules {
    /// Paths in its data folder that it makes anew if they are missing. They are left out.
    pub caches: Vec<FilePath>,
    /// Its files are whole at every moment, so it keeps running while they are read.
    pub live: bool,
}

/// Which installed versions can be updated to this one. A version is the main image's tag.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct UpdateRules {
    /// An update from a version before this one is refused.
    pub(crate) oldest: Option<Tag>,
    /// Releases that cannot be skipped. An update from before one goes no further than that one,
    /// which runs with this definition and its own tag.
    pub(crate) through: Vec<Tag>,
    /// Folders right in its data folder whose files no update rewrites, such as photos. The
    /// snapshot before an update links those files instead of copying them.
    pub untouched: Vec<FolderName>,
    /// The layout of its files, for an app that cannot read those of another major version.
    pub format: Option<DataFormat>,
}

/// The layout of an app's files. Bloud never starts the app on another.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct DataFormat {
    /// The layout that this version reads.
    pub version: Tag,
    /// The file, in its data folder, that holds the layout's version and nothing else. Without
    /// one, only updates and rollbacks are checked.
    pub file: Option<FilePath>,
}

checked_text!(
    /// An image's tag that begins with a version: `33`, `v2.1.0` or `33.0.5-apache`.
    Tag, check_tag,
    { "type": ["string", "number"] }
);

checked_text!(
    /// The name of a folder right in an app's data folder.
    FolderName, check_folder_name,
    { "type": "string", "pattern": "^[A-Za-z0-9_][A-Za-z0-9._-]*$" }
);

fn check_folder_name(text: &str) -> Result<(), InvalidText> {
    require!(
        text.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_')
            && text.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c)),
        "{} is not the name of a folder right in the app's own; write it as `library`",
        Quoted(text)
    );
    Ok(())
}

fn check_tag(text: &str) -> Result<(), InvalidText> {
    require!(
        numbers(text).is_some() && format!("a:{text}").parse::<Image>().is_ok(),
        "{} is not a tag that begins with a version, such as `33` or `v2.1.0`",
        Quoted(text)
    );
    Ok(())
}

/// The numbers that a tag begins with, without the zeros at their end.
fn numbers(tag: &str) -> Option<Vec<u64>> {
    let version = tag.strip_prefix('v').unwrap_or(tag).split(['-', '_']).next()?;
    let mut numbers: Vec<u64> =
        version.split('.').map(|number| number.parse().ok()).collect::<Option<_>>()?;
    while numbers.pop_if(|last| *last == 0).is_some() {}
    Some(numbers)
}

/// Tags such as `latest` have no order.
fn compare(one: &str, other: &str) -> Option<Ordering> {
    Some(numbers(one)?.cmp(&numbers(other)?))
}

impl Metadata {
    /// The names of its containers' images.
    pub fn images(&self) -> BTreeSet<String> {
        let containers = self.containers.values().cloned().chain(self.main_container());
        containers.map(|container| container.image.to_string()).collect()
    }

    /// Whether it may be another app than the one that had its name. An `id` settles that.
    pub(crate) fn may_be_other_than(&self, earlier: &Self) -> bool {
        let mains = self.main_container().zip(earlier.main_container());
        let has_other_image = mains.is_some_and(|(ours, its)| !ours.image.has_name_of(&its.image));
        self.id != earlier.id || (self.id.is_none() && has_other_image)
    }

    /// Whether it is known to be an earlier release than `other`. Layouts of data say more than
    /// tags do, and the tags of two different images say nothing.
    pub(crate) fn is_older_than(&self, other: &Self) -> bool {
        let formats = self.update.format.as_ref().zip(other.update.format.as_ref());
        let by_format = formats
            .and_then(|(ours, theirs)| compare(ours.version.as_str(), theirs.version.as_str()));
        if let Some(order) = by_format.filter(|order| order.is_ne()) {
            return order.is_lt();
        }
        let images = self.main_container().zip(other.main_container());
        images.is_some_and(|(ours, theirs)| ours.image.has_name_of(&theirs.image))
            && other.version().is_some_and(|version| self.is_before(&version))
    }

    fn is_before(&self, tag: &str) -> bool {
        self.version().and_then(|version| compare(&version, tag)) == Some(Ordering::Less)
    }

    /// Whether both declare the layout of their files, and not the same.
    pub fn has_other_format_than(&self, other: &Self) -> bool {
        let formats = self.update.format.as_ref().zip(other.update.format.as_ref());
        formats.is_some_and(|(ours, theirs)| ours.version != theirs.version)
    }

    /// The definition that `installed` has to go to first on its way to this one, if there is one.
    pub(crate) fn stepping_stone(&self, installed: &Self) -> Result<Option<Self>, String> {
        let version = |app: &Self| app.version().unwrap_or_default();
        let UpdateRules { oldest, through, .. } = &self.update;
        if let Some(oldest) = oldest.as_ref().filter(|tag| installed.is_before(tag.as_str())) {
            return Err(format!(
                "{} cannot go from {} to {}: that needs {oldest} or later, which the catalog lacks",
                self.name,
                version(installed),
                version(self)
            ));
        }
        let ahead = through.iter().map(Tag::as_str).filter(|tag| installed.is_before(tag));
        Ok(ahead.min_by_key(|tag| numbers(tag)).map(|tag| self.at(tag)))
    }

    /// This definition, with `tag` for each image that has the main one's.
    fn at(&self, tag: &str) -> Self {
        let (mut stone, version) = (self.clone(), self.version());
        let others = stone.containers.values_mut().map(|container| &mut container.image);
        for image in stone.image.iter_mut().chain(others) {
            if image.tag() == version.as_deref() {
                image.set_tag(tag);
            }
        }
        stone
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_are_ordered_by_the_numbers_that_they_begin_with() {
        for (one, other, order) in [
            ("2025.8.4", "2025.10", Some(Ordering::Less)),
            ("v3.1.0", "3.1", Some(Ordering::Equal)),
            ("34.0.3-apache", "34", Some(Ordering::Greater)),
            ("latest", "1", None),
            ("1a2b3c", "2", None),
        ] {
            assert_eq!(compare(one, other), order, "{one} and {other}");
        }
    }
}
