//! The apps that ship with Bloud: their files, embedded in the binary, and their configurators.

#[path = "../adguard-home/configurator.rs"]
mod adguard_home;
#[path = "../affine/configurator.rs"]
mod affine;
#[path = "../authentik/configurator.rs"]
mod authentik;
#[path = "../immich/configurator.rs"]
mod immich;
#[path = "../jellyfin/configurator.rs"]
mod jellyfin;
#[path = "../jellyseerr/configurator.rs"]
mod jellyseerr;
mod json_api;
#[path = "../nextcloud/configurator.rs"]
mod nextcloud;
#[path = "../postgres/configurator.rs"]
mod postgres;
#[path = "../redis/configurator.rs"]
mod redis;

use bloud_catalog::AppFolder;
use bloud_configurator::Registry;

/// An app's name, metadata and icon.
type Files = (&'static str, &'static [u8], Option<&'static [u8]>);

/// Every app that the build script found.
const BUNDLED: &[Files] = include!(concat!(env!("OUT_DIR"), "/bundled.rs"));

/// The folders of the bundled apps.
pub fn folders() -> impl Iterator<Item = AppFolder> {
    BUNDLED.iter().map(|&(name, metadata, icon)| {
        let folder =
            AppFolder::new(name, &format!("apps/{name}/metadata.yaml"), metadata).trusted();
        icon.into_iter().fold(folder, AppFolder::with_icon)
    })
}

/// The configurators of the bundled apps that have one.
pub fn configurators() -> Registry {
    Registry::default()
        .with("adguard-home", adguard_home::AdguardHome)
        .with("affine", affine::Affine)
        .with("authentik", authentik::Authentik)
        .with("immich", immich::Immich)
        .with("jellyfin", jellyfin::Jellyfin::default())
        .with("jellyseerr", jellyseerr::Jellyseerr)
        .with("nextcloud", nextcloud::Nextcloud)
        .with("postgres", postgres::Postgres)
        .with("redis", redis::Redis)
}

#[cfg(test)]
mod installed;
#[cfg(test)]
mod media;
#[cfg(test)]
#[path = "../prowlarr/tests.rs"]
mod prowlarr;
#[cfg(test)]
#[path = "../qbittorrent"]
mod qbittorrent {
    pub(crate) mod fake;
    mod tests;
}
#[cfg(test)]
#[path = "../radarr"]
mod radarr {
    pub(crate) mod fake;
    mod tests;
}
#[cfg(test)]
mod tests;
