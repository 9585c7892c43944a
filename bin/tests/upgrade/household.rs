//! People, and what they keep in Miniflux and Radicale.

use serde_json::{Value, json};

use crate::{
    agent::{self, assert_mentions, install},
    machine::{request, sh, variable},
    miniflux::{FEEDS, User},
    owner::{self, JAR, PASSWORD},
};

const CALENDAR: &str = "/embed/radicale/ben/chores/";
const EVENT: &str = "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:test\r\nBEGIN:VEVENT\r\nUID:bins\r\n\
    DTSTAMP:20270101T000000Z\r\nDTSTART:20270104T070000Z\r\nSUMMARY:Take the bins out\r\n\
    END:VEVENT\r\nEND:VCALENDAR\r\n";

pub(crate) fn move_in() {
    install("miniflux radicale --set miniflux.refreshMinutes=17");
    assert_eq!(owner::visit("miniflux").status, 200);
    User::admin("miniflux").set_password("owner", "for-the-api").subscribe(&FEEDS);

    sh(&format!("echo {PASSWORD} | bloud users add ben --group family --email ben@example.org"));
    let (login, event) = (format!("ben:{PASSWORD}"), format!("{CALENDAR}bins.ics"));
    let made = request(CALENDAR, &["--user", &login, "--request", "MKCALENDAR"]);
    let put = ["--user", &login, "--request", "PUT", "--header", "Content-Type: text/calendar"];
    let added = request(&event, &[&put[..], &["--data-binary", EVENT]].concat());
    assert_eq!([made.status, added.status], [201, 201], "{made:?} {added:?}");
}

/// What Bloud itself keeps, and has to give back unchanged.
pub(crate) fn records() -> Value {
    let people = sh("bloud users list --json |
        jq '[.. | objects | select(.username) | {id, username, role, groups, email}]'");
    assert_mentions(&people, &["owner", "ben@example.org"]);
    json!({
        "people": people,
        "secrets": agent::json(&["secrets", "miniflux"]),
        "apps": sh("bloud status --json | jq '.apps | map({name, port})'"),
        "recoveryKey": agent::json(&["backup", "key"])["key"],
    })
}

pub(crate) fn assert_at_home() {
    owner::cookie();
    let browser = ["--location", "--cookie", JAR, "--cookie-jar", JAR];
    request("/embed/miniflux/", &browser);
    assert_mentions(&request("/embed/miniflux/feeds", &browser).body, &["Gardening", "Tides"]);
    assert_eq!(User::new("miniflux", "owner", "for-the-api").feeds(), FEEDS);
    assert_eq!(variable("miniflux", "POLLING_FREQUENCY").unwrap(), "17");

    let event = request(&format!("{CALENDAR}bins.ics"), &["--user", &format!("ben:{PASSWORD}")]);
    assert_mentions(&event.body, &["SUMMARY:Take the bins out"]);
}
