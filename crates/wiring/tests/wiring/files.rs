//! Folders, and keys in files.

use bloud_configurator::{
    edit::{Env, Json, Xml, Yaml},
    json,
};

use crate::Rig;

#[tokio::test]
async fn each_format_sets_defaults_and_removes_and_keeps_the_rest() {
    for (format, above, before, after) in [
        ("ini", "s/", "; mine\n[s]\na=0\nb=0\nc=0\n", "; mine\n[s]\na=1\nb=0\nd=4\n"),
        ("env", "", "# mine\na=0\nb=0\nc=0\n", "# mine\na=1\nb=0\nd=4\n"),
        (
            "yaml",
            "s/",
            "s: # mine\n  a: 0\n  b: 0\n  c: 0\n",
            "s: # mine\n  a: 1\n  b: 0\n  d: 4\n",
        ),
        ("json", "", r#"{"a": 0, "b": 0, "c": 0}"#, r#"{"a": 1, "b": 0, "d": 4}"#),
        ("xml", "s/", "<s><a>0</a><b>0</b><c/></s>", "<s><a>1</a><b>0</b><d>4</d></s>"),
    ] {
        let keys = "set: {@a: 1}, defaults: {@b: 2, @d: 4}, remove: [@c]".replace('@', above);
        let rig = Rig::new(&format!(" {{files: [{{path: in/f, format: {format}, {keys}}}]}}"));
        rig.write("in/f", before);
        assert!(rig.edit_files().await);
        assert_eq!(rig.read("in/f"), after);
    }
}

#[tokio::test]
async fn an_owners_text_stays_text() {
    let mut rig = Rig::new(
        "
  files:
    - {path: ini, format: ini, set: {s/a: '{{options.text}}'}}
    - {path: env, format: env, set: {a: '{{options.text}}'}}
    - {path: xml, format: xml, set: {s/a: '{{options.text}}'}}
    - {path: json, format: json, set: {a: '{{options.text}}'}}
    - {path: yaml, format: yaml, set: {a: '{{options.text}}'}}",
    );
    for (text, in_ini) in [
        ("80", "80"),
        ("true", "true"),
        ("{{secrets.key}} $HOME </a>&", "{{secrets.key}} $HOME </a>&"),
        ("x\n[t]\nb=1", r#""x\n[t]\nb=1""#),
        ("x ; y", r#""x ; y""#),
        ("\"x\"", r#""\"x\"""#),
    ] {
        rig.text = text.to_owned();
        rig.bind("");
        assert!(rig.edit_files().await);
        assert_eq!(rig.read("ini"), format!("[s]\na={in_ini}\n"));
        assert_eq!(Env::parse(rig.read("env")).unwrap().get("a").unwrap().unwrap(), text);
        assert_eq!(Xml::parse(rig.read("xml")).unwrap().get(&["s", "a"]).unwrap().unwrap(), text);
        assert_eq!(Json::parse(rig.read("json")).unwrap().get(&["a"]).unwrap(), Some(json!(text)));
        assert_eq!(Yaml::parse(rig.read("yaml")).unwrap().get(&["a"]).unwrap(), Some(json!(text)));
    }
}

#[tokio::test]
async fn a_value_has_the_type_of_what_it_names() {
    let mut rig = Rig::new(
        "
  files:
    - path: f
      format: json
      set:
        literal: [1, '1', 2.5, true, null]
        typed: ['{{options.count}}', '{{options.loud}}', '{{integrations.peers.port}}']
        text: ['{{options.count | text}}', ':{{options.count}}']
        a~1b: {id: '{{sso.clientId}}', secret: '{{sso.clientSecret}}', issuer: '{{sso.issuer}}'}
        peer: ['{{integrations.peers.publicUrl}}', '{{integrations.peers.basePath}}']",
    );
    rig.bind("one");
    rig.edit_files().await;
    let expected = json!({
        "literal": [1, "1", 2.5, true, null],
        "typed": [3, true, 8000],
        "text": ["3", ":3"],
        "a/b": {"id": "app", "secret": "hush-app-sso.secret-0", "issuer": "http://signin/oidc"},
        "peer": ["http://localhost:8080/embed/one", "/embed/one"],
    });
    assert_eq!(serde_json::from_str::<serde_json::Value>(&rig.read("f")).unwrap(), expected);
}

#[tokio::test]
async fn a_providers_keys_leave_with_it_unless_they_are_the_owners() {
    let set = "{HOST: '{{integrations.peers.host}}', KEY: '{{integrations.peers.apiKey}}'}";
    let mut rig = Rig::new(&format!(" {{files: [{{path: f, format: env, set: {set}}}]}}"));
    rig.write("f", "HOST=mine\n");
    assert!(!rig.edit_files().await);

    rig.bind("one");
    rig.edit_files().await;
    rig.era = 1;
    assert!(rig.edit_files().await);
    assert_eq!(rig.read("f"), "HOST=one\nKEY=hush-one-key-1\n");
    assert!(!rig.read("../_memory/links.json").contains("hush"));

    let edited = rig.read("f").replace("HOST=one", "HOST=mine");
    rig.bind("");
    // The second time, the app has written its settings back as it stopped.
    for _ in 0..2 {
        rig.write("f", &edited);
        assert!(rig.setup(None).configure_static().await.unwrap());
        assert_eq!(rig.read("f"), "HOST=mine\n");
    }
}

#[tokio::test]
async fn folders_are_made_but_not_through_a_link_that_leads_out() {
    let rig = Rig::new(" {folders: [$SHARED/media/films, in/plugins]}");
    assert!(!rig.edit_files().await);
    assert!(rig.path("../_shared/media/films").is_dir() && rig.path("in/plugins").is_dir());

    std::fs::remove_dir_all(rig.path("in")).unwrap();
    std::os::unix::fs::symlink(rig.folder.path(), rig.path("in")).unwrap();
    let error = rig.setup(None).configure_static().await.unwrap_err();
    assert!(error.to_string().contains("leads out of the folder"), "{error}");
    assert!(!rig.path("../plugins").exists());
}
