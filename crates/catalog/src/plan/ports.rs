//! Gives every app its host ports.

use std::{collections::BTreeMap, net::SocketAddr};

use super::draft::Draft;
use crate::{
    AppName, Host, Installed, Key,
    metadata::{Network, Protocol, SsoStrategy},
};

/// A port that an app would bind on the host.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Socket {
    /// The number.
    pub port: u16,
    /// What travels over it.
    pub protocol: Protocol,
    /// Whether it is bound on every address, rather than on loopback.
    pub public: bool,
    /// Whether it is bound on the host's addresses in the home network, rather than on loopback.
    pub lan: bool,
}

/// One port of one app.
struct Claim {
    app: AppName,
    /// The entry of `ports`, or none for the main port.
    key: Option<Key>,
    socket: Socket,
    /// How many further ports follow it.
    span: u16,
    fixed: bool,
}

impl Claim {
    /// Each port of the claim, were it to begin at `first`.
    fn sockets(&self, first: Socket) -> impl Iterator<Item = Socket> + use<> {
        (first.port..=first.port.saturating_add(self.span))
            .map(move |port| Socket { port, ..first })
    }
}

/// Who has each port, by number and protocol.
pub(super) type Holders = BTreeMap<(u16, &'static str), String>;

/// What the relay of an app on the host's network would like.
const RELAY_PORT: u16 = 17001;

/// How many ports are tried before a plan gives up on finding a free one.
pub(super) const SEARCH: usize = 2000;

impl Draft<'_> {
    pub(super) fn assign_ports(&mut self) {
        let host = &self.target.host;
        let mut holders = Holders::from([((host.agent.port(), "tcp"), "the agent".to_owned())]);
        let is_proxy = |app: &Installed| app.metadata.provides.is_proxy();
        if !self.target.apps.values().any(is_proxy) {
            holders.insert((host.listen.port(), "tcp"), "the proxy".to_owned());
        }
        if host.address.subdomains {
            self.target.origin_ports.clear();
        }
        let origins = self.target.origin_ports.iter();
        holders.extend(origins.map(|port| ((*port, "tcp"), "the proxy".to_owned())));
        let mut claims: Vec<_> =
            self.target.apps.values().flat_map(|app| claims(app, host)).collect();
        for installed in self.target.apps.values_mut() {
            installed.port = None;
            installed.ports.clear();
        }

        // Apps keep what they have. Then each gets its first wish if it can, so that one which
        // has to move does not push a third one out.
        claims.sort_by_key(|claim| (!self.is_held_already(claim), !claim.fixed));
        let mut displaced = Vec::new();
        for claim in claims {
            match self.obstacle(&claim, claim.socket, &holders) {
                None => self.grant(&claim, claim.socket, &mut holders),
                Some(obstacle) => displaced.push((claim, obstacle)),
            }
        }
        // Apps with one wish each search on from where the one before them stopped.
        let mut reached = BTreeMap::new();
        for (claim, obstacle) in displaced {
            let wish = claim.socket.port;
            let first = reached.entry(wish).or_insert(if wish < 1024 { 8000 + wish } else { wish });
            self.relocate(&claim, &obstacle, first, &mut holders);
        }
        self.assign_origins(&holders);
    }

    fn relocate(&mut self, claim: &Claim, obstacle: &str, first: &mut u16, holders: &mut Holders) {
        let Claim { app, socket, .. } = claim;
        let wish = socket.port;
        if claim.fixed {
            return self
                .block(app, format!("{app} needs {}, but {obstacle}", named(wish, claim.span)));
        }
        let others = (*first..=u16::MAX).chain(1024..*first).take(SEARCH);
        let mut others = others.map(|port| Socket { port, ..*socket });
        match others.find(|other| self.obstacle(claim, *other, holders).is_none()) {
            Some(other) => {
                self.note(format!("{app} gets port {} instead of {wish}: {obstacle}", other.port));
                self.grant(claim, other, holders);
                *first = other.port;
            }
            None => self.block(app, format!("{app} finds no free port from {wish} on: {obstacle}")),
        }
    }

    fn obstacle(&self, claim: &Claim, first: Socket, holders: &Holders) -> Option<String> {
        let is_wish = first == claim.socket;
        claim.sockets(first).find_map(|socket| {
            let obstacle = self.obstacle_at(claim, socket, is_wish, holders)?;
            Some(if claim.span == 0 {
                obstacle
            } else {
                format!("as for {}, {obstacle}", socket.port)
            })
        })
    }

    fn obstacle_at(
        &self,
        claim: &Claim,
        socket: Socket,
        is_wish: bool,
        holders: &Holders,
    ) -> Option<String> {
        let mut protocols = socket.protocol.names().iter();
        if let Some(holder) = protocols.find_map(|protocol| holders.get(&(socket.port, protocol))) {
            return Some(format!("{holder} has it"));
        }
        let is_stopped = |apps: &BTreeMap<AppName, Installed>| {
            apps.get(&claim.app).is_some_and(|app| app.stopped)
        };
        let is_bound_by_us =
            is_wish && self.is_held_already(claim) && !is_stopped(&self.planner.current.apps);
        if is_bound_by_us || is_stopped(&self.target.apps) {
            return None;
        }
        (self.planner.probe)(socket).err().filter(|_| !self.is_vacated(socket))
    }

    /// Whether what holds the socket now is an app that this plan removes.
    fn is_vacated(&self, socket: Socket) -> bool {
        let current = self.planner.current;
        let leaving = current.apps.iter().filter(|(name, _)| !self.target.apps.contains_key(*name));
        let running = leaving.map(|(_, app)| app).filter(|app| !app.stopped);
        running.flat_map(|app| claims(app, &current.host)).any(
            |Claim { socket: held, span, .. }| {
                socket.port.checked_sub(held.port).is_some_and(|offset| offset <= span)
                    && [socket.protocol, Protocol::Both].contains(&held.protocol)
            },
        )
    }

    fn is_held_already(&self, claim: &Claim) -> bool {
        let current = self.planner.current.apps.get(&claim.app);
        current.and_then(|app| assigned(app, claim.key.as_ref())) == Some(claim.socket.port)
    }

    fn grant(&mut self, claim: &Claim, socket: Socket, holders: &mut Holders) {
        for protocol in socket.protocol.names() {
            holders.extend(
                claim.sockets(socket).map(|one| ((one.port, *protocol), claim.app.to_string())),
            );
        }
        if (socket.public || socket.lan) && !self.is_held_already(claim) {
            self.note(format!(
                "{} opens {} to the network",
                claim.app,
                named(socket.port, claim.span)
            ));
        }
        let Some(installed) = self.target.apps.get_mut(&claim.app) else { return };
        match &claim.key {
            Some(key) => drop(installed.ports.insert(key.clone(), socket.port)),
            None => installed.port = Some(socket.port),
        }
    }
}

fn named(first: u16, span: u16) -> String {
    if span == 0 {
        format!("port {first}")
    } else {
        format!("ports {first} to {}", first.saturating_add(span))
    }
}

fn assigned(app: &Installed, key: Option<&Key>) -> Option<u16> {
    key.map_or(app.port, |key| app.ports.get(key).copied())
}

impl Installed {
    /// The ports that it binds on the host.
    pub fn sockets(&self, host: &Host) -> Vec<Socket> {
        claims(self, host).into_iter().map(|claim| claim.socket).collect()
    }
}

fn claims(app: &Installed, host: &Host) -> Vec<Claim> {
    let metadata = &app.metadata;
    // Without a container of Bloud's on a network of Bloud's, there is nothing to map a port with.
    let is_unmapped = metadata.uses_host_network() || metadata.main_container().is_none();
    let claim = |key: Option<&Key>, mut socket: Socket, fixed: bool| {
        if !fixed {
            socket.port = assigned(app, key).unwrap_or(socket.port);
        }
        Claim { app: metadata.name.clone(), key: key.cloned(), socket, span: 0, fixed }
    };
    let tcp = |port, public| Socket { port, protocol: Protocol::Tcp, public, lan: false };

    let main = if metadata.provides.is_proxy() {
        let entry = |key, at: SocketAddr| claim(key, tcp(at.port(), !at.ip().is_loopback()), true);
        let https = Key::https();
        let secure = host.secure_listen().map(|listen| entry(Some(&https), listen));
        [Some(entry(None, host.listen)), secure]
    } else {
        let relay =
            metadata.uses_host_network() && metadata.sso_strategy() == SsoStrategy::NativeOidc;
        [
            metadata.port.map(|port| claim(None, tcp(port.get(), false), is_unmapped)),
            relay.then(|| claim(Some(&Key::relay()), tcp(RELAY_PORT, false), false)),
        ]
    };
    let extras = metadata.ports.iter().map(|(key, extra)| {
        let socket = Socket {
            port: extra.port.get(),
            protocol: extra.protocol,
            public: extra.public,
            lan: extra.lan,
        };
        let owner = extra.container.as_ref().and_then(|key| metadata.containers.get(key));
        let is_unmapped = owner.map_or(is_unmapped, |owner| owner.network == Network::Host);
        let fixed = extra.fixed || extra.span() > 0 || (is_unmapped && !extra.mirror);
        Claim { span: extra.span(), ..claim(Some(key), socket, fixed) }
    });
    main.into_iter().flatten().chain(extras).collect()
}
