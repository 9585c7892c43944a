//! `bloud new`: the folder of an app that works as it is.

use std::{
    fs::{self, File},
    io::Write,
    path::Path,
};

use anyhow::{Context, Result, bail, ensure};
use bloud_catalog::{AppFolder, AppName, Catalog, metadata::Metadata};

use crate::output::say;

pub(crate) fn create(name: &AppName, parent: &Path) -> Result<()> {
    ensure!(
        bloud_apps::folders().all(|app| app.name() != name.as_str()),
        "Bloud has an app named {name}, and an added catalog cannot replace it; choose another name"
    );
    let title = title(name);
    let fill =
        |template: &str| template.replace("@name@", name.as_str()).replace("@title@", &title);
    let metadata = fill(include_str!("metadata.yaml.in"));
    let draft = AppFolder::new(name.as_str(), "metadata.yaml", metadata.as_bytes());
    if let Some(problem) = Catalog::check(bloud_apps::folders(), &[draft]).first() {
        bail!("{}", problem.message);
    }

    let folder = parent.join(name.as_str());
    let files = [
        ("metadata.yaml", metadata),
        ("metadata.schema.json", format!("{:#}\n", Metadata::json_schema())),
        ("integration.md", fill(include_str!("integration.md.in"))),
    ]
    .map(|(file, text)| (folder.join(file), text));
    if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        bail!("{} exists; nothing was written", path.display());
    }
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
    for (path, text) in &files {
        File::create_new(path)
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    let folder = folder.display();
    say!("Made {folder}. Edit its metadata.yaml, and then:");
    say!("  bloud check --strict {folder}\n  bloud catalog add {folder}\n  bloud install {name}");
    Ok(())
}

/// `my-notes` becomes `My notes`.
fn title(name: &AppName) -> String {
    let mut title = name.as_str().replace('-', " ");
    if let Some(first) = title.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    title
}
