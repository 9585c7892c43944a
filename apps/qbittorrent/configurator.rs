//! The few settings that qBittorrent needs behind the proxy, and a first password.

use anyhow::Context;
use base64::prelude::{BASE64_STANDARD, Engine};
use bloud_configurator::{AppState, Configurator, ExposeSecret, Result, async_trait, edit::Ini};
use sha2::Sha512;

const SETTINGS: &str = "config/qBittorrent/qBittorrent.conf";
const PASSWORD: &str = r"WebUI\Password_PBKDF2";
const PBKDF2_ROUNDS: u32 = 100_000;

/// The image copies in its own settings only where there is no file, which is never the case
/// here. These are the ones that matter, under their current names.
const DEFAULTS: [(&str, &str, &str); 3] = [
    ("BitTorrent", r"Session\DefaultSavePath", "/downloads"),
    ("LegalNotice", "Accepted", "true"),
    ("Network", "PortForwardingEnabled", "false"),
];

pub(crate) struct Qbittorrent;

#[async_trait]
impl Configurator for Qbittorrent {
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        let mut ini = Ini::open(state.file(SETTINGS)?)?;
        for (section, key, value) in DEFAULTS {
            ini.set_default(section, key, value)?;
        }
        // The check refuses a Host with any port but the one inside the container, such as the
        // proxy's. No list of domains lifts that.
        ini.set("Preferences", r"WebUI\HostHeaderValidation", "false")?;

        // Hashing is slow on purpose, so it is done only when the result is needed.
        if ini.get("Preferences", PASSWORD)?.is_none() {
            let mut salt = [0; 16];
            getrandom::fill(&mut salt).context("cannot draw a salt")?;
            let password = state.secret("adminPassword")?.expose_secret();
            ini.set("Preferences", PASSWORD, stored_password(password, &salt))?;
        }
        ini.save()
    }
}

fn stored_password(password: &str, salt: &[u8]) -> String {
    let key = pbkdf2::pbkdf2_hmac_array::<Sha512, 64>(password.as_bytes(), salt, PBKDF2_ROUNDS);
    let (salt, key) = (BASE64_STANDARD.encode(salt), BASE64_STANDARD.encode(key));
    Ini::quote(&format!("@ByteArray({salt}:{key})"))
}

#[cfg(test)]
#[path = "tests.rs"]
mod tests;
