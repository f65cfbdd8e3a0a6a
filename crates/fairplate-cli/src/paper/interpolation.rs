//! Three surfaces that are not biharmonic, restored from a few points.

use std::f64::consts::{FRAC_PI_2, PI};

use fairplate::{
    Region,
    plate::{self, DataPoint, Edge, Shape, Solution, Spread},
};

use super::{Example, Table};
use crate::Result;

/// The paper's finest mesh has this many elements each way.
const FINE: usize = 251;

pub(super) fn cosine() -> Result<Vec<Table>> {
    let example = Example::new("cos(x) * cos(y)", Region::new(-FRAC_PI_2, FRAC_PI_2, -FRAC_PI_2, FRAC_PI_2))?;
    let centre = on_the_surface([[0.0, 0.0]]);
    let five = [[20.0, 20.0], [40.0, 80.0], [-90.0, 70.0], [-30.0, -80.0], [-60.0, -20.0]];
    let five = on_the_surface(five.map(|at| at.map(|t| t * PI / FINE as f64)));
    let mut table = Table::new("cos x cos y, with its edges matched in slope", &["figure"]);
    let edges_only = example.through(11, Edge::Slope, &[], None)?;
    table.row("energy of the surface itself", [edges_only.compare(&example.shape).surface_energy], "9.8696");
    table.row("height at the centre, 11 x 11, no points", [edges_only.surface().height(0.0, 0.0)], "0.6431");
    table.row("energy, 11 x 11, no points", [edges_only.energy()], "6.9089");
    let cases = [
        (11, "the centre at 0.3", &[DataPoint::new([0.0, 0.0], Some(0.3))][..], None, "8.9159"),
        (11, "the centre", &centre, None, "9.3161"),
        (FINE, "the centre", &centre, None, "9.3145"),
        (FINE, "the centre, spread", &centre, Some(PI / 5.0), "9.5280"),
        (FINE, "five points", &five, None, "9.5445"),
        (FINE, "five points, spread", &five, Some(PI / 5.0), "9.7271"),
    ];
    for (count, label, points, radius, paper) in cases {
        let energy = example.through(count, Edge::Slope, points, radius)?.energy();
        table.row(format!("energy, {count} x {count}, {label}"), [energy], paper);
    }
    Ok(vec![table])
}

pub(super) fn peaks() -> Result<Vec<Table>> {
    let formula =
        "3 * (1 - x)^2 * exp(-x^2 - (y + 1)^2) - 10 * (x/5 - x^3 - y^5) * exp(-x^2 - y^2) - exp(-(x + 1)^2 - y^2) / 3";
    let example = Example::new(formula, Region::new(-3.0, 3.0, -4.0, 4.0))?;
    let six = on_the_surface([[0.0, 1.59], [-0.45, -0.64], [1.29, 0.0], [0.24, -1.63], [-1.34, 0.19], [0.29, 0.32]]);
    let fifteen = [six.clone(), scattered(9, example.region)].concat();
    let mut table = Table::new("The peaks, 251 x 251", &["energy"]).with_note(
        "The paper's energy of the surface itself is an error. It does not give its nine random points; ours are others.",
    );
    let plain = example.through(FINE, Edge::Slope, &six, None)?;
    table.row("the surface itself", [plain.compare(&example.shape).surface_energy], "4161.9368");
    table.row("six points", [plain.energy()], "2731.5228");
    for (label, points, paper) in
        [("six points, spread", six, "3112.1235"), ("and nine at random", fifteen, "3920.1770")]
    {
        table.row(label, [example.through(FINE, Edge::Slope, &points, Some(0.6))?.energy()], paper);
    }
    Ok(vec![table])
}

pub(super) fn franke() -> Result<Vec<Table>> {
    let formula = "0.75 * exp(-(9*x - 2)^2/4 - (9*y - 2)^2/4) + 0.75 * exp(-(9*x + 1)^2/49 - (9*y + 1)/10) \
                   + 0.5 * exp(-(9*x - 7)^2/4 - (9*y - 3)^2/4) - 0.2 * exp(-(9*x - 4)^2 - (9*y - 7)^2)";
    let example = Example::new(formula, Region::new(0.0, 1.0, 0.0, 1.0))?;
    let regular = |count: usize| (format!("{count} x {count} points"), lattice(count));
    let random = |count: usize| (format!("{count} at random"), scattered(count, example.region));
    let rows = [
        (regular(3), "57.1820 9.48e-3 0.6300 4.11e-2"),
        (regular(7), "172.5891 1.71e-4 159.3226 2.68e-4"),
        (regular(11), "205.5717 6.0e-6 201.0426 8.0e-6"),
        (regular(25), "213.9168 <1e-6 212.3111 <1e-6"),
        (random(10), "84.0491 3.55e-3 24.7928 2.79e-2"),
        (random(25), "135.2511 1.65e-3 54.6206 1.01e-2"),
        (random(50), "144.6379 9.45e-4 121.2439 1.93e-3"),
        (random(100), "196.1192 7.3e-5 181.9452 2.11e-4"),
    ];
    let columns = ["energy, matched", "squared error, matched", "energy, free", "squared error, free"];
    let mut table = Table::new("Table 7: Franke's function, 251 x 251", &columns).with_note(
        "Approached, not reproduced: the paper gives neither its radius of spreading nor its random points. Ours are\n\
         not spread, and our random points are others.",
    );
    let mut itself = Table::new("Franke's function itself", &["figure"]);
    let mut quoted = Table::new("Franke's function from 11 x 11 points, as quoted in the text", &["percent"])
        .with_note("The paper takes its relative error from a squared error that it has rounded to 6e-6.");
    for ((label, points), paper) in rows {
        let solve = |edge| {
            let solution = example.through(FINE, edge, &points, None)?;
            Result::<_>::Ok((solution.energy(), solution.compare(&example.shape)))
        };
        let ((energy, matched), (free_energy, free)) = (solve(Edge::Slope)?, solve(|_| Edge::Free)?);
        table.row(label, [energy, matched.squared_error, free_energy, free.squared_error], paper);
        if points.len() == 11 * 11 {
            itself.row("energy", [matched.surface_energy], "214.1254");
            itself.row("integral of its square", [matched.surface_square], "0.2482");
            quoted.row("energy below the function's", [100.0 * (1.0 - energy / matched.surface_energy)], "4.0");
            quoted.row("relative error", [100.0 * matched.relative_error], "0.49");
        }
    }
    Ok(vec![itself, table, quoted])
}

impl Example {
    /// Solves for the surface through snapped points, whose loads may be spread over a radius.
    fn through(
        &self,
        count: usize,
        edge: fn(Shape) -> Edge,
        points: &[DataPoint],
        radius: Option<f64>,
    ) -> Result<Solution> {
        let mut problem = self.problem(count, edge)?;
        (problem.points, problem.snap) = (points.to_vec(), true);
        if radius.is_some() {
            problem.spread.insert(Spread::default()).radius = radius;
        }
        Ok(plate::solve(&problem)?)
    }
}

fn on_the_surface(positions: impl IntoIterator<Item = [f64; 2]>) -> Vec<DataPoint> {
    positions.into_iter().map(|position| DataPoint::new(position, None)).collect()
}

/// Points in the unit square, as evenly spaced as can be from the first element to the last.
fn lattice(count: usize) -> Vec<DataPoint> {
    let at = |k: usize| (((FINE - 1) as f64 * k as f64 / (count - 1) as f64).round_ties_even() + 0.5) / FINE as f64;
    on_the_surface((0..count * count).map(|k| [at(k % count), at(k / count)]))
}

/// Points in different elements, drawn by Lehmer's generator from a fixed seed.
fn scattered(count: usize, region: Region) -> Vec<DataPoint> {
    let (mut state, mut elements) = (1_u64, Vec::new());
    while elements.len() < count {
        state = state * 48_271 % 0x7fff_ffff;
        let element = state as usize % (FINE * FINE);
        if !elements.contains(&element) {
            elements.push(element);
        }
    }
    let at = |axis: usize, k: usize| region.low()[axis] + region.extent()[axis] * (k as f64 + 0.5) / FINE as f64;
    on_the_surface(elements.into_iter().map(|element| [at(0, element % FINE), at(1, element / FINE)]))
}
