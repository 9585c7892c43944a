//! Authentik as the sign-in provider of a Bloud host.
