//! The apps that ship with Bloud.
