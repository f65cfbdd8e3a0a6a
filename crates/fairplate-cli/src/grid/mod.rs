//! The `grid` command: scattered points to a surface, and on to files.

mod barriers;
mod fitting;
mod markers;
mod residuals;
mod settled;
mod shape;
mod summary;
mod survey;
mod system;

use std::{
    io::{IsTerminal, stdin},
    path::PathBuf,
};

use fairplate::{Point, gridding::Fit};
use fairplate_io::{
    Metadata,
    points::{PointFile, ReadOptions, Weighting},
};

use crate::{
    Error, Report, Result,
    input::{InputArgs, warn_of_doubts},
    nodes::NodeArgs,
    output::{OutputArgs, Outputs, Scene, Staging},
};
use barriers::BarrierArgs;
pub use settled::Settled;
use shape::ShapeArgs;
use survey::Survey;
use system::System;

const EXAMPLES: &str = "\
Examples:
  fairplate grid survey.csv -o map.tif -o map.png
  fairplate grid survey.csv --columns 1,2,3 --spacing 5 --crs EPSG:32630 -o map.tif
  fairplate grid lake.csv --boundary shore.geojson --auto -o lake.nc
  fairplate grid horizon.csv --faults faults.geojson --robust --residuals misfits.csv -o horizon.nc
  fairplate grid ship.xyz -R245/255/20/30 -I1m -T0.25 -Gship.nc

A LENGTH is in the coordinates' unit, or carries one: m, km, ft, deg, min, sec.
GMT's -R -I -G -T -M -Ll -Lu -r -h1 -i -: -fg -di -V work as they do in `gmt surface`.";

/// The arguments of `grid`.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files of points: text (also gzipped), .xlsx, .las, .laz, .geojson, .shp or a raster; - is standard input
    points: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Write every input row as CSV, with the surface's height, the misfit, and why it was dropped if it was
    #[arg(long, value_name = "FILE", help_heading = "Outputs")]
    residuals: Option<PathBuf>,
    #[command(flatten)]
    nodes: NodeArgs,
    #[command(flatten)]
    input: InputArgs,
    /// A height that means none; repeat it for more
    #[arg(long, value_name = "Z", help_heading = "Reading points")]
    nodata: Vec<f64>,
    /// Keep points that lie absurdly far from all others
    #[arg(long, help_heading = "Reading points")]
    keep_strays: bool,
    /// The column of each point's weight
    #[arg(long, value_name = "COLUMN", help_heading = "Reading points")]
    weights: Option<String>,
    /// The column of each point's standard deviation; the surface then misses the points by about that much
    #[arg(long, value_name = "COLUMN", conflicts_with = "weights", help_heading = "Reading points")]
    sigma: Option<String>,
    /// The coordinate system, such as EPSG:32630, or none; a geographic one makes distances true to the ground
    /// [default: the input's]
    #[arg(long, value_name = "CODE", help_heading = "Reading points")]
    crs: Option<System>,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    barriers: BarrierArgs,
}

/// A fitted surface, with all that its outputs need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gridded {
    /// The surface, and how it came about.
    pub fit: Fit,
    /// What its coordinates and heights are.
    pub metadata: Metadata,
    /// The points that count in it, or an even sample of very many.
    pub points: Vec<Point>,
    title: String,
    precision: f64,
}

impl Gridded {
    /// What outputs are written from.
    pub fn scene<'a>(&'a self, summary: &'a [String]) -> Scene<'a> {
        Scene {
            points: &self.points,
            data_range: Some(self.fit.data_range),
            precision: self.precision,
            title: &self.title,
            summary,
            ..Scene::new(&self.fit.surface, &self.metadata)
        }
    }
}

impl Args {
    pub(crate) fn run(&self, report: &mut Report) -> Result {
        // GMT's users pipe their points in without naming standard input.
        let is_piped = !self.output.gmt_outputs.is_empty() && !stdin().is_terminal();
        let paths = match &self.points[..] {
            [] if is_piped => &["-".into()],
            [] => return Err(Error::usage("name a file of points, as in `fairplate grid survey.csv -o map.tif`")),
            paths => paths,
        };
        let outputs = self.outputs()?;
        if outputs.is_empty() && self.residuals.is_none() {
            return Err(Error::usage("name a file to write, as in `-o map.tif`"));
        }
        self.grid(self.open(paths, report)?, &outputs, report).map(|_| ())
    }

    /// Grids the files that the arguments name. No output need be named.
    pub fn fit_files(&self, report: &mut Report) -> Result<Gridded> {
        let outputs = self.outputs()?;
        self.grid(self.open(&self.points, report)?, &outputs, report)
    }

    /// Does for rows in memory what the command does for files. Each is x, y, z, and a fourth value
    /// that `--weights 4` or `--sigma 4` puts to use. No output need be named.
    pub fn fit_rows(&self, rows: Vec<[f64; 4]>, metadata: Metadata, report: &mut Report) -> Result<Gridded> {
        let (outputs, options) = (self.outputs()?, self.read_options()?);
        let files = vec![PointFile::from_rows(rows, metadata, &options)?];
        warn_of_doubts(&files, &options, report);
        self.grid(files, &outputs, report)
    }

    fn open(&self, paths: &[PathBuf], report: &mut Report) -> Result<Vec<PointFile>> {
        let options = self.read_options()?;
        let files = PointFile::open_all(paths, &options)?;
        warn_of_doubts(&files, &options, report);
        Ok(files)
    }

    fn outputs(&self) -> Result<Outputs> {
        let inputs: Vec<_> = self.points.iter().chain(self.barriers.paths()).collect();
        let mut outputs = self.output.check(&inputs)?;
        if let Some(path) = &self.residuals {
            residuals::check_name(path)?;
            outputs.also(path)?;
        }
        Ok(outputs)
    }

    fn read_options(&self) -> Result<ReadOptions> {
        let mut options = self.input.heights()?;
        options.nodata = self.nodata.clone();
        options.weighting = self.weights.clone().map(Weighting::Weights).or(self.sigma.clone().map(Weighting::Sigma));
        Ok(options)
    }

    fn grid(&self, files: Vec<PointFile>, outputs: &Outputs, report: &mut Report) -> Result<Gridded> {
        outputs.warnings().iter().for_each(|warning| report.warn(warning));
        let is_geographic = self.nodes.is_geographic() || self.shape.is_geographic();
        let metadata = system::metadata(&files, self.crs.as_ref(), is_geographic, report)?;
        let mut survey = Survey::new(files, &metadata);
        let (fit, points) = fitting::fit(self, &mut survey, &metadata, outputs, report)?;
        summary::of_fit(&fit, &metadata, self.sigma.is_some(), report);

        let precision = Scene::PRECISION.min(self.shape.accuracy() / 100.0);
        let gridded = Gridded { fit, metadata, points, title: survey.title(), precision };
        let mut staging = Staging::default();
        let warnings = outputs.stage(&gridded.scene(report.summary()), &mut staging)?;
        if let Some(path) = &self.residuals {
            staging.file(path, |sink| residuals::write(sink, &survey, &gridded.fit))?;
        }
        staging.commit()?;
        warnings.iter().for_each(|warning| report.warn(warning));
        summary::of_files(outputs.paths().chain(self.residuals.as_deref()), report);
        Ok(gridded)
    }
}
