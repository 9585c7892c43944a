//! QEMU is killed during a change or just after it, so all that the machine has not synced is lost.

use std::{
    io::{BufRead, BufReader},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use crate::{
    calendar,
    guest::{self, Debian, order},
    journal::Journal,
    lan,
    seeds::{fraction, seeds},
    trial::{Change, Trial},
};

/// Eight seeds in a row share a machine, and each finds what the cuts before it have left.
const ROUND: usize = 8;
/// Well within the 30 seconds for which Linux keeps a write in memory.
const AFTERMATH: f64 = 8.0;
/// The line that comes before all of a command's own.
const ASKED: &str = "asked";
const BETWEEN_ENTRIES: Duration = Duration::from_secs(4);

/// The change that a seed cuts. Each restore is of the backup before it.
fn change(seed: usize) -> Change {
    let moved = if (seed - 1) / ROUND % 4 < 2 { "postgres" } else { "journal" };
    let changes: [_; ROUND] = [
        Change::FirstStart,
        Change::Install,
        Change::Backup,
        Change::Restore,
        Change::Update,
        Change::Move(moved),
        Change::Uninstall,
        Change::Pull,
    ];
    changes[(seed - 1) % ROUND]
}

/// Lines that a change's command prints, each with the seconds of work that follow it on an idle host.
fn marks(change: Change) -> &'static [(&'static str, f64)] {
    match change {
        Change::FirstStart => &[("[1/", 3.0), ("Waiting", 55.0), ("Waiting", 75.0)],
        Change::Install => &[("pull postgres", 3.0), ("write", 24.0), ("start postgres", 6.0)],
        Change::Backup => &[(ASKED, 6.0), ("prepare", 5.0), ("capture", 5.0)],
        Change::Restore => &[(ASKED, 5.0), ("pause", 2.5), ("dump", 8.0)],
        Change::Update => &[(ASKED, 4.0), ("pause", 2.0), ("sync", 5.0)],
        Change::Move(_) => &[("measure", 4.0), ("stop", 2.0), ("switch", 6.0)],
        Change::Uninstall => &[("Remove", 1.0), ("write", 2.0), ("remove", 3.0)],
        Change::Pull => &[("Install", 5.0)],
    }
}

/// When the power goes.
#[derive(Debug)]
struct Moment {
    /// The line that the command has printed, or none for its having succeeded.
    after: Option<&'static str>,
    then: Duration,
}

impl Moment {
    /// Of any five rounds in a row, three cut a change while it goes on, and two just after it.
    fn of(seed: usize) -> Self {
        let (round, change, fraction) = ((seed - 1) / ROUND, change(seed), fraction(seed));
        let turn = round + (seed - 1) % ROUND;
        let (after, seconds) = if matches!(turn % 5, 1 | 3) {
            // It is the pull that has succeeded then, not yet the install.
            ((change == Change::Pull).then_some("pull"), AFTERMATH * fraction)
        } else {
            let marks = marks(change);
            let (line, seconds) = marks[turn % 5 / 2 % marks.len()];
            (Some(line), seconds)
        };
        Self { after, then: Duration::from_secs_f64(seconds * fraction) }
    }
}

/// Runs a command, cuts the power at `moment`, and boots the machine. Returns the last line that
/// the command printed, or nothing if it had succeeded. Until the cut, a `journal` is given entries.
fn cut(command: &str, moment: &Moment, journal: Option<&mut Journal>) -> Option<String> {
    let mut command = guest::spawn(&format!("echo {ASKED}; {command}"));
    let lines = BufReader::new(command.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut lines = lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let last = thread::scope(|scope| {
        let (powered, power) = mpsc::channel::<()>();
        if let Some(journal) = journal {
            scope.spawn(move || {
                while power.recv_timeout(BETWEEN_ENTRIES) == Err(RecvTimeoutError::Timeout) {
                    journal.add();
                }
            });
        }
        let mark = moment.after.map(|mark| {
            let line = lines.find(|line| line.starts_with(mark));
            line.unwrap_or_else(|| panic!("the command ended before it printed `{mark}`"))
        });
        if mark.is_none() {
            let printed: Vec<_> = lines.by_ref().collect();
            assert!(command.wait().unwrap().success(), "{printed:#?}");
        }
        guest::sleep(moment.then);
        order(&["kill"]);
        drop(powered);
        lines.last().or(mark)
    });
    let status = command.wait().unwrap();
    assert_ne!(status.code(), Some(1), "the command had failed before the cut");
    order(&["up"]);
    last.filter(|_| !status.success())
}

fn cut_by_seed(trial: &mut Trial, seed: usize) {
    let (change, moment) = (change(seed), Moment::of(seed));
    println!("seed {seed}: {change:?}, cutting the power at {moment:.1?}");
    trial.prepare(change);
    // The app's own syncs would also save what Bloud had left unsynced at its end.
    let is_written_to = moment.after.is_some()
        && matches!(change, Change::Backup | Change::Update | Change::Move(_) | Change::Uninstall);
    let hit = cut(&change.command(), &moment, is_written_to.then_some(&mut trial.journal));
    let outcome = trial.finish(change, hit.is_none());
    trial.judge(change);
    let hit = hit.map_or("its success".to_owned(), |line| format!("`{line}`"));
    println!("seed {seed}: {change:?}, cut after {hit}, lost nothing and {outcome}");
}

#[test]
#[ignore = "needs a virtual machine: ./bloud test vm"]
fn at_seeded_moments() {
    let seeds = seeds("1-8");
    for round in (seeds.start() - 1) / ROUND..=(seeds.end() - 1) / ROUND {
        let debian = if round.is_multiple_of(2) { Debian::Bookworm } else { Debian::Trixie };
        println!("a new machine with {debian:?}");
        let mut trial = Trial::begin(debian);
        for seed in round * ROUND + 1..=*seeds.end().min(&((round + 1) * ROUND)) {
            if seeds.contains(&seed) {
                cut_by_seed(&mut trial, seed);
            } else {
                trial.undisturbed(change(seed));
            }
        }
    }
    println!("{} power cuts lost nothing", seeds.count());
}

/// Every app that signs people in would refuse their tokens if another key took its place.
#[test]
#[ignore = "needs a virtual machine: ./bloud test vm"]
fn just_after_the_first_sign_in_key_is_made() {
    guest::with_bloud(Debian::Bookworm);
    let key = lan::call("/oidc/jwks", &[]);
    order(&["kill"]);
    order(&["up"]);
    lan::await_apps();
    assert_eq!(lan::call("/oidc/jwks", &[]), key);
    assert!(guest::sudo("bloud setup --dry-run").contains("There is nothing to change."));
}

/// Podman has listed the image's layers by then, but does not sync their files.
#[test]
#[ignore = "needs a virtual machine: ./bloud test vm"]
fn just_after_an_install_has_written_its_units() {
    guest::with_bloud(Debian::Bookworm);
    let moment = Moment { after: Some("write"), then: Duration::ZERO };
    assert!(cut("bloud install radicale --yes", &moment, None).is_some(), "the cut came too late");
    let operations = lan::await_idle();
    let install = lan::each(&operations).find(|one| one["request"]["action"] == "install");
    assert_eq!(install.unwrap()["status"], "succeeded", "{operations:#}");
    lan::await_apps();
    calendar::create();
    calendar::add("dentist");
    assert_eq!(calendar::events(), ["dentist"]);
}
