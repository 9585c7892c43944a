//! What apps can ask of the shared PostgreSQL and Redis.

use serde_json::json;

use crate::{
    agent::{assert_mentions, bloud, failure, install},
    fixture::define,
    machine::{self, run, sql, traces, variable},
};

fn with_extensions(name: &str, extensions: &[&str]) {
    let database = json!({ "required": true, "contract": "postgres", "extensions": extensions });
    define(name, json!({ "integrations": { "database": database } }));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_app_gets_its_extensions_and_no_privilege_and_a_missing_one_is_named() {
    machine::reset();
    with_extensions("seeker", &["vector", "earthdistance"]);
    install("seeker");
    let url = variable("seeker", "DATABASE_URL").unwrap().replace("@postgres", "@127.0.0.1");
    let as_app = |query| run(&["podman", "exec", "postgres", "psql", "-qAt", &url, "-c", query]);
    let search = "CREATE TABLE face (id int, shape vector(2));
        CREATE INDEX ON face USING hnsw (shape vector_l2_ops);
        INSERT INTO face VALUES (1, '[0,0]'), (2, '[3,4]');
        SELECT id FROM face ORDER BY shape <-> '[3,3]' LIMIT 1";
    assert_eq!(as_app(search), "2\n");
    assert_eq!(as_app("SELECT earth() > 0, rolsuper FROM pg_roles WHERE rolname = user"), "t|f\n");
    assert_eq!(sql("postgres", "SELECT count(*) FROM pg_extension WHERE extname = 'vector'"), "0");

    // As a newer image would leave it.
    sql("seeker", "CREATE EXTENSION citext VERSION '1.4'");
    with_extensions("seeker", &["vector", "citext"]);
    bloud("uninstall seeker --yes");
    install("seeker");
    let is_current = "SELECT installed_version = default_version FROM pg_available_extensions
        WHERE name = 'citext'";
    assert_eq!(as_app(is_current), "t\n");

    with_extensions("mapper", &["cube", "postgis"]);
    assert_mentions(&failure("install mapper --yes"), &["mapper", "no extension named postgis"]);
    assert_eq!(traces("mapper"), "");
    assert_eq!(as_app("SELECT count(*) FROM face"), "2\n");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_app_gets_a_run_of_redis_databases_and_clearing_empties_them_all() {
    machine::reset();
    let cache = json!({ "required": true, "contract": "redis", "databases": 5 });
    let environment = json!({ "CACHE": "{{integrations.cache.url}}" });
    define("hoarder", json!({ "integrations": { "cache": cache }, "environment": environment }));
    install("hoarder");
    let url = variable("hoarder", "CACHE").unwrap().replace("@redis", "@127.0.0.1");
    let first: u32 = url.rsplit('/').next().unwrap().parse().unwrap();
    let set_in = |database: u32| {
        let script = format!("redis.call('SELECT', {database}) return redis.call('SET', 'a', 1)");
        run(&["podman", "exec", "redis", "redis-cli", "-u", &url, "EVAL", &script, "0"])
    };
    let is_allowed = [first - 1, first, first + 4, first + 5].map(|one| set_in(one) == "OK\n");
    assert_eq!(is_allowed, [false, true, true, false]);

    let used = || run(&["podman", "exec", "redis", "redis-cli", "INFO", "keyspace"]);
    let ends = [first, first + 4].map(|database| format!("db{database}:"));
    assert!(ends.iter().all(|end| used().contains(end)));
    bloud("uninstall hoarder --yes");
    bloud("clear-data hoarder --yes");
    assert!(!ends.iter().any(|end| used().contains(end)));
}
