//! The fakes of the media apps, which keep their state while an app is not installed.

use std::collections::BTreeMap;

use bloud_configurator::{AppState, Registry};
use bloud_fakes::{Fake, Network};

use crate::{
    jellyfin::fake::{FakeJellyfin, Releases},
    jellyseerr::fake::FakeSeerr,
};

pub(crate) struct Programs {
    pub(crate) network: Network,
    pub(crate) releases: Fake<Releases>,
    pub(crate) jellyfin: Fake<FakeJellyfin>,
    pub(crate) seerr: Fake<FakeSeerr>,
}

impl Programs {
    /// Also returns the configurators, of which Jellyfin's gets its plugin from `releases`.
    pub(super) fn start() -> (Self, Registry) {
        let network = Network::default();
        let (releases, jellyfin) = Releases::start();
        let programs = Self {
            releases,
            jellyfin: Fake::start(FakeJellyfin::default()),
            seerr: Fake::start(FakeSeerr::new(network.clone())),
            network,
        };
        (programs, crate::configurators().with("jellyfin", jellyfin))
    }

    pub(super) fn port_of(&self, app: &str) -> Option<u16> {
        Some(match app {
            "jellyfin" => self.jellyfin.port(),
            "jellyseerr" => self.seerr.port(),
            _ => return None,
        })
    }

    /// Lets a program read its files and variables, and puts it on the network.
    pub(super) fn boot(&self, app: &AppState, variables: &BTreeMap<String, String>, address: &str) {
        match app.name.as_str() {
            "jellyfin" => {
                self.jellyfin.program().boot(&app.data_path, &app.shared_path);
                self.network.join(address, &self.jellyfin);
            }
            "jellyseerr" => self.seerr.program().api_key.clone_from(&variables["API_KEY"]),
            other => panic!("{other} has no fake"),
        }
    }

    pub(super) fn wipe(&self, app: &str) {
        match app {
            "jellyfin" => *self.jellyfin.program() = FakeJellyfin::default(),
            "jellyseerr" => *self.seerr.program() = FakeSeerr::new(self.network.clone()),
            other => panic!("{other} has no fake"),
        }
    }

    /// Every request since the last call that could change something.
    pub(super) fn take_writes(&self) -> Vec<String> {
        // Seerr changes its libraries with a `GET`.
        let seerr = self.seerr.take_requests().into_iter();
        let seerr = seerr.filter(|one| one.method != "GET" || one.path.ends_with("/library"));
        let downloads = self.releases.take_requests();
        let mut writes: Vec<_> = seerr.chain(downloads).map(|request| request.call()).collect();
        writes.extend(self.jellyfin.take_writes());
        writes
    }
}
