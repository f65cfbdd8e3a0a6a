//! The command, run as users run it.

mod figures;
mod frame;
mod grid;
mod outputs;
mod sample;
mod support;
