//! Text stays text in every format, or is refused with the reason.

use std::collections::BTreeMap;

use bloud_catalog::{Host, Wanted};
use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};

use crate::{catalog, file, host_with, install, readers, rendered, routes};

const UNIT: &str = "systemd/podman-app.service";

#[rustfmt::skip]
pub(crate) const PIECES: &[&str] = &[
    "\"", "'", "''", "`", "%", "%h", "$", "$HOME", "${", "${HOME}", "}", "{", "\\", "\\n", "\\x41",
    " ", ";", "#", ": ", "=", ",", "-", "*", "é", "🦀", "\u{2028}", "\u{feff}", "\u{ffff}", "null",
    "1_000", "\n", "\r", "\t", "\u{85}", "\nExecStart=/bin/false",
];

fn text() -> impl Strategy<Value = String> {
    let any = any::<char>().prop_filter_map("NUL", |c| (c != '\0').then(|| c.to_string()));
    let piece = prop_oneof![9 => select(PIECES).prop_map(str::to_owned), 1 => any];
    vec(piece, 0..7).prop_map(|pieces| pieces.concat())
}

fn variable_text() -> impl Strategy<Value = String> {
    text().prop_filter("is refused", |text| !text.contains("\r\n"))
}

fn yaml(text: &str) -> String {
    let escaped: Vec<_> = text.chars().map(|c| format!("\\U{:08x}", u32::from(c))).collect();
    format!("\"{}\"", escaped.concat())
}

/// What Podman is given for `app`: the words of its command line, and the container's environment.
fn launch(wanted: &Wanted) -> (Vec<String>, BTreeMap<String, String>) {
    let rendered = rendered(wanted).unwrap();
    let unit = file(&rendered, UNIT);
    assert_eq!(readers::nix(&rendered.nix)["bloud/generated/app/units/podman-app.service"], unit);
    let [line] = readers::settings(&unit, "ExecStart")[..] else { panic!("{unit}") };
    let words = readers::arguments(line);
    let flags = words.iter().take_while(|word| !word.starts_with("docker.io/"));
    let mut environment = readers::env_file(&file(&rendered, "env/app.env"));
    environment
        .extend(flags.filter_map(|word| word.strip_prefix("--env=")).map(readers::assignment));
    (words, environment)
}

fn refusal(wanted: &Wanted) -> String {
    rendered(wanted).err().expect("it was rendered").to_string()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_option_reads_back_from_the_unit_the_env_file_and_nix(text in variable_text()) {
        let app = "image: a:1\noptions: {in: {default: a}}\n\
            command: ['{{options.in}}', last]\nenvironment: {A: '{{options.in}}'}";
        let wanted = install(&Wanted::default(), &[("app", app)], &[("in", &text)]);
        let (words, environment) = launch(&wanted);
        prop_assert_eq!(&words[words.len() - 3..], ["docker.io/library/a:1", &text, "last"]);
        prop_assert_eq!(environment, [("A".to_owned(), text.clone())].into());
        let nix = readers::nix(&rendered(&wanted).unwrap().nix);
        prop_assert_eq!(&nix["bloud/apps/app/settings/in"], &text);
    }

    #[test]
    fn metadata_reads_back_from_the_unit_and_the_env_file(text in variable_text()) {
        let template = yaml(&text.replace("{{", "{{'{{'}}"));
        let app = format!("image: a:1\ncommand: [{template}]\nenvironment: {{A: {template}}}");
        let (words, environment) = launch(&host_with(&[("app", &app)]));
        prop_assert_eq!(words.last(), Some(&text));
        prop_assert_eq!(environment, [("A".to_owned(), text)].into());
    }

    #[test]
    fn a_header_reads_back_or_is_refused(text in text()) {
        let app = format!("image: a:1\nport: 9000\nrouting: {{headers: {{X-A: {}}}}}", yaml(&text));
        let apps = [("app", app.as_str())];
        if text.contains(char::is_control) || text.contains("{{") {
            let reason = catalog(&apps).explain_absence("app");
            prop_assert!(reason.contains("control character") || reason.contains("template"), "{reason}");
        } else {
            let routes = routes(&rendered(&host_with(&apps)).unwrap());
            let headers = &routes["http"]["middlewares"]["app_headers"]["headers"];
            prop_assert_eq!(&headers["customResponseHeaders"]["X-A"], &text);
        }
    }

    #[test]
    fn the_data_folder_reads_back_or_is_refused(text in text()) {
        let (path, mut host) = (format!("/srv/{text}x"), Host::default());
        let Ok(data_dir) = path.parse() else {
            prop_assert!(text.contains(char::is_control) || text.contains(':'));
            return Ok(());
        };
        host.data_dir = data_dir;
        let wanted = install(&Wanted::new(host), &[("app", "image: a:1\ndataDir: true")], &[]);
        if text.contains([',', '"']) {
            prop_assert!(refusal(&wanted).contains("its path holds a"));
        } else {
            let (volume, variable) = (format!("--volume={path}/app:/data:rw,z"), format!("BLOUD_DATA_DIR={path}"));
            prop_assert!(launch(&wanted).0.contains(&volume));
            let unit = file(&rendered(&wanted).unwrap(), UNIT);
            let mut variables = readers::settings(&unit, "Environment").into_iter().flat_map(readers::words);
            prop_assert!(variables.any(|word| word == variable));
        }
    }
}

#[test]
fn what_no_file_can_hold_is_refused_with_the_reason() {
    let many = "{{options.big}}".repeat(40);
    for (rest, reason) in [
        ("environment: {A: \"{{secrets.s}}\\n\"}".to_owned(), "both a secret and a line break"),
        ("environment: {A: \"a\\r\\nb\"}".to_owned(), "carriage return"),
        (format!("environment: {{A: '{many}'}}"), "64 KiB"),
        (format!("command: ['{many}']"), "128 KiB"),
    ] {
        let big = "x".repeat(4096);
        let app = format!(
            "image: a:1\nsecrets: {{s: {{}}}}\noptions: {{big: {{default: {big}}}}}\n{rest}"
        );
        let found = refusal(&host_with(&[("app", &app)]));
        assert!(found.starts_with("app: ") && found.contains(reason), "{found}");
    }

    let mut wanted = host_with(&[("app", "image: a:1")]);
    wanted.host.program = "/opt/$x/bloud".parse().unwrap();
    assert!(refusal(&wanted).contains("systemd cannot run /opt/$x/bloud"));

    let app = format!("image: a:1\nrouting: {{headers: {{{}: a}}}}", "X".repeat(257));
    assert!(catalog(&[("app", &app)]).explain_absence("app").contains("longer than 256"));
}

#[test]
fn names_and_values_that_look_like_something_else_are_quoted() {
    for name in ["2026-01-01", "1e3", "no", "null"] {
        let app = format!("image: a:1\nport: 9000\nrouting: {{headers: {{X-A: '{name}'}}}}");
        let rendered = rendered(&host_with(&[(name, &app)])).unwrap();
        let text = file(&rendered, "traefik/dynamic/apps-routes.yml");
        for written in [format!(" \"{name}\":\n"), format!("X-A: \"{name}\"\n")] {
            assert!(text.contains(&written), "{text}");
        }
        assert_eq!(readers::nix(&rendered.nix)[&format!("bloud/apps/{name}/enable")], "true");
    }
}
