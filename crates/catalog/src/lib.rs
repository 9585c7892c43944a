//! App metadata, its validation, and plans for a Bloud host.
