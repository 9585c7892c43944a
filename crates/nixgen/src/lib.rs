//! Renders a Bloud system as units, routes, env files and Nix.
