//! The Bloud agent's state, in SQLite or PostgreSQL.
