//! The volumes that images declare.
