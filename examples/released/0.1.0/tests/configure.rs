//! The built program, driven through the protocol as Bloud drives it.

use std::sync::{Arc, Mutex};

use axum::{
    Json, Router,
    extract::State,
    routing::{get, post},
};
use bloud_configurator::{Binding, Result, Value, json, program::Program, testing::TestApp};
use tokio::net::TcpListener;

fn shelf() -> Program {
    Program::at(env!("CARGO_BIN_EXE_shelf-configurator"))
}

/// A binding to the two calls of qBittorrent's that the program makes.
async fn qbittorrent() -> Result<Binding> {
    type Categories = State<Arc<Mutex<Value>>>;
    let list = async |all: Categories| Json(all.lock().unwrap().clone());
    let create = async |all: Categories, form: String| {
        let name = form.split('&').find_map(|field| field.strip_prefix("category=")).unwrap();
        all.lock().unwrap()[name] = json!({ "name": name, "savePath": "" });
    };
    let fake = Router::new()
        .route("/api/v2/torrents/categories", get(list))
        .route("/api/v2/torrents/createCategory", post(create))
        .with_state(Arc::new(Mutex::new(json!({}))));
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let mut binding = Binding::new("qbittorrent", "127.0.0.1");
    binding.port = Some(listener.local_addr()?.port());
    tokio::spawn(axum::serve(listener, fake).into_future());
    Ok(binding)
}

#[tokio::test]
async fn the_address_is_written_and_the_owners_theme_stays() -> Result<()> {
    let app = TestApp::new("shelf")?;
    app.write("settings.json", r#"{"theme": "dark"}"#)?;
    assert!(app.static_config(&shelf()).await?);
    let settings: Value = app.read("settings.json")?.parse()?;
    assert_eq!(settings, json!({ "theme": "dark", "url": app.state.url }));
    Ok(())
}

#[tokio::test]
async fn the_category_is_made_once() -> Result<()> {
    let app = TestApp::new("shelf")?.with_binding("downloads", qbittorrent().await?);
    assert_eq!(app.dynamic_config(&shelf(), &[]).await?, ["POST /api/v2/torrents/createCategory"]);
    Ok(())
}
