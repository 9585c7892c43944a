//! The host's network, and when it changes. Nothing runs here until the kernel reports a change.

use std::{fs, io, net::Ipv4Addr, path::Path, time::Duration};

use bloud_mdns::Changes;
use futures_util::{Stream, stream};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use tokio::{io::AsyncReadExt, net::unix::pipe::Receiver};

use super::Routing;

pub(crate) const RESOLV_CONF: &str = "/etc/resolv.conf";

/// A new lease changes addresses, routes and resolvers one after the other.
const SETTLING: Duration = Duration::from_secs(2);

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct HostNetwork {
    pub(crate) routing: Routing,
    /// Its addresses on links that are up and lead to other machines.
    pub(crate) lan: Vec<Ipv4Addr>,
    resolv_conf: String,
}

impl HostNetwork {
    fn read() -> io::Result<Self> {
        // It may be absent, or a link to a file that is yet to be written.
        let resolv_conf = fs::read_to_string(RESOLV_CONF).unwrap_or_default();
        Ok(Self { routing: Routing::of_host()?, lan: bloud_mdns::addresses()?, resolv_conf })
    }

    /// The network once it has stayed the same for a moment.
    async fn settled() -> io::Result<Self> {
        let mut before = Self::read()?;
        loop {
            tokio::time::sleep(SETTLING).await;
            let now = Self::read()?;
            if now == before {
                return Ok(now);
            }
            before = now;
        }
    }

    pub(crate) fn is_online(&self) -> bool {
        !self.lan.is_empty() || self.routing.has_ipv4_gateway || self.routing.has_ipv6()
    }

    pub(crate) fn resolvers(&self) -> Vec<String> {
        resolvers(&self.resolv_conf)
    }
}

/// The DNS servers that a `resolv.conf` names.
pub(crate) fn resolvers(resolv_conf: &str) -> Vec<String> {
    let server =
        |line: &str| Some(line.strip_prefix("nameserver")?.split_whitespace().next()?.to_owned());
    resolv_conf.lines().filter_map(server).collect()
}

/// The host's network as it is, and again after each change.
pub(crate) fn changes() -> io::Result<impl Stream<Item = io::Result<HostNetwork>>> {
    let files = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?;
    let files = Receiver::from_owned_fd_unchecked(files)?;
    let watcher = Watcher { kernel: Changes::subscribe_with_routes()?, files, known: None };
    Ok(stream::try_unfold(watcher, |mut watcher| async {
        Ok(Some((watcher.next().await?, watcher)))
    }))
}

struct Watcher {
    kernel: Changes,
    /// An inotify instance, which is read as a pipe is.
    files: Receiver,
    known: Option<HostNetwork>,
}

impl Watcher {
    async fn next(&mut self) -> io::Result<HostNetwork> {
        loop {
            self.watch_files();
            if self.known != Some(HostNetwork::read()?) {
                let now = HostNetwork::settled().await?;
                if self.known.replace(now.clone()).as_ref() != Some(&now) {
                    return Ok(now);
                }
                continue;
            }
            let mut events = [0; 4096];
            tokio::select! {
                notice = self.kernel.next() => notice?,
                notice = self.files.read(&mut events) => drop(notice?),
            }
        }
    }

    /// The file may be rewritten, replaced, or a link to one that is. A watch ends with its file.
    fn watch_files(&self) {
        let file = Path::new(RESOLV_CONF);
        let target = fs::read_link(file).map(|target| file.with_file_name(target)).ok();
        let folders =
            [Some(file), target.as_deref()].into_iter().flatten().filter_map(Path::parent);
        let events = WatchFlags::CLOSE_WRITE
            | WatchFlags::CREATE
            | WatchFlags::MOVED_TO
            | WatchFlags::DELETE_SELF;
        for path in folders.chain([file]) {
            // What is not there yet is tried again at the next notice.
            let _ = inotify::add_watch(&self.files, path, events);
        }
    }
}
