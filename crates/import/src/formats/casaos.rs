//! CasaOS: a Compose file with `x-casaos`.

use anyhow::Result;
use bloud_catalog::metadata::Source;

use super::{Format, Project, WebHint, slug};
use crate::{
    node::Node,
    syntax::{
        port,
        volume::{below, tidy},
    },
};

pub(super) const ROOT: &str = "DATA";

/// CasaOS's folders that the bundled apps know by other names.
const SHARED: [(&str, &str); 5] = [
    ("Media/Movies", "media/movies"),
    ("Media/TV Shows", "media/shows"),
    ("Media/Music", "media/music"),
    ("Media", "media"),
    ("Downloads", "media/downloads"),
];

pub(super) fn read(project: &mut Project) -> Result<()> {
    let compose = project.compose.clone();
    let root = Node::root(&compose);
    let store = root.get("x-casaos");
    project.format = Format::CasaOs;
    if let Some(name) = root.get("name").word() {
        name.clone_into(&mut project.id);
    }
    let summary = english(&store.get("tagline")).or(english(&store.get("description")));
    let title = english(&store.get("title"));
    project.describe(title, summary, store.get("category").word(), store.get("index").word());

    project.note_processors(&store.get("architectures"));

    let variables = &mut project.variables;
    variables.fix("AppID", slug(&project.id));
    for (name, value) in [("PUID", "1000"), ("PGID", "1000")] {
        variables.fix(name, value);
    }
    if let Some(tip) = english(&store.get("tips").get("before_install")) {
        let tip = tip.split_whitespace().collect::<Vec<_>>().join(" ");
        variables
            .notes
            .add(format!("its store says: {}", tip.chars().take(600).collect::<String>()));
    }
    project.web = WebHint {
        service: store.get("main").word().map(str::to_owned),
        host_port: port::number(&variables.fixed(store.get("port_map").text()?)?).ok(),
        is_https: store.get("scheme").word() == Some("https"),
        ..WebHint::default()
    };
    Ok(())
}

/// The English of a text that is given by language, or else the first.
pub(crate) fn english<'a>(text: &Node<'a>) -> Option<&'a str> {
    let all = text.entries().unwrap_or_default();
    let english = all.iter().filter(|(language, _)| language.to_lowercase().starts_with("en"));
    text.word().or_else(|| english.chain(&all).find_map(|(_, text)| text.word()))
}

pub(super) fn place(path: &str, id: &str) -> Option<Source> {
    if let Some(data) = below(path, "AppData") {
        let (folder, rest) = data.split_once('/').unwrap_or((data, ""));
        let own = if slug(folder) == id { rest } else { data };
        return (!data.is_empty()).then(|| Source::Own(own.to_owned()));
    }
    let renamed = SHARED.iter().find_map(|(old, new)| Some(format!("{new}/{}", below(path, old)?)));
    Some(Source::Shared(tidy(renamed.as_deref().unwrap_or(path))))
}
