//! The formats that apps come in. Each is read into a [`Project`]: Compose, and what its store adds.

mod casaos;
mod compose;
mod merge;
mod runtipi;
mod runtipi_json;
mod umbrel;
mod umbrel_scripts;

use anyhow::{Context, Result, ensure};
use bloud_catalog::metadata::{Category, Source};
use bloud_yaml::Loose;
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

pub(crate) use self::casaos::english;
use crate::{
    folder::Folder,
    node::Node,
    syntax::volume::{below, tidy},
    variables::Variables,
};

/// The names of a Compose file, in the order in which Compose looks for them.
const COMPOSE: [&str; 4] =
    ["compose.yaml", "compose.yml", "docker-compose.yml", "docker-compose.yaml"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Compose,
    CasaOs,
    Runtipi,
    Umbrel,
}

/// One app, in terms that are the same for every format.
pub(crate) struct Project {
    pub(crate) format: Format,
    /// What it is called where it is from. It may be empty.
    pub(crate) id: String,
    pub(crate) compose: Loose,
    pub(crate) title: Option<String>,
    pub(crate) summary: Option<String>,
    pub(crate) category: Category,
    pub(crate) web: WebHint,
    pub(crate) variables: Variables,
}

/// As much as a store says about an app's web page.
#[derive(Clone, Default)]
pub(crate) struct WebHint {
    pub(crate) has_none: bool,
    /// Any name of the service.
    pub(crate) service: Option<String>,
    pub(crate) container_port: Option<u16>,
    pub(crate) host_port: Option<u16>,
    pub(crate) is_https: bool,
}

/// Whether a folder is that of one app.
pub(crate) fn is_app(folder: &Folder) -> bool {
    folder.find(&COMPOSE).or_else(|| folder.find(&[runtipi_json::FILE, umbrel::MANIFEST])).is_some()
}

/// Whether a file is one that a store has beside an app's Compose file, or instead of it.
pub(crate) fn is_manifest(file: &str) -> bool {
    [runtipi::CONFIG, runtipi_json::FILE, umbrel::MANIFEST].contains(&file)
}

/// Reads the app in a folder that is called `name`, from `file` if that is given.
pub(crate) fn read(folder: &Folder, name: &str, file: Option<&str>) -> Result<Project> {
    let usual = folder.find(&COMPOSE);
    let chosen = file.or(usual.as_deref());
    let compose = chosen
        .map(|file| folder.document(file)?.with_context(|| format!("`{file}` is not a file")));
    let mut project = Project {
        format: Format::Compose,
        id: name.to_owned(),
        compose: Loose::Null,
        title: None,
        summary: None,
        category: Category::Productivity,
        web: WebHint::default(),
        variables: Variables::default(),
    };
    let config = runtipi::config(folder)?;
    let has_json = folder.find(&[runtipi_json::FILE]).is_some();
    ensure!(compose.is_some() || has_json, "it has no Compose file");
    project.compose = compose.transpose()?.unwrap_or_default();
    let root = Node::root(&project.compose);

    if let Some(manifest) = folder.document(umbrel::MANIFEST)? {
        umbrel::read(&mut project, &manifest, folder)?;
    } else if config.is_some() || has_json || !root.get("x-runtipi").is_null() {
        runtipi::read(&mut project, &config.unwrap_or_default(), folder)?;
    } else if !root.get("x-casaos").is_null() {
        casaos::read(&mut project)?;
    } else {
        compose::read(&mut project, folder, file)?;
    }
    merge::extend_services(&mut project.compose, folder)?;
    Ok(project)
}

impl Project {
    /// Takes what a store says of an app. `start` is the path of its first page.
    fn describe(
        &mut self,
        title: Option<&str>,
        summary: Option<&str>,
        category: Option<&str>,
        start: Option<&str>,
    ) {
        self.title = title.map(str::to_owned);
        self.summary = summary.map(str::to_owned);
        let category = category.unwrap_or_default().to_lowercase();
        let is_any = |words: &[&str]| words.iter().any(|word| category.contains(word));
        if is_any(&["media", "music", "photo", "book", "gam", "download", "gallery"]) {
            self.category = Category::Media;
        } else if is_any(&["secur"]) {
            self.category = Category::Security;
        } else if is_any(&["network", "develop", "database", "backup"]) {
            self.category = Category::Infrastructure;
        }
        if let Some(path) = start.filter(|path| *path != "/") {
            self.variables
                .notes
                .add(format!("its first page is `{path}`, below the app's address"));
        }
    }

    /// Says so if a store's list of processors lacks one that Bloud runs on.
    fn note_processors(&mut self, list: &Node<'_>) {
        let listed: Vec<_> = list.items().iter().filter_map(Node::word).collect();
        if !listed.is_empty() && !["amd64", "arm64"].iter().all(|name| listed.contains(name)) {
            self.variables.notes.add(format!("its images are only for {}", listed.join(", ")));
        }
    }

    /// Where a path of the Compose file is under Bloud. A store's own folders have no such place.
    pub(crate) fn place(&self, path: &str) -> Result<Option<Source>> {
        ensure!(
            !path.split('/').any(|part| part == ".."),
            "`{path}` leaves the app's folder; write its absolute path, which needs the owner's consent"
        );
        let tidied = tidy(path);
        if let Some(rest) = below(&tidied, "~") {
            return Ok(Some(Source::Own(tidy(&format!("home/{rest}")))));
        }
        if !path.starts_with('/') {
            return Ok(Some(Source::Own(tidied)));
        }
        let (root, place): (_, fn(&str, &str) -> Option<Source>) = match self.format {
            Format::Compose => return Ok(Some(Source::Host(format!("/{tidied}")))),
            Format::CasaOs => (casaos::ROOT, casaos::place),
            Format::Runtipi => (runtipi::ROOT, runtipi::place),
            Format::Umbrel => (umbrel::ROOT, umbrel::place),
        };
        Ok(match below(&tidied, root) {
            Some(rest) => place(rest, &slug(&self.id)),
            None => Some(Source::Host(format!("/{tidied}"))),
        })
    }
}

impl Format {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Compose => "Compose",
            Self::CasaOs => "CasaOS",
            Self::Runtipi => "Runtipi",
            Self::Umbrel => "Umbrel",
        }
    }
}

/// Text as the name of an app or a container, with room for a suffix. It may be empty.
pub(crate) fn slug(text: &str) -> String {
    let text: String = text.nfkd().filter(|c| !is_combining_mark(*c)).collect();
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut slug = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    slug.truncate(36);
    slug.trim_end_matches('-').to_owned()
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_accent_is_dropped_however_it_is_encoded() {
        assert_eq!(["Caf\u{e9}s 2", "Cafe\u{301}s 2"].map(super::slug), ["cafes-2"; 2]);
    }
}
