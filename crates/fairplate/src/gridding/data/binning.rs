//! All the data of a fit, sorted into bins: one for each node, which takes what lies nearest on its own side
//! of the barriers.

use super::{
    block_means::{BlockMean, BlockMeans},
    exact::{BinnedPoint, distinct_points},
    screening::{Screening, Tally},
    weights::Weights,
};
use crate::{
    Lattice, Line, Point, Slope,
    geometry::barrier_index::BarrierIndex,
    gridding::{
        error::FitError,
        options::Options,
        outcome::{Dropped, Warning},
        space::{domain::Domain, line_ends, mesh::BackgroundMesh},
    },
};

/// A breakline is sampled this often, in cells. Tuned: longer steps skip the bins whose corners it clips, and
/// shorter ones only cost time.
const BREAKLINE_STEP: f64 = 0.25;
/// And this far to each side of it: well beyond the shifts of the barrier index.
const BREAKLINE_SIDE: f64 = 1e-4;

pub struct BinnedData {
    pub mesh: BackgroundMesh,
    /// Only the pieces that hold data are left in it.
    pub domain: Domain,
    /// The block means or, for an exact fit, the points themselves.
    pub heights: Vec<BlockMean>,
    /// The heights along breaklines, and along a boundary that has one.
    pub breaklines: Vec<BlockMean>,
    /// The means of the slopes along each axis of the mesh, at the same places.
    pub slopes: [Vec<BlockMean>; 2],
    /// The points that count.
    pub used: Tally,
    /// What they would weigh together if each had the median weight.
    pub nominal_weight: f64,
    pub dropped: Vec<(usize, Dropped)>,
    pub warnings: Vec<Warning>,
}

impl BinnedData {
    pub fn new(points: &[Point], lattice: &Lattice, options: &Options) -> Result<Self, FitError> {
        let (mut mesh, mut screening) =
            (BackgroundMesh::new(lattice, options)?, Screening::new(lattice, options.bounds()));
        let mut reasons = Vec::with_capacity(points.len());
        for point in points {
            reasons.push(screening.screen(point)?);
            if reasons.last() == Some(&None) {
                mesh.hold_node(mesh.nearest(point.position()).0);
            }
        }
        let mut data = Self::empty(mesh, &screening, options)?;
        let wide = data.domain.wide_pieces();

        let (mut means, mut singles) = (BlockMeans::new(data.mesh.nodes), Vec::new());
        let mut weights = Weights::default();
        for (index, (point, reason)) in points.iter().zip(reasons).enumerate() {
            let bin = match reason {
                Some(reason) => Err(reason),
                None => data.bin(point.position(), &wide).ok_or(Dropped::OffPlate),
            };
            match bin {
                Ok((node, offset)) if options.exact => singles.push(BinnedPoint { index, node, offset }),
                Ok((node, offset)) => means.add(node, offset, point.z, point.weight),
                Err(reason) => {
                    data.dropped.push((index, reason));
                    continue;
                }
            }
            data.used.add(point);
            weights.add(point.weight, 1);
        }
        data.nominal_weight = weights.nominal_total();
        data.heights =
            if options.exact { distinct_points(points, singles)? } else { data.finish(means, [0; 2], lattice) };
        match screening.passed.count - data.used.count {
            0 => {}
            _ if data.used.count == 0 => return Err(FitError::NoPointOnPlate),
            count => data.warnings.push(Warning::OffPlate { count }),
        }
        data.add_breaklines(lattice, options, &wide);
        data.add_slopes(lattice, options, &wide);
        let has_data = data.pieces_with_data();
        data.add_boundary_height(lattice, options, &has_data);
        data.drop_empty_pieces(&has_data, &wide);
        Ok(data)
    }

    /// The mesh that the screened points need and its domain, with no data on it yet.
    pub fn empty(mesh: BackgroundMesh, screening: &Screening, options: &Options) -> Result<Self, FitError> {
        let mut warnings = screening.finish()?;
        mesh.check_memory(options)?;
        let (barriers, frame) = (line_ends::barriers(options, &screening.lattice, &mesh), mesh.frame());
        let cells = mesh.nodes.map(|nodes| nodes - 1);
        let barrier_index =
            (!barriers.is_empty()).then(|| BarrierIndex::new(&barriers, |place| frame.to_parameters(place), cells));
        let tangle = barrier_index.as_ref().and_then(BarrierIndex::tangle);
        warnings.extend(tangle.map(|place| Warning::TangledBoundary { at: frame.to_world(place) }));
        Ok(Self { warnings, ..Self::on(Domain::new(mesh.nodes, barrier_index), mesh) })
    }

    /// No data yet, on a domain.
    pub fn on(domain: Domain, mesh: BackgroundMesh) -> Self {
        Self {
            mesh,
            domain,
            heights: Vec::new(),
            breaklines: Vec::new(),
            slopes: [Vec::new(), Vec::new()],
            used: Tally::default(),
            nominal_weight: 0.0,
            dropped: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Of so many points, the indices of those that count.
    pub fn counted(&self, points: usize) -> Vec<usize> {
        Dropped::others(&self.dropped, points).collect()
    }

    /// Finishes means that were taken on a mesh with `first` more columns and rows before this one's.
    pub fn finish(&self, means: BlockMeans, first: [usize; 2], lattice: &Lattice) -> Vec<BlockMean> {
        means.finish(first, self.mesh.steps().map(|[x, y]| [x / lattice.spacing()[0], y / lattice.spacing()[1]]))
    }

    /// The node that a position belongs to, and its offset from it, if that is on a wide piece.
    #[inline]
    fn bin(&self, position: [f64; 2], wide: &[bool]) -> Option<([usize; 2], [f64; 2])> {
        let (nearest, offset) = self.mesh.nearest(position);
        let nearest = self.mesh.index(nearest)?;
        let node = self.domain.host([0, 1].map(|axis| nearest[axis] as f64 + offset[axis]), nearest)?;
        wide[self.domain.piece(node)].then(|| (node, [0, 1].map(|k| offset[k] + (nearest[k] as f64 - node[k] as f64))))
    }

    /// Breaklines hold the plate on both sides of the cut that they make.
    fn add_breaklines(&mut self, lattice: &Lattice, options: &Options, wide: &[bool]) {
        if options.breaklines.is_empty() {
            return;
        }
        self.breaklines = self.means_along(&options.breaklines, lattice, wide);
    }

    /// A boundary's height holds only the pieces that have data, so that an unsurveyed pond stays empty.
    fn add_boundary_height(&mut self, lattice: &Lattice, options: &Options, has_data: &[bool]) {
        let Some(height) = options.boundary_height else { return };
        let closed = |ring: &Line| ring.iter().chain(ring.first()).map(|&[x, y]| [x, y, height]).collect();
        let rings: Vec<Vec<[f64; 3]>> = options.boundary.iter().map(closed).collect();
        self.breaklines.extend(self.means_along(&rings, lattice, has_data));
    }

    /// The means of the heights of some lines, on each side of them that is on one of these pieces.
    fn means_along(&self, lines: &[Vec<[f64; 3]>], lattice: &Lattice, pieces: &[bool]) -> Vec<BlockMean> {
        let (frame, mut means) = (self.mesh.frame(), BlockMeans::new(self.mesh.nodes));
        let reach = lattice.cell_region().union(self.used.region()).grown(lattice.spacing());
        for pair in lines.iter().flat_map(|line| line.windows(2)) {
            let Some([from, to]) = reach.clip([pair[0], pair[1]].map(|[x, y, _]| [x, y])) else { continue };
            let [a, b] = [pair[0], pair[1]].map(|[x, y, _]| frame.to_parameters([x, y]));
            let length = (b[0] - a[0]).hypot(b[1] - a[1]);
            let count = (length * (to - from) / BREAKLINE_STEP).ceil();
            for (k, side) in (0..count as usize).flat_map(|k| [(k, -BREAKLINE_SIDE), (k, BREAKLINE_SIDE)]) {
                let t = from + (to - from) * (k as f64 + 0.5) / count;
                let aside = [a[1] - b[1], b[0] - a[0]].map(|normal| normal * side / length);
                let beside = frame.to_world([0, 1].map(|axis| a[axis] + t * (b[axis] - a[axis]) + aside[axis]));
                if let Some((node, offset)) = self.bin(beside, pieces) {
                    let height = pair[0][2] + t * (pair[1][2] - pair[0][2]);
                    means.add(node, [offset[0] - aside[0], offset[1] - aside[1]], height, length * (to - from) / count);
                }
            }
        }
        self.finish(means, [0; 2], lattice)
    }

    fn add_slopes(&mut self, lattice: &Lattice, options: &Options, wide: &[bool]) {
        if options.slopes.is_empty() {
            return;
        }
        let in_bin = |slope: &Slope| Some((self.bin([slope.x, slope.y], wide)?, *slope));
        let binned: Vec<_> = options.slopes.iter().filter_map(in_bin).collect();
        self.slopes = self.mesh.steps().map(|step| {
            // The rise over one step along this axis of the mesh.
            let [x, y] = [0, 1].map(|axis| step[axis] * options.ground_scale[axis]);
            let mut means = BlockMeans::new(self.mesh.nodes);
            for &((node, offset), slope) in &binned {
                means.add(node, offset, slope.zx * x + slope.zy * y, 1.0);
            }
            self.finish(means, [0; 2], lattice)
        });
        let (count, total) = (options.slopes.len() - binned.len(), options.slopes.len());
        self.warnings.extend((count > 0).then_some(Warning::Astray { what: "slopes", count, total }));
    }

    fn pieces_with_data(&self) -> Vec<bool> {
        let mut has_data = vec![self.domain.pieces == 1; self.domain.pieces];
        if self.domain.pieces > 1 {
            self.heights
                .iter()
                .chain(&self.breaklines)
                .for_each(|mean| has_data[self.domain.piece(mean.node())] = true);
        }
        has_data
    }

    fn drop_empty_pieces(&mut self, has_data: &[bool], wide: &[bool]) {
        self.slopes.iter_mut().for_each(|means| means.retain(|mean| has_data[self.domain.piece(mean.node())]));
        for are_wide in [true, false] {
            let is_meant = |piece: usize| !has_data[piece] && wide[piece] == are_wide;
            let runs = self.domain.runs.iter().filter(|run| is_meant(run.piece));
            if let Some(run) = runs.max_by_key(|run| run.columns.len()) {
                let count = (0..self.domain.pieces).filter(|&piece| is_meant(piece)).count();
                let at =
                    self.mesh.frame().to_world([run.columns.start + run.columns.len() / 2, run.row].map(|k| k as f64));
                self.warnings.push(if are_wide {
                    Warning::EmptyPieces { count, at }
                } else {
                    Warning::Slivers { count, at }
                });
            }
        }
        self.domain.keep(has_data);
    }
}
