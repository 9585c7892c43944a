//! Added catalogs, with the real git.

use std::{os::unix::fs::symlink, process::Command, time::Duration};

use tempfile::TempDir;
use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::TcpListener,
};

use super::*;

fn metadata(app: &str, description: &str) -> String {
    format!(
        "name: {app}\ndisplayName: A\ndescription: {description}\ncategory: media\nimage: a/b:1"
    )
}

fn name(text: &str) -> AppName {
    text.parse().unwrap()
}

struct Scene {
    root: TempDir,
    catalogs: Catalogs,
}

impl Scene {
    fn new() -> Self {
        let root = TempDir::new().unwrap();
        Self { catalogs: Self::open(root.path()), root }
    }

    fn open(root: &Path) -> Catalogs {
        let bundled = || AppFolder::new("proxy", "proxy", metadata("proxy", "bundled").as_bytes());
        let base = move || Arc::new(Catalog::new([bundled().trusted()]));
        Catalogs::open(root.join("_catalogs"), Arc::new(base)).unwrap()
    }

    fn path(&self, relative: &str) -> String {
        self.root.path().join(relative).to_str().unwrap().to_owned()
    }

    fn define(&self, folder: &str, app: &str, description: &str) {
        fs::create_dir_all(self.path(folder)).unwrap();
        fs::write(self.path(folder) + "/metadata.yaml", metadata(app, description)).unwrap();
    }

    /// Commits what is in the folder `repo`, and returns its URL.
    fn commit(&self, then: &str) -> String {
        let script = format!(
            "git init -q; git add -A; git -c user.name=a -c user.email=a@b commit -qm a; {then}"
        );
        let mut shell = Command::new("sh");
        shell.args(["-ec", &script]).current_dir(self.path("repo"));
        assert!(shell.env("GIT_CONFIG_GLOBAL", "/dev/null").status().unwrap().success());
        format!("file://{}", self.path("repo"))
    }

    fn description(&self, app: &str) -> Option<String> {
        Some(self.catalogs.combined().get(app)?.description.clone())
    }

    async fn refusal(&self, location: &str) -> String {
        let error = self.catalogs.add(location, None).await.unwrap_err().to_string();
        assert!(self.catalogs.list().is_empty());
        assert_eq!(names_in(&self.catalogs.folder).unwrap(), [""; 0]);
        error
    }
}

#[tokio::test]
async fn a_repository_changes_only_by_a_refresh_that_succeeds() {
    let mut scene = Scene::new();
    scene.define("repo/apps/notes", "notes", "one");
    let added = scene.catalogs.add(&scene.commit(""), None).await.unwrap();
    assert_eq!((&added.name, &added.apps[..]), (&name("repo"), &[name("notes")][..]));

    scene.define("repo/apps/notes", "notes", "two");
    scene.commit("");
    assert_eq!(scene.description("notes").unwrap(), "one");
    assert_ne!(scene.catalogs.refresh(&added.name).await.unwrap().commit, added.commit);

    fs::remove_dir_all(scene.path("repo")).unwrap();
    let error = scene.catalogs.refresh(&added.name).await.unwrap_err().to_string();
    assert!(error.contains("git failed"), "{error}");
    scene.catalogs = Scene::open(scene.root.path());
    assert_eq!(scene.description("notes").unwrap(), "two");

    scene.catalogs.remove(&added.name).await.unwrap();
    assert_eq!(scene.description("notes"), None);
    assert_eq!(names_in(&scene.catalogs.folder).unwrap(), [INDEX]);
}

#[tokio::test]
async fn a_repository_can_be_one_app_at_a_tag() {
    let scene = Scene::new();
    scene.define("repo", "notes", "one");
    scene.commit("git tag v1");
    scene.define("repo", "notes", "two");
    scene.catalogs.add(&(scene.commit("") + "#v1"), Some(name("mine"))).await.unwrap();
    assert_eq!(scene.description("notes").unwrap(), "one");
    assert_eq!(scene.catalogs.combined().source("notes").unwrap().name, name("mine"));
}

#[tokio::test]
async fn a_name_stays_with_whoever_had_it_first() {
    let scene = Scene::new();
    scene.define("a/proxy", "proxy", "a");
    scene.define("b/notes", "notes", "b");
    for folder in ["a", "b"] {
        scene.catalogs.add(&scene.path(folder), None).await.unwrap();
    }
    scene.define("a/notes", "notes", "a");
    assert_eq!(scene.catalogs.refresh(&name("a")).await.unwrap().ignored, ["notes", "proxy"]);
    assert_eq!(scene.description("proxy").unwrap(), "bundled");
    assert_eq!(scene.description("notes").unwrap(), "b");
    let again = scene.catalogs.add(&scene.path("a/"), Some(name("c"))).await.unwrap_err();
    assert!(again.to_string().contains("already added, as a"));
}

#[tokio::test]
async fn links_lead_only_to_files_of_the_catalog() {
    let scene = Scene::new();
    scene.define("repo/notes", "notes", "one");
    scene.define("outside", "other", "one");
    for (link, target) in [("notes/icon.png", "outside/metadata.yaml"), ("other", "outside")] {
        let path = scene.path(&format!("repo/{link}"));
        symlink(scene.path(target), &path).unwrap();
        for location in [scene.commit(""), scene.path("repo")] {
            assert!(scene.refusal(&location).await.contains(&format!("{link} is a link")));
        }
        fs::remove_file(path).unwrap();
    }
    symlink("metadata.yaml", scene.path("repo/notes/icon.png")).unwrap();
    scene.catalogs.add(&scene.commit(""), None).await.unwrap();
    assert!(scene.catalogs.combined().icon("notes").is_some());
}

#[tokio::test]
async fn a_repository_that_unpacks_to_too_much_is_refused() {
    let mut scene = Scene::new();
    scene.catalogs.limits.bytes = 1 << 20;
    scene.define("repo", "notes", "one");
    fs::write(scene.path("repo/zeros"), vec![0; 2 << 20]).unwrap();
    assert!(scene.refusal(&scene.commit("")).await.contains("larger than 1 MiB"));
}

#[tokio::test]
async fn git_is_ended_with_its_helpers_when_a_server_never_answers() {
    let mut scene = Scene::new();
    scene.catalogs.limits.time = Duration::from_secs(3);
    let server = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/apps.git", server.local_addr().unwrap());
    assert!(scene.refusal(&url).await.contains("more than 3 seconds"));
    let hung_up = async { server.accept().await?.0.read_to_end(&mut Vec::new()).await };
    tokio::time::timeout(Duration::from_secs(30), hung_up).await.unwrap().unwrap();
}

#[tokio::test]
async fn credentials_reach_the_server_and_no_message() {
    let scene = Scene::new();
    let server = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://me:hunter%202@{}/apps.git", server.local_addr().unwrap());
    let serving = tokio::spawn(async move {
        loop {
            let mut stream = BufReader::new(server.accept().await.unwrap().0);
            let mut head = String::new();
            while stream.read_line(&mut head).await.unwrap() > 2 {}
            let is_known = head.contains("Basic bWU6aHVudGVyIDI=");
            let status = if is_known { "403 No" } else { "401 Who\r\nWWW-Authenticate: Basic" };
            let body = "hunter 2 has expired";
            let headers = "Connection: close\r\nContent-Type: text/plain\r\nContent-Length: 20";
            let answer = format!("HTTP/1.1 {status}\r\n{headers}\r\n\r\n{body}");
            stream.write_all(answer.as_bytes()).await.unwrap();
        }
    });
    let error = scene.refusal(&url).await;
    serving.abort();
    assert!(error.contains("error: 403") && !error.contains("hunter"), "{error}");
}

#[tokio::test]
async fn a_store_in_git_is_imported_and_overrides_outlive_its_updates() {
    let scene = Scene::new();
    let publish = |app: &str, service: &str| {
        let folder = scene.path(&format!("repo/Apps/{app}"));
        fs::create_dir_all(&folder).unwrap();
        let text = format!("services: {{web: {{{service}}}}}\nx-casaos: {{main: web}}");
        fs::write(folder + "/docker-compose.yml", text).unwrap();
        scene.commit("true")
    };
    publish("Boss", "image: 'a/boss:1', privileged: true");
    let url = publish("Notes", "image: 'a/notes:1'");
    let added = scene.catalogs.add(&url, None).await.unwrap();
    assert_eq!(added.apps, [name("notes")]);
    assert_eq!(added.imports[0].source, "Apps/Boss");
    assert!(added.imports[0].notes[0].contains("privileged"));

    let notes = name("notes");
    let set = async |text: &str| {
        scene.catalogs.set_overrides(&notes, &Overrides { text: text.to_owned() }).await
    };
    set("description: mine").await.unwrap();
    for mistake in ["descripton: other", "port: none"] {
        assert!(set(mistake).await.unwrap_err().to_string().contains("override.yaml:1"));
    }
    publish("Notes", "image: 'a/notes:2'");
    scene.catalogs.refresh(&added.name).await.unwrap();
    let all = Scene::open(scene.root.path()).combined();
    let app = all.get("notes").unwrap();
    assert_eq!((app.version().as_deref(), &*app.description), (Some("2"), "mine"));
}

#[tokio::test]
async fn a_pasted_app_replaces_another_only_by_name() {
    let scene = Scene::new();
    let paste = async |mut request: serde_json::Value| {
        request["compose"] = "services: {notes: {image: 'a/notes:1', logging: {driver: a}}}".into();
        scene.catalogs.paste(serde_json::from_value(request).unwrap()).await
    };
    assert!(!paste(serde_json::json!({ "dryRun": true })).await.unwrap().added);
    assert!(scene.catalogs.list().is_empty());
    assert!(paste(serde_json::json!({})).await.unwrap().added);
    assert!(scene.catalogs.list()[0].imports[0].notes[0].contains("logging"));
    assert!(paste(serde_json::json!({})).await.is_err());
    assert!(paste(serde_json::json!({ "name": "proxy" })).await.is_err());
    assert!(paste(serde_json::json!({ "name": "notes" })).await.unwrap().added);
    scene.catalogs.remove_pasted(&name("notes")).await.unwrap();
    assert!(scene.catalogs.list().is_empty());
}
