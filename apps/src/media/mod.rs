//! The media apps together.

mod home;
mod programs;

pub(crate) use self::{home::Home, programs::Programs};
