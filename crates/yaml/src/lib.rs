//! Reads YAML as people write it, and reports every problem with its line.
