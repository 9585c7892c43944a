//! The installed apps: their units, their ports and their links.

use bloud_catalog::{AppName, system::System};

use super::{Finding, Patient, or_well};
use crate::{State, locations};

impl Patient<'_> {
    pub(super) async fn apps(&self) -> Vec<Finding> {
        let (mut units, mut ports, mut links) = (Vec::new(), Vec::new(), Vec::new());
        let censor = self.dir.secrets().censor().ok();
        let censored = |text| censor.as_ref().map(|censor| censor.apply(text)).unwrap_or_default();
        let missing = match System::resolve(self.wanted) {
            Ok(system) => locations::missing(self.dir, &system, system.apps.values()).await.ok(),
            Err(_) => None,
        };
        for (app, installed) in self.wanted.apps.iter().filter(|(_, it)| !it.stopped) {
            let state = self.runtime.state(app).await.unwrap_or(State::Unknown);
            let waits = missing.iter().flatten().any(|missing| missing.app() == app);
            units.extend(unit(app, state, self.runtime.last_failure(app).map(censored), waits));
            // One that runs holds its ports itself.
            if matches!(state, State::Failed | State::Stopped) {
                for socket in installed.sockets(&self.wanted.host) {
                    let Err(reason) = self.runtime.probe(socket) else { continue };
                    let port = socket.port;
                    ports.push(Finding::failed(
                        "ports",
                        format!("{app} needs port {port}, but {reason}"),
                        format!(
                            "`sudo ss -lnptu 'sport = {port}'` names what has it; free the port, \
                             then run `bloud restart {app}`"
                        ),
                    ));
                }
            }
            for failure in self.runtime.stamps(app).failed_links {
                let provider = &failure.link.provider;
                let remedy = format!("see that {provider} works, then run `bloud retry {app}`");
                links.push(Finding::failed("links", censored(failure.describe(app)), remedy));
            }
        }
        let all_run = if self.wanted.apps.is_empty() {
            "no app is installed yet, not even the proxy"
        } else {
            "every app that should run does"
        };
        [
            or_well(ports, "ports", "no other program has an app's port"),
            or_well(units, "units", all_run),
            or_well(links, "links", "no link between apps has failed"),
        ]
        .concat()
    }
}

fn unit(app: &AppName, state: State, problem: Option<String>, waits: bool) -> Option<Finding> {
    let remedy = if waits {
        "bring back what is missing, and it starts by itself".to_owned()
    } else {
        format!("read `bloud logs {app}`, then run `bloud restart {app}`")
    };
    let how = match (state, &problem) {
        (State::Running | State::Starting | State::Stopping, None) => return None,
        (State::Running, Some(problem)) => {
            let message = format!("{app} runs, but is not configured: {problem}");
            return Some(Finding::warning("units", message, remedy));
        }
        (State::Stopped, _) => "is down, though nobody stopped it",
        (State::Unknown, _) => "cannot be asked about",
        _ => "keeps failing",
    };
    let reason = problem.map(|problem| format!(": {problem}")).unwrap_or_default();
    Some(Finding::failed("units", format!("{app} {how}{reason}"), remedy))
}
