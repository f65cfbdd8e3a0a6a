//! Scattered points to a surface, and on to files.

mod boundary;
mod explaining;
mod fitting;
mod gathering;
mod gmt_cells;
mod lines;
mod markers;
mod polylines;
mod rasters;
mod residuals;
mod resolved;
mod rows;
mod shape;
mod summary;
mod survey;
mod system;

use std::path::PathBuf;

pub(crate) use boundary::outlines;
use fairplate::Field;
use fairplate_io::{
    points::{PointFile, ReadOptions, Weighting},
    saved::Notes,
};
use fitting::Fitting;
pub use gmt_cells::GmtAspect;
pub use lines::Lines;
pub use resolved::Resolved;
pub use rows::Rows;
pub use shape::{Bound, Shape, parse_anisotropy, parse_transform, parse_trend};
use survey::Survey;
pub use system::System;
pub(crate) use system::warn_if_out_of_reach;

use crate::{
    Error, Fitted, Meaning, Nodes, Output, Outputs, Reading, Report, Result, Source, TargetSystem,
    error::at_most_one,
    fitted::Maker,
    output::{PRECISION, Staging, Writer},
    reading::warn_of_doubts,
};

/// What `fairplate grid` does: the fairest surface through scattered points.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct GridRequest {
    /// Files of points: text (also gzipped), .xlsx, .las, .laz, .gpkg, .geojson, .shp, .zip, .dxf or a raster; - is standard input
    pub points: Vec<Source<Rows>>,
    /// What to write.
    #[command(flatten)]
    pub outputs: Outputs,
    /// Write the standard error on the same nodes, as any raster or picture; repeat it for more
    #[arg(long = "error", value_name = "FILE", help_heading = "Outputs")]
    pub error_files: Vec<Output>,
    /// Give the surface its standard error, though no file shows it.
    #[arg(skip)]
    pub error: bool,
    /// Write every input row as CSV, with the surface's height, the misfit, and why it was dropped if it was
    #[arg(long, value_name = "FILE", help_heading = "Outputs")]
    pub residuals: Option<PathBuf>,
    /// Where the nodes lie.
    #[command(flatten)]
    pub nodes: Nodes,
    /// How to read files of points.
    #[command(flatten)]
    pub reading: Reading,
    /// What their numbers mean.
    #[command(flatten)]
    pub meaning: Meaning,
    /// Move the points, lines and rasters to this system first; utm picks the points' zone. The region, the spacing and the outputs are in it
    #[arg(long, value_name = "CODE", help_heading = "Reading points")]
    pub to_crs: Option<TargetSystem>,
    /// Keep points that lie absurdly far from all others
    #[arg(long, help_heading = "Reading points")]
    pub keep_strays: bool,
    /// The column of each point's weight
    #[arg(long, value_name = "COLUMN", help_heading = "Reading points")]
    pub weights: Option<String>,
    /// The column of each point's standard deviation; the surface then misses the points by about that much
    #[arg(long, value_name = "COLUMN", help_heading = "Reading points")]
    pub sigma: Option<String>,
    /// What shapes the surface.
    #[command(flatten)]
    pub shape: Shape,
    /// Where the plate ends, is cut and may crease, and measured slopes.
    #[command(flatten)]
    pub lines: Lines,
}

impl GridRequest {
    /// A request to grid these points with every default, and to write nothing.
    pub fn new(points: impl Into<Source<Rows>>) -> Self {
        Self { points: vec![points.into()], ..Self::default() }
    }

    /// Reads the points, fits the surface, and writes the outputs: all of them, or none.
    pub fn run(mut self, report: &mut Report) -> Result<Fitted> {
        self.check()?;
        let writer = self.writer()?;
        let has_sigma = self.has_sigma()?;
        let mut files = self.open(report)?;
        writer.warn_of_idle_options(report);
        let (metadata, systems) = self.metadata(&mut files, report)?;
        let mut survey = Survey::new(files, &metadata);
        let fitting = Fitting { request: &self, metadata: &metadata, systems: &systems, writer: &writer, has_sigma };
        let (mut fit, points) = fitting.run(&mut survey, report)?;
        fit.surface = fit.surface.with_height_scale(metadata.height_scale());
        if self.to_crs.is_none() {
            warn_if_out_of_reach(&points, metadata.crs.as_ref(), report);
        }
        summary::of_fit(&fit, &metadata, &self.shape, has_sigma, report);

        let mut staging = Staging::default();
        if let Some(path) = &self.residuals {
            staging.file(path, |sink| residuals::write(sink, &survey, &fit))?;
        }
        let mut notes = Notes::default();
        notes.metadata = metadata;
        notes.data_range = Some(fit.data_range);
        notes.precision = Some(PRECISION.min(self.shape.accuracy() / 100.0));
        let (title, summary) = (survey.title(), report.summary().to_vec());
        let fitted = Fitted { maker: Maker::Grid(Box::new(fit)), notes, points, known: None, title, summary };
        let surface = fitted.surface();
        fitted.with_scene(surface, *surface.lattice(), |scene| writer.write(scene, staging, report))?;
        summary::of_files(writer.paths().chain(self.residuals.as_deref()), report);
        summary::of_hints(&fitted, &self.shape, has_sigma, report);
        Ok(fitted)
    }

    /// Refuses what is wrong whatever the input, and gives the field that the outputs hold.
    fn check(&self) -> Result<Field> {
        at_most_one(("--weights", self.weights.is_some()), ("--sigma", self.sigma.is_some()))?;
        self.nodes.check()?;
        self.shape.check()?;
        self.lines.check()?;
        self.outputs.quantity().without_a_plate()
    }

    fn wants_error(&self) -> bool {
        self.error || !self.error_files.is_empty() || self.outputs.field == Some(Field::Error.into())
    }

    /// Whether the options have units of angle.
    fn is_geographic(&self) -> bool {
        self.nodes.is_geographic() || self.shape.is_geographic()
    }

    fn writer(&self) -> Result<Writer> {
        let mut writer = self
            .outputs
            .check(self.points.iter().filter_map(Source::path).chain(self.lines.paths()).chain(self.shape.paths()))?;
        writer.add_errors(&self.error_files)?;
        if let Some(path) = &self.residuals {
            residuals::check_name(path)?;
            writer.reserve(path)?;
        }
        Ok(writer)
    }

    /// Whether the points have standard deviations: all of them, or else none may.
    fn has_sigma(&self) -> Result<bool> {
        let mut answers = Vec::new();
        for source in &self.points {
            answers.push(match source {
                Source::File(_) => self.sigma.is_some(),
                Source::Memory(rows) if rows.weighting.is_none() && self.weighting().is_some() => {
                    let advice = "give rows in memory their own, with Rows::with_weights or Rows::with_sigma";
                    return Err(Error::usage(format!("--weights and --sigma name a column of a file; {advice}")));
                }
                Source::Memory(rows) => matches!(rows.weighting, Some(Weighting::Sigma(_))),
            });
        }
        if answers.contains(&true) && answers.contains(&false) {
            return Err(Error::usage("only some of the points have standard deviations; give them to all, or to none"));
        }
        Ok(answers.contains(&true))
    }

    fn weighting(&self) -> Option<Weighting> {
        self.weights.clone().map(Weighting::Weights).or(self.sigma.clone().map(Weighting::Sigma))
    }

    fn read_options(&self) -> Result<ReadOptions> {
        let mut options = self.reading.heights()?;
        options.nodata = self.meaning.nodata.clone();
        options.weighting = self.weighting();
        Ok(options)
    }

    /// Opens the files, and then takes over the rows in memory.
    fn open(&mut self, report: &mut Report) -> Result<Vec<PointFile>> {
        if self.points.is_empty() {
            return Err(Error::usage("name a file of points, as in `fairplate grid survey.csv -o map.tif`"));
        }
        let options = self.read_options()?;
        let paths: Vec<_> = self.points.iter().filter_map(Source::path).collect();
        let mut files = PointFile::open_all(&paths, &options)?;
        for source in std::mem::take(&mut self.points) {
            if let Source::Memory(rows) = source {
                files.push(rows.into_file(&options)?);
            }
        }
        warn_of_doubts(&files, &options, report);
        Ok(files)
    }
}
