//! The `fairplate` command as a library: the one path from options to result.
//!
//! A run has three steps, and only the last touches the terminal:
//!
//! 1. [`Cli::from_words`] parses a command line.
//! 2. A command's `Args` compute its result, and tell a [`Report`] of warnings and figures.
//! 3. [`main`] prints the report, and turns an [`Error`] into an exit status.

mod cli;
mod completions;
mod console;
mod error;
pub mod fill;
mod gmt;
pub mod grid;
pub mod input;
mod length;
pub mod nodes;
pub mod output;
mod paper;
mod report;
pub mod sample;
pub mod solve;

pub use cli::{Cli, Command, Common};
pub use console::main;
pub use error::{Error, Result};
pub use report::Report;
