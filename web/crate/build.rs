//! Builds the dashboard with npm, or takes it from `BLOUD_WEB_DIST`, and lists its files.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};

const PREBUILT: &str = "BLOUD_WEB_DIST";
const LOCKFILE: &str = "package-lock.json";
/// A copy of the lockfile that `node_modules` was installed from. `./bloud` writes it too.
const STAMP: &str = "node_modules/.installed-lock.json";
const SOURCES: [&str; 10] = [
    ".npmrc",
    "index.html",
    LOCKFILE,
    "package.json",
    "public",
    "src",
    "svelte.config.js",
    "tools",
    "tsconfig.json",
    "vite.config.ts",
];

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-env-changed={PREBUILT}");
    let dist = match env::var_os(PREBUILT).filter(|folder| !folder.is_empty()) {
        Some(folder) => prebuilt(folder.into())?,
        None => built(&out)?,
    };
    let mut entries = Vec::new();
    for path in files(&dist)? {
        let name = path.strip_prefix(&dist)?.to_string_lossy();
        entries.push(format!("({name:?}, include_bytes!({:?})),", path.to_string_lossy()));
    }
    Ok(fs::write(out.join("files.rs"), format!("&[{}]", entries.concat()))?)
}

fn prebuilt(folder: PathBuf) -> Result<PathBuf> {
    ensure!(
        folder.is_absolute() && folder.join("index.html").is_file(),
        "{PREBUILT} must be the absolute path of what `npm run build` made, not {}",
        folder.display()
    );
    println!("cargo::rerun-if-changed={}", folder.display());
    Ok(folder)
}

fn built(out: &Path) -> Result<PathBuf> {
    for source in SOURCES {
        println!("cargo::rerun-if-changed={source}");
    }
    let dist = out.join("dist");
    let Err(error) = build(out, &dist) else { return Ok(dist) };
    let error = error.context(format!(
        "cannot build the dashboard; it needs npm, or a finished build in {PREBUILT}"
    ));
    if env::var("PROFILE")? == "release" {
        return Err(error);
    }
    for line in format!("{error:#}").lines() {
        println!("cargo::warning={line}");
    }
    // A path that is never there, so that the next build tries again.
    println!("cargo::rerun-if-changed={}", out.join("retry").display());
    drop(fs::remove_dir_all(&dist));
    fs::create_dir_all(&dist)?;
    fs::copy("crate/unbuilt.html", dist.join("index.html"))?;
    Ok(dist)
}

/// Uses the checkout's packages if they are current, and otherwise works on a copy in `out`.
fn build(out: &Path, dist: &Path) -> Result<()> {
    let mut project = env::current_dir()?;
    if !is_installed(&project) {
        project = out.join("project");
        copy_sources(&project)?;
        if !is_installed(&project) {
            npm(&project, &["ci", "--omit=dev", "--loglevel=error"])?;
            fs::copy(project.join(LOCKFILE), project.join(STAMP))?;
        }
    }
    npm(&project, &["run", "--silent", "build", "--", "--outDir", &dist.to_string_lossy()])
}

fn is_installed(project: &Path) -> bool {
    let read = |name| fs::read(project.join(name)).ok();
    read(STAMP).is_some_and(|stamp| Some(stamp) == read(LOCKFILE))
}

fn copy_sources(project: &Path) -> Result<()> {
    for source in SOURCES {
        drop(fs::remove_dir_all(project.join(source)));
        for file in files(Path::new(source))? {
            let copy = project.join(&file);
            fs::create_dir_all(copy.parent().unwrap_or(project))?;
            fs::write(copy, fs::read(file)?)?;
        }
    }
    Ok(())
}

fn npm(project: &Path, arguments: &[&str]) -> Result<()> {
    let output = Command::new("npm").args(arguments).current_dir(project).output();
    let output = output.context("cannot run npm")?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "`npm {}` failed:\n{complaint}", arguments.join(" "));
    Ok(())
}

/// Every file at or below `path`, in a fixed order.
fn files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut found = Vec::new();
    for entry in fs::read_dir(path)? {
        found.extend(files(&entry?.path())?);
    }
    found.sort();
    Ok(found)
}
