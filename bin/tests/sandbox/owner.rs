//! The machine's admin, as a browser would be signed in.

use crate::machine::{Response, request, sh};

pub(crate) const PASSWORD: &str = "correct-horse";

pub(crate) const JAR: &str = "/home/bloud/cookies";

/// Signs in anew, and returns the session as `name=value`.
pub(crate) fn cookie() -> String {
    sh(&format!(
        "bloud users list | grep -qw owner || echo {PASSWORD} | bloud users add owner --admin
         rm -f {JAR}"
    ));
    let form = format!("username=owner&password={PASSWORD}");
    let response = request("/auth/login", &["--cookie-jar", JAR, "--data", &form]);
    let cookie = response.header("set-cookie").unwrap_or_else(|| panic!("{response:?}"));
    cookie.split(';').next().unwrap().to_owned()
}

/// Opens an app's front page through the proxy, and follows it to where it ends.
pub(crate) fn visit(app: &str) -> Response {
    cookie();
    request(&format!("/embed/{app}/"), &["--location", "--cookie", JAR])
}
