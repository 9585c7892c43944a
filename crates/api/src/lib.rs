//! The HTTP API of the Bloud agent.
