//! The whole machine is killed during a change: at each of its steps, and at random moments.

use std::{
    io::{BufRead, BufReader},
    thread,
    time::Duration,
};

use jiff::Timestamp;
use serde_json::Value;

use crate::{
    agent::label,
    host::{self, time},
    machine::{DATA, sh},
    seeds::{fraction, seeds},
    trial::{Change, Trial},
};

/// A restore follows each backup, and so shows whether that was a good one.
const CYCLE: [Change; 5] =
    [Change::Backup, Change::Restore, Change::Update, Change::FailingUpdate, Change::Uninstall];

fn steps(operation: &Value) -> &[Value] {
    operation["steps"].as_array().unwrap()
}

/// A step's name that comes again stands on as many lines. Between two steps nothing happens but
/// their being recorded, so one point stands for both.
fn points(operation: &Value) -> Vec<String> {
    let labels: Vec<_> = steps(operation).iter().map(label).collect();
    let mut points = vec![format!("before {}", labels[0])];
    for (index, label) in labels.iter().enumerate() {
        let times = labels[..=index].iter().filter(|other| *other == label).count();
        points.push(vec![format!("after {label}"); times].join("\n"));
    }
    points.extend((operation["status"] == "succeeded").then(|| "commit".to_owned()));
    points
}

/// The agent kills itself at `point`, and the rest of the machine follows.
fn crash_at(trial: &mut Trial, change: Change, point: &str) {
    println!("{change:?}: killing the machine at {point:?}");
    let prepared = trial.prepare(change);
    let file = format!("{DATA}/_agent/crash-at");
    sh(&format!(
        "echo '{point}' >{file}; {} &>/dev/null &
         while [ -e {file} ] && kill -0 $!; do sleep 0.05; done
         [ ! -e {file} ] || {{ echo the agent never came to that point; false; }}",
        prepared.command
    ));
    host::kill();
    host::boot();
    trial.judge(prepared);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn at_each_step_of_an_update() {
    let mut trial = Trial::begin();
    for point in points(&trial.undisturbed(Change::Update)) {
        crash_at(&mut trial, Change::Update, &point);
    }
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn at_each_step_of_undoing_a_failed_update() {
    let mut trial = Trial::begin();
    let points = points(&trial.undisturbed(Change::FailingUpdate));
    // Until the new release starts, it is like any other.
    let failure = points.iter().position(|point| point == "after start ledger").unwrap();
    for point in &points[failure..] {
        crash_at(&mut trial, Change::FailingUpdate, point);
    }
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn at_each_step_of_a_backup_and_of_a_restore() {
    let mut trial = Trial::begin();
    let changes = [Change::Backup, Change::Restore];
    let points = changes.map(|change| points(&trial.undisturbed(change)));
    for index in 0..points[0].len().max(points[1].len()) {
        for (change, points) in changes.into_iter().zip(&points) {
            match points.get(index) {
                Some(point) => crash_at(&mut trial, change, point),
                None if change == Change::Restore => drop(trial.undisturbed(change)),
                None => {}
            }
        }
    }
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn at_each_step_of_an_uninstall() {
    let mut trial = Trial::begin();
    for point in points(&trial.undisturbed(Change::Uninstall)) {
        crash_at(&mut trial, Change::Uninstall, &point);
    }
}

/// A moment, told by the steps before it, so that it stays the same on a machine that is busier.
#[derive(Debug)]
struct Moment {
    steps: usize,
    then: Duration,
}

impl Moment {
    /// The one that is so far into an operation.
    fn within(operation: &Value, fraction: f64) -> Self {
        let start = time(&operation["createdAt"]);
        let moment = start + time(&operation["finishedAt"]).duration_since(start).mul_f64(fraction);
        let ends = steps(operation).iter().map(|step| time(&step["finishedAt"]));
        let ends: Vec<_> = ends.filter(|end| *end <= moment).collect();
        let then = moment.duration_since(ends.iter().copied().max().unwrap_or(start));
        Self { steps: ends.len(), then: then.unsigned_abs() }
    }
}

/// Kills the machine at `moment`, and returns the step that was hit, unless the change was over.
fn crash_during(trial: &mut Trial, change: Change, moment: &Moment) -> Option<String> {
    let prepared = trial.prepare(change);
    let mut command = host::spawn(&prepared.command);
    let mut lines = BufReader::new(command.stdout.take().unwrap()).lines().map(Result::unwrap);
    if moment.steps == 0 {
        trial.await_request();
    }
    // The command prints such a line at the end of each step.
    let ends = lines.by_ref().filter(|line| line.contains(" ok (") || line.contains(" FAILED ("));
    ends.take(moment.steps).for_each(drop);
    thread::sleep(moment.then);
    if command.try_wait().unwrap().is_none() {
        host::kill();
    }
    let killed = Timestamp::now();
    command.wait().unwrap();
    host::boot();
    let operation = trial.judge(prepared);
    let hit = steps(&operation).iter().rfind(|step| time(&step["startedAt"]) < killed);
    let hit = hit.map_or("before the first step".to_owned(), label);
    (killed < time(&operation["finishedAt"])).then_some(hit)
}

/// A seed picks the change, and how far into an undisturbed run of it the machine dies.
#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn at_random_moments() {
    let seeds = seeds("1-5");
    let mut trial = Trial::begin();
    let undisturbed = CYCLE.map(|change| trial.undisturbed(change));
    for seed in seeds.clone() {
        let turn = (seed - 1) % CYCLE.len();
        let (change, mut fraction) = (CYCLE[turn], fraction(seed));
        let step = loop {
            let moment = Moment::within(&undisturbed[turn], fraction);
            println!("seed {seed}: {change:?}, killing the machine at {moment:.2?}");
            match crash_during(&mut trial, change, &moment) {
                Some(step) => break step,
                // A kill that came too late does not count.
                None => fraction *= 0.85,
            }
        };
        println!("seed {seed}: {change:?} lost nothing at `{step}`");
    }
    println!("{} crashes lost nothing", seeds.count());
}
