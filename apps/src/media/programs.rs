//! The fakes of the media apps, which keep their state while an app is not installed.

use std::collections::BTreeMap;

use bloud_configurator::{AppState, Registry};
use bloud_fakes::{Fake, Network};

use crate::{
    jellyfin::fake::{FakeJellyfin, Releases},
    jellyseerr::fake::FakeSeerr,
    qbittorrent::fake::FakeQbittorrent,
    radarr::fake::{FakeServarr, Kind},
};

pub(crate) struct Programs {
    pub(crate) network: Network,
    pub(crate) releases: Fake<Releases>,
    pub(crate) jellyfin: Fake<FakeJellyfin>,
    pub(crate) seerr: Fake<FakeSeerr>,
    pub(crate) qbittorrent: Fake<FakeQbittorrent>,
    pub(crate) radarr: Fake<FakeServarr>,
    pub(crate) sonarr: Fake<FakeServarr>,
    pub(crate) prowlarr: Fake<FakeServarr>,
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
            qbittorrent: Fake::start(FakeQbittorrent::default()),
            radarr: Fake::start(FakeServarr::new(Kind::Radarr, network.clone())),
            sonarr: Fake::start(FakeServarr::new(Kind::Sonarr, network.clone())),
            prowlarr: Fake::start(FakeServarr::new(Kind::Prowlarr, network.clone())),
            network,
        };
        (programs, crate::configurators().with("jellyfin", jellyfin))
    }

    pub(super) fn servarr(&self, app: &str) -> Option<(&Fake<FakeServarr>, Kind)> {
        match app {
            "radarr" => Some((&self.radarr, Kind::Radarr)),
            "sonarr" => Some((&self.sonarr, Kind::Sonarr)),
            "prowlarr" => Some((&self.prowlarr, Kind::Prowlarr)),
            _ => None,
        }
    }

    pub(super) fn port_of(&self, app: &str) -> Option<u16> {
        Some(match app {
            "jellyfin" => self.jellyfin.port(),
            "jellyseerr" => self.seerr.port(),
            "qbittorrent" => self.qbittorrent.port(),
            other => self.servarr(other)?.0.port(),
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
            "qbittorrent" => {
                self.qbittorrent.program().boot(&app.data_path);
                self.network.join(address, &self.qbittorrent);
            }
            other => {
                let (fake, _) = self.servarr(other).unwrap();
                fake.program().boot(&app.data_path, &app.shared_path);
                self.network.join(address, fake);
            }
        }
    }

    pub(super) fn wipe(&self, app: &str) {
        match app {
            "jellyfin" => *self.jellyfin.program() = FakeJellyfin::default(),
            "jellyseerr" => *self.seerr.program() = FakeSeerr::new(self.network.clone()),
            "qbittorrent" => *self.qbittorrent.program() = FakeQbittorrent::default(),
            other => {
                let (fake, kind) = self.servarr(other).unwrap();
                *fake.program() = FakeServarr::new(kind, self.network.clone());
            }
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
        writes.extend(self.qbittorrent.take_writes());
        writes.extend(
            [&self.radarr, &self.sonarr, &self.prowlarr].into_iter().flat_map(Fake::take_writes),
        );
        writes
    }
}
