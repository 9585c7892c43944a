-- Accounts. Flags are 0 or 1. A `hash` is the SHA-256 of a random secret that is not stored.

CREATE TABLE users (
    id             BIGINT NOT NULL PRIMARY KEY,
    subject        TEXT   NOT NULL UNIQUE,
    username       TEXT   NOT NULL UNIQUE,
    display_name   TEXT   NOT NULL,
    email          TEXT,
    role           TEXT   NOT NULL,
    group_names    TEXT   NOT NULL,
    password_hash  TEXT,
    totp_secret    TEXT,
    totp_step      BIGINT NOT NULL DEFAULT 0,
    hash_pending   BIGINT NOT NULL DEFAULT 1,
    addresses      TEXT   NOT NULL DEFAULT '[]',
    created_at     BIGINT NOT NULL
);

-- Keeps ids and subjects from being used twice.
CREATE TABLE deleted_users (
    id          BIGINT NOT NULL PRIMARY KEY,
    subject     TEXT   NOT NULL UNIQUE,
    deactivated BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE sessions (
    hash         TEXT   NOT NULL PRIMARY KEY,
    user_id      BIGINT NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    via_upstream BIGINT NOT NULL,
    started_at   BIGINT NOT NULL,
    confirmed_at BIGINT,
    expires_at   BIGINT NOT NULL
);

CREATE INDEX sessions_by_user ON sessions (user_id);

CREATE TABLE recovery_codes (
    hash    TEXT   NOT NULL PRIMARY KEY,
    user_id BIGINT NOT NULL REFERENCES users (id) ON DELETE CASCADE
);

CREATE TABLE api_tokens (
    id         TEXT   NOT NULL PRIMARY KEY,
    hash       TEXT   NOT NULL UNIQUE,
    user_id    BIGINT NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    name       TEXT   NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE invitations (
    id          TEXT   NOT NULL PRIMARY KEY,
    hash        TEXT   NOT NULL UNIQUE,
    invited_by  BIGINT REFERENCES users (id) ON DELETE CASCADE,
    role        TEXT   NOT NULL,
    group_names TEXT   NOT NULL,
    expires_at  BIGINT NOT NULL
);

CREATE TABLE app_access (
    app_name    TEXT NOT NULL PRIMARY KEY,
    group_names TEXT NOT NULL
);

CREATE TABLE audit_log (
    id          BIGINT NOT NULL PRIMARY KEY,
    happened_at BIGINT NOT NULL,
    actor       TEXT,
    address     TEXT,
    action      TEXT   NOT NULL,
    detail      TEXT   NOT NULL
);
