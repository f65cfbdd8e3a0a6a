//! From the survey to a fit: resolves the nodes and the options, reads the points, and solves.

use fairplate::{
    Lattice, Point, Region,
    geographic::{ground_scale, whole_turn},
    gridding::{self, Fit, FitError, Options, Stream, Warning},
    internal::{finer_spacing, refine_spacing, suggest_spacing},
};
use fairplate_io::Metadata;

use super::{
    GridRequest,
    boundary::Boundary,
    explaining::explain,
    gathering::{Gathered, gather},
    lines,
    polylines::Polylines,
    survey::Survey,
};
use crate::{Report, Result, nodes::NodePlan, output::Writer, systems::Systems, units::Ground};

/// Users are told where east-west distances at a region's edge are off by more than this share.
const MAX_DISTORTION: f64 = 0.1;

/// What stays the same throughout a fit.
pub(super) struct Fitting<'a> {
    pub request: &'a GridRequest,
    pub metadata: &'a Metadata,
    pub systems: &'a Systems,
    pub writer: &'a Writer,
    /// Whether the points' weights come from standard deviations.
    pub has_sigma: bool,
}

/// What has been read, when the nodes are still open.
struct Data<'a> {
    points: &'a [Point],
    polylines: &'a Polylines,
    boundary: &'a Boundary,
    /// That of the points.
    extent: Region,
}

impl Fitting<'_> {
    /// The fit, and the points that count in it or a sample of them.
    pub fn run(&self, survey: &mut Survey, report: &mut Report) -> Result<(Fit, Vec<Point>)> {
        let Self { request, metadata, .. } = *self;
        let plan = request.nodes.plan(metadata)?;
        let mut options = Options::default();
        let boundary = request.lines.read(&mut options, metadata, self.systems, report)?;
        options.weights_are_precisions = self.has_sigma;
        options.error = request.wants_error();
        options.held_out = request.residuals.is_some() && (options.error || request.shape.auto);
        options.monitor = report.monitor();

        // Nodes that are known before the points let a bad request fail at once, and let the points be streamed.
        let early = match survey.files[0].lattice().filter(|_| survey.files.len() == 1) {
            Some(own) => Some(request.nodes.resample(own, metadata, report)?),
            None => plan.fixed(metadata, report)?,
        };
        if let Some(lattice) = &early {
            self.prepare(lattice, &boundary, &mut options, report)?;
        }
        let region = early.map(|lattice| lattice.region()).or(plan.region);
        survey.middle = region.filter(|_| metadata.is_geographic()).map(|region| region.centre()[0]);

        let streams = Stream::accepts(&options) && request.residuals.is_none() && !request.shape.needs_data();
        let gathered = gather(survey, early.as_ref().filter(|_| streams), &options, region, request.keep_strays)?;
        gathered.tell(survey, !request.meaning.nodata.is_empty(), report)?;
        let polylines = Polylines::find(survey, &gathered.line_rows(survey), &gathered.points, report)?;
        let Gathered { mut points, stream, .. } = gathered;

        let fit = if let Some(stream) = stream {
            stream.fit()
        } else {
            let extent = Region::of_points(&points);
            let extent = extent.ok_or_else(|| explain(FitError::NoPoints, survey, &request.shape))?;
            if let Some(lattice) = early {
                request.shape.bound_by(height_range(&points), &mut options);
                polylines.fit(&points, &lattice, &options)
            } else {
                let data = Data { points: &points, polylines: &polylines, boundary: &boundary, extent };
                self.fit_around(&data, &plan, &options, report)?
            }
        };
        let fit =
            fit.map_err(|error| boundary.explain(&error).unwrap_or_else(|| explain(error, survey, &request.shape)))?;
        fit.warnings.iter().for_each(|warning| report.warn(warning));
        remove_dropped(&mut points, &fit);
        Ok((fit, points))
    }

    /// Fits on nodes that suit the data. The outer error is the request's, and the inner one the fit's.
    fn fit_around(
        &self,
        data: &Data,
        plan: &NodePlan,
        options: &Options,
        report: &mut Report,
    ) -> Result<Result<Fit, FitError>> {
        let Data { points, polylines, boundary, extent } = *data;
        let mut wrapped = options.clone();
        let mut turn = None;
        if self.metadata.is_geographic() {
            lines::wrap_all(&mut wrapped, plan.region.unwrap_or(extent).centre()[0]);
            turn = whole_turn(points.iter().map(|point| point.x));
        }
        let covered = with_lines(extent, &wrapped);
        let covered = turn.map_or(covered, |west| Region { west, east: west + 360.0, ..covered });

        // It stays `None` if the spacing was given.
        let mut chosen = None;
        loop {
            let suggest = |region, scale| {
                *chosen.get_or_insert_with(|| {
                    let spacing = suggest_spacing(&polylines.spread_out(points, extent), region, scale);
                    refine_spacing(spacing, points, &wrapped.boundary, region)
                })
            };
            let lattice = plan.around(covered, self.metadata, suggest, report)?;
            let mut options = options.clone();
            self.prepare(&lattice, boundary, &mut options, report)?;
            self.request.shape.bound_by(height_range(points), &mut options);
            let outcome = polylines.fit(points, &lattice, &options);
            chosen = chosen.and_then(|spacing| finer_spacing(spacing, points.len(), lattice.region()));
            if chosen.is_none() || !(options.exact && is_crowded(&outcome)) {
                return Ok(outcome);
            }
        }
    }

    /// Sets the options that depend on the nodes, and refuses a fit that can't be solved or written.
    fn prepare(&self, lattice: &Lattice, boundary: &Boundary, options: &mut Options, report: &mut Report) -> Result {
        self.request.shape.apply(options, &Ground::new(self.metadata, lattice.region()), report)?;
        options.is_geographic = self.metadata.is_geographic();
        if options.is_geographic {
            lines::wrap_all(options, lattice.region().centre()[0]);
            warn_if_too_tall(lattice.region(), report);
        }
        self.request.shape.read_rasters(options, self.metadata, self.systems, lattice, report)?;
        boundary.unite(&mut options.boundary, lattice, self.metadata.is_geographic(), report)?;
        self.request.shape.heed_gmt_cells(lattice, options, report)?;
        self.writer.check_lattice(lattice)?;
        self.writer.check_options(options)?;
        Ok(gridding::check(lattice, options)?)
    }
}

fn height_range(points: &[Point]) -> [f64; 2] {
    points.iter().fold([f64::MAX, f64::MIN], |[low, high], point| [low.min(point.z), high.max(point.z)])
}

fn remove_dropped(points: &mut Vec<Point>, fit: &Fit) {
    let mut dropped = fit.dropped.iter().map(|(index, _)| *index).peekable();
    let mut next = 0;
    points.retain(|_| {
        let index = next;
        next += 1;
        dropped.next_if_eq(&index).is_none()
    });
}

/// Whether an exact fit failed, or rings, for want of a finer mesh.
fn is_crowded(outcome: &Result<Fit, FitError>) -> bool {
    match outcome {
        Ok(fit) => fit.warnings.iter().any(|warning| matches!(warning, Warning::Ringing { .. })),
        Err(error) => matches!(error, FitError::Unmet { .. } | FitError::Contradiction),
    }
}

/// The default region holds the breaklines too, since they are data, and the whole of a boundary near the points.
fn with_lines(extent: Region, options: &Options) -> Region {
    let surroundings = extent.grown(extent.extent());
    let is_near = |region: &Region| region.corners().iter().all(|&[x, y]| surroundings.contains(x, y));
    let rings = options.boundary.iter().filter_map(|ring| Region::around(ring.iter().copied()));
    let breaklines = options.breaklines.iter().filter_map(|line| Region::around(line.iter().map(|&[x, y, _]| [x, y])));
    rings.chain(breaklines).filter(is_near).fold(extent, Region::union)
}

pub(super) fn warn_if_too_tall(region: Region, report: &mut Report) {
    let middle = region.centre()[1];
    let distortion = |latitude: f64| (ground_scale(latitude)[0] / ground_scale(middle)[0] - 1.0).abs();
    let worst = distortion(region.south).max(distortion(region.north));
    if worst > MAX_DISTORTION {
        report.warn(format!(
            "the region is too tall for one scale: distances are true at latitude {middle:.1}, and east-west ones are \
             {:.0}% off at its edge; project the points first for a true plate",
            100.0 * worst
        ));
    }
}
