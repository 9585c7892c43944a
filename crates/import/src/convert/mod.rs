//! Turns a [`Project`] into the text of a `metadata.yaml`.

mod environment;
mod files;
mod keys;
mod mounts;
mod network;
mod order;
mod ports;
mod process;
mod services;
mod settings;
mod upkeep;
mod users;
mod web;

use std::{collections::BTreeSet, fmt::Display, str::FromStr};

use anyhow::{Context, Result, bail};
use bloud_catalog::metadata::{Image, Source};

pub(crate) use self::web::Ambiguous;
use self::{
    files::Files,
    services::{Mode, Service},
    web::Page,
};
use crate::{
    Web,
    fields::Fields,
    folder::Folder,
    formats::Project,
    node::Node,
    notes::Notes,
    variables::{Variables, reference},
};

/// An app, but for its name.
pub(crate) struct Converted {
    pub(crate) fields: Fields,
    /// The name of its main service.
    pub(crate) main: String,
    /// The paths in its own folder that it mounts.
    pub(crate) folders: BTreeSet<String>,
    pub(crate) notes: Notes,
}

struct Conversion<'a> {
    project: &'a Project,
    folder: &'a Folder,
    root: Node<'a>,
    variables: Variables,
    files: Files,
    /// The port of the host at which the app's page was where it is from.
    old_port: Option<u16>,
}

pub(crate) fn convert(project: &Project, folder: &Folder, web: Option<&Web>) -> Result<Converted> {
    let attempt = |variables| {
        let root = Node::root(&project.compose);
        let mut conversion = Conversion {
            project,
            folder,
            root,
            variables,
            files: Files::default(),
            old_port: None,
        };
        conversion.run(web).map(|converted| (converted, conversion.variables.pinned))
    };
    // A variable that decides a port, say, must not also be an option. The first attempt finds those.
    let (converted, pinned) = attempt(project.variables.clone())?;
    if pinned == project.variables.pinned {
        return Ok(converted);
    }
    let mut variables = project.variables.clone();
    variables.pinned = pinned;
    Ok(attempt(variables)?.0)
}

impl Conversion<'_> {
    fn run(&mut self, web: Option<&Web>) -> Result<Converted> {
        self.judge_file()?;
        let mut services = self.services()?;
        let page = self.page(&services, web)?;
        let main = self.main(&services, page)?;
        self.old_port = page.and_then(|page| self.old_port_of(&services, page));
        self.mark_one_shots(&mut services, main)?;
        for at in 0..services.len() {
            self.add_mounts(&mut services, at)?;
        }
        let environments = services.iter().map(|service| self.environment(service));
        let environments = environments.collect::<Result<Vec<_>>>()?;
        let users = self.users(&services, &environments)?;

        let (mut containers, mut is_checked) = (Fields::default(), false);
        for ((service, environment), user) in services.iter().zip(environments).zip(users) {
            let mut container = Fields::default();
            container.put("image", self.image(service)?.to_string());
            container.set("main", service.at == main);
            self.commands(service, &mut container)?;
            let mut variables = Fields::default();
            for (name, value) in environment {
                variables.put(&name, self.write(&value, false));
            }
            container.set("environment", variables);
            container.set("volumes", self.volumes(service, user.mapping.is_some())?);
            user.write(&mut container);
            order::write(&services, service, &mut container);
            let has_check = self.health_check(&services, service, main, &mut container)?;
            is_checked |= has_check && service.at == main;
            self.network(service, main, page, &mut container)?;
            self.process(service, &mut container)?;
            containers.put(&service.key, container);
        }

        let mut fields = Fields::default();
        self.ports(&services, main, page, &mut fields)?;
        self.upkeep(&services, page, is_checked, &mut fields)?;
        fields.put("containers", containers);
        fields.set("files", std::mem::take(&mut self.files).into_fields());
        self.settings(&mut fields);
        let sources =
            services.iter().flat_map(|service| &service.mounts).map(|mount| &mount.source);
        let own = sources.filter_map(|source| {
            if let Source::Own(path) = source { Some(path.clone()) } else { None }
        });
        Ok(Converted {
            fields,
            main: services.get(main).map(|service| service.key.clone()).unwrap_or_default(),
            folders: own.collect(),
            notes: std::mem::take(&mut self.variables.notes),
        })
    }

    /// The service that the others belong to: the one with the page, or else one that none needs.
    fn main(&mut self, services: &[Service<'_>], page: Option<Page>) -> Result<usize> {
        let owner = services
            .iter()
            .find_map(|service| if let Mode::Of(at) = service.mode { Some(at) } else { None });
        let hinted =
            self.project.web.service.as_deref().and_then(|name| services::find(services, name));
        let is_free = |one: &&Service<'_>| {
            services.iter().all(|other| other.needs.iter().all(|(at, _)| *at != one.at))
        };
        let lasting = services
            .iter()
            .filter(|service| self.finishes(service).is_ok_and(|finishes| !finishes));
        let lasting: Vec<_> = lasting.collect();
        let free = lasting.iter().copied().find(is_free).or(lasting.first().copied());
        let main =
            page.map(|page| page.service).or(owner).or(hinted.or(free).map(|service| service.at));
        let Some(main) = main else {
            bail!("each of its services does one job and ends, and an app has to go on running")
        };
        for service in services {
            if matches!(service.mode, Mode::Of(at) if at != main) {
                bail!(
                    "{} joins the network of a service other than the main one, which Bloud cannot do",
                    service.node
                );
            }
        }
        if page.is_none() {
            self.notes().add("it has no web page");
        }
        Ok(main)
    }

    fn image(&mut self, service: &Service<'_>) -> Result<Image> {
        let image = service.node.get("image");
        self.parsed(&image)?.with_context(|| format!("{image} is missing"))
    }

    fn notes(&mut self) -> &mut Notes {
        &mut self.variables.notes
    }

    /// A scalar's text, with no variable left in it.
    fn fixed(&mut self, node: &Node<'_>) -> Result<String> {
        let text = self.variables.fixed(node.text()?).with_context(|| node.to_string())?;
        Ok(text.trim().to_owned())
    }

    fn parsed<T: FromStr<Err: Display>>(&mut self, node: &Node<'_>) -> Result<Option<T>> {
        match self.fixed(node)?.as_str() {
            "" => Ok(None),
            text => text.parse().map(Some).or_else(|cause| bail!("{node}: {cause}")),
        }
    }

    fn flag(&mut self, node: &Node<'_>) -> Result<bool> {
        match self.fixed(node)?.to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" | "y" => Ok(true),
            "false" | "no" | "off" | "n" | "" => Ok(false),
            other => bail!("{node}: `{other}` is not true or false"),
        }
    }

    /// Writes interpolated text as a template. What spells the app's old address becomes its new one.
    fn write(&mut self, text: &str, in_command: bool) -> String {
        let [scheme, host, authority, url] =
            ["embedScheme", "embedHost", "embedAuthority", "embedUrl"].map(reference);
        let mut text = text.to_owned();
        if let Some(port) = self.old_port {
            let old = format!("{host}:{port}");
            let mut parts = text.split(&old);
            let first = parts.next().unwrap_or_default().to_owned();
            text = parts.fold(first, |done, next| {
                let is_other_port = next.starts_with(|c: char| c.is_ascii_digit());
                done + if is_other_port { &old } else { &authority } + next
            });
        }
        for scheme in [&scheme, "http", "https"] {
            text = text.replace(&format!("{scheme}://{authority}"), &url);
        }
        self.variables.write(&text, in_command)
    }
}
