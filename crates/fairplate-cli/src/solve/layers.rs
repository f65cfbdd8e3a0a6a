//! Grids of what a plate has beyond its smooth surface: moments, and Coons patches.

use fairplate::{Grid, Lattice, plate::Moments};
use fairplate_io::Label;
use rayon::prelude::*;

use super::{Completion, Solved};
use crate::output::{Layer, Outputs, Scene};

impl Solved {
    /// The values that the outputs ask for, unless the smooth surface gives them.
    pub fn own_layer(&self, outputs: &Outputs, scene: &Scene<'_>) -> Option<Layer> {
        if let Some(name) = outputs.other_field() {
            let k = Moments::NAMES.iter().position(|&own| own == name)?;
            let value = |x, y| self.solution.moments(x, y).map_or(f64::NAN, |moments| moments.to_array()[k]);
            return Some(Layer { grid: sample(&scene.lattice, value), label: Label::new(name), signed: true });
        }
        (self.completion == Completion::Coons).then(|| {
            let field = outputs.field();
            let grid = sample(&scene.lattice, |x, y| field.of(self.solution.coons().derivatives(x, y)));
            Layer { grid, label: scene.label(field), signed: field.is_signed() }
        })
    }
}

fn sample(lattice: &Lattice, value: impl Fn(f64, f64) -> f64 + Sync) -> Grid {
    let width = lattice.size()[0];
    let nodes = (0..lattice.node_count()).into_par_iter();
    Grid::new(*lattice, nodes.map(|node| value(lattice.x(node % width), lattice.y(node / width))).collect())
}
