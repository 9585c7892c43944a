//! The media apps together.

mod home;
mod orders;
mod programs;

pub(crate) use self::{home::Home, programs::Programs};
