//! Seeded property tests of interpolation, ports and volumes.

use std::{collections::BTreeMap, net::IpAddr, process::Command};

use bloud_catalog::metadata::Protocol;
use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use super::{
    dotenv,
    interpolation::{Scope, interpolate},
    port::Port,
    volume::Volume,
    words,
};

const VALUES: [(&str, &str); 3] = [("SET", "a $b ${c}"), ("EMPTY", ""), ("OTHER_2", "é")];

struct Known;

impl Scope for Known {
    fn value(&mut self, name: &str) -> Option<String> {
        BTreeMap::from(VALUES).get(name).map(|value| (*value).to_owned())
    }

    fn missing(&mut self, _: &str) -> anyhow::Result<String> {
        Ok(String::new())
    }
}

/// Text that means the same to Compose as to a shell between double quotes.
fn expression() -> impl Strategy<Value = String> {
    let name = || select(vec!["SET", "EMPTY", "UNSET", "OTHER_2"]);
    let leaf = prop_oneof![
        "[a-z :/=?+-]{0,4}",
        name().prop_map(|name| format!("${name}.")),
        name().prop_map(|name| format!("${{{name}}}")),
    ];
    leaf.prop_recursive(4, 16, 2, move |inner| {
        let form = (name(), select(vec!["-", ":-", "+", ":+", "?", ":?"]), inner.clone());
        prop_oneof![
            form.prop_map(|(name, form, operand)| format!("${{{name}{form}{operand}}}")),
            (inner.clone(), inner).prop_map(|(first, second)| first + &second),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn interpolation_agrees_with_a_shell(text in expression()) {
        let mut shell = Command::new("/bin/sh");
        shell.env_clear().envs(VALUES).arg("-c").arg(format!("printf %s \"{text}\""));
        let output = shell.output().unwrap();
        let expected = output.status.success().then(|| String::from_utf8(output.stdout).unwrap());
        prop_assert_eq!(interpolate(&text, &mut Known).ok(), expected);
    }

    #[test]
    fn doubled_dollars_keep_any_text(text in "[^\0]{0,8}[${}A:-]{0,12}") {
        prop_assert_eq!(interpolate(&text.replace('$', "$$"), &mut Known).unwrap(), text);
    }

    #[test]
    fn a_port_is_read_as_it_was_written(
        address in proptest::option::of(any::<IpAddr>()),
        host in proptest::option::of(1..60_000_u16),
        container in 1..60_000_u16,
        count in prop_oneof![Just(1), 2..5000_u16],
        (suffix, protocol) in select(vec![("", Protocol::Tcp), ("/tcp", Protocol::Tcp), ("/UDP", Protocol::Udp)]),
    ) {
        let range = |first: u16| match count {
            1 => first.to_string(),
            _ => format!("{first}-{}", first + count - 1),
        };
        let before = match (address, host.map(range)) {
            (Some(IpAddr::V4(ip)), host) => format!("{ip}:{}:", host.unwrap_or_default()),
            (Some(IpAddr::V6(ip)), host) => format!("[{ip}]:{}:", host.unwrap_or_default()),
            (None, host) => host.map(|host| host + ":").unwrap_or_default(),
        };
        let port = Port::parse(&format!("{before}{}{suffix}", range(container))).unwrap();
        prop_assert_eq!(port, Port { address, host, container, count, protocol });
    }

    #[test]
    fn a_volume_is_read_as_it_was_written(
        source in "(\\./|/|~/)?[a-zé _.-]{1,6}[a-z](/[a-z]{1,4}){0,2}",
        target in "(/[a-zé_][a-z .]{0,4}[a-z]){1,3}",
        slash in "/?",
        flags in proptest::sample::subsequence(vec!["z", "ro", "nocopy", "rslave"], 0..=4),
    ) {
        let colon = if flags.is_empty() { "" } else { ":" };
        let text = format!("{source}:{target}{slash}{colon}{}", flags.join(","));
        let expected = Volume {
            source: source.trim_start().to_owned(),
            target,
            read_only: flags.contains(&"ro"),
            no_copy: flags.contains(&"nocopy"),
            ignored: flags.contains(&"rslave").then(|| "rslave".to_owned()).into_iter().collect(),
        };
        prop_assert_eq!(Volume::parse(&text).unwrap(), expected);
    }

    #[test]
    fn whatever_is_accepted_is_in_range(text in "[-0-9:/\\[\\]${}Aé'\"\\\\=#\n udp.]{0,16}") {
        drop((interpolate(&text, &mut Known), dotenv::parse(&text), words::split(&text)));
        if let Ok(port) = Port::parse(&text) {
            prop_assert!(port.container > 0 && port.container.checked_add(port.count - 1).is_some());
        }
        if let Ok(volume) = Volume::parse(&text) {
            prop_assert!(volume.target.starts_with('/') && !volume.target.contains(':'));
        }
    }
}
