//! Where a grid's nodes lie: from `--region`, `--spacing`, `--size` and `--pixel` to a lattice.

mod values;

use fairplate::{Lattice, Region, internal::round_number};
use fairplate_io::{Metadata, Number, raster};
use values::{Area, Density};

use crate::{
    Error, Report, Result,
    length::{Ground, Length, fits_the_globe},
};

/// A side that is this near a whole number of cells is one, as in GMT: a sixtieth can't be typed in full.
const SLACK: f64 = 1e-4;

/// With `--size`, the data's extent is rounded outwards to about this share of it.
const ROUNDING: f64 = 0.01;

/// The flags that place the nodes.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Nodes")]
pub struct NodeArgs {
    /// The outermost nodes, or a raster whose nodes to take [default: the input's extent, rounded outwards]
    #[arg(short = 'R', long, value_name = "W/E/S/N", value_parser = values::area)]
    region: Option<Area>,
    /// The distance between nodes, in the coordinates' unit or with one: m, km, ft, deg, min, sec
    /// [default: a round number that suits the input]
    #[arg(long, value_name = "DX[/DY]", value_parser = values::spacing, group = "density")]
    spacing: Option<Density>,
    /// The spacing as GMT writes it: 1m is an arc minute, 30s arc seconds, 100e metres, 201+n nodes
    #[arg(short = 'I', value_name = "DX[/DY]", value_parser = values::gmt_spacing, group = "density")]
    gmt_spacing: Option<Density>,
    /// Node counts instead of a spacing; one count is along the longer side
    #[arg(long, value_name = "NX[xNY]", value_parser = values::size, group = "density")]
    size: Option<Density>,
    /// The region is the cells' outer edge, and nodes are their centres
    #[arg(short = 'r', long)]
    pixel: bool,
}

impl NodeArgs {
    /// Whether any of the flags was given.
    pub fn is_given(&self) -> bool {
        self.region.is_some() || self.density().is_some() || self.pixel
    }

    /// The lattice that the flags ask for. What they leave open is as in `default`.
    pub fn resample(&self, default: &Lattice, metadata: &Metadata, report: &mut Report) -> Result<Lattice> {
        let request = self.request(metadata)?;
        let region = request.region.unwrap_or(default.region());
        let pixel = request.pixel || (default.is_pixel() && request.region.is_none());
        let request = Request { pixel, ..request };
        match &request.density {
            Some(density) => request.spread(density, region, &Ground::new(metadata, region), report),
            None => request.spaced(region, default.spacing(), Some(report)),
        }
    }

    fn density(&self) -> Option<&Density> {
        self.spacing.as_ref().or(self.gmt_spacing.as_ref()).or(self.size.as_ref())
    }

    /// Whether the flags are written as only longitudes and latitudes have them.
    pub(crate) fn is_geographic(&self) -> bool {
        let by_spacing =
            matches!(self.density(), Some(Density::Spacing(steps, _)) if steps.iter().any(|it| it.is_geographic));
        match self.region {
            Some(Area::Sides(region, in_angles)) => (in_angles || by_spacing) && fits_the_globe(region),
            _ => by_spacing,
        }
    }

    /// Checks the region, and reads the raster that stands for it, if one does.
    pub(crate) fn request(&self, metadata: &Metadata) -> Result<Request> {
        let mut request = Request { region: None, density: self.density().cloned(), pixel: self.pixel };
        match &self.region {
            None => {}
            Some(Area::Sides(region, _)) => request.region = Some(checked(*region, metadata.is_geographic())?),
            Some(Area::Like(path)) => {
                let lattice = *raster::read(path)?.grid.lattice();
                request.region = Some(lattice.region());
                request.density.get_or_insert(Density::Counts(lattice.size()));
                request.pixel |= lattice.is_pixel();
            }
        }
        Ok(request)
    }
}

fn checked(mut region: Region, is_geographic: bool) -> Result<Region> {
    // As in 170/-170, across the date line.
    if is_geographic && region.west - region.east >= 180.0 {
        region.east += 360.0;
    }
    if !(region.west < region.east && region.south < region.north) {
        Err(Error::usage(fairplate::LatticeError::EmptyRegion(region)))
    } else if is_geographic && !(fits_the_globe(region) && region.extent()[0] <= 360.0) {
        Err(Error::failed(format!(
            "the coordinates are longitudes and latitudes, but the region {region} does not fit the globe; \
             give west/east/south/north in degrees, or name another system with --crs"
        )))
    } else {
        Ok(region)
    }
}

/// What users have asked of the nodes.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub region: Option<Region>,
    density: Option<Density>,
    pixel: bool,
}

impl Request {
    /// The lattice, if it can be known without the data.
    pub fn settled(&self, metadata: &Metadata, report: &mut Report) -> Result<Option<Lattice>> {
        let (Some(region), Some(density)) = (self.region, &self.density) else { return Ok(None) };
        self.spread(density, region, &Ground::new(metadata, region), report).map(Some)
    }

    /// The lattice for data with this extent. `suggest` gives a spacing that suits them in a region.
    pub fn around(
        &self,
        extent: Region,
        metadata: &Metadata,
        suggest: impl FnOnce(Region, [f64; 2]) -> [f64; 2],
        report: &mut Report,
    ) -> Result<Lattice> {
        let region = self.region.unwrap_or(extent);
        let longer = region.extent()[0].max(region.extent()[1]);
        if longer == 0.0 {
            return Err(Error::failed("all the points lie at one position, which spans no region; give --region"));
        } else if longer.is_infinite() {
            return Err(Error::failed(format!("the region {region} is too large to measure; give a smaller --region")));
        }
        let ground = Ground::new(metadata, region);
        match (&self.density, self.region) {
            (Some(density), Some(_)) => self.spread(density, region, &ground, report),
            (None, Some(_)) => self.dividing(region, suggest(region, ground.scale)),
            (Some(Density::Spacing(steps, _)), None) => {
                let steps = in_coordinates(steps, &ground, report)?;
                self.spaced(rounded_outwards(extent, steps), steps, None)
            }
            (Some(Density::Counts(counts)), None) => {
                let steps = extent.extent().map(|side| round_number(ROUNDING * if side > 0.0 { side } else { longer }));
                self.counted(rounded_outwards(extent, steps), *counts)
            }
            (Some(Density::Longer(count)), None) => {
                let region = rounded_outwards(extent, [round_number(ROUNDING * longer); 2]);
                self.spaced(region, [self.step(region, *count); 2], None)
            }
            (None, None) => {
                let steps = suggest(region, ground.scale);
                self.spaced(rounded_outwards(extent, steps), steps, None)
            }
        }
    }

    /// Nodes over a region that is given.
    fn spread(&self, density: &Density, region: Region, ground: &Ground, report: &mut Report) -> Result<Lattice> {
        match density {
            Density::Spacing(steps, gives_way) => {
                let steps = in_coordinates(steps, ground, report)?;
                self.spaced(region, steps, (!gives_way).then_some(report))
            }
            Density::Counts(counts) => self.counted(region, *counts),
            Density::Longer(count) => self.nearly_spaced(region, [self.step(region, *count); 2]),
        }
    }

    /// The spacing of `count` nodes along the longer side.
    fn step(&self, region: Region, count: usize) -> f64 {
        region.extent()[0].max(region.extent()[1]) / (count - usize::from(!self.pixel)) as f64
    }

    /// A round spacing near the suggested one that divides the region, or else the nearest that does.
    fn dividing(&self, region: Region, suggested: [f64; 2]) -> Result<Lattice> {
        let divides = |steps: &[f64; 2]| (0..2).all(|k| whole(region.extent()[k] / steps[k]).is_some());
        let candidates = [suggested, suggested.map(|step| round_number(step / 2.0))];
        self.nearly_spaced(region, candidates.into_iter().find(divides).unwrap_or(suggested))
    }

    /// Keeps the region, and lets the spacing give way.
    fn nearly_spaced(&self, region: Region, steps: [f64; 2]) -> Result<Lattice> {
        self.with_cells(region, [0, 1].map(|k| (region.extent()[k] / steps[k]).round()))
    }

    /// Keeps the spacing, and lets east and north give way; with a report, says so.
    fn spaced(&self, region: Region, steps: [f64; 2], report: Option<&mut Report>) -> Result<Lattice> {
        let [(columns, east), (rows, north)] = [0, 1].map(|k| {
            let cells = region.extent()[k] / steps[k];
            let grown = || (cells.ceil(), tidy(region.low()[k] + cells.ceil() * steps[k], steps[k]));
            whole(cells).map_or_else(grown, |cells| (cells, region.high()[k]))
        });
        let grown = Region { east, north, ..region };
        let lattice = self.with_cells(grown, [columns, rows])?;
        if let Some(report) = report.filter(|_| grown != region) {
            report.warn(format!(
                "the region {region} is no multiple of the spacing, so east and north grew: it is now {grown}"
            ));
        }
        Ok(lattice)
    }

    fn with_cells(&self, region: Region, cells: [f64; 2]) -> Result<Lattice> {
        self.counted(region, cells.map(|cells| (cells.max(1.0) as usize).saturating_add(usize::from(!self.pixel))))
    }

    fn counted(&self, region: Region, size: [usize; 2]) -> Result<Lattice> {
        Ok(if self.pixel { Lattice::of_pixels(region, size) } else { Lattice::new(region, size) }?)
    }
}

fn in_coordinates([dx, dy]: &[Length; 2], ground: &Ground, report: &mut Report) -> Result<[f64; 2]> {
    ground.check_spacing(dx).and(ground.check_spacing(dy))?;
    Ok([ground.along(0, dx, report)?, ground.along(1, dy, report)?])
}

/// The whole number of cells that this is, if it is one.
fn whole(cells: f64) -> Option<f64> {
    Some(cells.round()).filter(|&round| round >= 1.0 && (cells - round).abs() <= SLACK)
}

/// The nearest multiples of the steps around an extent. A side with no length gets a step each way.
fn rounded_outwards(extent: Region, steps: [f64; 2]) -> Region {
    let [[west, east], [south, north]] = [0, 1].map(|k| {
        let (low, high) = (extent.low()[k], extent.high()[k]);
        let at = |multiple: f64| tidy(multiple * steps[k], steps[k]);
        let [first, last] = [low, high].map(|side| (side / steps[k]).round());
        let first = if at(first) > low || low == high { first - 1.0 } else { first };
        let last = if at(last) < high || low == high { last + 1.0 } else { last };
        [at(first), at(last)]
    });
    Region::new(west, east, south, north)
}

/// Drops the rounding error of a multiple of a step, so that three tenths are 0.3.
fn tidy(coordinate: f64, step: f64) -> f64 {
    let short = Number::rounded(coordinate, 13).0;
    let error = 4.0 * f64::EPSILON * coordinate.abs().max(step);
    // Adding zero drops the sign of a negative zero.
    0.0 + if (short - coordinate).abs() <= error { short } else { coordinate }
}
