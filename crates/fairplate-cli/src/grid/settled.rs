//! What the flags say of a fit before any point is read, for one that is too large to run here.

use fairplate::{Field, Lattice, Point, geographic::wrap, gridding::Options};
use fairplate_io::{
    Metadata,
    points::{PointFile, ReadOptions, Skip},
};

use super::{Args, fitting::warn_if_too_tall, system};
use crate::{Error, Report, Result, length::Ground};

/// The nodes and the options of a fit. No check has been made that it fits in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settled {
    /// The nodes.
    pub lattice: Lattice,
    /// How to fit.
    pub options: Options,
    /// What the coordinates and heights are.
    pub metadata: Metadata,
    /// What the grid is to hold.
    pub field: Field,
    reading: ReadOptions,
}

impl Args {
    /// Settles a fit of rows like those of [`fit_rows`](Self::fit_rows). The flags must fix the nodes.
    pub fn settle(&self, metadata: Metadata, report: &mut Report) -> Result<Settled> {
        let (reading, field) = (self.read_options()?, self.outputs()?.field());
        let is_geographic = self.nodes.is_geographic() || self.shape.is_geographic();
        let no_rows = [PointFile::from_rows(Vec::new(), metadata, &reading)?];
        let metadata = system::metadata(&no_rows, self.crs.as_ref(), is_geographic, report)?;
        let lattice = self.nodes.request(&metadata)?.settled(&metadata, report)?;
        let lattice = lattice.ok_or_else(|| Error::usage("give --region, and --spacing or --size"))?;
        if metadata.is_geographic() {
            warn_if_too_tall(lattice.region(), report);
        }
        let mut options = Options::default();
        self.barriers.read(&mut options, &metadata, report)?;
        self.shape.apply(&mut options, &Ground::new(&metadata, lattice.region()), report)?;
        options.weights_are_precisions = self.sigma.is_some();
        Ok(Settled { lattice, options, metadata, field, reading })
    }
}

impl Settled {
    /// The point that a row stands for, unless a value is missing from it.
    pub fn point(&self, row: [f64; 4]) -> Result<Option<Point>> {
        match self.reading.point(row) {
            Ok(mut point) if self.metadata.is_geographic() => {
                point.x = wrap(point.x, self.lattice.region().centre()[0]);
                Ok(Some(point))
            }
            Ok(point) => Ok(Some(point)),
            Err(Skip::Unreadable(fault)) => Err(Error::failed(format!("the point ({}, {}): {fault}", row[0], row[1]))),
            Err(_) => Ok(None),
        }
    }
}
