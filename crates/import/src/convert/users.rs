//! Which user of each container is the owner on the host.
//!
//! Bloud makes folders as the owner. So a user that the file names is mapped to the owner, and
//! otherwise root is.

use anyhow::Result;
use bloud_catalog::metadata::{Source, User};

use super::{Conversion, environment::Environment, services::Service};
use crate::{fields::Fields, syntax::volume::below};

/// The variables by which images that start as root are told whom to become.
const BECOMING: [(&str, &str); 5] = [
    ("PUID", "PGID"),
    ("USER_UID", "USER_GID"),
    ("USERMAP_UID", "USERMAP_GID"),
    ("USER_ID", "GROUP_ID"),
    ("UID", "GID"),
];

const ROOT: &str = "0:0";

pub(super) struct Identity {
    user: Option<String>,
    pub(super) mapping: Option<(u16, u16)>,
}

impl Identity {
    pub(super) fn write(self, container: &mut Fields) {
        container.set_some("user", self.user);
        let mapped = self.mapping.map(|(uid, gid)| format!("keep-id:uid={uid},gid={gid}"));
        container.put("userns", mapped.unwrap_or("none".to_owned()));
    }

    fn is_root(&self) -> bool {
        self.user.as_ref().is_some_and(|user| matches!(user.split(':').next(), Some("0" | "root")))
    }
}

fn mapping(uid: &str, gid: Option<&str>) -> Option<(u16, u16)> {
    let uid = uid.trim().parse().ok().filter(|uid| *uid > 0)?;
    Some((uid, gid.and_then(|gid| gid.trim().parse().ok()).unwrap_or(uid)))
}

fn share_a_folder(one: &Service<'_>, other: &Service<'_>) -> bool {
    one.mounts.iter().any(|ours| {
        other.mounts.iter().any(|theirs| match (&ours.source, &theirs.source) {
            (Source::Own(a), Source::Own(b)) | (Source::Shared(a), Source::Shared(b)) => {
                below(a, b).or(below(b, a)).is_some()
            }
            (a, b) => a == b,
        })
    })
}

impl Conversion<'_> {
    pub(super) fn users(
        &mut self,
        services: &[Service<'_>],
        environments: &[Environment],
    ) -> Result<Vec<Identity>> {
        let own = services
            .iter()
            .zip(environments)
            .map(|(service, environment)| self.identity(service, environment));
        let mut all = own.collect::<Result<Vec<_>>>()?;
        // A container that runs `chown` for another has to mean the same user by the same number.
        let mapped: Vec<_> = services
            .iter()
            .zip(&all)
            .filter_map(|(service, it)| Some((service, it.mapping?)))
            .collect();
        for (service, identity) in services.iter().zip(&mut all) {
            let is_helper = identity.is_root() || (service.is_one_shot && identity.user.is_none());
            let partner = mapped.iter().find(|(other, _)| share_a_folder(service, other));
            if let Some((_, mapping)) = partner.filter(|_| is_helper && identity.mapping.is_none())
            {
                *identity = Identity { user: Some(ROOT.to_owned()), mapping: Some(*mapping) };
            }
        }
        Ok(all)
    }

    fn identity(&mut self, service: &Service<'_>, environment: &Environment) -> Result<Identity> {
        let user = self.parsed::<User>(&service.node.get("user"))?.map(|user| user.to_string());
        let named = user
            .as_deref()
            .map(|user| user.split_once(':').map_or((user, None), |(uid, gid)| (uid, Some(gid))));
        let identity = Identity { mapping: named.and_then(|(uid, gid)| mapping(uid, gid)), user };
        if identity.user.is_some() && !identity.is_root() {
            return Ok(identity);
        }
        let mut settled = |name| {
            environment.get(name).map(|value| {
                self.variables.settle(value, |field| {
                    field.default.as_ref().is_some_and(|value| value.parse::<u16>().is_ok())
                })
            })
        };
        let becomes = BECOMING
            .into_iter()
            .find_map(|(uid, gid)| mapping(&settled(uid)?, settled(gid).as_deref()));
        Ok(becomes.map_or(identity, |mapping| Identity {
            user: Some(ROOT.to_owned()),
            mapping: Some(mapping),
        }))
    }
}
