-- Runs unchanged on SQLite and PostgreSQL. The two share no syntax for generated keys, so the
-- store picks them. Times are microseconds since 1970 UTC, and documents are JSON text.

CREATE TABLE generations (
    number     BIGINT NOT NULL PRIMARY KEY,
    parent     BIGINT REFERENCES generations (number),
    summary    TEXT   NOT NULL,
    wanted     TEXT   NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE operations (
    id          BIGINT NOT NULL PRIMARY KEY,
    request     TEXT   NOT NULL,
    status      TEXT   NOT NULL,
    created_at  BIGINT NOT NULL,
    finished_at BIGINT,
    generation  BIGINT REFERENCES generations (number),
    failure     TEXT,
    notes       TEXT   NOT NULL DEFAULT '[]'
);

CREATE INDEX operations_by_status ON operations (status, id);

CREATE TABLE runs (
    id          BIGINT NOT NULL PRIMARY KEY,
    target      TEXT   NOT NULL,
    attempts    BIGINT NOT NULL,
    failure     TEXT,
    started_at  BIGINT NOT NULL,
    finished_at BIGINT
);

CREATE TABLE run_operations (
    run       BIGINT NOT NULL REFERENCES runs (id),
    operation BIGINT NOT NULL REFERENCES operations (id),
    PRIMARY KEY (run, operation)
);

CREATE INDEX run_operations_by_operation ON run_operations (operation);

CREATE TABLE steps (
    id          BIGINT NOT NULL PRIMARY KEY,
    run         BIGINT NOT NULL REFERENCES runs (id),
    name        TEXT   NOT NULL,
    app         TEXT,
    status      TEXT   NOT NULL,
    started_at  BIGINT NOT NULL,
    finished_at BIGINT
);

CREATE INDEX steps_by_run ON steps (run);

CREATE TABLE app_integrations (
    app_name         TEXT NOT NULL,
    integration_name TEXT NOT NULL,
    source_app       TEXT NOT NULL,
    configured_at    BIGINT,
    PRIMARY KEY (app_name, integration_name, source_app)
);

CREATE TABLE app_records (
    app_name TEXT NOT NULL PRIMARY KEY,
    record   TEXT NOT NULL
);
