//! The agent's database.
