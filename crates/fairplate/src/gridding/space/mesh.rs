//! The background mesh on which a lattice is solved. Barriers cut through it, and do not shape it.
//!
//! As a rule its nodes are the lattice's own. It grows to hold points just outside, is refined along one axis
//! where cells are very oblong, and is stretched and sheared for anisotropy.

use crate::{
    Lattice, Region,
    gridding::{error::FitError, options::Options},
    numerics::memory::memory_limit,
    surface::Frame,
};

/// The most oblong cell that is an element as it stands. Tuned: less refines more lattices, at the cost of
/// nodes; with more, the operator needs more Chebyshev steps, since their interval grows with the square of
/// this.
const LONGEST_CELL: f64 = 2.0;
/// Refinement may make this many nodes, or four times the lattice's. Beyond that, the short side of the cells
/// is lengthened instead.
const SPARE_NODES: f64 = 1e6;
/// What the solver needs for each node of a large grid, if it must work in doubles. `docs/benchmarks.md` has the measured figures.
const BYTES_PER_NODE: u64 = 56;
/// And so many more to find where the plate rests on a bound.
const BYTES_FOR_BOUNDS: u64 = 32;

#[derive(Clone, Debug)]
pub struct BackgroundMesh {
    /// From the world to a lattice of nodes at the whole numbers, of which the mesh is a part.
    base: Frame,
    /// The middle of the region, in those parameters.
    middle: [f64; 2],
    /// The first node in them.
    first: [isize; 2],
    pub nodes: [usize; 2],
    /// The sides of a cell, after any stretching, in units that make its area one.
    pub spacing: [f64; 2],
    /// That unit's length on the ground.
    pub unit: f64,
}

impl BackgroundMesh {
    pub fn new(lattice: &Lattice, options: &Options) -> Result<Self, FitError> {
        let mesh = Self::of_any_size(lattice, options)?;
        mesh.check_memory(options).map(|()| mesh)
    }

    /// The same, whether or not it fits in memory.
    pub fn of_any_size(lattice: &Lattice, options: &Options) -> Result<Self, FitError> {
        let mut sides = [0, 1].map(|axis| lattice.spacing()[axis] * options.ground_scale[axis]);
        let mut turned = None;
        if let Some(anisotropy) = options.anisotropy.filter(|anisotropy| anisotropy.ratio != 1.0) {
            let stretch = anisotropy.ratio.sqrt();
            match anisotropy.azimuth.rem_euclid(180.0) {
                0.0 => sides = [sides[0] * stretch, sides[1] / stretch],
                90.0 => sides = [sides[0] / stretch, sides[1] * stretch],
                azimuth => turned = Some((azimuth.to_radians().sin_cos(), stretch)),
            }
        }
        let matrix = if let Some(((sin, cos), stretch)) = turned {
            sides = [(sides[0] * sides[1]).sqrt(); 2];
            let [x, y] = options.ground_scale.map(|scale| scale / sides[0]);
            // Once stretched, the region is a parallelogram, and the plate is the same in all directions. So the
            // mesh may lie along either pair of its sides, and takes that which leaves it less to overhang.
            let [east, north] = [[cos * stretch, sin / stretch], [-sin * stretch, cos / stretch]];
            let [along_x, along_y] = [east, north].map(|[u, v]| u.hypot(v));
            let (shear, [width, height]) = (east[0] * north[0] + east[1] * north[1], lattice.cell_region().extent());
            if x * width * along_x >= y * height * along_y {
                [[x * along_x, y * shear / along_x], [0.0, y / along_x]]
            } else {
                [[x / along_y, 0.0], [x * shear / along_y, y * along_y]]
            }
        } else {
            let density = refinement(lattice, sides);
            sides = [0, 1].map(|axis| sides[axis] / density[axis]);
            [[density[0] / lattice.spacing()[0], 0.0], [0.0, density[1] / lattice.spacing()[1]]]
        };
        let base = Frame::new([lattice.x(0), lattice.y(0)], matrix).map_err(|_| {
            FitError::BadOption("the spacing is too small or too large to work with; rescale x and y".into())
        })?;
        let unit = sides[0].sqrt() * sides[1].sqrt();
        let middle = base.to_parameters(lattice.region().centre());
        let mut mesh =
            Self { base, middle, first: [0; 2], nodes: [2; 2], spacing: sides.map(|side| side / unit), unit };
        mesh.hold(&lattice.cell_region());
        Ok(mesh)
    }

    pub fn check_memory(&self, options: &Options) -> Result<(), FitError> {
        let bytes = BYTES_PER_NODE + if options.is_bounded() { BYTES_FOR_BOUNDS } else { 0 };
        let needed = (self.nodes[0] as u64 + 8).saturating_mul(self.nodes[1] as u64 + 8).saturating_mul(bytes);
        match memory_limit().filter(|&limit| needed > limit) {
            Some(limit) => Err(FitError::TooLarge { size: self.nodes, needed, limit }),
            None => Ok(()),
        }
    }

    /// Grows until the plate covers a region.
    pub fn hold(&mut self, region: &Region) {
        region.corners().into_iter().for_each(|corner| self.hold_node(self.nearest(corner).0));
    }

    /// Grows to have a node, given in the base parameters.
    #[inline]
    pub fn hold_node(&mut self, node: [isize; 2]) {
        for (axis, node) in node.into_iter().enumerate() {
            let end = (self.first[axis] + self.nodes[axis] as isize).max(node + 1);
            self.first[axis] = self.first[axis].min(node);
            self.nodes[axis] = end.abs_diff(self.first[axis]);
        }
    }

    /// The node nearest to a position, in the base parameters, and the position's offset from it.
    /// One halfway between two goes to that nearer the middle, so that a mirror image does likewise.
    #[inline]
    pub fn nearest(&self, position: [f64; 2]) -> ([isize; 2], [f64; 2]) {
        /// Truncation is faster than rounding, and does as well for a positive number.
        const LIFT: isize = 1 << 30;
        let place = self.base.to_parameters(position);
        let half = |axis: usize| 0.5 + 1e-6_f64.copysign(self.middle[axis] - place[axis]);
        let node = [0, 1].map(|axis| ((place[axis] + half(axis) + LIFT as f64) as isize).wrapping_sub(LIFT));
        (node, [0, 1].map(|axis| place[axis] - node[axis] as f64))
    }

    /// The column and row of a node that is given in the base parameters, if the mesh has it.
    #[inline]
    pub fn index(&self, node: [isize; 2]) -> Option<[usize; 2]> {
        let index = [0, 1].map(|axis| node[axis].wrapping_sub(self.first[axis]) as usize);
        (index[0] < self.nodes[0] && index[1] < self.nodes[1]).then_some(index)
    }

    /// How many columns and rows a wider mesh has before this one's first.
    pub fn within(&self, wider: &Self) -> [usize; 2] {
        [0, 1].map(|axis| self.first[axis].abs_diff(wider.first[axis]))
    }

    /// From the world to parameters in which node (i, j) lies at (i, j).
    pub fn frame(&self) -> Frame {
        let origin = self.base.to_world(self.first.map(|index| index as f64));
        Frame::new(origin, self.base.matrix()).unwrap_or(self.base)
    }

    /// How far in the world one step along each of the mesh's axes goes.
    pub fn steps(&self) -> [[f64; 2]; 2] {
        let ([[a, b], [c, d]], determinant) = (self.base.matrix(), self.base.determinant());
        [[d / determinant, -c / determinant], [-b / determinant, a / determinant]]
    }
}

/// The side of a square as large as a cell of the lattice, on the ground.
pub fn cell_size(lattice: &Lattice, options: &Options) -> f64 {
    (0..2).map(|axis| (lattice.spacing()[axis] * options.ground_scale[axis]).sqrt()).product()
}

/// How many cells of the mesh there are to one of the lattice, along each axis, given the latter's sides.
fn refinement(lattice: &Lattice, sides: [f64; 2]) -> [f64; 2] {
    let (long, short) = if sides[1] > sides[0] { (1, 0) } else { (0, 1) };
    let needed = (sides[long] / sides[short] / LONGEST_CELL - 1e-9).max(1.0);
    let affordable = (SPARE_NODES / lattice.node_count() as f64).max(4.0);
    let mut density = [1.0; 2];
    density[long] = needed.ceil().min(affordable.floor());
    density[short] = (density[long] / needed).min(1.0);
    density
}
