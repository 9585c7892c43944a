//! The steps for each kind of device.

use maud::{Markup, html};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Device {
    Ios,
    Android,
    Mac,
    Windows,
    ChromeOs,
    Linux,
    Firefox,
}

use Device::{Android, ChromeOs, Firefox, Ios, Linux, Mac, Windows};

const ALL: [Device; 7] = [Ios, Android, Mac, Windows, ChromeOs, Linux, Firefox];

/// Every guide, with that for `browser` first and open. `title` is the certificate's name.
pub(super) fn all(browser: &str, title: &str) -> Markup {
    let own = Device::of(browser);
    let others = ALL.into_iter().filter(|device| Some(*device) != own);
    html! {
        @for device in own.into_iter().chain(others) {
            @let (id, label) = device.names();
            details.guide id=(id) open[Some(device) == own] {
                summary { (label) }
                ol { (device.steps(title)) }
            }
        }
    }
}

impl Device {
    /// The order matters: an iPhone also says `Mac OS X`, and Android also says `Linux`.
    fn of(browser: &str) -> Option<Self> {
        let signs = [
            ("iPhone", Ios),
            ("iPad", Ios),
            ("Android", Android),
            ("CrOS", ChromeOs),
            ("Windows", Windows),
            ("Macintosh", Mac),
            // Only here does Firefox not follow the system.
            ("Firefox", Firefox),
            ("Linux", Linux),
        ];
        signs.into_iter().find(|(sign, _)| browser.contains(sign)).map(|(_, device)| device)
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Ios => ("ios", "iPhone and iPad"),
            Android => ("android", "Android"),
            Mac => ("macos", "macOS"),
            Windows => ("windows", "Windows"),
            ChromeOs => ("chromeos", "ChromeOS"),
            Linux => ("linux", "Linux"),
            Firefox => ("firefox", "Firefox"),
        }
    }

    fn steps(self, title: &str) -> Markup {
        let download = |file: &str| html! { li { a href={ "/trust/" (file) } download { "Download " (file) } "." } };
        let in_chrome = html! {
            "open " code { "chrome://certificate-manager" } " and choose "
            b { "Local certificates › Installed by you" } ". Import the file under " b { "Trusted Certificates" } "."
        };
        match self {
            Ios => html! {
                li { "In Safari, " a href="/trust/bloud.mobileconfig" { "download the profile" } " and tap " b { "Allow" } "." }
                li { "Open " b { "Settings › Profile Downloaded" } " and tap " b { "Install" } "." }
                li { "Go to " b { "Settings › General › About › Certificate Trust Settings" } " and turn on “" (title) "”." }
            },
            Android => html! {
                (download("bloud.crt"))
                li { "In " b { "Settings" } ", search for " b { "CA certificate" } ". It is usually under " b { "Encryption & credentials › Install a certificate" } "." }
                li { "Tap " b { "Install anyway" } " and pick the file. Chrome then trusts it; other apps may not." }
            },
            Mac => html! {
                (download("bloud.cer"))
                li { "Open it, and add it to the " b { "login" } " keychain." }
                li { "In " b { "Keychain Access" } ", double-click “" (title) "”, open " b { "Trust" } " and choose " b { "Always Trust" } "." }
            },
            Windows => html! {
                (download("bloud.cer"))
                li { "Open it, and choose " b { "Install Certificate" } " for the current user." }
                li { "Choose " b { "Place all certificates in the following store" } ", and then " b { "Trusted Root Certification Authorities" } "." }
                li { "Finish, confirm, and restart the browser." }
            },
            ChromeOs => html! {
                (download("bloud.crt"))
                li { "In Chrome, " (in_chrome) }
            },
            Linux => html! {
                (download("bloud.crt"))
                li { "For Chrome and Chromium, " (in_chrome) }
                li {
                    "For other programs on Debian or Ubuntu, copy it to " code { "/usr/local/share/ca-certificates/" }
                    " and run " code { "sudo update-ca-certificates" } ". On Fedora or Arch, run " code { "sudo trust anchor bloud.crt" } "."
                }
            },
            Firefox => html! {
                (download("bloud.crt"))
                li { "Open " b { "Settings › Privacy & Security" } ", and under " b { "Certificates" } " view the list of " b { "Authorities" } "." }
                li { "Import the file, and tick the box that lets it identify websites. On Windows and macOS, the system's steps are enough." }
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_visitor_is_known_by_their_browser() {
        for (browser, device) in [
            ("(iPhone; CPU iPhone OS 18_0 like Mac OS X) Safari/604.1", Some(Ios)),
            ("(Linux; Android 10; K) Chrome/140.0.0.0 Mobile", Some(Android)),
            ("(X11; CrOS x86_64 14541.0.0) Chrome/140.0.0.0", Some(ChromeOs)),
            ("(Macintosh; Intel Mac OS X 10_15_7) Safari/605.1.15", Some(Mac)),
            ("(Windows NT 10.0; Win64; x64; rv:140.0) Firefox/140.0", Some(Windows)),
            ("(X11; Linux x86_64; rv:140.0) Firefox/140.0", Some(Firefox)),
            ("(X11; Linux x86_64) Chrome/140.0.0.0", Some(Linux)),
            ("curl/8.14.1", None),
        ] {
            assert_eq!(Device::of(browser), device, "{browser}");
        }
    }
}
