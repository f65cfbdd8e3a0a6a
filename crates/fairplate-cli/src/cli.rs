//! The command line: the commands, and the flags that they share.

use std::ffi::OsString;

use clap::{Arg, CommandFactory, FromArgMatches, Parser, Subcommand, error::ErrorKind, value_parser};

use crate::{Error, Report, Result, gmt};

/// More threads than any machine has cores: a mistake, which would exhaust the system's own limit.
const MAX_THREADS: i64 = 1024;

const EXAMPLES: &str = "\
Examples:
  fairplate grid survey.csv -o map.tif -o map.png
  fairplate solve plate.toml --probe 0.5,0.5
  fairplate fill holes.tif -o filled.tif
  fairplate sample ground.fpl stations.csv

Each command has its own help, such as `fairplate grid --help`.";

/// The fairest surface through scattered points and along given edges.
#[derive(Debug, Parser)]
#[command(name = "fairplate", bin_name = "fairplate", version, after_help = EXAMPLES, max_term_width = 110)]
#[non_exhaustive]
pub struct Cli {
    /// What to do.
    #[command(subcommand)]
    pub command: Command,
    /// The flags that every command takes.
    #[command(flatten)]
    pub common: Common,
}

/// The commands.
#[derive(Debug, Subcommand)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a run has just one")]
pub enum Command {
    /// Grid scattered points
    Grid(crate::grid::Args),
    /// Blend a surface into its neighbours, or bend a plate, from a problem file
    Solve(crate::solve::Args),
    /// Fill the empty cells of a raster
    Fill(crate::fill::Args),
    /// Read a saved surface at points, or on any nodes
    Sample(crate::sample::Args),
    /// Run the examples of the method's paper, and print our figures beside its own
    Paper(crate::paper::Args),
    /// Print a script that completes commands and flags in your shell
    Completions(crate::completions::Args),
}

/// The flags that every command takes.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Every command", next_display_order = 900)]
#[non_exhaustive]
pub struct Common {
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    pub json: bool,
    /// Print only warnings and errors on standard error
    #[arg(long, global = true)]
    pub quiet: bool,
    /// How many threads to use; the result is the same for any number [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_THREADS))]
    pub threads: Option<u16>,
}

impl Cli {
    /// Parses the words that follow the program's name. GMT's flags are understood too.
    pub fn from_words(words: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Self, clap::Error> {
        let mut grammar = Self::grammar().no_binary_name(true);
        let words = gmt::translate(words.into_iter().map(Into::into), &grammar);
        let words = words.map_err(|refusal| clap::Error::raw(ErrorKind::UnknownArgument, refusal + "\n"))?;
        Self::from_arg_matches(&grammar.try_get_matches_from_mut(words)?)
    }

    /// Every command and flag. Any flag's value may start with a minus.
    pub fn grammar() -> clap::Command {
        let allow_minus = |arg: Arg| {
            let has_value = !arg.is_positional() && arg.get_action().takes_values();
            if has_value { arg.allow_hyphen_values(true) } else { arg }
        };
        Self::command().mut_subcommands(|command| command.mut_args(allow_minus).args_override_self(true))
    }

    /// Runs the command, from reading its inputs to writing its outputs.
    pub fn run(&self, report: &mut Report) -> Result {
        self.common.on_threads(|| match &self.command {
            Command::Grid(args) => args.run(report),
            Command::Solve(args) => args.run(report),
            Command::Fill(args) => args.run(report),
            Command::Sample(args) => args.run(report),
            Command::Paper(args) => args.run(report),
            Command::Completions(args) => args.run(report),
        })
    }
}

impl Common {
    /// Does some work on as many threads as `--threads` asks for.
    pub fn on_threads<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let Some(threads) = self.threads else { return work() };
        match rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build() {
            Ok(pool) => pool.install(work),
            Err(cause) => Err(Error::failed(format!("can't start {threads} threads: {cause}; lower --threads"))),
        }
    }
}
