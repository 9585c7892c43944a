//! Moving the host to another address.

use bloud_catalog::Https;

use super::Rig;
use crate::{Action, NewAddress, Request};

async fn move_to(rig: &Rig, name: &str, subdomains: Option<bool>) -> bool {
    let mut request = Request::new(Action::Address, Vec::new());
    request.address =
        Some(NewAddress { name: name.parse().unwrap(), https: Https::Off, subdomains });
    rig.outcome(rig.agent.submit(&request).await.unwrap().id).await.unwrap();
    rig.agent.host().address.subdomains
}

#[tokio::test]
async fn subdomains_are_used_where_they_lead_to_the_host() {
    let rig = Rig::after(&[]).await;
    for (name, chosen, expected) in [
        ("wild.test", None, true),
        ("plain.test", None, false),
        ("hijacked.test", None, false),
        ("unknown.test", None, false),
        ("plain.test", Some(true), true),
        ("plain.test", None, true),
    ] {
        assert_eq!(move_to(&rig, name, chosen).await, expected, "{name} {chosen:?}");
    }
}

#[tokio::test]
async fn the_address_is_part_of_a_generation() {
    let rig = Rig::after(&[]).await;
    move_to(&rig, "bloud.local", None).await;
    assert_eq!(rig.history().await.last().unwrap(), "set the address to bloud.local");
    assert_eq!(rig.agent.host().url.to_string(), "http://bloud.local:8080");
    rig.ask("rollback").await.unwrap();
    assert_eq!(rig.agent.host().url.to_string(), "http://localhost:8080");
}
