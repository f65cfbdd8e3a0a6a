//! Cut and fill: the volumes between a surface and a base.

mod difference;
mod matching;
mod sheet;

use std::io::{self, Write};

use difference::Difference;
use fairplate::internal::{Enclosure, Volumes};
use fairplate_io::{Metadata, Number, Unit, vector::Layer};
pub use sheet::Heights;
use sheet::Sheet;

use crate::{
    Error, Lines, Meaning, Nodes, Outputs, Quantity, Reading, Report, Result, Source,
    error::{at_most_one, require},
};

/// What `fairplate volume` does: the volumes where a surface lies above a base, and below it.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct VolumeRequest {
    /// A saved surface (.fpl), a raster, or a file of points
    pub surface: Source<Heights>,
    /// What it is measured from, of any of those kinds [default: the level 0]
    pub base: Option<Source<Heights>>,
    /// Measure from this height, instead of a BASE
    #[arg(long, value_name = "Z")]
    pub level: Option<f64>,
    /// Measure from a sheet that is stretched across the boundary, at the surface's own heights there: a stockpile's toe
    #[arg(long)]
    pub base_from_boundary: bool,
    /// Polygons, with holes: measure only inside them; repeat it for more
    #[arg(long, value_name = "FILE")]
    pub boundary: Vec<Source<Layer>>,
    /// What to write of the surface less the base.
    #[command(flatten)]
    pub outputs: Outputs,
    /// The rectangle to measure in, and the nodes of the outputs and of the fits to points.
    #[command(flatten)]
    pub nodes: Nodes,
    /// How to read files of points.
    #[command(flatten)]
    pub reading: Reading,
    /// What the numbers in points and rasters mean.
    #[command(flatten)]
    pub meaning: Meaning,
}

/// The volumes between a surface and its base.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Volume {
    /// Where the surface lies above the base.
    pub above: f64,
    /// Where it lies below. This is positive too.
    pub below: f64,
    /// The first less the second.
    pub net: f64,
    /// The area on the map that was measured.
    pub area: f64,
    /// The unit of the volumes, such as `m^3`, if it is known.
    pub unit: Option<String>,
    /// That of the area.
    pub area_unit: Option<String>,
}

impl VolumeRequest {
    /// A request to measure this surface from the level 0, and to write nothing.
    pub fn new(surface: impl Into<Source<Heights>>) -> Self {
        Self {
            surface: surface.into(),
            base: None,
            level: None,
            base_from_boundary: false,
            boundary: Vec::new(),
            outputs: Outputs::default(),
            nodes: Nodes::default(),
            reading: Reading::default(),
            meaning: Meaning::default(),
        }
    }

    /// Reads the inputs, grids any points, measures, and writes the outputs.
    pub fn run(self, report: &mut Report) -> Result<Volume> {
        self.check()?;
        let sheets = [Some(&self.surface), self.base.as_ref()].into_iter().flatten();
        let writer =
            self.outputs.check(sheets.filter_map(Source::path).chain(self.boundary.iter().filter_map(Source::path)))?;
        writer.check_for_a_grid()?;
        writer.warn_of_idle_options(report);

        let share = if self.base.is_some() { 0.35 } else { 0.7 };
        let mut surface = Sheet::load(&self.surface, "the surface", &self, [0.0, share], report)?;
        let base = self.base.as_ref().map(|base| Sheet::load(base, "the base", &self, [share, 0.7], report));
        let mut base = base.transpose()?;
        let metadata = matching::common_metadata(&surface, base.as_mut(), report)?;
        let boundary = self.read_boundary(&surface, &metadata, report)?;
        let are_points = surface.is_of_points() || base.as_ref().is_some_and(Sheet::is_of_points);
        if !are_points && self.reading != Reading::default() {
            report.warn("--columns and the other flags for reading points have no effect without a file of points");
        }
        for sheet in [Some(&mut surface), base.as_mut()].into_iter().flatten() {
            sheet.settle_extent(boundary.as_ref(), &self, report)?;
        }
        if let Some(boundary) = boundary.as_ref().filter(|_| self.base_from_boundary) {
            base = Some(Sheet::across(boundary, &surface, &metadata, report)?);
        }

        // Users are then told of any part of it that the surface does not cover, such as a very sharp corner.
        let boundary = boundary.or_else(|| surface.own_boundary());
        let region = self.nodes.plan(&metadata)?.region;
        let level = self.level.unwrap_or(0.0);
        let difference = Difference::new(&surface, base.as_ref(), level, boundary.as_ref(), region, &metadata)?;
        let volume = Volume::new(difference.measure(report)?, &metadata);
        if !writer.is_empty() {
            difference.write(&writer, &self.nodes, report)?;
        }
        for (key, value) in volume.figures() {
            report.set(key, value);
        }
        report.set("unit", &volume.unit);
        report.set("area_unit", &volume.area_unit);
        Ok(volume)
    }

    /// Refuses what is wrong whatever the input.
    fn check(&self) -> Result {
        let (base, level) = (("a BASE", self.base.is_some()), ("--level", self.level.is_some()));
        let toe = ("--base-from-boundary", self.base_from_boundary);
        at_most_one(level, base).and(at_most_one(toe, base)).and(at_most_one(toe, level))?;
        require("--level", self.level, f64::is_finite, "give a height")?;
        if self.base_from_boundary && self.boundary.is_empty() {
            return Err(Error::usage("--base-from-boundary needs the line around the pile or pit, as --boundary FILE"));
        }
        if self.outputs.quantity() != Quantity::default() {
            return Err(Error::usage("volume writes the difference of the heights, and has no other --field"));
        }
        self.meaning.check()?;
        self.nodes.check()
    }

    fn read_boundary(&self, surface: &Sheet, metadata: &Metadata, report: &mut Report) -> Result<Option<Enclosure>> {
        if self.boundary.is_empty() {
            return Ok(None);
        }
        let lines = Lines { boundary: self.boundary.clone(), ..Lines::default() };
        let boundary = Enclosure::new(lines.united_boundary(surface.lattice(), metadata, report)?);
        boundary.map(Some).ok_or_else(|| Error::input("the boundary encloses no area; check its coordinates"))
    }
}

impl Volume {
    /// From integrals of the heights as they are, over the ground.
    fn new(Volumes { above, below, area }: Volumes, metadata: &Metadata) -> Self {
        let [above, below] = [above, below].map(|volume| volume * metadata.height_scale());
        let length = metadata.ground_unit().or(metadata.z.length_unit());
        let length = length.as_ref().map(Unit::symbol);
        let unit = length.map(|length| match &metadata.z.unit {
            Some(other) if metadata.z.length_unit().is_none() => format!("{other} {length}^2"),
            _ => format!("{length}^3"),
        });
        Self { above, below, net: above - below, area, unit, area_unit: length.map(|length| format!("{length}^2")) }
    }

    fn figures(&self) -> [(&'static str, f64); 4] {
        [("above", self.above), ("below", self.below), ("net", self.net), ("area", self.area)]
    }

    /// Writes the figures, one to a line. Cubic feet are given in cubic yards too.
    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        const DIGITS: usize = 7;
        let largest = self.above.max(self.below);
        for (name, value) in self.figures() {
            // What is left of the solves' rounding would look like a result.
            let value = if name != "area" && value.abs() < 1e-7 * largest { 0.0 } else { value };
            let unit = if name == "area" { &self.area_unit } else { &self.unit }.as_deref().unwrap_or_default();
            let mut line = format!("{name:<5} {:>12} {unit}", Number::rounded(value, DIGITS));
            if matches!(unit, "ft^3" | "ftUS^3") {
                line += &format!(" ({} yd^3)", Number::rounded(value / 27.0, DIGITS));
            }
            writeln!(out, "{}", line.trim_end().replace(char::is_control, " "))?;
        }
        Ok(())
    }
}
