use bloud_configurator::program::Program;
use bloud_configurator::testing::TestApp;
use bloud_configurator::{Binding, Configurator, Value, json};

use crate::support::error;

const DONE: &str = r#"echo '{"type": "done", "protocol": 1, "changed": true}'"#;

/// A program that runs `script` in the app's folder, with the first line of input in `request`.
fn program(app: &TestApp, script: &str) -> Program {
    let (path, folder) = (app.state.shared_path.join("configure"), app.state.data_path.display());
    let text = format!("#!/bin/sh\ncd '{folder}'; read -r request\n{script}");
    // Written by a child: a file that this process has open while another test forks cannot be run.
    let mut write = std::process::Command::new("sh");
    write.args(["-c", r#"printf %s "$1" >"$0"; chmod +x "$0""#]).arg(&path).arg(text);
    assert!(write.status().unwrap().success());
    Program::at(path)
}

#[tokio::test]
async fn a_request_is_as_the_documentation_shows_it() {
    let docs = include_str!("../../../../docs/configurators.md");
    let shown = docs.split("```json\n").nth(1).unwrap().split("```").next().unwrap();
    let mut binding = Binding::new("qbittorrent", "qbittorrent");
    binding.port = Some(8079);
    binding.local_port = Some(8086);
    let mut app = TestApp::new("notes").unwrap().with_option("theme", "dark");
    app = app.with_secret("session", "9f2c").with_binding("downloads", binding);
    let program = program(&app, &format!(r#"printf %s "$request" >request; {DONE}"#));
    let mut state = app.state.clone();
    (state.data_path, state.shared_path) = ("/data".into(), "/shared".into());
    (state.memory_path, state.port) = (Some("/memory".into()), Some(8000));
    (state.host, state.url) = ("notes".into(), "http://localhost:18001".into());

    assert!(program.static_config(&state).await.unwrap());
    let request: Value = app.read("request").unwrap().parse().unwrap();
    assert_eq!(request, shown.parse::<Value>().unwrap());
    program.link(&state, "downloads", state.binding("downloads").unwrap()).await.unwrap();
    let link: Value = app.read("request").unwrap().parse().unwrap();
    assert_eq!([&link["hook"], &link["integration"]], [&json!("link"), &json!("downloads")]);
    assert_eq!(link["binding"], request["app"]["integrations"]["downloads"][0]);
}

#[tokio::test]
async fn a_program_has_commands_run_in_its_container() {
    let app = TestApp::new("notes").unwrap();
    app.container.answer("one");
    app.container.fail("two");
    let exec =
        r#"echo '{"type": "exec", "command": ["psql"], "input": "x"}'; read -r a; echo "$a" >>log"#;
    program(&app, &format!("{exec}\n{exec}\n{DONE}")).dynamic_config(&app.state).await.unwrap();
    assert_eq!(app.read("log").unwrap(), "{\"output\":\"one\"}\n{\"error\":\"two\"}\n");
    let call = &app.container.calls()[1];
    assert_eq!((&*call.command[0], &*call.input), ("psql", "x"));
}

#[tokio::test]
async fn whatever_goes_wrong_is_named_without_a_secret() {
    for (script, reason) in [
        (r#"echo '{"type": "failed", "message": "hunter2 is wrong"}'"#, "[secret] is wrong"),
        (r#"echo '{"type": "hunter2"}'"#, "no message"),
        ("echo hello", "belongs on standard error"),
        ("exit 0", "ended without an answer"),
        (r#"echo '{"type": "done", "protocol": 2}'"#, "speaks protocol 2"),
        ("exec head -c 2000000 /dev/zero", "more than 1 MiB"),
        (&format!("{DONE}; exit 3"), "ended with exit status: 3"),
    ] {
        let app = TestApp::new("notes").unwrap().with_secret("key", "hunter2");
        let found = error(program(&app, script).health_check(&app.state).await);
        assert!(found.contains(reason) && !found.contains("hunter2"), "{found}");
    }
}
