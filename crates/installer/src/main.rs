//! The installer of Bloud's bootable image: a page that erases one disk and puts NixOS on it.

mod disks;
mod installation;
mod layout;
mod machine;
mod nixos;
mod progress;
mod server;
mod tools;

use std::{net::SocketAddr, path::PathBuf};

use anyhow::{Context, Result};
use clap::Parser;
use tokio::net::TcpListener;

use crate::installation::Installer;

/// Serves the page that installs Bloud. Whoever can open it can erase this machine's disks.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// Where to listen
    #[arg(long, value_name = "ADDR")]
    listen: SocketAddr,
    /// The source of Bloud's flake
    #[arg(long, value_name = "DIR")]
    flake: PathBuf,
    /// Where to mount the new system
    #[arg(long, value_name = "DIR", default_value = "/mnt")]
    root: PathBuf,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let Arguments { listen, flake, root } = Arguments::parse();
    let installer = Installer::new(nixos::Flake::open(flake)?, std::path::absolute(root)?);
    let listener =
        TcpListener::bind(listen).await.with_context(|| format!("cannot listen on {listen}"))?;
    eprintln!("listening on {}", listener.local_addr()?);
    Ok(server::serve(listener, installer).await?)
}
