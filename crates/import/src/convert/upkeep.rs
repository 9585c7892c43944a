//! What tells a good start or update from a bad one, which a Compose file seldom says.

use anyhow::Result;
use bloud_catalog::metadata::Image;

use super::{Conversion, order::PATIENCE, services::Service, web::Page};
use crate::fields::Fields;

/// Seconds that an app has to stay up if nothing else shows that it works.
const UPTIME: u32 = 5;

impl Conversion<'_> {
    pub(super) fn upkeep(
        &mut self,
        services: &[Service<'_>],
        page: Option<Page>,
        is_checked: bool,
        fields: &mut Fields,
    ) -> Result<()> {
        let mut check = Fields::default();
        if !is_checked && page.is_some_and(|page| !page.is_https) {
            check.put("answers", true);
            check.put("timeout", PATIENCE);
        } else if !is_checked {
            check.put("uptime", UPTIME);
        }
        fields.set("healthCheck", check);

        let mut majors = Vec::new();
        for service in services {
            let image = self.image(service)?;
            if image.is_floating() {
                self.notes().add(format!(
                    "{image} names no version, so it is pulled once and no update is offered for it"
                ));
            }
            majors.extend(postgres_major(&image).filter(|_| !service.is_one_shot));
        }
        if !majors.is_empty() {
            let (mut format, mut update) = (Fields::default(), Fields::default());
            format.put("version", majors.join("."));
            update.put("format", format);
            fields.put("update", update);
        }
        Ok(())
    }
}

/// The major version of an image of PostgreSQL. None reads the files of another.
pub(super) fn postgres_major(image: &Image) -> Option<String> {
    let name = image.repository().rsplit('/').next()?;
    let mut words = image.tag()?.split(['.', '-']);
    let major = match name {
        "postgres" | "postgresql" | "postgis" => words.next()?,
        "pgvector" | "timescaledb" => words.find_map(|word| word.strip_prefix("pg"))?,
        _ => return None,
    };
    major.parse::<u8>().is_ok().then(|| major.to_owned())
}
