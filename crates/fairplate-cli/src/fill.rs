//! The `fill` command.

use std::path::PathBuf;

use fairplate::{
    Grid, geographic,
    gridding::{self, FillOptions},
    internal::{OVERSHOOT, counted},
};
use fairplate_io::{
    Metadata, Number,
    raster::{self, Format as RasterFormat, Raster},
};

use crate::{
    Error, Report, Result,
    output::{Claims, Format, Staging, Target},
};

const EXAMPLES: &str = "\
Examples:
  fairplate fill holes.tif -o filled.tif
  fairplate fill coast.tif --enclosed --max-area 500 -o filled.tif
  fairplate fill old.asc --nodata -9999 -o filled.asc";

/// Values that programs use for empty cells, often without saying so.
const USUAL_MARKS: [f64; 5] = [-9999.0, -32767.0, -32768.0, -99999.0, f32::MIN as f64];

/// The arguments of `fill`.
#[derive(Clone, Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A GeoTIFF, netCDF, ESRI ASCII or Surfer grid
    raster: PathBuf,
    /// A file to write; repeat it for more. The extension picks the format: .tif .nc .asc .grd .xyz .csv
    #[arg(short, long = "output", value_name = "FILE", required = true)]
    outputs: Vec<PathBuf>,
    #[command(flatten)]
    holes: HoleArgs,
    /// A value that marks empty cells, besides NaN and the raster's own mark
    #[arg(long, value_name = "Z")]
    nodata: Option<f64>,
}

/// The flags that say which holes to fill, and how well.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct HoleArgs {
    /// Leave holes that touch the edge
    #[arg(long)]
    pub enclosed: bool,
    /// Leave holes of more cells than this
    #[arg(long, value_name = "CELLS")]
    pub max_area: Option<usize>,
    /// Stop when no cell is further from the converged answer than this share of the range around its hole
    /// [default: 1e-4]
    #[arg(long, value_name = "T")]
    pub tolerance: Option<f64>,
}

impl Args {
    pub(crate) fn run(&self, report: &mut Report) -> Result {
        let mut claims = Claims::new(&[&self.raster]);
        let check = |path: &PathBuf| match Target::by_extension(path).map(|target| target.format) {
            Ok(Format::Raster(format)) => claims.claim(path).map(|()| format),
            _ => Err(Error::usage(format!(
                "fill writes rasters; end {} in .tif, .nc, .asc, .grd, .xyz or .csv",
                path.display()
            ))),
        };
        let formats: Vec<RasterFormat> = self.outputs.iter().map(check).collect::<Result<_>>()?;

        let mut raster = raster::read(&self.raster)?;
        raster.warnings.iter().for_each(|warning| report.warn(warning));
        self.heed_marks(&mut raster, report);
        let Raster { mut grid, metadata, storage, format: source, .. } = raster;
        let filled = self.holes.fill(&mut grid, &metadata, report);
        filled.map_err(|cause| Error::failed(format!("{}: {cause}", self.raster.display())))?;

        let mut staging = Staging::default();
        for (path, format) in self.outputs.iter().zip(formats) {
            let warnings = staging.raster(path, like(source, format), &grid, &metadata, &storage)?;
            warnings.iter().for_each(|warning| report.warn(warning));
        }
        staging.commit()
    }

    /// Empties the cells that `--nodata` names, and warns of values that look like a mark.
    fn heed_marks(&self, raster: &mut Raster, report: &mut Report) {
        let count = |grid: &Grid, wanted: &dyn Fn(f64) -> bool| grid.values().iter().filter(|&&z| wanted(z)).count();
        if let Some(mark) = self.nodata {
            let (before, own) = (count(&raster.grid, &f64::is_nan), raster.storage.nodata);
            raster.mark_as_empty(mark);
            if count(&raster.grid, &f64::is_nan) == before && own != Some(mark) && !mark.is_nan() {
                report.warn(format!("--nodata has no effect, because no cell holds {}", Number(mark)));
            }
        }
        if let Some([low, _]) = raster.grid.range().filter(|[low, _]| USUAL_MARKS.contains(low)) {
            let (cells, low) = (counted(count(&raster.grid, &|z| z == low), "cell"), Number(low));
            report.warn(format!(
                "the value {low} in {cells} is taken for a height; if it marks holes, pass --nodata {low}"
            ));
        }
    }
}

impl HoleArgs {
    /// Fills a grid's holes in place.
    pub fn fill(&self, grid: &mut Grid, metadata: &Metadata, report: &mut Report) -> Result {
        let mut options = FillOptions::default();
        (options.enclosed, options.max_area, options.monitor) = (self.enclosed, self.max_area, report.monitor());
        options.tolerance = self.tolerance.unwrap_or(options.tolerance);
        let latitude = grid.lattice().region().centre()[1];
        if metadata.is_geographic() && latitude.abs() < 90.0 {
            options.ground_scale = geographic::ground_scale(latitude);
        }
        let known = grid.range();
        let filled = gridding::fill(grid, &options)?;
        known.zip(grid.range()).into_iter().for_each(|(known, all)| warn_of_overshoot(known, all, report));

        let holes = |holes, cells| format!("{} with {}", counted(holes, "hole"), counted(cells, "cell"));
        let left = holes(filled.holes_left, filled.cells_left);
        match (filled.holes, filled.holes_left) {
            (0, 0) => report.say("there is no hole, so the values are unchanged"),
            (0, _) => report.warn(format!("nothing was filled: --enclosed or --max-area left {left}")),
            (_, 0) => report.say(format!("filled {}", holes(filled.holes, filled.cells))),
            _ => report.say(format!("filled {}, and left {left}", holes(filled.holes, filled.cells))),
        }
        report.set("size", grid.lattice().size());
        report.set("holes_filled", filled.holes);
        report.set("cells_filled", filled.cells);
        report.set("holes_left", filled.holes_left);
        report.set("cells_left", filled.cells_left);
        Ok(())
    }
}

/// Far from any known cell a plate runs on with the slope that it had.
fn warn_of_overshoot([low, high]: [f64; 2], [least, greatest]: [f64; 2], report: &mut Report) {
    if low < high && (low - least).max(greatest - high) > OVERSHOOT * (high - low) {
        let [low, high, least, greatest] = [low, high, least, greatest].map(|z| Number::rounded(z, 7));
        report.warn(format!(
            "the fill takes the range from {low} to {high} out to {least} to {greatest}; \
             --enclosed and --max-area leave the holes that reach far from the known cells"
        ));
    }
}

/// Four formats go by the name `.grd`. A `.grd` output keeps the input's, if that is one of them.
fn like(source: RasterFormat, asked: RasterFormat) -> RasterFormat {
    use RasterFormat::{NetCdf, Surfer6, Surfer7, SurferAscii};
    if asked == Surfer7 && matches!(source, NetCdf | SurferAscii | Surfer6) { source } else { asked }
}
