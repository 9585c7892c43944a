//! What the tests of HTTPS and mDNS share.

use serde_json::Value;

use crate::{
    agent,
    machine::{self, DATA, attempt, sh},
    owner::{self, PASSWORD},
};

/// Puts the address back and runs a script as root, however the test ends. It has `$DATA`.
pub(crate) struct Restore(pub(crate) &'static str);

impl Drop for Restore {
    fn drop(&mut self) {
        let address = attempt(&["bloud", "address", "localhost", "--https", "off", "--yes"]);
        let script = machine::attempt_as_root(&format!("DATA={DATA}\n{}", self.0), &[]);
        let is_restored = address.status.success() && script.status.success();
        assert!(is_restored || std::thread::panicking(), "{address:?}\n{script:?}");
    }
}

#[track_caller]
pub(crate) fn as_root(script: &str, arguments: &[&str]) -> String {
    let output = machine::attempt_as_root(script, arguments);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// One part of what `bloud address` reports.
pub(crate) fn report(part: &str) -> Value {
    agent::json(&["address"])[part].clone()
}

/// A client that trusts only the certificates in one file, and finds every name on this machine.
pub(crate) struct Client(pub(crate) &'static str);

impl Client {
    fn curl(&self) -> String {
        format!("curl --silent --max-time 20 --connect-to ::192.0.2.2: --cacert {}", self.0)
    }

    /// The status and where it leads, as `302 https://...`; or `000` if no connection is trusted.
    pub(crate) fn ask(&self, url: &str) -> String {
        sh(&format!(
            "{} -o /dev/null -w '%{{http_code}} %{{redirect_url}}' '{url}' || true",
            self.curl()
        ))
    }

    pub(crate) fn read(&self, url: &str) -> String {
        sh(&format!("{} --fail '{url}'", self.curl()))
    }

    /// Signs in at `url`, and follows Miniflux through OpenID Connect. That only ends at its list
    /// of entries if it has reached its issuer.
    #[track_caller]
    pub(crate) fn assert_miniflux_signs_in(&self, url: &str) {
        owner::cookie();
        let curl = format!("{} -b $jar -c $jar -o /dev/null", self.curl());
        let end = sh(&format!(
            "jar=$(mktemp); trap 'rm $jar' EXIT
             {curl} -d 'username=owner&password={PASSWORD}' {url}/auth/login
             {curl} -L -H 'Accept: text/html' -w '%{{http_code}} %{{url_effective}}' {url}/embed/miniflux/"
        ));
        assert!(end.starts_with("200 https://") && end.ends_with("/unread"), "{end}");
    }
}

/// The serial number of the certificate that the proxy serves for `name`.
pub(crate) fn served_serial(name: &str) -> String {
    sh(&format!(
        "openssl s_client -connect 127.0.0.1:8443 -servername {name} </dev/null 2>/dev/null |
         openssl x509 -noout -serial"
    ))
}
