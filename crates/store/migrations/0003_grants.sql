-- What apps were given through OpenID Connect. A grant has one ticket at a time, first its code and
-- then its newest refresh token, and one access token. Only their hashes are kept.

CREATE TABLE grants (
    id                TEXT   NOT NULL PRIMARY KEY,
    terms             TEXT   NOT NULL,
    ticket_hash       TEXT   NOT NULL,
    expires_at        BIGINT NOT NULL,
    access_hash       TEXT,
    access_expires_at BIGINT
);

CREATE INDEX grants_by_expiry ON grants (expires_at);
