//! The small languages inside a Compose file. Each is read from text alone.

pub(crate) mod dotenv;
pub(crate) mod interpolation;
pub(crate) mod port;
#[cfg(test)]
mod properties;
pub(crate) mod quantity;
pub(crate) mod volume;
pub(crate) mod words;
