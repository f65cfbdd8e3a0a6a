//! The files of lines and slopes that go with the points.

use std::path::PathBuf;

use fairplate::{geographic::wrap, gridding::Options};
use fairplate_io::{
    Metadata,
    points::read_slopes,
    vector::{self, Layer},
};

use crate::{Report, Result};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Lines and slopes (each may be repeated)")]
pub(super) struct BarrierArgs {
    /// Polygons, with holes: the plate ends there, and nodes outside are empty
    #[arg(long, value_name = "FILE")]
    boundary: Vec<PathBuf>,
    /// Lines along which the plate is cut
    #[arg(long, value_name = "FILE")]
    faults: Vec<PathBuf>,
    /// Lines with heights, along which the plate may crease
    #[arg(long, value_name = "FILE")]
    breaklines: Vec<PathBuf>,
    /// Rows of x, y, dz/dx, dz/dy
    #[arg(long, value_name = "FILE")]
    slopes: Vec<PathBuf>,
}

impl BarrierArgs {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.boundary, &self.faults, &self.breaklines, &self.slopes].into_iter().flatten()
    }

    /// Reads the files into the options.
    pub fn read(&self, options: &mut Options, metadata: &Metadata, report: &mut Report) -> Result {
        let mut layer = |path: &PathBuf| -> Result<Layer> {
            let layer = vector::read(path)?;
            if let (Some(own), Some(crs)) = (&layer.crs, &metadata.crs)
                && !own.same_as(crs)
            {
                report
                    .warn(format!("{} is in {own}, and the points are in {crs}; it is used as it is", path.display()));
            }
            Ok(layer)
        };
        for path in &self.boundary {
            options.boundary.extend(layer(path)?.rings()?);
        }
        for path in &self.faults {
            options.faults.extend(layer(path)?.lines()?);
        }
        for path in &self.breaklines {
            options.breaklines.extend(layer(path)?.breaklines()?);
        }
        for path in &self.slopes {
            options.slopes.extend(read_slopes(path)?);
        }
        Ok(())
    }
}

/// Brings the longitudes of all lines and slopes to the turn of the globe that has this middle.
pub(super) fn wrap_all(options: &mut Options, middle: f64) {
    options.boundary.iter_mut().chain(&mut options.faults).for_each(|line| wrap_line(line, middle));
    options.breaklines.iter_mut().for_each(|line| wrap_line(line, middle));
    options.slopes.iter_mut().for_each(|slope| slope.x = wrap(slope.x, middle));
}

fn wrap_line<const N: usize>(line: &mut [[f64; N]], middle: f64) {
    let span = |place: &dyn Fn(f64) -> f64| {
        line.iter()
            .map(|vertex| place(vertex[0]))
            .fold([f64::MAX, f64::MIN], |[west, east], x| [west.min(x), east.max(x)])
    };
    let ([west, east], [low, high]) = (span(&|x| x), span(&|x| wrap(x, middle)));
    // A line on the far side of the globe would be torn in two, so it moves as a whole.
    let is_torn = high - low > (east - west).max(180.0) || east - west >= 360.0;
    let shift = wrap(west.midpoint(east), middle) - west.midpoint(east);
    line.iter_mut().for_each(|vertex| vertex[0] = if is_torn { vertex[0] + shift } else { wrap(vertex[0], middle) });
}
