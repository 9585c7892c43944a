//! Answers for one `.local` name by multicast DNS (RFC 6762), over IPv4.
//!
//! This is not service discovery, and it never picks another name: the host's name is in
//! certificates and redirect addresses. Once the name is announced, nothing runs until a packet
//! arrives or the kernel reports a change of address.

mod claim;
mod links;
mod message;
mod socket;

use std::{
    collections::BTreeMap,
    convert::Infallible,
    io,
    net::Ipv4Addr,
    time::{Duration, Instant},
};

use futures_util::future::select_all;

pub use crate::links::{Changes, addresses, is_internal};
use crate::{
    claim::{Claim, Standing},
    links::{Link, Network},
    socket::Socket,
};

/// How long to wait before trying again to listen on an interface.
const RETRY: Duration = Duration::from_mins(1);

/// How the name is doing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Status {
    /// The network is being asked whether the name is free.
    Probing,
    /// The name is answered for, with these addresses.
    Answering(Vec<Ipv4Addr>),
    /// The machine at this address holds the name. It is taken over once that one lets go.
    Taken(Ipv4Addr),
    /// There is nowhere to answer, for this reason.
    Unavailable(String),
}

/// Answers for `name` until it is dropped, and then withdraws the name. With `only`, no other
/// address is given out. `report` is told each new status.
pub async fn answer(
    name: &str,
    only: Option<Ipv4Addr>,
    mut report: impl FnMut(Status),
) -> io::Result<Infallible> {
    let changes = Changes::subscribe()?;
    let mut responder = Responder { name, posts: BTreeMap::new(), own: Vec::new(), trouble: None };
    responder.follow(Network::read(only)?);
    let mut reported = None;
    loop {
        let status = responder.status();
        if reported.replace(status.clone()).as_ref() != Some(&status) {
            report(status);
        }
        let retry = responder.trouble.as_ref().map(|(since, _)| *since + RETRY);
        tokio::select! {
            notice = changes.next() => {
                notice?;
                responder.follow(Network::read(only)?);
            }
            () = until(retry) => responder.follow(Network::read(only)?),
            () = responder.step() => {}
        }
    }
}

struct Responder<'a> {
    name: &'a str,
    /// By the interface's index.
    posts: BTreeMap<u32, Post>,
    /// Every address of this machine.
    own: Vec<Ipv4Addr>,
    /// When and why an interface could not be listened on.
    trouble: Option<(Instant, String)>,
}

/// The name on one interface.
struct Post {
    socket: Socket,
    claim: Claim,
}

impl Responder<'_> {
    fn follow(&mut self, network: Network) {
        self.own = network.own;
        self.trouble = None;
        self.posts.retain(|index, post| network.links.get(index) == Some(post.claim.link()));
        for (index, link) in network.links {
            if self.posts.contains_key(&index) {
                continue;
            }
            match Post::open(self.name, index, &link) {
                Ok(post) => drop(self.posts.insert(index, post)),
                Err(error) => {
                    let reason =
                        format!("cannot listen on UDP port 5353 of {}: {error}", link.name);
                    self.trouble = Some((Instant::now(), reason));
                }
            }
        }
    }

    /// Handles the next packet or timer of any interface.
    async fn step(&mut self) {
        let steps: Vec<_> =
            self.posts.values_mut().map(|post| Box::pin(post.step(&self.own))).collect();
        if steps.is_empty() {
            return std::future::pending().await;
        }
        select_all(steps).await;
    }

    fn status(&self) -> Status {
        let mut addresses = Vec::new();
        for Post { claim, .. } in self.posts.values() {
            match claim.standing() {
                Standing::Taken(holder) => return Status::Taken(holder),
                Standing::Held => addresses.extend(claim.link().addresses()),
                Standing::Probing => {}
            }
        }
        match &self.trouble {
            _ if !addresses.is_empty() => Status::Answering(addresses),
            _ if !self.posts.is_empty() => Status::Probing,
            Some((_, reason)) => Status::Unavailable(reason.clone()),
            None => Status::Unavailable("the proxy has no IPv4 address on a network".to_owned()),
        }
    }
}

impl Post {
    fn open(name: &str, index: u32, link: &Link) -> io::Result<Self> {
        let socket = Socket::open(index, link)?;
        Ok(Self { socket, claim: Claim::new(name, link.clone(), Instant::now()) })
    }

    async fn step(&mut self, own: &[Ipv4Addr]) {
        let outgoing = tokio::select! {
            () = until(self.claim.due()) => self.claim.tick(Instant::now()),
            (packet, from) = self.socket.receive() => {
                self.claim.hear(packet, from, own, Instant::now())
            }
        };
        if let Some(outgoing) = outgoing {
            self.socket.send(&outgoing);
        }
    }
}

impl Drop for Post {
    fn drop(&mut self) {
        if let Some(goodbye) = self.claim.goodbye() {
            self.socket.send(&goodbye);
        }
    }
}

async fn until(time: Option<Instant>) {
    match time {
        Some(time) => tokio::time::sleep_until(time.into()).await,
        None => std::future::pending().await,
    }
}
