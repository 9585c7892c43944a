//! Databases whose data the file gives no volume. Docker would keep it; a unit would not.

use anyhow::Result;

use super::{
    Conversion,
    mounts::{Kind, Mount, anonymous},
    services::Service,
    upkeep::postgres_major,
};
use crate::syntax::volume::{below, tidy};

/// Where the images of databases keep their data.
const DATABASES: [(&str, &str); 4] = [
    ("postgres", "/var/lib/postgresql/data"),
    ("mariadb", "/var/lib/mysql"),
    ("mysql", "/var/lib/mysql"),
    ("mongo", "/data/db"),
];

impl Conversion<'_> {
    /// A volume for a database's data, unless one of `mounts` or a tmpfs is there already.
    pub(super) fn database_folder(
        &mut self,
        service: &Service<'_>,
        mounts: &[Mount],
    ) -> Result<Option<Mount>> {
        let image = self.image(service)?;
        let official = image.repository().strip_prefix("docker.io/library/");
        let Some((name, mut target)) =
            DATABASES.into_iter().find(|(name, _)| official == Some(name))
        else {
            return Ok(None);
        };
        let major = postgres_major(&image).and_then(|major| major.parse::<u8>().ok());
        if name == "postgres" && major.is_none_or(|major| major >= 18) {
            target = "/var/lib/postgresql";
        }
        let moved = self.environment(service)?.remove("PGDATA").filter(|it| it.starts_with('/'));
        let target = moved.as_deref().unwrap_or(target);

        let tmpfs = self.tmpfs(service)?;
        let places = tmpfs.iter().filter_map(|entry| entry.split(':').next());
        let mut places = places.chain(mounts.iter().map(|mount| mount.target.as_str())).map(tidy);
        let data = tidy(target);
        // The image declares a volume there, which hides a mount further up.
        let is_kept = |place: String| match moved {
            Some(_) => below(&data, &place).is_some(),
            None => below(&place, &data).is_some(),
        };
        if service.is_one_shot || places.any(is_kept) {
            return Ok(None);
        }
        self.notes().add(format!("{} has no volume for {target}, so it gets one", service.node));
        Ok(Some(Mount {
            source: anonymous(service, target),
            target: target.to_owned(),
            read_only: false,
            kind: Kind::Named,
        }))
    }
}
