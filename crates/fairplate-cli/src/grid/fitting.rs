//! From the survey to a fit: settles the nodes and the options, reads the points, and solves.

use fairplate::{
    Lattice, Point, Region,
    geographic::{gathering_middle, ground_scale},
    gridding::{self, Fit, FitError, Options, Stream},
    internal::{StrayFinder, suggest_spacing},
};
use fairplate_io::Metadata;

use super::{
    Args, barriers,
    markers::Extremes,
    survey::{Census, MAX_NAMED, Survey, is_on_the_globe, listed},
};
use crate::{
    Error, Report, Result,
    length::{Ground, fits_the_globe},
    output::Outputs,
};

/// The most points of a stream that are kept to be drawn.
const MAX_SAMPLE: usize = 1 << 17;

/// Users are told where east-west distances at a region's edge are off by more than this share.
const MAX_DISTORTION: f64 = 0.1;

/// The fit, and the points that count in it or a sample of them.
pub(super) fn fit(
    args: &Args,
    survey: &mut Survey,
    metadata: &Metadata,
    outputs: &Outputs,
    report: &mut Report,
) -> Result<(Fit, Vec<Point>)> {
    let request = args.nodes.request(metadata)?;
    let mut options = Options::default();
    args.barriers.read(&mut options, metadata, report)?;
    (options.weights_are_precisions, options.monitor) = (args.sigma.is_some(), report.monitor());
    let prepare = |lattice: &Lattice, options: &mut Options, report: &mut Report| {
        args.shape.apply(options, &Ground::new(metadata, lattice.region()), report)?;
        if metadata.is_geographic() {
            barriers::wrap_all(options, lattice.region().centre()[0]);
            warn_if_too_tall(lattice.region(), report);
        }
        outputs.check_lattice(lattice)?;
        outputs.check_options(options)?;
        Ok::<_, Error>(gridding::check(lattice, options)?)
    };

    let settled = match survey.files[0].lattice().filter(|_| survey.files.len() == 1) {
        Some(own) => Some(args.nodes.resample(own, metadata, report)?),
        None => request.settled(metadata, report)?,
    };
    settled.iter().try_for_each(|lattice| prepare(lattice, &mut options, report))?;
    let region = settled.map(|lattice| lattice.region()).or(request.region);
    survey.middle = region.filter(|_| metadata.is_geographic()).map(|region| region.centre()[0]);

    let streams = Stream::accepts(&options) && args.residuals.is_none() && !args.shape.needs_data();
    let intake = take_in(survey, settled.as_ref().filter(|_| streams), &options, region, args.keep_strays)?;
    intake.census.tell(survey, report);
    if !args.nodata.is_empty() && !intake.census.met_nodata() {
        report.warn("--nodata has no effect, because no point has that height");
    }
    intake.extremes.warnings().for_each(|warning| report.warn(warning));
    let Intake { mut points, stream, fault, .. } = intake;
    fault.map_or(Ok(()), Err)?;

    let fit = if let Some(stream) = stream {
        stream.fit()
    } else {
        let extent =
            Region::around(points.iter().map(Point::position)).ok_or_else(|| explain(FitError::NoPoints, survey))?;
        let lattice = if let Some(lattice) = settled {
            lattice
        } else {
            let suggest = |region, scale| suggest_spacing(&points, region, scale);
            let lattice = request.around(with_lines(extent, &options, metadata), metadata, suggest, report)?;
            prepare(&lattice, &mut options, report).map(|()| lattice)?
        };
        let range =
            points.iter().fold([f64::MAX, f64::MIN], |[low, high], point| [low.min(point.z), high.max(point.z)]);
        args.shape.bound_by(range, &mut options);
        gridding::fit(&points, &lattice, &options)
    };
    let fit = fit.map_err(|error| explain(error, survey))?;
    fit.warnings.iter().for_each(|warning| report.warn(warning));
    let (mut dropped, mut indices) = (fit.dropped.iter().map(|(index, _)| *index).peekable(), 0..);
    points.retain(|_| indices.next().is_some_and(|index| dropped.next_if_eq(&index).is_none()));
    Ok((fit, points))
}

/// What one reading of the survey gave.
#[derive(Default)]
struct Intake {
    /// All the points or, beside a stream, every `stride`th of those in the region.
    points: Vec<Point>,
    stream: Option<Stream>,
    census: Census,
    finder: StrayFinder,
    extremes: Extremes,
    /// A point off the globe. It counts only if it does not turn out to be a stray.
    fault: Option<fairplate_io::Error>,
}

/// Reads the survey, into a stream if there is a lattice for one. Where the points turn out to
/// cross the date line or to hold strays, it is read again, since a stream can't take points back.
fn take_in(
    survey: &mut Survey,
    lattice: Option<&Lattice>,
    options: &Options,
    region: Option<Region>,
    keep_strays: bool,
) -> Result<Intake> {
    let mut intake = read_once(survey, lattice, options)?;
    if survey.is_geographic && region.is_none() {
        survey.middle = gathering_middle(intake.points.iter().filter(|it| is_on_the_globe(it)).map(|point| point.x));
        if survey.middle.is_some() {
            drop(intake);
            intake = read_once(survey, lattice, options)?;
        }
    }
    survey.strays = if keep_strays { Vec::new() } else { intake.finder.strays(region) };
    if survey.strays.is_empty() {
        return Ok(intake);
    }
    drop(intake);
    read_once(survey, lattice, options)
}

fn read_once(survey: &Survey, lattice: Option<&Lattice>, options: &Options) -> Result<Intake> {
    let mut intake =
        Intake { stream: lattice.map(|lattice| Stream::new(lattice, options)).transpose()?, ..Intake::default() };
    let (mut stride, mut seen) = (1_usize, 0_usize);
    intake.census = survey.read(|file, batch| {
        if options.monitor.report(0.0).is_break() {
            return Err(FitError::Cancelled.into());
        }
        intake.finder.add(&batch.points);
        intake.extremes.add(&batch.points);
        intake.fault = intake.fault.take().or_else(|| survey.off_the_globe(file, batch));
        let (Some(stream), Some(lattice)) = (&mut intake.stream, lattice) else {
            intake.points.extend_from_slice(&batch.points);
            return Ok(());
        };
        let sample = batch.points.iter().skip(seen.next_multiple_of(stride) - seen).step_by(stride);
        intake.points.extend(sample.filter(|point| lattice.region().contains(point.x, point.y)));
        seen += batch.points.len();
        if intake.points.len() > MAX_SAMPLE {
            intake.points = intake.points.iter().step_by(2).copied().collect();
            stride *= 2;
        }
        Ok(stream.add(&batch.points)?)
    })?;
    Ok(intake)
}

/// The default region holds the breaklines too, since they are data, and the whole of a boundary near the points.
fn with_lines(extent: Region, options: &Options, metadata: &Metadata) -> Region {
    let mut lines = options.clone();
    if metadata.is_geographic() {
        barriers::wrap_all(&mut lines, extent.centre()[0]);
    }
    let surroundings = extent.grown(extent.extent());
    let is_near = |region: &Region| region.corners().iter().all(|&[x, y]| surroundings.contains(x, y));
    let rings = lines.boundary.iter().filter_map(|ring| Region::around(ring.iter().copied()));
    let breaklines = lines.breaklines.iter().filter_map(|line| Region::around(line.iter().map(|&[x, y, _]| [x, y])));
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

/// Words a fault of the fit in terms of files and lines.
fn explain(error: FitError, survey: &Survey) -> Error {
    let places = |indices: &[usize]| {
        let places = survey.places(&indices[..indices.len().min(MAX_NAMED)]).unwrap_or_default();
        listed(places.iter().map(ToString::to_string), indices.len())
    };
    Error::failed(match &error {
        FitError::NoPoints => {
            let names = survey.files.iter().take(MAX_NAMED).map(|file| file.name().to_string());
            format!("there are no points to fit in {}: every row was skipped", listed(names, survey.files.len()))
        }
        FitError::Conflict { points } => format!(
            "two points have the same position and different heights: {}; remove one, or leave out --exact",
            places(points)
        ),
        FitError::Unmet { points } => format!("{error}. They are: {}", places(points)),
        FitError::NoPointInRegion { region, data }
            if !survey.is_geographic
                && fits_the_globe(*data)
                && (region.centre()[0] - data.centre()[0]).abs() > 180.0 =>
        {
            format!("{error}; if they are longitudes and latitudes, pass --crs EPSG:4326")
        }
        _ => error.to_string(),
    })
}
