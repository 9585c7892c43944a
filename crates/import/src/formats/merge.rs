//! Compose's rules for laying one definition over another: override files and `extends`.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use bloud_yaml::Loose;

use crate::{folder::Folder, node::Node, syntax::volume::tidy};

const MAX_DEPTH: usize = 8;
const MAX_SERVICES: usize = 100;

/// Lists that are one value, and so are replaced.
const COMMANDS: [&str; 3] = ["command", "entrypoint", "test"];
/// Keys that may be a map in one definition and a list in the other.
const MAPS: [&str; 5] = ["environment", "labels", "sysctls", "depends_on", "networks"];

pub(super) fn merge(base: &mut Loose, top: Loose) {
    match (base, top) {
        (Loose::Map(entries), Loose::Map(changes)) => {
            let places = entries.iter().enumerate().map(|(at, (key, _))| (key.clone(), at));
            let places: HashMap<_, _> = places.collect();
            for (key, change) in changes {
                match places.get(&key).and_then(|at| entries.get_mut(*at)) {
                    None => entries.push((key, change)),
                    Some((_, old))
                        if COMMANDS.contains(&&*key) && !matches!(change, Loose::Map(_)) =>
                    {
                        *old = change;
                    }
                    Some((_, old)) if MAPS.contains(&&*key) => {
                        *old = as_map(std::mem::take(old));
                        merge(old, as_map(change));
                    }
                    Some((_, old)) => merge(old, change),
                }
            }
        }
        (Loose::List(items), Loose::List(more)) => items.extend(more),
        (Loose::Map(_), Loose::Null) => {}
        (base, top) => *base = top,
    }
}

fn as_map(value: Loose) -> Loose {
    let entry = |(name, value): (&str, Option<&str>)| {
        (name.to_owned(), value.map_or(Loose::Null, |value| Loose::Text(value.to_owned())))
    };
    match Node::root(&value).pairs() {
        Ok(pairs) if matches!(value, Loose::List(_)) => {
            Loose::Map(pairs.into_iter().map(entry).collect())
        }
        _ => value,
    }
}

/// Gives each service what it `extends`.
pub(super) fn extend_services(compose: &mut Loose, folder: &Folder) -> Result<()> {
    let services = Node::root(compose).get("services").entries()?;
    ensure!(services.len() <= MAX_SERVICES, "it has more than {MAX_SERVICES} services");
    let mut extended = Vec::new();
    for (name, service) in services {
        let whole =
            whole(compose, name, folder, 0).with_context(|| service.get("extends").to_string())?;
        extended.push((name.to_owned(), whole));
    }
    if let Loose::Map(entries) = compose
        && let Some((_, services)) = entries.iter_mut().find(|(key, _)| key == "services")
    {
        *services = Loose::Map(extended);
    }
    Ok(())
}

fn whole(compose: &Loose, name: &str, folder: &Folder, depth: usize) -> Result<Loose> {
    let service = Node::root(compose).get("services").get(name);
    ensure!(depth == 0 || !service.is_null(), "there is no service `{name}`");
    ensure!(depth <= MAX_DEPTH, "services extend each other in a circle");
    let extends = service.get("extends");
    let Some(parent) = extends.word().or(extends.get("service").word()) else {
        return Ok(service.value.clone());
    };
    let other = extends.get("file").word().map(|file| {
        ensure!(
            !tidy(file).contains('/'),
            "`{file}` is in another folder; put it beside the Compose file"
        );
        folder.document(file)?.with_context(|| format!("there is no file `{file}`"))
    });
    let mut base =
        whole(other.transpose()?.as_ref().unwrap_or(compose), parent, folder, depth + 1)?;
    merge(&mut base, service.value.clone());
    Ok(base)
}
