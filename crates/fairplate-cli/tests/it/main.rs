//! The command, run as users run it.

mod frame;
mod outputs;
mod sample;
mod support;
