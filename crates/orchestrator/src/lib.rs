//! Bloud's queue, generations and activation.
