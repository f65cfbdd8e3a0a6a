//! Cancels the boundary layers that spoil the moments.
//!
//! A thin plate obeys two conditions on an edge, and the method imposes three. Where the third is
//! the twisting moment, as on a free edge, the sections shed the plate's own twist in a layer one
//! element wide, which spoils the moments everywhere to first order. Kirchhoff showed that a
//! twisting moment T along an edge, with a shear of -dT/ds, is no load at all. So the plate is
//! solved again with that added, for the T that it has just inside the edge, and the layer is gone.

use std::ops::Range;

use super::Solver;
use crate::plate::{
    assembly::{
        boundary::Boundary,
        equations::{Deflection, Equations},
    },
    interpolation::{Lagrange, nearest},
    mesh::{
        Mesh,
        skeleton::Skeleton,
        stencil::{Loading, stencil},
    },
    side::{Corner, Side},
};

/// Each pass shrinks the layer by a factor of the element's size. One mends the moments, and the
/// second the shears.
const PASSES: usize = 2;
/// With fewer elements along a side there is no inside from which to take the twist.
const LEAST_ELEMENTS: usize = 4;
/// What is left of the layer shows only in the shears, and dies by this factor in each row.
const LAYER_DECAY: usize = 6;

/// The deflection without its boundary layers, if it has any.
pub(crate) fn without_layers(solver: &Solver<'_>, solved: &Deflection) -> Option<Deflection> {
    let Equations { mesh, boundary, .. } = solver.equations;
    if !Side::ALL.iter().any(|&side| has_layer(mesh, boundary, side)) {
        return None;
    }
    let mut mended = solved.clone();
    let mut applied = Loading::none(mesh).border;
    for _ in 0..PASSES {
        let mut null = Loading::none(mesh);
        for side in Side::ALL.into_iter().filter(|&side| has_layer(mesh, boundary, side)) {
            add_null_load(&mut null, Skeleton { mesh, elements: &mended.elements }, boundary, side);
        }
        let changes = null.border.iter().flatten().zip(applied.iter().flatten());
        for (load, (new, old)) in mended.border.iter_mut().flatten().zip(changes) {
            load.force += new.force - old.force;
            load.couple += new.couple - old.couple;
        }
        solver.correct(&mut mended);
        applied = null.border;
    }
    Some(mended)
}

fn has_layer(mesh: &Mesh, boundary: &Boundary, side: Side) -> bool {
    mesh.counts().iter().all(|&count| count >= LEAST_ELEMENTS)
        && (0..mesh.along(side).widths.len()).any(|k| boundary.twisting(side, k).is_some())
}

fn add_null_load(loading: &mut Loading, skeleton: Skeleton<'_>, boundary: &Boundary, side: Side) {
    let (mesh, sign) = (skeleton.mesh, side.outwards());
    let (across, along) = (&mesh.axes[side.axis()], mesh.along(side));
    // The sections that run along the edge carry the plate's own twist, with no layer.
    let edge = across.lines[side.end() * across.widths.len()];
    let outwards = Lagrange::among(across.centres(), nearest(across.centres(), edge, 2), edge);
    let twists: Vec<f64> = (0..along.widths.len())
        .map(|k| {
            let [own, _] = outwards.apply(|line| skeleton.section(1 - side.axis(), line, k).at(0.0).m_t);
            boundary.twisting(side, k).map_or(0.0, |given| sign * (own - given))
        })
        .collect();
    let at_line =
        |&t: &f64| Lagrange::among(along.centres(), nearest(along.centres(), t, 2), t).apply(|k| twists[k])[0];
    let between: Vec<f64> = along.lines.iter().map(at_line).collect();
    for (k, load) in loading.border[side as usize].iter_mut().enumerate() {
        load.force = load.force + between[k + 1] - between[k];
        load.couple += twists[k] * along.widths[k];
    }
    for (end, force) in [between[0], -between[twists.len()]].into_iter().enumerate() {
        let corner = Corner::of(side, end);
        if !mesh.corner_borders(corner).iter().any(|&(side, k, _)| boundary.fixes(side, k).height) {
            loading.add(mesh, &stencil(mesh, mesh.corner(corner)), force);
        }
    }
}

/// For each axis, the rows whose shears are clear of any layer.
pub(crate) fn clear_rows(mesh: &Mesh, boundary: &Boundary) -> [Range<usize>; 2] {
    [0, 1].map(|axis| {
        let count = mesh.counts()[axis];
        let skipped = |end: usize| {
            let (wanted, spare) = (count.ilog(LAYER_DECAY) as usize + 2, count.saturating_sub(LEAST_ELEMENTS) / 4);
            if has_layer(mesh, boundary, Side::new(axis, end)) { wanted.min(spare) } else { 0 }
        };
        skipped(0)..count - skipped(1)
    })
}
