//! The installer's binary, on a machine that the script `stand-in` plays.

#![cfg(test)]

mod choice;
mod guards;
mod installing;
mod machine;
