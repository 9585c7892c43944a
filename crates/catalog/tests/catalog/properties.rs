//! Invariants of plans over random catalogs, judged from the catalog's recipe alone.

use std::collections::{BTreeMap, BTreeSet};

use bloud_catalog::{AppName, Plan, Planner, Wanted};
use proptest::{collection::vec, prelude::*, sample::subsequence, test_runner::RngSeed};

use crate::{applied, catalog, name};

const APPS: usize = 7;

#[derive(Debug, Clone)]
struct Need {
    required: bool,
    multi: bool,
    /// The first is the default.
    options: Vec<usize>,
}

#[derive(Debug, Clone)]
struct App {
    port: u16,
    extra_port: u16,
    needs: Vec<Need>,
}

/// Required integrations point to earlier apps only, so every app can be installed.
fn app(index: usize) -> impl Strategy<Value = App> {
    let need = (any::<bool>(), any::<bool>(), vec(0..APPS, 1..4)).prop_map(
        move |(required, multi, picks)| {
            let required = required && index > 0;
            let pick = |n| if required { n % index } else { (index + 1 + n % (APPS - 1)) % APPS };
            Need { required, multi, options: picks.into_iter().map(pick).collect() }
        },
    );
    (9000..9003_u16, 9003..9005_u16, vec(need, 0..3)).prop_map(|(port, extra_port, needs)| App {
        port,
        extra_port,
        needs,
    })
}

fn apps() -> impl Strategy<Value = Vec<App>> {
    (0..APPS).map(app).collect::<Vec<_>>()
}

fn picks() -> impl Strategy<Value = Vec<AppName>> {
    subsequence((0..APPS).map(called).collect::<Vec<_>>(), 0..=4).prop_shuffle()
}

/// Names whose order is not that of the indexes.
fn called(index: usize) -> AppName {
    name(&format!("a{}", index * 3 % APPS))
}

/// Each app's name and text. `flip` writes every list backwards.
fn files(apps: &[App], flip: bool) -> Vec<(String, String)> {
    let ordered = |mut items: Vec<String>| {
        if flip {
            items.reverse();
        }
        items.join(", ")
    };
    let need = |(index, Need { required, multi, options }): (usize, &Need)| {
        let option =
            |(at, app): (usize, &usize)| format!("{{app: {}, default: {}}}", called(*app), at == 0);
        let options = ordered(options.iter().enumerate().map(option).collect());
        format!("n{index}: {{required: {required}, multi: {multi}, compatible: [{options}]}}")
    };
    let file = |(index, App { port, extra_port, needs }): (usize, &App)| {
        let needs = ordered(needs.iter().enumerate().map(need).collect());
        let text = format!(
            "port: {port}\nports: {{p: {{port: {extra_port}}}}}\nintegrations: {{{needs}}}"
        );
        (called(index).to_string(), text)
    };
    apps.iter().enumerate().map(file).collect()
}

/// Installs apps, and answers each question with its first option.
fn install(planner: Planner<'_>, apps: &[AppName]) -> Plan {
    let plan = planner.install(apps, &[], &BTreeMap::new());
    let open = plan.choices.iter().filter(|choice| choice.required).map(|choice| {
        bloud_catalog::Binding::new(
            choice.app.clone(),
            choice.integration.clone(),
            choice.options[0].clone(),
        )
    });
    planner.install(apps, &open.collect::<Vec<_>>(), &BTreeMap::new())
}

/// A plan and its target, but for the metadata, which is pinned as it was written.
fn decisions(plan: &Plan) -> serde_json::Value {
    let mut target = serde_json::to_value(applied(plan)).unwrap();
    for app in target["apps"].as_object_mut().unwrap().values_mut() {
        app["metadata"].take();
    }
    serde_json::json!([plan, target])
}

fn leads_to(wanted: &Wanted, from: &AppName, to: &AppName) -> bool {
    let mut reached = BTreeSet::from([from]);
    for _ in 0..APPS {
        let next = reached.iter().flat_map(|app| wanted.apps[*app].providers.values().flatten());
        reached.extend(next.collect::<Vec<_>>());
    }
    reached.contains(to)
}

fn assert_sound(apps: &[App], wanted: &Wanted) {
    let (mut ports, mut numbers) = (BTreeSet::new(), BTreeSet::new());
    for (index, app) in apps.iter().enumerate() {
        let Some(installed) = wanted.apps.get(&called(index)) else { continue };
        assert!(ports.insert(installed.port.unwrap()) && ports.insert(installed.ports["p"]));
        assert!(numbers.insert(installed.number));
        for (index, need) in app.needs.iter().enumerate() {
            let bound = installed.providers.get(&*format!("n{index}")).cloned().unwrap_or_default();
            let options = need.options.iter().copied().map(called);
            let present: BTreeSet<_> =
                options.filter(|app| wanted.apps.contains_key(app)).collect();
            assert!(!need.required || !bound.is_empty());
            if need.multi || present.len() == 1 {
                assert_eq!(bound, present);
            } else {
                assert!(bound.len() <= 1 && bound.is_subset(&present));
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn order_respects_edges(apps in apps(), asked in picks()) {
        let plan = install(Planner::new(&catalog(&files(&apps, false)), &Wanted::default()), &asked);
        let wanted = applied(&plan);
        let level = |app: &AppName| plan.levels.iter().position(|level| level.contains(app)).unwrap();
        prop_assert_eq!(plan.levels.concat().len(), wanted.apps.len());
        prop_assert!(asked.iter().all(|app| wanted.apps.contains_key(app)));
        for (app, installed) in &wanted.apps {
            for (key, providers) in &installed.providers {
                let is_vital = installed.metadata.integrations[key].required && providers.len() == 1;
                for provider in providers.iter().filter(|p| is_vital || !leads_to(&wanted, p, app)) {
                    prop_assert!(level(provider) < level(app), "{provider} before {app}");
                }
            }
        }
    }

    #[test]
    fn input_order_is_irrelevant(apps in apps(), mut asked in picks()) {
        let (empty, mut flipped) = (Wanted::default(), files(&apps, true));
        let plan = install(Planner::new(&catalog(&files(&apps, false)), &empty), &asked);
        flipped.reverse();
        asked.reverse();
        prop_assert_eq!(decisions(&install(Planner::new(&catalog(&flipped), &empty), &asked)), decisions(&plan));
    }

    #[test]
    fn installs_are_sound_repeatable_and_reversible(apps in apps(), first in picks(), second in picks()) {
        let catalog = catalog(&files(&apps, false));
        let before = applied(&install(Planner::new(&catalog, &Wanted::default()), &first));
        let plan = install(Planner::new(&catalog, &before), &second);
        let after = applied(&plan);
        assert_sound(&apps, &before);
        assert_sound(&apps, &after);

        let planner = Planner::new(&catalog, &after);
        let again = install(planner, &second);
        prop_assert_eq!(&applied(&again), &after);
        prop_assert!(again.levels.is_empty() && again.bindings.is_empty() && again.reconfigure.is_empty());

        prop_assert_eq!(&applied(&planner.remove(&plan.levels.concat(), &[])), &before);
        prop_assert_eq!(&applied(&planner.restore(&before)), &before);
    }

    #[test]
    fn a_removal_is_sound_or_has_a_reason(apps in apps(), gone in picks()) {
        let catalog = catalog(&files(&apps, false));
        let all: Vec<_> = (0..APPS).map(called).collect();
        let full = applied(&install(Planner::new(&catalog, &Wanted::default()), &all));
        let plan = Planner::new(&catalog, &full).remove(&gone, &[]);
        let staying = apps.iter().enumerate().filter(|(index, _)| !gone.contains(&called(*index)));
        let is_orphan = |need: &Need| need.required && need.options.iter().all(|app| gone.contains(&called(*app)));
        prop_assert_eq!(staying.flat_map(|(_, app)| &app.needs).any(is_orphan), !plan.blockers.is_empty());
        if let Some(wanted) = plan.target() {
            assert_sound(&apps, wanted);
        }
    }
}
