//! The square plate that is clamped along one edge and stands on the two far corners.

use fairplate::{
    Region,
    plate::{self, Corner, CornerRule, Edge, Load, Mesh, Problem, Side, Solution, Support},
};

use super::Table;
use crate::Result;

const RULES: [(&str, CornerRule, &str); 3] = [
    ("MMS-B", CornerRule::B, "0.007936 0.035962 0.050924 0.007280 0.027425 0.054210"),
    ("MMS-BA", CornerRule::Ba, "0.008026 0.037794 0.049389 0.007293 0.028897 0.052624"),
    ("MMS-BAM", CornerRule::Bam, "0.008064 0.037878 0.049415 0.007328 0.028983 0.052667"),
];

/// Each place of table 2, with w, Mx and My as the paper finds them, and as it quotes the exact ones.
const PLACES: [([f64; 2], [&str; 2]); 8] = [
    ([0.25, 0.0], ["0.008102 0.076467 0", "0.008098 0.076216 0"]),
    ([0.5, 0.0], ["0.011241 0.094558 0", "0.011237 0.094329 0"]),
    ([0.0, 0.25], ["0.005165 0 0.072110", "0.005163 0 0.071900"]),
    ([0.25, 0.25], ["0.008937 0.050839 0.056152", "0.008934 0.050837 0.056157"]),
    ([0.5, 0.25], ["0.010598 0.066911 0.052379", "0.010596 0.066909 0.052390"]),
    ([0.0, 0.5], ["0.005798 0 0.062970", "0.005797 0 0.062840"]),
    ([0.25, 0.5], ["0.007317 0.029024 0.052686", "0.007316 0.029028 0.052692"]),
    ([0.5, 0.5], ["0.008053 0.037898 0.049488", "0.008052 0.037900 0.049495"]),
];

pub(super) fn tables() -> Result<Vec<Table>> {
    let columns = ["w(1/2, 1/2)", "Mx(1/2, 1/2)", "My(1/2, 1/2)", "w(1/4, 1/2)", "Mx(1/4, 1/2)", "My(1/4, 1/2)"];
    let mut rules = Table::new("Table 1: the corner rules, 171 x 171", &columns);
    for (name, rule, paper) in RULES {
        let solution = solve(171, &[], rule)?;
        rules.row(name, [[0.5, 0.5], [0.25, 0.5]].into_iter().flat_map(|at| sections(&solution, at)), paper);
    }

    let mut narrowed = Table::new("Table 2: MMS-BAM, 251 x 251 with four rows of 1/8", &["w", "Mx", "My"]);
    let mut geometric = Table::new("Table 2's exact values, from 101 x 101 graded 1/64 to 1/2", &["w", "Mx", "My"])
        .with_note(
            "Here ours are the probes' values at the very point, and the paper's are the exact ones that it quotes.",
        );
    let papers = solve(251, &[0.125; 4], CornerRule::Bam)?;
    let better = solve(101, &[64.0, 32.0, 16.0, 8.0, 4.0, 2.0].map(f64::recip), CornerRule::Bam)?;
    for ([x, y], [found, exact]) in PLACES {
        let label = format!("x = {x}, y = {y}");
        let moments = better.moments(x, y).map_or([f64::NAN; 2], |moments| [moments.mx, moments.my]);
        narrowed.row(&label, sections(&papers, [x, y]), found);
        geometric.row(&label, [better.surface().height(x, y), moments[0], moments[1]], exact);
    }
    Ok(vec![rules, narrowed, geometric])
}

fn solve(count: usize, grade: &[f64], rule: CornerRule) -> Result<Solution> {
    let mut problem = Problem::new(Mesh::graded(Region::new(0.0, 1.0, 0.0, 1.0), [count; 2], grade)?);
    problem.poisson = 0.3;
    problem.edges[Side::North as usize] = Edge::Clamped;
    problem.supports = [Corner::SouthWest, Corner::SouthEast].map(|corner| Support::Corner(corner, rule)).into();
    problem.loads.push(Load::Pressure(1.0.into()));
    Ok(plate::solve(&problem)?)
}

/// w, Mx and My as the paper reads them: from the nearest sections, of which only the Y-section
/// reaches the south edge.
fn sections(solution: &Solution, [x, y]: [f64; 2]) -> [f64; 3] {
    let height = if y == 0.0 { 1 } else { 0 };
    solution.sections(x, y).map_or([f64::NAN; 3], |states| [states[height].w, states[0].m_n, states[1].m_n])
}
