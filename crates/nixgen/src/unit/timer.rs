//! The timers that call on the agent, each with its service.

use bloud_catalog::Host;

use super::{
    data_dir_variable,
    syntax::{Lines, command_line},
};
use crate::HEADER;

/// When the agent is asked to do something.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Timer {
    /// The argument of `bloud scheduled`.
    pub task: &'static str,
    /// The value of `OnCalendar=`, or none if the timer is off.
    pub calendar: Option<String>,
    /// Whether a time that passed while the machine was off is made up for.
    pub catches_up: bool,
}

impl Timer {
    /// The names of the timer's unit and of its service's.
    pub fn names(&self) -> [String; 2] {
        ["timer", "service"].map(|kind| format!("bloud-{}.{kind}", self.task))
    }

    /// The texts of those two, unless the timer is off.
    pub fn units(&self, host: &Host) -> Option<[String; 2]> {
        let [mut timer, mut service] = [(); 2].map(|()| {
            let mut lines = Lines::default();
            lines.raw(&format!("{HEADER}\n"));
            lines.section("Unit");
            lines.set("Description", format_args!("Bloud's scheduled {}", self.task));
            lines
        });
        // Each change of its schedule restarts it, and five in a row would leave it off.
        timer.set("StartLimitIntervalSec", 0);
        timer.section("Timer");
        timer.set("OnCalendar", self.calendar.as_ref()?);
        timer.set("Persistent", self.catches_up);
        timer.section("Install");
        timer.set("WantedBy", "timers.target");

        service.section("Service");
        service.set("Type", "oneshot");
        service.set("Environment", data_dir_variable(host));
        service.set("ExecStart", command_line([host.program.as_str(), "scheduled", self.task]));
        Some([timer.into_text(), service.into_text()])
    }
}
