//! Where the proxy listens. It reads this only when it starts.

use std::net::SocketAddr;

use bloud_catalog::system::System;

use super::tls;

/// The entry point for plain HTTP, whose address is in the proxy's metadata.
pub(super) const PLAIN: &str = "web";
pub(super) const SECURE: &str = "websecure";

/// The entry point that is an app's origin.
pub(super) fn origin(port: u16) -> String {
    format!("origin{port}")
}

/// What the host's address adds to the proxy's command line.
pub(super) fn arguments(system: &System) -> Vec<String> {
    let host = &system.host;
    let setting = |name: &str, setting: &str| format!("--entrypoints.{name}.{setting}");
    // A route that names no entry point must not answer on an app's origin.
    let mut arguments = vec![setting(PLAIN, "asdefault=true")];
    let secure = host.secure_listen().map(|listen| (SECURE.to_owned(), listen));
    arguments.extend(secure.iter().map(|_| setting(SECURE, "asdefault=true")));

    let ports = system.origin_ports.iter();
    let origins = ports.map(|port| (origin(*port), SocketAddr::new(host.listen.ip(), *port)));
    for (name, listen) in secure.into_iter().chain(origins) {
        let own = [
            format!("address={listen}"),
            // The default cuts off any upload that takes more than a minute.
            "transport.respondingtimeouts.readtimeout=0".to_owned(),
        ];
        arguments.extend(own.iter().chain(&tls::settings(host)).map(|own| setting(&name, own)));
    }
    arguments.extend(tls::AcmeOrder::of(system).iter().flat_map(tls::AcmeOrder::arguments));
    arguments
}
