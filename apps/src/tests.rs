//! What holds for every bundled app.

use std::{collections::BTreeMap, fs, path::Path};

use bloud_catalog::{Catalog, Host, Planner, Wanted, system::System};

use super::*;

#[test]
fn every_app_loads_without_so_much_as_a_warning() {
    let catalog = Catalog::new(folders());
    let problems: Vec<_> = catalog.problems().into_values().flatten().collect();
    assert!(problems.is_empty(), "{problems:#?}");
    assert_eq!(catalog.apps().count(), BUNDLED.len());
    assert!(catalog.get("traefik").is_some());
}

/// Stricter than the catalog's own check: a tag such as `17` moves too.
#[test]
fn every_image_is_pinned_to_a_release() {
    for (name, metadata, _) in BUNDLED {
        let lines = str::from_utf8(metadata).unwrap().lines();
        let images: Vec<_> = lines.filter_map(|line| line.trim().strip_prefix("image: ")).collect();
        assert!(!images.is_empty(), "{name} has no image");
        for image in images {
            let (_, tag) = image.rsplit_once(':').unwrap_or_default();
            let mut parts = tag.trim_start_matches('v').split(['.', '-']);
            let mut is_number = || parts.next().is_some_and(|part| part.parse::<u32>().is_ok());
            assert!(image.contains("@sha256:") || (is_number() && is_number()), "{image}");
        }
    }
}

#[test]
fn every_app_has_a_small_square_icon_with_transparency() {
    const RGBA: u8 = 6;
    for (name, _, icon) in BUNDLED {
        let icon = icon.unwrap_or_else(|| panic!("{name} has no icon.png"));
        assert!(icon.starts_with(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), "{name}: not a PNG");
        assert_eq!(icon[16..24], [256_u32.to_be_bytes(); 2].concat(), "{name}: not 256x256");
        assert_eq!(icon[25], RGBA, "{name}: no alpha channel");
        assert!(icon.len() <= 16 * 1024, "{name}: {} bytes", icon.len());
    }
}

#[test]
fn every_app_has_its_notes_and_every_configurator_is_registered() {
    for (name, ..) in BUNDLED {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
        let notes = fs::read_to_string(folder.join("integration.md")).unwrap_or_default();
        assert!(notes.starts_with("# "), "{name} needs an integration.md with a title");
        let has_configurator = folder.join("configurator.rs").exists();
        assert_eq!(configurators().get(name).is_some(), has_configurator, "{name}");
    }
}

#[test]
fn one_plan_installs_every_app_and_renders() {
    let catalog = Catalog::new(folders());
    let names: Vec<_> = BUNDLED.iter().map(|(name, ..)| name.parse().unwrap()).collect();
    let empty = Wanted::new(Host::default());
    let plan = Planner::new(&catalog, &empty).install(&names, &[], &BTreeMap::new());
    assert_eq!(plan.objections(), [""; 0]);

    let system = System::resolve(plan.target().unwrap()).unwrap();
    let rendered = bloud_nixgen::render(&system, &bloud_nixgen::placeholder).unwrap();
    let files: Vec<_> = rendered.files().into_iter().map(|(path, ..)| path).collect();
    for name in &names {
        assert!(files.contains(&format!("systemd/podman-{name}.service")), "{name}: {files:?}");
    }
}

#[test]
fn the_new_name_of_jellyseerr_leads_to_it() {
    let absence = Catalog::new(folders()).explain_absence("seerr");
    assert!(absence.ends_with("did you mean `jellyseerr`?"), "{absence}");
}
