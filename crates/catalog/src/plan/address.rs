//! Changes of the host's address, and what the owner should hear about them.

use super::draft::Draft;
use crate::{
    Address, AppName, Https,
    system::{Location, Origin, OriginReason},
};

impl Draft<'_> {
    pub(super) fn set_address(&mut self, address: &Address) {
        let host = self.target.host.at(address);
        let pinned = (host.address.name != address.name || host.address.https != address.https)
            .then(|| {
                format!("the agent was started with `--url {}`; change or drop that", host.url)
            });
        match address.fault().or(pinned) {
            Some(fault) => self.block(&self.proxy(), fault),
            None => self.target.host = host,
        }
    }

    /// The app that stands for the host among blockers.
    fn proxy(&self) -> AppName {
        let mut apps = self.target.apps.values().map(|app| &app.metadata);
        apps.find(|app| app.provides.is_proxy()).map_or_else(AppName::proxy, |app| app.name.clone())
    }

    pub(super) fn describe_moves(&mut self) {
        let (before, after) = (self.planner.current, &self.target);
        let (old, new) = (&before.host, &after.host);
        let mut notes = Vec::new();
        match (old.listen.ip().is_loopback(), new.listen.ip().is_loopback()) {
            (true, false) => notes.push("other devices on the network can reach Bloud".to_owned()),
            (false, true) => notes.push("only this machine itself can reach Bloud".to_owned()),
            (true, true) if old.address != new.address && !new.address.name.is_loopback() => {
                notes.push(format!("the proxy listens only on {}", new.listen));
            }
            _ => {}
        }
        let is_new_authority =
            (&old.address.name, &old.address.https) != (&new.address.name, &new.address.https);
        if new.address.https == Https::Local && is_new_authority {
            notes.push("each device has to trust this host's certificate; /trust shows how".into());
        }
        if let (Https::Acme(acme), true) = (&new.address.https, is_new_authority) {
            notes.extend(acme.notes(new));
        }

        for (name, app) in after.apps.iter().filter(|(_, app)| app.metadata.has_page()) {
            let location = Location::of(new, app);
            let earlier = before.apps.get(name).map(|app| Location::of(old, app));
            if earlier.as_ref() == Some(&location) {
                continue;
            }
            let url = location.url();
            if let Some(reason) = OriginReason::of(new, app) {
                notes.push(format!(
                    "{name} has an address of its own, {url}/, as {}",
                    reason.because()
                ));
            } else if earlier.is_some_and(|earlier| earlier.origin() != Origin::Shared) {
                notes.push(format!("{name} moves to {url}/"));
            }
            if app.metadata.routing.secure_context && !new.url.is_secure_context() {
                notes.push(format!("{name} opens only over HTTPS, which is off"));
            }
        }
        for note in notes {
            self.note(note);
        }
    }
}
