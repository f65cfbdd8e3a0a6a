//! Two biharmonic surfaces, restored from their edges alone.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, PI};

use fairplate::{
    Region,
    plate::{self, Edge, Shape},
};

use super::{Example, Table};
use crate::Result;

/// A surface and the paper's figures for it. Pairs are for matched slopes and matched curvatures.
struct Blend {
    titles: [&'static str; 3],
    columns: [&'static str; 6],
    /// The two places on y = 0.
    probes: [f64; 2],
    rows: [(usize, [&'static str; 2]); 4],
    exact: &'static str,
    /// The surface's own, and those of the two solutions on the finest mesh.
    energies: [&'static str; 3],
}

const DOME: Blend = Blend {
    titles: [
        "Table 3: the dome from heights and slopes",
        "Table 4: the dome from heights and curvatures",
        "The dome's energies",
    ],
    columns: ["w(0, 0)", "theta(0, 0)", "M(0, 0)", "w(pi/3, 0)", "theta(pi/3, 0)", "M(pi/3, 0)"],
    probes: [0.0, FRAC_PI_3],
    rows: [
        (7, ["0.9973 0.0000 0.6934 0.5952 0.8213 1.0125", "1.0062 0.0000 0.6996 0.6004 0.8288 1.0211"]),
        (21, ["0.9997 0.0000 0.6940 0.5960 0.8232 1.0156", "1.0008 0.0000 0.6948 0.5966 0.8242 1.0167"]),
        (31, ["0.9999 0.0000 0.6941 0.5960 0.8234 1.0146", "1.0004 0.0000 0.6944 0.5963 0.8238 1.0152"]),
        (71, ["1.0000 0.0000 0.6941 0.5961 0.8235 1.0147", "1.0001 0.0000 0.6942 0.5961 0.8236 1.0148"]),
    ],
    exact: "1 0 0.6941 0.5961 0.8236 1.0147",
    energies: ["17.1850", "17.1785", "17.1821"],
};

const WAVE: Blend = Blend {
    titles: [
        "Table 5: the wave from heights and slopes",
        "Table 6: the wave from heights and curvatures",
        "The wave's energies",
    ],
    columns: ["w(pi/4, 0)", "theta(pi/4, 0)", "M(pi/4, 0)", "w(3pi/8, 0)", "theta(3pi/8, 0)", "M(3pi/8, 0)"],
    probes: [FRAC_PI_4, 1.5 * FRAC_PI_4],
    rows: [
        (21, ["8.1251 14.1549 11.9868 13.3142 6.3979 83.1234", "8.0376 14.0985 11.9612 13.2100 6.4043 82.5687"]),
        (51, ["8.2612 14.2841 11.3837 13.4350 6.1488 84.2887", "8.2485 14.2773 11.3828 13.4206 6.1511 84.2140"]),
        (101, ["8.2801 14.3026 11.3018 13.4523 6.1148 84.4478", "8.2770 14.3010 11.3017 13.4488 6.1155 84.4296"]),
        (251, ["8.2855 14.3078 11.2788 13.4572 6.1053 84.4930", "8.2850 14.3076 11.2788 13.4566 6.1055 84.4901"]),
    ],
    exact: "8.2865 14.3088 11.2743 13.4581 6.1035 84.5016",
    energies: ["233228.4505", "233201.0544", "233192.9470"],
};

pub(super) fn dome() -> Result<Vec<Table>> {
    let formula =
        "cos(x) * (cosh(y)/2 - coth(pi/2) * y/pi * sinh(y)) + cos(y) * (cosh(x)/2 - coth(pi/2) * x/pi * sinh(x))";
    let example = Example::new(formula, Region::new(-FRAC_PI_2, FRAC_PI_2, -FRAC_PI_2, FRAC_PI_2))?;
    let mut single = Table::new("The dome as one element, with Coons patches", &["energy"]).with_note(
        "Not reproduced: the paper does not say where its 40 x 40 points lie, and the sum moves by several percent\n\
         with that. Ours are the middles of equal parts.",
    );
    single.row("1 x 1", [plate::solve(&example.problem(1, Edge::Slope)?)?.coons().energy()], "13.5406");
    Ok(DOME.tables(&example)?.into_iter().chain([single]).collect())
}

pub(super) fn wave() -> Result<Vec<Table>> {
    WAVE.tables(&Example::new("(pi/2 - x) * exp(3*x) * cos(3*y)", Region::new(0.0, FRAC_PI_2, -PI, PI))?)
}

impl Blend {
    fn tables(&self, example: &Example) -> Result<Vec<Table>> {
        let (mut tables, mut energies) = (Vec::new(), [0.0; 3]);
        for (way, edge) in [Edge::Slope as fn(Shape) -> Edge, Edge::Curvature].into_iter().enumerate() {
            let mut table = Table::new(self.titles[way], &self.columns);
            for (count, paper) in self.rows {
                let solution = plate::solve(&example.problem(count, edge)?)?;
                let states = self.probes.into_iter().filter_map(|x| solution.sections(x, 0.0));
                table.row(format!("{count} x {count}"), states.flat_map(|[x, _]| [x.w, x.theta_n, x.m_n]), paper[way]);
                (energies[0], energies[1 + way]) = (solution.compare(&example.shape).surface_energy, solution.energy());
            }
            let exact = self.probes.map(|x| example.shape.derivatives(x, 0.0));
            table.row("exact", exact.into_iter().flat_map(|at| [at.z, at.zx, at.zxx]), self.exact);
            tables.push(table);
        }
        let mut table = Table::new(self.titles[2], &["energy"]);
        for (k, label) in ["the surface itself", "from slopes, on the finest mesh", "from curvatures, likewise"]
            .into_iter()
            .enumerate()
        {
            table.row(label, [energies[k]], self.energies[k]);
        }
        tables.push(table);
        Ok(tables)
    }
}
