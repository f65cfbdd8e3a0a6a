//! From the words that Python made of its keywords to the command's arguments.

use std::ffi::OsString;

use clap::Parser;
use fairplate_cli::{Cli, Command, Common, fill::HoleArgs, grid, nodes::NodeArgs, output::OutputArgs, solve};
use pyo3::{exceptions::PyValueError, prelude::*};

/// The flags of `sample` that apply to a surface in memory.
#[derive(Parser)]
#[command(no_binary_name = true)]
pub struct Sampling {
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub nodes: NodeArgs,
    #[command(flatten)]
    pub common: Common,
}

/// The flags of `fill` that apply to an array.
#[derive(Parser)]
#[command(no_binary_name = true)]
pub struct Filling {
    #[command(flatten)]
    pub holes: HoleArgs,
    #[command(flatten)]
    pub common: Common,
}

pub fn parse<T: Parser>(words: Vec<OsString>) -> PyResult<T> {
    T::try_parse_from(words).map_err(refusal)
}

pub fn command(name: &str, words: Vec<OsString>) -> PyResult<Cli> {
    Cli::from_words([name.into()].into_iter().chain(words)).map_err(refusal)
}

pub fn of_grid(words: Vec<OsString>) -> PyResult<(grid::Args, Common)> {
    let Cli { command: Command::Grid(args), common, .. } = command("grid", words)? else { unreachable!() };
    Ok((args, common))
}

pub fn of_solve(words: Vec<OsString>) -> PyResult<(solve::Args, Common)> {
    let Cli { command: Command::Solve(args), common, .. } = command("solve", words)? else { unreachable!() };
    Ok((args, common))
}

/// The long flags of a command.
#[pyfunction]
pub fn flags(command: &str) -> Vec<String> {
    let grammar = Cli::grammar();
    let arguments = grammar.find_subcommand(command).into_iter().flat_map(clap::Command::get_arguments);
    arguments.filter_map(|argument| argument.get_long().map(str::to_owned)).collect()
}

/// The parser's message, without its advice on the shell.
fn refusal(error: clap::Error) -> PyErr {
    let text = error.to_string();
    let message = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default().trim_end().to_owned();
    PyValueError::new_err(message)
}
