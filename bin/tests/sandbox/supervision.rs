//! D-Bus and the journal.
