//! Has Authentik apply Bloud's blueprints, and waits until it has.
//!
//! Left alone, the worker can miss a file that was renamed into place, and tries a failed one again
//! only after an hour. Two blueprints that make the same flow at the same moment are enough to fail.

use std::{fs, io, time::Duration};

use anyhow::{Context, ensure};
use bloud_configurator::{
    AppState, Configurator, ExposeSecret, Method, Result, Value, async_trait, client, json,
};
use sha2::{Digest, Sha512};
use tokio::time::{Instant, sleep};

/// The folder in the app's data, and its name among Authentik's blueprints.
const FOLDER: &str = "blueprints";
const MOUNTED_AS: &str = "bloud";

/// A little less than a configurator is given.
const PATIENCE: Duration = Duration::from_secs(270);
const PAUSE: Duration = Duration::from_millis(500);
/// The wait before a failed file is tried again, times the tries so far. Authentik shows the old
/// failure while it works, and asking again meanwhile only lengthens its queue.
const BACK_OFF: Duration = Duration::from_secs(15);

pub(crate) struct Authentik;

#[async_trait]
impl Configurator for Authentik {
    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        let deadline = Instant::now() + PATIENCE;
        let mut pending = blueprints(state).context("cannot read the blueprints")?;
        loop {
            // At the first start even the token is refused, until the worker has made it.
            match advance(state, &mut pending).await {
                Err(_) if Instant::now() < deadline => sleep(PAUSE).await,
                outcome => return outcome,
            }
        }
    }
}

/// A file that Authentik has yet to apply.
struct Pending {
    path: String,
    hash: String,
    tries: u32,
    next_try: Instant,
}

fn blueprints(state: &AppState) -> Result<Vec<Pending>> {
    let entries = match fs::read_dir(state.file(FOLDER)?) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries?,
    };
    let mut all = Vec::new();
    for entry in entries {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.strip_suffix(".yaml").is_some() && !name.starts_with('.') {
            let text = fs::read(state.file(format!("{FOLDER}/{name}"))?)?;
            let (path, hash) = (format!("{MOUNTED_AS}/{name}"), hex::encode(Sha512::digest(text)));
            all.push(Pending { path, hash, tries: 0, next_try: Instant::now() });
        }
    }
    all.sort_by(|one, other| one.path.cmp(&other.path));
    Ok(all)
}

/// Takes the first pending file a step further, and goes on if it is applied. One at a time, they
/// cannot get in each other's way. Succeeds once nothing is left to wait for.
async fn advance(state: &AppState, pending: &mut Vec<Pending>) -> Result<()> {
    let brand = call(state, Method::GET, "core/brands/current/", None).await?;
    let has_form = brand.get("flow_authentication").is_some_and(Value::is_string);
    ensure!(has_form, "Authentik has not set up its sign-in form");

    while let Some(file) = pending.first_mut() {
        ensure_applied(state, file).await?;
        pending.remove(0);
    }
    Ok(())
}

async fn ensure_applied(state: &AppState, file: &mut Pending) -> Result<()> {
    let path = &file.path;
    let found = call(state, Method::GET, &format!("managed/blueprints/?path={path}"), None).await?;
    let instance = if let Some(instance) = found.pointer("/results/0") {
        instance.clone()
    } else {
        // The name that the worker would give it, so that the two cannot both make one.
        let new = json!({ "name": path, "path": path });
        call(state, Method::POST, "managed/blueprints/", Some(new)).await?
    };
    let field = |name| instance.get(name).and_then(Value::as_str).unwrap_or_default();
    let is_applied = field("last_applied_hash") == file.hash;
    let is_due = file.tries == 0 || (field("status") == "error" && Instant::now() >= file.next_try);
    if !is_applied && is_due {
        let apply = format!("managed/blueprints/{}/apply/", field("pk"));
        call(state, Method::POST, &apply, None).await?;
        file.tries += 1;
        file.next_try = Instant::now() + BACK_OFF * file.tries;
    }
    ensure!(
        is_applied,
        "Authentik has not applied {path} (status: {}); see Customization > Blueprints there",
        field("status")
    );
    Ok(())
}

async fn call(state: &AppState, method: Method, path: &str, body: Option<Value>) -> Result<Value> {
    let url = state.local_url(&format!("embed/{}/api/v3/{path}", state.name))?;
    let token = state.secret("apiToken")?.expose_secret();
    let mut request = client()?.request(method, url).bearer_auth(token);
    if let Some(body) = body {
        request = request.json(&body);
    }
    Ok(request.send().await?.error_for_status()?.json().await?)
}
