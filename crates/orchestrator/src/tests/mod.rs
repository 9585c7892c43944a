//! The agent with its real store and planner, on a fake machine.

mod activation;
mod address;
mod backups;
mod cleaning;
mod consent;
mod data;
mod disks;
mod fake;
mod formats;
mod generations;
mod images;
mod links;
mod locations;
mod moving;
mod network;
mod queue;
mod recovery;
mod removal;
mod secrets;
mod updates;
mod views;

use std::{sync::Arc, time::Duration};

use bloud_catalog::{AppFolder, Catalog, Host};
use bloud_configurator::Registry;
use serde_json::json;
use tempfile::TempDir;
use tokio::{
    task::JoinHandle,
    time::{Instant, timeout, timeout_at},
};

use self::fake::{Fake, Machine, Release};
use crate::{Agent, DataDir, Failure, Operation, Request, Settings, Status};

const PATIENCE: Duration = Duration::from_secs(30);

/// Each app, and what its metadata has besides an image and the option `mood`.
const APPS: [(&str, &str); 8] = [
    ("proxy", "essential: true"),
    // On the host's network they need no link, so binding them leaves `fan`'s unit as it is.
    ("a", "network: host"),
    ("b", "network: host"),
    ("c", ""),
    ("db", "containerPort: 5432\nprovides: {contract: postgres}"),
    ("blog", "database: true"),
    ("wiki", "database: true"),
    ("fan", "integrations: {idol: {compatible: [{app: a}, {app: b}], multi: true}}"),
];

fn catalog(machine: &Machine) -> Catalog {
    Catalog::new(APPS.map(|(name, rest)| {
        let first = Release { tag: "1.0.0", mood: "well", more: "" };
        let Release { tag, mood, more } = machine.releases.get(name).unwrap_or(&first);
        let text = format!(
            "name: {name}\ndisplayName: {name}\ndescription: d\ncategory: media\n\
             image: example.org/{name}:{tag}\nsso: {{strategy: none}}\n\
             options: {{mood: {{description: d, default: {mood}}}}}\n\
             environment: {{MOOD: '{{{{options.mood}}}}'}}\n{rest}\n{more}"
        );
        AppFolder::new(name, name, text.as_bytes()).trusted()
    }))
}

/// Reads `install a b`, `set a=sick` (which sets the mood) or `rollback 2 --with-data`.
fn request(line: &str) -> Request {
    let mut words = line.split(' ');
    let mut request =
        Request::new(serde_json::from_value(json!(words.next())).unwrap(), Vec::new());
    for word in words {
        if let Ok(number) = word.parse() {
            request.to = Some(number);
        } else if word == "--with-data" {
            request.with_data = true;
        } else if let Some((app, mood)) = word.split_once('=') {
            request.apps.push(app.parse().unwrap());
            let options = [("mood".to_owned(), Some(mood.to_owned()))];
            request.options.insert(app.parse().unwrap(), options.into());
        } else {
            request.apps.push(word.parse().unwrap());
        }
    }
    request
}

struct Rig {
    agent: Arc<Agent>,
    task: JoinHandle<()>,
    machine: Fake,
    folder: TempDir,
}

impl Rig {
    /// An idle agent that has carried out these requests, on a machine that has forgotten the calls.
    async fn after(requests: &[&str]) -> Self {
        let rig = Self::boot(Fake::default(), TempDir::new().unwrap()).await;
        rig.outcome(1).await.unwrap();
        for line in requests {
            rig.ask(line).await.unwrap();
        }
        rig.take_calls();
        rig
    }

    async fn boot(machine: Fake, folder: TempDir) -> Self {
        let lock = DataDir::new(folder.path()).unwrap().lock().unwrap();
        let (offering, configurators) =
            (machine.clone(), Registry::default().with("db", data::Server));
        let settings =
            Settings::new(Host::default(), move || catalog(&offering.borrow()), configurators);
        let agent = Agent::with_runtime(lock, settings, Arc::new(machine.clone())).await;
        let agent = Arc::new(agent.unwrap());
        let runner = agent.clone();
        Self {
            agent,
            task: tokio::spawn(async move { Box::pin(runner.run()).await }),
            machine,
            folder,
        }
    }

    /// Ends the agent once it has made this call, which is held, and boots another.
    async fn crash_at(self, call: &str) -> Self {
        self.reached(call).await;
        self.reboot().await
    }

    /// Ends the agent and boots another. The apps go on running.
    async fn reboot(self) -> Self {
        self.task.abort();
        self.take_calls();
        assert!(self.task.await.unwrap_err().is_cancelled());
        drop(self.agent);
        Self::boot(self.machine, self.folder).await
    }

    async fn submit(&self, line: &str) -> i64 {
        self.agent.submit(&request(line)).await.unwrap().id
    }

    async fn finished(&self, id: i64) -> Operation {
        let mut events = self.agent.subscribe();
        let deadline = Instant::now() + PATIENCE;
        loop {
            match self.agent.operation(id).await {
                Ok(operation) if operation.status.is_finished() => return operation,
                _ => drop(timeout_at(deadline, events.recv()).await.expect("the queue is stuck")),
            }
        }
    }

    async fn outcome(&self, id: i64) -> Result<(), Failure> {
        let operation = self.finished(id).await;
        assert_eq!(operation.failure.is_some(), operation.status == Status::Failed);
        operation.failure.map_or(Ok(()), Err)
    }

    async fn ask(&self, line: &str) -> Result<(), Failure> {
        self.outcome(self.submit(line).await).await
    }

    fn hold(&self, call: &str) {
        self.machine.send_modify(|machine| machine.held.extend([call.to_owned()]));
    }

    fn let_go(&self) {
        self.machine.send_modify(|machine| machine.held.clear());
    }

    fn sabotage(&self, call: &str) {
        self.machine.send_modify(|machine| machine.broken.extend([call.to_owned()]));
    }

    async fn reached(&self, call: &str) {
        let mut machine = self.machine.subscribe();
        let made = machine.wait_for(|machine| machine.calls.iter().any(|made| made == call));
        let is_made = timeout(PATIENCE, made).await.is_ok();
        assert!(is_made, "`{call}` is not among {:?}", self.machine.borrow().calls);
    }

    fn take_calls(&self) -> Vec<String> {
        let mut calls = Vec::new();
        self.machine.send_modify(|machine| calls.append(&mut machine.calls));
        calls
    }

    /// The apps that run, apart from the proxy.
    fn running(&self) -> String {
        let Machine { running, .. } = &*self.machine.borrow();
        running
            .keys()
            .map(String::as_str)
            .filter(|app| *app != "proxy")
            .collect::<Vec<_>>()
            .join(" ")
    }

    async fn history(&self) -> Vec<String> {
        let generations = self.agent.generations(100).await.unwrap();
        generations.into_iter().rev().map(|generation| generation.summary).collect()
    }
}
