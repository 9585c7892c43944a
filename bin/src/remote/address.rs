//! Shows and changes the host's address.

use anyhow::Result;
use bloud_api::AddressStatus;
use bloud_catalog::{HostName, Https};
use bloud_orchestrator::{Action, NewAddress, Request};
use clap::{Args, ValueEnum};

use super::{
    Client,
    https::{self, AcmeArguments},
};
use crate::{
    arguments::{Consent, Format},
    failure::misuse,
    output::{self, say},
};

#[derive(Args)]
pub(crate) struct AddressArguments {
    /// The host's new name, such as bloud.local
    name: Option<HostName>,
    /// Where certificates come from
    #[arg(long, ignore_case = true)]
    https: Option<Certificates>,
    /// What an app gets when it needs an origin of its own [default: subdomains, if they resolve]
    #[arg(long, ignore_case = true)]
    origins: Option<Origins>,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    acme: AcmeArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Certificates {
    /// Nowhere: plain HTTP
    Off,
    /// An authority of the host's own
    Local,
    /// A public authority, for a real domain
    Acme,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Origins {
    Subdomains,
    Ports,
}

impl Client {
    pub(crate) async fn address(&self, arguments: AddressArguments) -> Result<()> {
        let AddressArguments { name, https, origins, consent, format, acme } = arguments;
        let is_acme = matches!(https, Some(Certificates::Acme));
        anyhow::ensure!(
            is_acme || acme.is_empty(),
            misuse("the flags for ACME need `--https acme`")
        );
        let mut status: AddressStatus = self.get("/api/system/address").await?;
        if name.is_some() || https.is_some() || origins.is_some() {
            anyhow::ensure!(
                !format.json,
                misuse("--json shows the address; leave it out to change it")
            );
            let https = match https {
                None => status.address.https,
                Some(Certificates::Off) => Https::Off,
                Some(Certificates::Local) => Https::Local,
                Some(Certificates::Acme) => {
                    Https::Acme(self.acme(acme, status.address.https).await?)
                }
            };
            let mut address = NewAddress::new(name.unwrap_or(status.address.name), https);
            address.subdomains = origins.map(|origins| origins == Origins::Subdomains);
            let mut request = Request::new(Action::Address, Vec::new());
            request.address = Some(address);
            self.change(request, consent, "Change the address?").await?;
            status = self.get("/api/system/address").await?;
        }
        if format.json {
            return output::json(&status);
        }
        say!("Bloud is at {}", status.url);
        https::show(&status);
        Ok(())
    }
}
