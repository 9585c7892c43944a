//! The few settings that put qBittorrent behind Bloud's sign-in.

use bloud_configurator::{AppState, Configurator, Result, SignIn, async_trait, edit::Ini};

const SETTINGS: &str = "config/qBittorrent/qBittorrent.conf";

/// The image copies in its own settings only where there is no file, which is never the case
/// here. These are the ones that matter, under their current names.
const DEFAULTS: [(&str, &str, &str); 3] = [
    ("BitTorrent", r"Session\DefaultSavePath", "/downloads"),
    ("LegalNotice", "Accepted", "true"),
    ("Network", "PortForwardingEnabled", "false"),
];

/// The keys of `[Preferences]` that are always Bloud's.
const MANAGED: [(&str, &str); 4] = [
    (r"WebUI\AuthSubnetWhitelist", "0.0.0.0/0, ::/0"),
    // With no login of its own, these two keep other sites' pages away from its port.
    (r"WebUI\CSRFProtection", "true"),
    (r"WebUI\HostHeaderValidation", "true"),
    // Has the CSRF check compare with the address that the browser used.
    (r"WebUI\ReverseProxySupportEnabled", "true"),
];

pub(crate) struct Qbittorrent;

#[async_trait]
impl Configurator for Qbittorrent {
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        let mut ini = Ini::open(state.file(SETTINGS)?)?;
        for (section, key, value) in DEFAULTS {
            ini.set_default(section, key, value)?;
        }
        for (key, value) in MANAGED {
            ini.set("Preferences", key, value)?;
        }
        let is_guarded = matches!(state.sign_in, SignIn::ForwardAuth);
        ini.set("Preferences", r"WebUI\AuthSubnetWhitelistEnabled", is_guarded.to_string())?;
        ini.save()
    }
}

#[cfg(test)]
#[path = "tests.rs"]
mod tests;
