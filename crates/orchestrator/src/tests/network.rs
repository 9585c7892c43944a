//! The fake machine's network.

use super::fake::Fake;
use crate::network::Network;

impl Network for Fake {}
