//! The Rust examples of docs/configurators.md and docs/wiring.md.

#![allow(unused)]

use bloud_configurator::edit::Ini;
use bloud_configurator::{AppState, Configurator, Resource, Result, async_trait, json};

pub struct Notes;

#[async_trait]
impl Configurator for Notes {
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        let mut ini = Ini::open(state.file("config/notes.ini")?)?;
        ini.set("server", "url", Ini::quote(&state.url))?;
        ini.set_default("ui", "theme", "dark")?;
        ini.save()
    }

    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        Resource::at(&state.local_url("/api/settings")?)?
            .header("X-Api-Key", state.secret("api-key")?)
            .ensure(&json!({"signUps": false}))
            .await?;
        Ok(())
    }
}

mod program {
    use super::Notes;

    fn main() -> std::process::ExitCode {
        bloud_configurator::program::main(&Notes)
    }
}

mod testing {
    use super::Notes;
    use bloud_configurator::Result;
    use bloud_configurator::testing::TestApp;

    #[tokio::test]
    async fn the_owners_theme_survives() -> Result<()> {
        let app = TestApp::new("notes")?;
        app.write("config/notes.ini", "[ui]\ntheme=light\n")?;
        assert!(app.static_config(&Notes).await?);
        assert!(app.read("config/notes.ini")?.contains("theme=light"));
        Ok(())
    }
}

mod links {
    use bloud_configurator::{
        AppState, Binding, Configurator, Resource, Result, async_trait, json,
    };

    struct Links;

    #[async_trait]
    impl Configurator for Links {
        async fn link(&self, state: &AppState, integration: &str, binding: &Binding) -> Result<()> {
            servers(state)?
                .ensure(&json!({"name": binding.provider, "host": binding.host}))
                .await
                .map(drop)
        }

        async fn unlink(&self, state: &AppState, integration: &str, provider: &str) -> Result<()> {
            servers(state)?.remove(&json!({"name": provider})).await.map(drop)
        }
    }

    fn servers(state: &AppState) -> Result<Resource> {
        let list = Resource::in_list(&state.local_url("/api/servers")?, "name")?;
        Ok(list.of(state).header("X-Api-Key", state.secret("apiKey")?))
    }
}
