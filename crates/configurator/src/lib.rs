//! The SDK for configuring apps that run on Bloud.
