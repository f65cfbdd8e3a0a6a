//! The command, run as users run it.

mod frame;
mod grid;
mod outputs;
mod sample;
mod support;
