//! The calendar that the account `owner` has in Radicale, by `CalDAV`.

use crate::{
    guest::sudo,
    lan::{self, PASSWORD},
};

const CALENDAR: &str = "/embed/radicale/owner/home/";

#[track_caller]
fn call(method: &str, file: &str, curl: &[&str]) -> String {
    let login = format!("owner:{PASSWORD}");
    lan::call(&format!("{CALENDAR}{file}"), &[&["--user", &login, "-X", method], curl].concat())
}

/// Makes the account and its calendar.
pub(crate) fn create() {
    sudo(&format!("echo {PASSWORD} | bloud users add owner"));
    call("MKCALENDAR", "", &[]);
}

pub(crate) fn add(title: &str) {
    let event = format!(
        "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:test\r\nBEGIN:VEVENT\r\nUID:{title}\r\n\
         DTSTAMP:20260101T000000Z\r\nDTSTART:20260302T090000Z\r\nSUMMARY:{title}\r\n\
         END:VEVENT\r\nEND:VCALENDAR\r\n"
    );
    call("PUT", &format!("{title}.ics"), &["--data-binary", &event]);
}

/// The events' titles, sorted.
#[track_caller]
pub(crate) fn events() -> Vec<String> {
    let calendar = call("GET", "", &[]);
    let titles = calendar.lines().filter_map(|line| line.strip_prefix("SUMMARY:"));
    let mut titles: Vec<_> = titles.map(str::to_owned).collect();
    titles.sort();
    titles
}
