//! How plans fill integrations.

use std::collections::BTreeMap;

use bloud_catalog::{Catalog, Planner, Wanted, system::System};
use serde_json::json;

use crate::{
    applied, bind, catalog, host_with, install, name, names, needs, refusal, remove, requires,
};

/// `app` with the given text, and three apps that need nothing.
fn around(app: &str) -> Catalog {
    catalog(&[("app", app), ("p", ""), ("q", ""), ("r", "")])
}

#[test]
fn providers_come_first_level_by_level() {
    let apps =
        [("a", requires("b")), ("b", requires("c")), ("c", String::new()), ("d", requires("c"))];
    let catalog = catalog(&apps);
    let plan = install(&catalog, &Wanted::default(), "a d");
    assert_eq!(plan.levels, [names("c"), names("b d"), names("a")]);
    assert_eq!(install(&catalog, &host_with(&catalog, "b"), "a d").levels, [names("a d")]);
}

#[test]
fn a_plan_has_the_promised_json() {
    let plan = install(&around(&requires("p")), &Wanted::default(), "app");
    let expected = json!({
        "ok": true, "levels": [["p"], ["app"]],
        "bindings": [{ "app": "app", "integration": "x", "provider": "p" }],
        "choices": [], "reconfigure": [], "blockers": [], "removals": [], "unbindings": [], "notes": [],
    });
    assert_eq!(serde_json::to_value(plan).unwrap(), expected);
}

#[test]
fn a_provider_is_chosen_when_the_choice_is_clear() {
    for (flags, options, installed, bound) in [
        ("required: true", "p", "", "p"),
        ("required: true", "p q*", "", "q"),
        ("required: true", "p q*", "p", "p"),
        ("required: true", "p q*", "p q", "q"),
        ("required: true", "p absent*", "", "p"),
        ("required: true, multi: true", "p q* r", "", "q"),
        ("required: true, multi: true", "p q* r", "p r", "p r"),
        ("required: false", "p*", "", ""),
        ("required: false", "p q", "q", "q"),
    ] {
        let catalog = around(&needs(flags, options));
        let after = applied(&install(&catalog, &host_with(&catalog, installed), "app"));
        let providers = after.bindings().into_iter().map(|b| b.provider).collect::<Vec<_>>();
        assert_eq!(providers, names(bound), "{flags} [{options}] with [{installed}]");
    }
}

#[test]
fn a_provider_that_comes_anyway_spares_a_default() {
    let catalog =
        catalog(&[("a", &*requires("p* q")), ("b", &requires("q")), ("p", ""), ("q", "")]);
    assert_eq!(install(&catalog, &Wanted::default(), "a b").levels, [names("q"), names("a b")]);
}

#[test]
fn an_open_choice_waits_for_a_valid_answer() {
    let (catalog, empty) = (around(&requires("p q")), Wanted::default());
    let answer = |answers: &[_]| {
        Planner::new(&catalog, &empty).install(&names("app"), answers, &BTreeMap::new())
    };
    assert_eq!(refusal(&answer(&[])), "choose app's `x` from p, q");
    assert_eq!(answer(&[bind("app", "q")]).levels, [names("q"), names("app")]);
    assert_eq!(applied(&answer(&[bind("app", "q")])).bindings(), [bind("app", "q")].into());
    for (answers, reason) in [
        (vec![bind("app", "r")], "r cannot be app's `x`"),
        (vec![bind("app", "p"), bind("app", "q")], "takes one provider"),
        (vec![bind("app", "p"), bind("r", "p")], "r has no integration `x`"),
    ] {
        assert!(refusal(&answer(&answers)).contains(reason), "{reason}");
    }
}

#[test]
fn an_optional_choice_is_offered_once_and_does_not_block() {
    let catalog = around(&needs("", "p q"));
    let plan = install(&catalog, &host_with(&catalog, "p q"), "app");
    assert_eq!((&plan.choices[0].options, plan.choices[0].required), (&names("p q"), false));
    assert_eq!(install(&catalog, &applied(&plan), "r").choices, []);
}

#[test]
fn what_cannot_be_had_blocks_with_its_reason() {
    let catalog = catalog(&[
        ("broken", "port: x"),
        ("old", "lifecycle: {status: archived}"),
        ("a", &requires("broken")),
        ("b", &requires("old")),
        ("c", &requires("d")),
        ("d", &requires("c")),
    ]);
    for (app, reason) in [
        ("brokn", "did you mean `broken`?"),
        ("a", "broken/metadata.yaml:6"),
        ("old", "old is archived"),
        ("b", "old is archived"),
        ("c", "c -> d -> c"),
    ] {
        let found = refusal(&install(&catalog, &Wanted::default(), app));
        assert!(found.contains(reason), "{found}");
    }
}

#[test]
fn an_optional_integration_follows_its_provider() {
    let catalog = around(&needs("", "p"));
    let alone = host_with(&catalog, "app r");
    let arrival = install(&catalog, &alone, "p");
    assert_eq!((&arrival.bindings, &arrival.reconfigure), (&vec![bind("app", "p")], &names("app")));
    let leaving = remove(&catalog, &applied(&arrival), "p");
    assert_eq!((&leaving.unbindings, &leaving.reconfigure), (&arrival.bindings, &names("app")));
    assert_eq!((applied(&leaving), leaving.removals), (alone, names("p")));
}

#[test]
fn optional_integrations_may_form_cycles() {
    for (b, levels) in
        [(needs("", "a"), vec![names("a b")]), (requires("a"), vec![names("a"), names("b")])]
    {
        let plan = install(&catalog(&[("a", needs("", "b")), ("b", b)]), &Wanted::default(), "a b");
        assert_eq!((plan.bindings, plan.levels), (vec![bind("a", "b"), bind("b", "a")], levels));
    }
}

#[test]
fn a_required_consumer_blocks_a_removal_unless_another_takes_over() {
    let catalog = around(&requires("p* q"));
    let sole = host_with(&catalog, "app");
    assert_eq!(refusal(&remove(&catalog, &sole, "p")), "APP needs p as its `x`; remove app too");
    assert_eq!(applied(&remove(&catalog, &sole, "p app")), Wanted::default());

    let plan = remove(&catalog, &host_with(&catalog, "app p q"), "p");
    assert_eq!(applied(&plan).bindings(), [bind("app", "q")].into());
    assert_eq!(plan.notes, ["app's `x` moves from p to q; its data does not follow"]);
}

#[test]
fn a_takeover_by_one_of_several_is_the_owners_choice() {
    let catalog = around(&requires("p* q r"));
    let all = host_with(&catalog, "app p q r");
    assert_eq!(refusal(&remove(&catalog, &all, "p")), "choose app's `x` from q, r");
    let plan = Planner::new(&catalog, &all).remove(&names("p"), &[bind("app", "r")]);
    assert_eq!(applied(&plan).bindings(), [bind("app", "r")].into());
}

#[test]
fn each_consumer_of_a_contract_has_a_database_and_a_network_of_its_own() {
    let catalog = catalog(&[
        ("db", "containerPort: 5432\nprovides: {contract: postgres}"),
        ("my-app", "database: true"),
        ("public", "database: news"),
        ("thief", "database: my_app"),
    ]);
    let wanted = host_with(&catalog, "my-app public");
    let system = System::resolve(&wanted).unwrap();
    for (app, url) in [
        ("my-app", "postgres://my_app:<my-app/account.db>@db:5432/my_app?sslmode=disable"),
        ("public", "postgres://_public:<public/account.db>@db:5432/news?sslmode=disable"),
    ] {
        let value = &system.apps[app].main().unwrap().environment["DATABASE_URL"];
        assert_eq!(value.expand(|secret| format!("<{secret}>")), url);
    }
    assert!(system.apps["my-app"].networks().is_disjoint(&system.apps["public"].networks()));
    let plan = install(&catalog, &wanted, "thief");
    assert_eq!(refusal(&plan), "thief asks for the database `my_app`, which is my-app's");
    assert_eq!(plan.blockers[0].app, name("thief"));
}
