//! Lists every folder that has a `metadata.yaml`, so that a new app needs no registering.

use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=.");
    let mut apps = Vec::new();
    for entry in fs::read_dir(".")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let embed = |file: &str| {
            let path = format!("/{name}/{file}");
            let bytes = format!("include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
            PathBuf::from(&name).join(file).is_file().then_some(bytes)
        };
        if let Some(metadata) = embed("metadata.yaml") {
            let icon = embed("icon.png").map_or("None".to_owned(), |icon| format!("Some({icon})"));
            apps.push(format!("({name:?}, {metadata}, {icon}),"));
        }
    }
    apps.sort();
    let list = PathBuf::from(env::var("OUT_DIR")?).join("bundled.rs");
    Ok(fs::write(list, format!("&[{}]", apps.concat()))?)
}
