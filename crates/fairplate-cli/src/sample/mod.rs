//! The `sample` command.

mod at_points;
pub mod on_nodes;

use std::path::PathBuf;

use crate::{Report, Result, input::InputArgs, nodes::NodeArgs, output::OutputArgs};

const EXAMPLES: &str = "\
Examples:
  fairplate sample ground.fpl stations.csv
  fairplate sample ground.fpl stations.csv --field slope -o slopes.csv
  fairplate sample ground.fpl --spacing 2 -o fine.tif -o fine.png";

/// The arguments of `sample`.
#[derive(Clone, Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A surface that `grid` or `solve` saved
    #[arg(value_name = "SURFACE.fpl")]
    surface: PathBuf,
    /// Points whose rows get the height as a last column; - is standard input
    points: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    nodes: NodeArgs,
    #[command(flatten)]
    input: InputArgs,
}

impl Args {
    pub(crate) fn run(&self, report: &mut Report) -> Result {
        match &self.points {
            Some(points) => at_points::run(self, points, report),
            None => on_nodes::run(self, report),
        }
    }
}
