//! Plates of any outline.

mod blends;
mod corners;
mod exact;
mod holding;
mod mistakes;
mod placing;
mod walls;

use std::f64::consts::{PI, TAU};

use fairplate::{
    Derivatives,
    plate::{Column, DataPoint, Fault, Outline, Reactions, Subject, Wall, Warning},
};

use super::*;

const L_SHAPE: [[f64; 2]; 6] = [[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.5, 0.5], [0.5, 1.0], [0.0, 1.0]];

fn regular(sides: u32) -> Vec<[f64; 2]> {
    (0..sides).map(|k| TAU * f64::from(k) / f64::from(sides)).map(|angle| [angle.cos(), angle.sin()]).collect()
}

fn ellipse(t: f64) -> [f64; 2] {
    [(TAU * t).cos(), 0.6 * (TAU * t).sin()]
}

fn star(t: f64) -> [f64; 2] {
    [(TAU * t).cos(), (TAU * t).sin()].map(|part| part * (1.0 + 0.3 * (5.0 * TAU * t).cos()) / 1.3)
}

/// Under unit pressure, with Poisson's ratio 0.3.
fn pressed_within(outline: Outline, edge: Edge, count: usize) -> Problem {
    let mut problem = Problem::within(outline.with_edges([edge]), count).unwrap();
    (problem.poisson, problem.loads) = (0.3, vec![Load::Pressure(1.0.into())]);
    problem
}

fn disc(edge: Edge, count: usize) -> Problem {
    pressed_within(Outline::circle([0.0; 2], 1.0), edge, count)
}

#[track_caller]
fn assert_balanced(solution: &Solution) {
    let Reactions { load, edges, supports, points, outline, openings, walls, foundation, matching, .. } =
        solution.reactions();
    let forces = [&edges[..], supports, points, outline, openings, walls, &[*load, *foundation, *matching]].concat();
    assert_near(forces.iter().sum(), 0.0, 1e-6 * forces.iter().map(|force| force.abs()).sum::<f64>() + 1e-6);
}
