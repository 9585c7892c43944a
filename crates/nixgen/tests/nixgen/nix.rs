//! `apps.nix`, read by Nix itself and by the script that lets it into the system.

use std::{
    io::{ErrorKind, Write},
    process::{Command, Output, Stdio},
};

use bloud_catalog::Wanted;
use serde_json::Value;

use crate::{APPS, file, host_with, hostile::PIECES, install, rendered};

const GUARD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../nixos/bloud-system");

/// Runs a command with the name of a file that holds `text`.
fn with_file(command: &mut Command, text: &str) -> std::io::Result<Output> {
    let mut file = tempfile::NamedTempFile::new()?;
    file.write_all(text.as_bytes())?;
    command.arg(file.path()).stdin(Stdio::null()).output()
}

fn guard(text: &str) -> Result<(), String> {
    let output = with_file(&mut Command::new(GUARD), text).unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8(output.stdout).unwrap()) }
}

#[test]
fn awkward_strings_come_back_from_nix_byte_for_byte() {
    let pairs =
        PIECES.iter().flat_map(|one| PIECES.iter().map(move |other| [*one, other].concat()));
    let pairs: Vec<_> = pairs.filter(|pair| pair != "\r\n" && !pair.starts_with("\r\n")).collect();
    let values: Vec<_> = pairs.chunks(40).map(|chunk| chunk.join("x")).collect();
    let keys: Vec<_> = (0..values.len()).map(|index| format!("o{index}")).collect();
    let options: Vec<_> = keys.iter().map(|key| format!("{key}: {{default: a}}")).collect();
    let command: Vec<_> = keys.iter().map(|key| format!("'{{{{options.{key}}}}}'")).collect();
    let app = format!(
        "image: a:1\noptions: {{{}}}\ncommand: [{}]",
        options.join(", "),
        command.join(", ")
    );
    let given: Vec<_> = keys.iter().zip(&values).map(|(key, value)| (&**key, &**value)).collect();
    // A keyword, and a name that begins with a digit.
    let wanted = install(&Wanted::default(), &[("inherit", &app), ("2fa", "image: a:1")], &given);
    let rendered = rendered(&wanted).unwrap();
    assert_eq!(guard(&rendered.nix), Ok(()));

    let mut nix = Command::new("nix-instantiate");
    nix.args(["--store", "dummy://", "--eval", "--strict", "--json"]);
    let output = match with_file(&mut nix, &rendered.nix) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            // Not `eprintln!`, which the test harness would swallow.
            let notice = "SKIPPED the evaluation of apps.nix: Nix is not installed";
            return writeln!(std::io::stderr(), "{notice}").unwrap();
        }
        output => output.unwrap(),
    };
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let bloud = &serde_json::from_slice::<Value>(&output.stdout).unwrap()["bloud"];
    for (key, value) in given {
        assert_eq!(bloud["apps"]["inherit"]["settings"][key], value);
    }
    for app in ["inherit", "2fa"] {
        let unit = format!("podman-{app}.service");
        assert_eq!(
            bloud["generated"][app]["units"][&unit],
            file(&rendered, &format!("systemd/{unit}"))
        );
    }
}

#[test]
fn the_system_takes_what_is_generated_and_nothing_else() {
    for apps in [&[][..], &APPS] {
        assert_eq!(guard(&rendered(&host_with(apps)).unwrap().nix), Ok(()));
    }
    for line in [
        "  services.openssh.enable = true;",
        "  bloud.user = \"root\";",
        "  bloud.apps.a.pluginUrl = \"x\";",
        "  bloud.apps.a.enable = true; imports = [ ];",
        "  bloud.apps.a.settings.b = builtins.currentSystem;",
        "  bloud.apps.a.settings.b = \"${x}\";",
        "  bloud.apps.a.settings.b = \"\\\\${x}\";",
        "  bloud.apps.a.settings.b = \"a\\\" + x + \\\\\" + x;",
        "  bloud.apps.\"${x}\".enable = true;",
        "  bloud.generated.a.networks = [ ./file ];",
        "    + ./file;",
        "    \"unclosed",
        "# a comment\r  x = 1;",
        "    \"\0\";",
    ] {
        let refusal = "error: line 2 of apps.nix is not a plain setting of an app\n";
        assert_eq!(guard(&format!("{{\n{line}\n}}\n")), Err(refusal.to_owned()), "{line}");
    }
    assert!(guard(&"\n".repeat(16 * 1024 * 1024 + 1)).unwrap_err().contains("larger than 16 MiB"));
}
