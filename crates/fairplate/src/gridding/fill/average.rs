//! A slight average of each empty node with its neighbours. It damps short waves, as MMS does more than finite
//! differences do.

use crate::gridding::operator::rigidity::Rigidity;

/// How much stiffer a beam of MMS is than second differences, when its nodes go up and down in turn: 384 over the
/// alternating sum of (1, 76, 230, 76, 1).
const STIFFER: f64 = 4.8;
/// Tuned: more damps the waves of middling length too much, and less leaves the shortest too soft.
const STRENGTH: f64 = 0.75;

/// S = 1 + a X + b Y + c X Y, where X and Y take second differences along the axes.
pub struct Average {
    lines: [Lines; 2],
    /// a, b and c.
    shares: [f64; 3],
}

impl Average {
    /// In full, the shares would give three waves the stiffness that they have in MMS: those that go up and down in turn along x,
    /// along y, and along both. The last twists nothing in MMS, and tension is the same in both plates.
    pub fn new(lines: [Lines; 2], rigidity: Rigidity) -> Self {
        let kept = |axes: &[usize], twisting: f64| {
            let bending: f64 = axes.iter().map(|&axis| 16.0 * rigidity.flexure(axis)).sum();
            let tension: f64 = axes.iter().map(|&axis| 4.0 * rigidity.stretch(axis)).sum();
            ((bending + twisting + tension) / (STIFFER * bending + tension)).sqrt()
        };
        let (x, y, both) = (kept(&[0], 0.0), kept(&[1], 0.0), kept(&[0, 1], 32.0 * rigidity.torsion()));
        let shares = [(1.0 - x) / 4.0, (1.0 - y) / 4.0, (1.0 - x - y + both) / 16.0];
        Self { lines, shares: shares.map(|share| STRENGTH * share) }
    }

    pub fn of(&self, heights: &[f64]) -> Vec<f64> {
        self.apply(heights, [0, 1], Lines::differences)
    }

    pub fn transposed(&self, loads: &[f64]) -> Vec<f64> {
        self.apply(loads, [1, 0], Lines::transposed)
    }

    /// Takes the differences along one axis first.
    fn apply(
        &self,
        values: &[f64],
        [first, then]: [usize; 2],
        differences: fn(&Lines, &[f64]) -> Vec<f64>,
    ) -> Vec<f64> {
        let (shares, once) = (self.shares, differences(&self.lines[first], values));
        let mixed: Vec<f64> =
            values.iter().zip(&once).map(|(own, once)| shares[then] * own + shares[2] * once).collect();
        let rest = differences(&self.lines[then], &mixed);
        rest.into_iter().zip(values).zip(once).map(|((rest, own), once)| own + shares[first] * once + rest).collect()
    }
}

/// The empty nodes' places along one axis.
pub struct Lines {
    /// One beyond the last stands for any node that is not empty.
    pub neighbours: Vec<[usize; 2]>,
    /// The nodes at a free edge. They have no second difference, so a plane stays one.
    pub ends: Vec<usize>,
}

impl Lines {
    fn differences(&self, heights: &[f64]) -> Vec<f64> {
        let mut differences = self.everywhere(&[heights, &[0.0]].concat());
        self.ends.iter().for_each(|&end| differences[end] = 0.0);
        differences
    }

    fn transposed(&self, loads: &[f64]) -> Vec<f64> {
        let mut loads = [loads, &[0.0]].concat();
        self.ends.iter().for_each(|&end| loads[end] = 0.0);
        self.everywhere(&loads)
    }

    fn everywhere(&self, values: &[f64]) -> Vec<f64> {
        let each = self.neighbours.iter().zip(values);
        each.map(|(&[behind, ahead], own)| values[behind] + values[ahead] - 2.0 * own).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::vectors::dot;

    /// Conjugate gradients need a symmetric preconditioner.
    #[test]
    fn the_transpose_is_that_of_the_average() {
        // Three nodes in an L, of which the corner is at a free edge.
        let along_x = Lines { neighbours: vec![[3, 1], [0, 3], [3, 3]], ends: vec![0, 2] };
        let along_y = Lines { neighbours: vec![[3, 2], [3, 3], [0, 3]], ends: vec![] };
        let average = Average::new([along_x, along_y], Rigidity { bending: 1.0, tension: 0.0, spacing: [1.25, 0.8] });
        let (heights, loads) = ([1.0, -2.0, 5.0], [3.0, 7.0, -4.0]);
        assert!((dot(&average.of(&heights), &loads) - dot(&heights, &average.transposed(&loads))).abs() < 1e-13);
    }
}
