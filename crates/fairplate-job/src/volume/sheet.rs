//! One of the two surfaces of a volume, whatever it was made from.

use std::sync::Arc;

use fairplate::{
    Lattice, Monitor, Point, Region,
    geographic::{goes_round, wrap},
    internal::{BetweenNodes, Enclosure, Footprint},
};
use fairplate_io::{Metadata, Unit, raster, saved};

use super::VolumeRequest;
use crate::{
    Error, Fitted, GridRequest, LabelledGrid, Report, Result, Rows, Size, Source, fitted::title_of, grid::outlines,
};

/// Users are told if more than this share of a boundary lies beyond the points. A toe that was surveyed has none, and
/// one that was drawn just outside the last points a few hundredths.
const MOST_BEYOND_THE_POINTS: f64 = 0.05;

/// The nodes along the longer side of a base that is stretched across a boundary, and its points to each cell.
const NODES_ACROSS: usize = 300;
const POINTS_PER_CELL: f64 = 2.0;

/// Heights in memory. Each kind converts into a [`Source`] of them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Heights {
    /// A surface.
    Surface(Arc<Fitted>),
    /// A raster.
    Raster(Box<LabelledGrid>),
    /// Points, which are gridded first.
    Points(Box<Rows>),
}

impl From<Fitted> for Source<Heights> {
    fn from(surface: Fitted) -> Self {
        Self::Memory(Heights::Surface(surface.into()))
    }
}

impl From<LabelledGrid> for Source<Heights> {
    fn from(raster: LabelledGrid) -> Self {
        Self::Memory(Heights::Raster(raster.into()))
    }
}

impl From<Rows> for Source<Heights> {
    fn from(points: Rows) -> Self {
        Self::Memory(Heights::Points(points.into()))
    }
}

enum Values {
    Spline(Arc<Fitted>),
    Raster(BetweenNodes),
}

/// A height at each place.
pub(super) struct Sheet {
    /// What messages call it.
    pub name: String,
    pub metadata: Metadata,
    /// What its heights are multiplied by.
    pub factor: f64,
    values: Values,
    /// The points that it was fitted to here, if it was.
    points: Option<Source<Rows>>,
    /// The outermost of them, if it ends there.
    hull: Option<Enclosure>,
}

impl Sheet {
    /// Reads an input, and grids it if it is points, which takes the work from one share to another.
    pub fn load(
        source: &Source<Heights>,
        role: &str,
        request: &VolumeRequest,
        [from, to]: [f64; 2],
        report: &mut Report,
    ) -> Result<Self> {
        let name = source.path().map_or(role.to_owned(), title_of);
        let of_points = |points: Source<Rows>, report: &mut Report| -> Result<Self> {
            let fitted = run_aside(request.gridding(points.clone()), &name, report.monitor().stage(from, to), report)?;
            Ok(Self { points: Some(points), ..Self::of_surface(&name, fitted.into()) })
        };
        let mut sheet = match source {
            Source::Memory(Heights::Points(rows)) => return of_points((**rows).clone().into(), report),
            Source::Memory(Heights::Surface(fitted)) => Self::of_surface(&name, fitted.clone()),
            Source::Memory(Heights::Raster(raster)) => {
                let mut raster = (**raster).clone();
                raster
                    .grid
                    .values_mut()
                    .iter_mut()
                    .filter(|z| request.meaning.nodata.contains(z))
                    .for_each(|z| *z = f64::NAN);
                Self::of_raster(&name, raster)
            }
            Source::File(path) if saved::is_saved(path) => Self::of_surface(&name, Fitted::load(path)?.into()),
            Source::File(path) if raster::is_raster(path) => {
                let mut raster = raster::read(path)?;
                request.meaning.nodata.iter().for_each(|&mark| raster.mark_as_empty(mark));
                raster.warnings.iter().for_each(|warning| report.warn(warning));
                crate::fill::warn_of_marks(&raster.grid, report);
                Self::of_raster(&name, LabelledGrid::new(raster.grid, raster.metadata))
            }
            Source::File(path) => return of_points(path.into(), report),
        };
        sheet.describe(request, report);
        Ok(sheet)
    }

    /// The membrane that has a surface's heights along the outlines of a boundary. Its holes play no part.
    pub fn across(boundary: &Enclosure, surface: &Self, metadata: &Metadata, report: &mut Report) -> Result<Self> {
        let [width, height] = boundary.region().extent();
        let cell = width.max(height) / NODES_ACROSS as f64;
        let mut rows = Vec::new();
        for ring in outlines(boundary.rings()) {
            for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let count = (POINTS_PER_CELL * (to[0] - from[0]).hypot(to[1] - from[1]) / cell).ceil();
                let places =
                    (0..count as usize).map(|k| [0, 1].map(|a| from[a] + (to[a] - from[a]) * k as f64 / count));
                rows.extend(places.map(|[x, y]| [x, y, surface.height(x, y)]));
            }
        }
        let count = rows.len();
        rows.retain(|[.., z]| z.is_finite());
        let missing = format!(
            "{} has no height along {} of the boundary",
            surface.name,
            percent(1.0 - rows.len() as f64 / count as f64)
        );
        if 2 * rows.len() < count {
            return Err(Error::input(format!(
                "{missing}, so no base can be taken from there; draw the line further in"
            )));
        } else if rows.len() < count {
            report.warn(format!("{missing}, so the base is taken from the rest"));
        }

        let mut rows = Rows::new(rows);
        rows.metadata = metadata.clone();
        let mut request = GridRequest::new(rows);
        request.nodes.region = Some(boundary.region().grown([cell; 2]).into());
        request.nodes.size = Some(Size::Longer(NODES_ACROSS));
        (request.shape.tension, request.keep_strays) = (Some(1.0), true);
        // Its warnings would be of flags that `volume` does not have.
        let fitted = request.run(&mut Report::new(report.monitor().stage(0.7, 0.7)))?;
        Ok(Self::of_surface("the base across the boundary", fitted.into()))
    }

    fn of_surface(name: &str, fitted: Arc<Fitted>) -> Self {
        Self::new(name, fitted.metadata().clone(), Values::Spline(fitted))
    }

    fn of_raster(name: &str, LabelledGrid { grid, metadata }: LabelledGrid) -> Self {
        Self::new(name, metadata, Values::Raster(BetweenNodes::new(grid)))
    }

    fn new(name: &str, metadata: Metadata, values: Values) -> Self {
        Self { name: name.to_owned(), metadata, factor: 1.0, values, points: None, hull: None }
    }

    /// Heeds `--crs` and `--z-unit`, as a fit does for its points.
    fn describe(&mut self, request: &VolumeRequest, report: &mut Report) {
        let (name, Metadata { crs, z, .. }) = (&self.name, &mut self.metadata);
        if let Some(given) = &request.meaning.crs {
            if let (Some(own), Some(given)) = (&crs, given.crs())
                && !own.same_as(given)
            {
                report.warn(format!("{name} is in {own}; --crs renames that to {given}, and does not move it"));
            }
            *crs = given.crs().cloned();
        }
        let given = request.meaning.z_unit.as_deref().map(str::trim);
        let given = given.map(|unit| Unit::named(unit).map_or(unit.to_owned(), |unit| unit.symbol().to_owned()));
        if let (Some(own), Some(given), None) = (&z.unit, &given, &request.base)
            && z.length_unit().map_or(own != given, |own| own.symbol() != given)
        {
            report.warn(format!("--z-unit has no effect, because {name} says that its heights are in {own}"));
        }
        z.unit = z.unit.take().or(given);
        self.metadata.take_height_unit_from_crs();
    }

    pub fn is_of_points(&self) -> bool {
        self.points.is_some()
    }

    /// Settles how far a fit to points reaches: to the boundary or the region, or else to the outermost points.
    pub fn settle_extent(
        &mut self,
        boundary: Option<&Enclosure>,
        request: &VolumeRequest,
        report: &mut Report,
    ) -> Result {
        let (Some(points), Values::Spline(fitted), None) = (&self.points, &self.values, &request.nodes.region) else {
            return Ok(());
        };
        let name = &self.name;
        let hull = Enclosure::around(fitted.points().iter().map(Point::position).collect());
        let hull =
            hull.ok_or_else(|| Error::input(format!("the points of {name} lie on one line, so they give no volume")))?;
        let Some(boundary) = boundary else {
            report.say(format!("{name} counts as far as its outermost points; --boundary sets another limit"));
            self.hull = Some(hull);
            return Ok(());
        };

        let beyond = share_beyond(boundary, &hull);
        if beyond > MOST_BEYOND_THE_POINTS && beyond < 1.0 {
            report.warn(format!(
                "{} of the boundary's area lies beyond the points of {name}, where the heights are a guess",
                percent(beyond)
            ));
        }
        let can_be_read_again = points.path().is_none_or(|path| path.is_file());
        if let Some((region, size)) =
            widened(self.lattice(), boundary.region()).filter(|_| can_be_read_again && beyond < 1.0)
        {
            let mut gridding = request.gridding(points.clone());
            (gridding.nodes.region, gridding.nodes.spacing) = (Some(region.into()), None);
            gridding.nodes.size = Some(Size::Counts(size));
            report.say(format!("{name} is gridded again, out to the boundary"));
            self.values = Values::Spline(run_aside(gridding, name, report.monitor().stage(0.7, 0.7), report)?.into());
        }
        Ok(())
    }

    /// The boundary that it was gridded within, unless that leaves its region.
    pub fn own_boundary(&self) -> Option<Enclosure> {
        let Values::Spline(fitted) = &self.values else { return None };
        let boundary = Enclosure::new(fitted.surface().barriers()?.boundary.clone())?;
        let region = self.lattice().region().grown(self.lattice().spacing());
        boundary.region().corners().iter().all(|&[x, y]| region.contains(x, y)).then_some(boundary)
    }

    /// The nodes that it was made for.
    pub fn lattice(&self) -> &Lattice {
        match &self.values {
            Values::Spline(fitted) => fitted.surface().lattice(),
            Values::Raster(raster) => raster.grid().lattice(),
        }
    }

    /// The height at a place. A longitude may be counted either way.
    pub fn height(&self, x: f64, y: f64) -> f64 {
        let x = if self.metadata.is_geographic() { wrap(x, self.lattice().region().centre()[0]) } else { x };
        if self.hull.as_ref().is_some_and(|hull| !hull.contains(x, y)) {
            return f64::NAN;
        }
        self.factor
            * match &self.values {
                Values::Spline(fitted) => fitted.surface().height(x, y),
                Values::Raster(raster) => raster.height(x, y),
            }
    }

    /// The rectangle that it covers, with any longitudes counted as those around `middle` are.
    pub fn region(&self, middle: f64) -> Region {
        let own = self.lattice().region();
        if !self.metadata.is_geographic() {
            own
        } else if goes_round(self.lattice()) {
            Region { west: middle - 180.0, east: middle + 180.0, ..own }
        } else {
            let turns = ((middle - own.centre()[0]) / 360.0).round();
            Region { west: own.west + 360.0 * turns, east: own.east + 360.0 * turns, ..own }
        }
    }

    /// Tells a footprint where it is pieced together, and where it ends or is cut.
    pub fn add_to(&self, footprint: &mut Footprint) {
        let (lattice, middle) = (self.lattice(), footprint.region.centre()[0]);
        let shift = |x: f64| if self.metadata.is_geographic() { wrap(x, middle) - x } else { 0.0 };
        let [columns, rows] = lattice.size();
        footprint.knots[0].extend((0..columns).map(|i| lattice.x(i) + shift(lattice.x(i))));
        footprint.knots[1].extend((0..rows).map(|j| lattice.y(j)));
        let barriers = if let Values::Spline(fitted) = &self.values { fitted.surface().barriers() } else { None };
        let edges = barriers.into_iter().flat_map(|barriers| barriers.segments());
        let edges = edges.chain(self.hull.iter().flat_map(Enclosure::segments));
        footprint.edges.extend(edges.map(|ends| ends.map(|[x, y]| [x + shift(ends[0][0]), y])));
    }
}

impl VolumeRequest {
    /// The request that grids one of the inputs.
    fn gridding(&self, points: Source<Rows>) -> GridRequest {
        let mut request = GridRequest::new(points);
        (request.nodes, request.reading) = (self.nodes.clone(), self.reading.clone());
        request.meaning = self.meaning.clone();
        request
    }
}

/// Runs a fit, and hands on its warnings and summary under a name, but not its figures.
fn run_aside(request: GridRequest, name: &str, monitor: Monitor, report: &mut Report) -> Result<Fitted> {
    let mut own = Report::new(monitor);
    let outcome = request.run(&mut own);
    let named = |line: &String| if line.contains(name) { line.clone() } else { format!("{name}: {line}") };
    own.warnings().iter().for_each(|warning| report.warn(named(warning)));
    own.summary().iter().for_each(|line| report.say(named(line)));
    outcome
}

/// The share of a boundary's area that lies outside a hull.
fn share_beyond(boundary: &Enclosure, hull: &Enclosure) -> f64 {
    let (region, edges) = (boundary.region(), hull.segments().collect());
    let footprint =
        Footprint { region, boundary: Some(boundary), knots: Default::default(), edges, is_geographic: false };
    let sums = footprint.integrate(&|x, y| if hull.contains(x, y) { 0.0 } else { 1.0 }, &Monitor::default());
    sums.map_or(0.0, |sums| sums.above / sums.area)
}

/// The region and the size of a lattice with more nodes around it, if it needs any to cover a rectangle. It grows by
/// no more than its own width.
fn widened(lattice: &Lattice, wanted: Region) -> Option<(Region, [usize; 2])> {
    let (own, size) = (lattice.region(), lattice.size());
    let steps = |axis: usize, gap: f64| (gap / lattice.spacing()[axis] - 1e-6).ceil().clamp(0.0, size[axis] as f64);
    let before = [0, 1].map(|axis| steps(axis, own.low()[axis] - wanted.low()[axis]));
    let after = [0, 1].map(|axis| steps(axis, wanted.high()[axis] - own.high()[axis]));
    let [dx, dy] = lattice.spacing();
    let (west, south) = (own.west - before[0] * dx, own.south - before[1] * dy);
    let region = Region::new(west, own.east + after[0] * dx, south, own.north + after[1] * dy);
    (region != own).then(|| (region, [0, 1].map(|axis| size[axis] + (before[axis] + after[axis]) as usize)))
}

/// A share as a percentage, with a digit that shows a small one.
pub(super) fn percent(share: f64) -> String {
    format!("{}%", fairplate_io::Number::rounded(100.0 * share, if share < 0.99 { 2 } else { 4 }))
}
