//! The host's network changes under the apps.
