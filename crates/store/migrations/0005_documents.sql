-- Settings and findings that are no part of a generation, each one JSON document.

CREATE TABLE documents (
    name     TEXT NOT NULL PRIMARY KEY,
    document TEXT NOT NULL
);
