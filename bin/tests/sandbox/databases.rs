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

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn extensions_and_redis_keys_come_back_from_a_backup_with_no_privilege_gained() {
    machine::reset();
    let integrations = json!({
        "database": { "required": true, "contract": "postgres", "extensions": ["vector"] },
        "cache": { "required": true, "contract": "redis", "databases": 2 },
    });
    let environment = json!({ "CACHE": "{{integrations.cache.url}}" });
    define("keeper", json!({ "integrations": integrations, "environment": environment }));
    install("keeper");
    let url = |name, host| variable("keeper", name).unwrap().replace(host, "@127.0.0.1");
    let (database, cache) = (url("DATABASE_URL", "@postgres"), url("CACHE", "@redis"));
    let as_app =
        |query| run(&["podman", "exec", "postgres", "psql", "-qAt", &database, "-c", query]);
    let second = cache.rsplit('/').next().unwrap().parse::<u32>().unwrap() + 1;
    let in_redis = |script: &str| {
        let script = format!("redis.call('SELECT', {second}) {script}");
        run(&["podman", "exec", "redis", "redis-cli", "-u", &cache, "EVAL", &script, "0"])
    };
    // The check runs whenever a row is loaded, and refuses a superuser.
    as_app(
        "CREATE EXTENSION pg_trgm;
         CREATE TABLE face (shape vector(2), CHECK (current_setting('is_superuser') = 'off'));
         COMMENT ON TABLE face IS 'kept'; INSERT INTO face VALUES ('[3,4]')",
    );
    in_redis(
        r"redis.call('RPUSH', 'a \n\255', 'x', '\0') return redis.call('EXPIRE', 'a \n\255', 9000)",
    );
    bloud("backup create keeper");

    as_app("DROP TABLE face; CREATE TABLE later ()");
    in_redis(r"redis.call('DEL', 'a \n\255') return redis.call('SET', 'later', 1)");
    bloud("backup restore keeper --yes");
    let face = "SELECT shape, obj_description('face'::regclass), to_regclass('later'), show_limit() FROM face";
    assert_eq!(as_app(face), "[3,4]|kept||0.3\n");
    let list = r"return {redis.call('DBSIZE'), redis.call('LLEN', 'a \n\255'), redis.call('TTL', 'a \n\255') > 0}";
    assert_eq!(in_redis(list), "1\n2\n1\n");
}
