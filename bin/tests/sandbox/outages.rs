//! The agent is down.
