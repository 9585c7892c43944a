//! The agent's own work that has come to a stop, and why. Each is an alert until it goes on.

use std::collections::BTreeMap;

use tokio::sync::watch;

use crate::{Alert, Verdict};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stall {
    /// A run that another version left, which this one can neither finish nor undo.
    Run,
    Queue,
    Cleaning,
}

#[derive(Default)]
pub(crate) struct Stalls(watch::Sender<BTreeMap<Stall, String>>);

impl Stalls {
    pub(crate) fn begin(&self, stall: Stall, cause: &anyhow::Error) {
        tracing::error!("{}: {cause:#}", stall.words().1);
        self.0.send_modify(|all| drop(all.insert(stall, format!("{cause:#}"))));
    }

    pub(crate) fn end(&self, stall: Stall) {
        self.0.send_modify(|all| drop(all.remove(&stall)));
    }

    pub(crate) fn cause(&self, stall: Stall) -> Option<String> {
        self.0.borrow().get(&stall).cloned()
    }

    pub(crate) fn alerts(&self) -> Vec<Alert> {
        let alert = |(stall, cause): (&Stall, &String)| {
            let (id, title, remedy) = stall.words();
            Alert {
                id: format!("stalled-{id}"),
                verdict: Verdict::Failed,
                title: title.to_owned(),
                message: cause.clone(),
                remedy: remedy.to_owned(),
            }
        };
        self.0.borrow().iter().map(alert).collect()
    }
}

impl Stall {
    /// The end of its alert's id, its title and its remedy.
    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Run => (
                "run",
                "A change can be neither finished nor undone",
                "install the version of Bloud that began it, which takes it to its end",
            ),
            Self::Queue => ("queue", "Changes are held up", "mend the cause, and they go on"),
            Self::Cleaning => {
                ("cleaning", "Nothing is cleaned up", "mend the cause, then run `bloud clean`")
            }
        }
    }
}
