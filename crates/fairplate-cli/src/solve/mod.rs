//! The `solve` command: a problem file to a plate's figures, probes and outputs.

mod figures;
mod layers;
mod probe;

use std::path::{Path, PathBuf};

use fairplate::{
    Derivatives, Lattice,
    plate::{self, Moments, Shape, Solution},
};
use fairplate_io::{Metadata, problem::ProblemFile};

use crate::{
    Error, Report, Result,
    nodes::NodeArgs,
    output::{OutputArgs, Outputs, Scene},
};
use figures::Figures;
use probe::Probe;

const EXAMPLES: &str = "\
Examples:
  fairplate solve plate.toml --probe 0.5,0.5 --estimate-error
  fairplate solve plate.toml --field mx -o moments.png
  fairplate solve blend.toml -o blend.step -o blend.html

A problem file, for a hinged plate under pressure:
  region = [0, 1, 0, 1]
  mesh = [51, 51]
  plate = { poisson = 0.3 }
  edges = { all = \"hinged\" }
  loads = [{ pressure = 1 }]";

/// With `--estimate-error`, the share of the work that the first mesh takes.
const FIRST_MESH: f64 = 0.2;

/// The arguments of `solve`.
#[derive(Clone, Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[non_exhaustive]
pub struct Args {
    /// The problem file, in TOML
    pub problem: PathBuf,
    /// A place to report on, after those in the file; repeat it for more. X and Y may be expressions
    #[arg(long = "probe", value_name = "X,Y", value_parser = probe::parse)]
    pub probes: Vec<[f64; 2]>,
    /// Solve again with every element cut in four, and report each probe's likely error
    #[arg(long)]
    pub estimate_error: bool,
    /// How to complete the surface between the sections
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    pub completion: Completion,
    /// The nodes of grids, pictures and meshes.
    #[command(flatten)]
    pub nodes: NodeArgs,
    /// What to write.
    #[command(flatten)]
    pub output: OutputArgs,
}

/// A way to complete the surface between the sections.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Completion {
    /// A bicubic spline, continuous in curvature
    #[default]
    Smooth,
    /// The paper's bilinear Coons patches, continuous in height alone
    Coons,
}

/// A solved problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solved {
    /// The plate.
    pub solution: Solution,
    /// The nodes of grids, pictures and meshes.
    pub lattice: Lattice,
    /// How the surface is completed between the sections.
    pub completion: Completion,
    /// The name of the problem's file.
    pub title: String,
    known: Option<Shape>,
    figures: Figures,
    probes: Vec<Probe>,
}

impl Args {
    pub(crate) fn run(&self, report: &mut Report) -> Result {
        let solved = self.solve(ProblemFile::read(&self.problem)?, report)?;
        report.print(|out| {
            solved.figures.print(out)?;
            solved.probes.iter().try_for_each(|probe| probe.print(out))
        })
    }

    /// Solves a problem in place of the file that the arguments name, writes the outputs, and sets
    /// the report's figures.
    pub fn solve(&self, mut file: ProblemFile, report: &mut Report) -> Result<Solved> {
        let places = self.places(&file)?;
        let inputs: Vec<_> = file.tables.iter().map(PathBuf::as_path).chain([file.path()]).collect();
        let outputs = self.completion.check(&self.output, &inputs)?;
        let lattice = file.problem.mesh.lattice().map_err(|error| file.explain(&error))?;
        let lattice = self.nodes.resample(&lattice, &Metadata::default(), report)?;
        outputs.check_lattice(&lattice)?;
        file.warnings.iter().chain(&outputs.warnings()).for_each(|warning| report.warn(warning));
        if self.nodes.is_given() && !outputs.use_nodes() {
            report
                .warn("--region, --spacing, --size and --pixel have no effect without -o for a grid, picture or mesh");
        }
        let estimates = self.estimate_error && !places.is_empty();
        if self.estimate_error && !estimates {
            report.warn("--estimate-error has no effect without probes; add --probe X,Y");
        }
        let second_mesh = |file: &ProblemFile, error: plate::Error| {
            Error::failed(format!(
                "{}\nThis is on the second mesh of --estimate-error, twice as fine.",
                file.explain(&error)
            ))
        };
        estimates.then(|| file.problem.mesh.refined()).transpose().map_err(|error| second_mesh(&file, error))?;

        let share = if estimates { FIRST_MESH } else { 1.0 };
        file.problem.monitor = report.monitor().stage(0.0, share);
        let solution = plate::solve(&file.problem).map_err(|error| file.explain(&error))?;
        let mut probes: Vec<_> = places.iter().map(|&at| Probe::new(&solution, self.completion, at)).collect();
        if estimates {
            file.problem.monitor = report.monitor().stage(share, 1.0);
            let finer = file.problem.refined().and_then(|problem| plate::solve(&problem));
            let finer = finer.map_err(|error| second_mesh(&file, error))?;
            probes.iter_mut().for_each(|probe| probe.compare(&finer, self.completion));
        }

        let cautions = places.iter().filter_map(|&[x, y]| solution.caution(x, y));
        solution.warnings().iter().cloned().chain(cautions).for_each(|warning| report.warn(warning));
        let figures = Figures::new(&solution, &file.problem, self.completion);
        figures.tell(report);
        report.set("probes", &probes);
        let title = file.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
        let solved = Solved {
            solution,
            lattice,
            completion: self.completion,
            known: file.problem.known,
            title,
            figures,
            probes,
        };
        solved.write(&outputs)?.into_iter().for_each(|warning| report.warn(warning));
        Ok(solved)
    }

    /// The file's probes, and then the command line's.
    fn places(&self, file: &ProblemFile) -> Result<Vec<[f64; 2]>> {
        let inside =
            |&at: &[f64; 2]| file.problem.mesh.inside(at).map_err(|fault| Error::failed(format!("--probe {fault}")));
        file.probes.iter().chain(&self.probes).map(inside).collect()
    }
}

impl Completion {
    /// Checks the outputs of a plate, which has its moments as fields too.
    pub fn check(self, output: &OutputArgs, inputs: &[impl AsRef<Path>]) -> Result<Outputs> {
        let outputs = output.check_with(inputs, &Moments::NAMES)?;
        match outputs.first_of_the_spline() {
            Some(path) if self == Self::Coons => Err(Error::usage(format!(
                "{} is made from the smooth surface; leave out --completion coons, or write a grid, a picture or a mesh",
                path.display()
            ))),
            _ => Ok(outputs),
        }
    }

    fn derivatives(self, solution: &Solution, x: f64, y: f64) -> Derivatives {
        match self {
            Self::Smooth => solution.surface().derivatives(x, y),
            Self::Coons => solution.coons().derivatives(x, y),
        }
    }
}

impl Solved {
    /// The height and its derivatives at a place, by the chosen completion.
    pub fn derivatives(&self, x: f64, y: f64) -> Derivatives {
        self.completion.derivatives(&self.solution, x, y)
    }

    /// Writes outputs that [`Completion::check`] has passed, and returns any warnings.
    pub fn write(&self, outputs: &Outputs) -> Result<Vec<String>> {
        if outputs.is_empty() {
            return Ok(Vec::new());
        }
        let (metadata, summary) = (Metadata::default(), self.figures.summary());
        let known = self.known.as_ref().map(|known| |x, y| known.derivatives(x, y));
        let mut scene = Scene {
            lattice: self.lattice,
            points: self.solution.points(),
            known: known.as_ref().map(|known| known as _),
            summary: &summary,
            title: &self.title,
            ..Scene::new(self.solution.surface(), &metadata)
        };
        let layer = self.own_layer(outputs, &scene);
        scene.supplied = layer.as_ref();
        outputs.write(&scene)
    }
}
