//! The weights of bending and of stretching in the energy.

use crate::{
    Lattice,
    gridding::{
        options::Options,
        space::mesh::{BackgroundMesh, cell_size},
    },
};

/// The weights of bending and stretching in the energy of a plate, on some mesh.
///
/// The energy is `bending` ∫ (w_xx² + 2 w_xy² + w_yy²) + `tension` ∫ (w_x² + w_y²). The unit of
/// length gives the finest mesh cells of area one, and the two weights sum to one.
#[derive(Clone, Copy, Debug)]
pub struct Rigidity {
    pub bending: f64,
    pub tension: f64,
    /// The sides of a cell.
    pub spacing: [f64; 2],
}

impl Rigidity {
    /// Tension is that of GMT's `surface`: the two weights are 1 - T and T, in the mesh's unit of length.
    pub fn new(mesh: &BackgroundMesh, lattice: &Lattice, options: &Options) -> Self {
        let length = options.tension.map_or(f64::INFINITY, |tension| tension.length(cell_size(lattice, options)));
        let tension = 1.0 / (1.0 + (length / mesh.unit).powi(2));
        Self { bending: 1.0 - tension, tension, spacing: mesh.spacing }
    }

    /// Whether bending hardly counts beside tension, even within one cell.
    pub fn is_membrane(&self) -> bool {
        self.bending < 0.1 * self.tension
    }

    /// The weight, in one cell, of the squared second difference along an axis.
    pub fn flexure(&self, axis: usize) -> f64 {
        self.bending * self.spacing[1 - axis] / self.spacing[axis].powi(3)
    }

    /// The stiffness of the bars that cross the beams along an axis, with the beams' as the unit.
    pub fn bar_stiffness(&self, axis: usize) -> f64 {
        (self.spacing[axis] / self.spacing[1 - axis]).powi(2)
    }

    /// The weight, in one cell, of the squared mixed difference. The energy holds it twice.
    pub fn torsion(&self) -> f64 {
        self.bending / (self.spacing[0] * self.spacing[1])
    }

    /// The weight, in one cell, of the squared first difference along an axis.
    pub fn stretch(&self, axis: usize) -> f64 {
        self.tension * self.spacing[1 - axis] / self.spacing[axis]
    }
}
