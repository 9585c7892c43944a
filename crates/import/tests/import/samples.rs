//! Real apps of other stores, from `$BLOUD_TEST_DATA/samples`.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
    process::Command,
};

use bloud_catalog::system::{App, Container, Value as Text};
use bloud_fakes::variable_or_skip;
use bloud_import::Outcome;
use serde_json::Value;

use crate::{read, resolve};

/// Loads each Compose file as `podman-compose config` does, in one process.
const READER: &str = include_str!("read_compose.py");

fn samples(what: &str) -> Option<Vec<Outcome>> {
    Some(read(&Path::new(&variable_or_skip("BLOUD_TEST_DATA", what)?).join("samples")))
}

#[test]
fn most_import_and_the_others_ask_for_the_whole_host() {
    let Some(all) = samples("importing the samples") else { return };
    let refused: Vec<_> = all.iter().filter(|it| it.app.is_none()).map(|it| &it.report).collect();
    assert!(refused.len() * 100 <= all.len() * 15, "{refused:#?}");
    for report in refused {
        let text =
            fs::read_to_string(Path::new(&report.source).join("docker-compose.yml")).unwrap();
        let holds = |(reason, sign)| report.notes[0].contains(reason) && text.contains(sign);
        assert!(
            [("privileged", "privileged: true"), ("Docker socket", "docker.sock")]
                .into_iter()
                .any(holds),
            "{report:?}"
        );
    }
}

#[test]
fn podman_compose_reads_the_same() {
    let what = "comparing the samples with podman-compose";
    let Some((all, library)) =
        samples(what).zip(variable_or_skip("BLOUD_TEST_PODMAN_COMPOSE", what))
    else {
        return;
    };
    let imported: Vec<_> = all.iter().filter(|outcome| outcome.app.is_some()).collect();
    let apps: Vec<_> = imported.iter().map(|outcome| resolve(outcome)).collect();
    let jobs = imported
        .iter()
        .zip(&apps)
        .map(|(outcome, app)| (&outcome.report.source, variables(outcome, app)));
    let request = tempfile::NamedTempFile::new().unwrap();
    fs::write(&request, serde_json::to_vec(&jobs.collect::<Vec<_>>()).unwrap()).unwrap();
    let mut python = Command::new("python3");
    let output = python
        .env("PYTHONPATH", library)
        .args(["-c", READER])
        .arg(request.path())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let theirs: Vec<BTreeMap<String, Value>> = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(theirs.len(), apps.len());

    let mut differences = Vec::new();
    for ((outcome, app), services) in imported.iter().zip(&apps).zip(theirs) {
        assert_eq!(services.len(), app.containers.len(), "{}", app.name);
        for (name, service) in services {
            let key = name.to_lowercase().replace(['_', '.'], "-");
            let declared = &app.metadata.containers[&*key];
            let container = app.containers.iter().find(|one| one.declared == *declared).unwrap();
            let found = compare(outcome, app, container, &service).into_iter();
            differences
                .extend(found.map(|difference| format!("{} {name}: {difference}", app.name)));
        }
    }
    assert!(differences.is_empty(), "{differences:#?}");
}

fn spell(text: &Text) -> String {
    text.expand(|secret| format!("secret-{}", secret.name()))
}

/// What the app's store would set, given the same secrets and the same address.
fn variables(outcome: &Outcome, app: &App) -> BTreeMap<String, String> {
    let base = app.location.base();
    let mut all = BTreeMap::from([
        ("AppID", outcome.report.name.trim_end_matches("-2").to_owned()),
        ("APP_DATA_DIR", "/OWN".to_owned()),
        ("ROOT_FOLDER_HOST", "/SHARED".to_owned()),
        ("APP_PROTOCOL", "http".to_owned()),
        ("APP_DOMAIN", base.to_string().replace("http://", "")),
        ("LOCAL_DOMAIN", base.host().to_owned()),
        ("DNS_IP", "9.9.9.9".to_owned()),
        ("PUID", "1000".to_owned()),
        ("PGID", "1000".to_owned()),
    ]);
    all.extend(app.metadata.secrets.keys().map(|key| (key.as_str(), format!("secret-{key}"))));
    all.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

fn compare(outcome: &Outcome, app: &App, ours: &Container, theirs: &Value) -> Vec<String> {
    let mut differences = Vec::new();
    let mut expect = |what: &str, ours: Value, theirs: &Value| {
        if ours != *theirs {
            differences.push(format!("{what} is {ours}, not {theirs}"));
        }
    };
    let image = ours.image.to_string();
    let written = theirs["image"].as_str().unwrap();
    let is_same = ["", "docker.io/", "docker.io/library/"]
        .iter()
        .any(|prefix| image == format!("{prefix}{written}"));
    expect("the image", if is_same { written } else { image.as_str() }.into(), &theirs["image"]);
    let environment =
        ours.environment.iter().map(|(name, value)| (name.to_string(), Value::from(spell(value))));
    expect("the environment", environment.collect(), &theirs["environment"]);
    expect("the command", ours.command.iter().map(spell).collect(), &theirs["command"]);
    expect(
        "the entry point",
        ours.entrypoint.iter().flatten().map(spell).collect(),
        &theirs["entrypoint"],
    );

    // Of the page's port, only the container's side stays as it was.
    let page = ours.ports.first().filter(|_| app.port.is_some() && ours.name == app.name.as_str());
    let mut published = BTreeSet::new();
    for port in ours.ports.iter().skip(usize::from(page.is_some())) {
        for (offset, protocol) in
            (0..=port.span).flat_map(|at| port.protocol.names().iter().map(move |name| (at, name)))
        {
            published.insert(format!(
                "{}:{}/{protocol}",
                port.host + offset,
                port.container + offset
            ));
        }
    }
    let is_page =
        |port: &&str| page.is_some_and(|page| port.ends_with(&format!(":{}/tcp", page.container)));
    let listed = theirs["ports"].as_array().unwrap().iter().map(|port| port.as_str().unwrap());
    let (pages, others): (BTreeSet<_>, BTreeSet<_>) =
        listed.filter(|_| !ours.networks.is_empty()).partition(is_page);
    expect("the ports", published.into_iter().collect(), &others.into_iter().collect());
    let is_listed = page.is_none_or(|page| !pages.is_empty() || theirs["page"] == page.container);
    expect("the page's port", is_listed.into(), &true.into());

    let mut mounts: BTreeMap<_, _> =
        ours.mounts.iter().map(|mount| (&*mount.target, mount)).collect();
    for mount in theirs["volumes"].as_array().unwrap() {
        let [source, target] = ["source", "target"].map(|key| mount[key].as_str().unwrap());
        let Some(ours) = mounts.remove(target) else {
            let is_noted = |note: &String| note.contains("is ignored") && note.contains(target);
            expect(
                &format!("a note on {target}"),
                outcome.report.notes.iter().any(is_noted).into(),
                &true.into(),
            );
            continue;
        };
        expect(&format!("{target} being read-only"), ours.read_only.into(), &mount["read_only"]);
        let place =
            ours.source.replace(&format!("/home/bloud/.local/share/bloud/{}", app.name), "/OWN");
        let place = place.replace("/home/bloud/.local/share/bloud/_shared", "/SHARED");
        // CasaOS's folders get other names.
        let is_same = place == source
            || (source.starts_with("/DATA/AppData")
                && place.strip_prefix("/OWN").is_some_and(|rest| source.ends_with(rest)))
            || (source.starts_with("/DATA")
                && !source.contains("AppData")
                && place.starts_with("/SHARED"));
        expect(target, if is_same { source } else { place.as_str() }.into(), &source.into());
    }
    expect("what else is mounted", mounts.into_keys().collect(), &Value::Array(Vec::new()));
    differences
}
