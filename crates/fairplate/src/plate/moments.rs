//! Moments and shears at any place, to second order.
//!
//! A thin plate obeys two conditions on an edge, and the method imposes three. Where the third is
//! the twisting moment, as on a free edge, the sections shed the plate's own twist in a layer one
//! element wide, which spoils the moments everywhere to first order. Kirchhoff showed that a
//! twisting moment T along an edge, with a shear of -dT/ds, is no load at all. So the plate is
//! solved again with that added, for the T that it has just inside the edge, and the layer is gone.

use std::ops::Range;

use super::{
    Corner, Mesh, Side, State,
    boundary::Boundary,
    equations::{Deflection, Equations},
    interpolation::{Window, nearest},
    skeleton::Skeleton,
    solver::Solver,
    stencil::{Loading, stencil},
};

/// Each pass shrinks the layer by a factor of the element's size. One mends the moments, and the
/// second the shears.
const PASSES: usize = 2;
/// With fewer elements along a side there is no inside from which to take the twist.
const LEAST_ELEMENTS: usize = 4;
/// What is left of the layer shows only in the shears, and dies by this factor in each row.
const LAYER_DECAY: usize = 6;

/// The moments and shears for each unit of length, with the engineer's signs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// -D (wₓₓ + ν wᵧᵧ).
    pub mx: f64,
    /// -D (wᵧᵧ + ν wₓₓ).
    pub my: f64,
    /// -D (1 - ν) wₓᵧ.
    pub mxy: f64,
    /// -D d(∇²w)/dx.
    pub qx: f64,
    /// -D d(∇²w)/dy.
    pub qy: f64,
}

impl Moments {
    /// The names of the five, in the order of [`to_array`](Self::to_array).
    pub const NAMES: [&str; 5] = ["mx", "my", "mxy", "qx", "qy"];

    /// `mx`, `my`, `mxy`, `qx` and `qy`.
    pub fn to_array(self) -> [f64; 5] {
        [self.mx, self.my, self.mxy, self.qx, self.qy]
    }
}

/// The deflection without its boundary layers, if it has any.
pub(super) fn without_layers(solver: &Solver<'_>, solved: &Deflection) -> Option<Deflection> {
    let Equations { mesh, boundary, .. } = solver.equations;
    if !Side::ALL.iter().any(|&side| has_layer(mesh, boundary, side)) {
        return None;
    }
    let mut mended = solved.clone();
    let mut applied = Loading::none(mesh).rim;
    for _ in 0..PASSES {
        let mut null = Loading::none(mesh);
        for side in Side::ALL.into_iter().filter(|&side| has_layer(mesh, boundary, side)) {
            add_null_load(&mut null, Skeleton { mesh, elements: &mended.elements }, boundary, side);
        }
        let changes = null.rim.iter().flatten().flatten().zip(applied.iter().flatten().flatten());
        mended.rim.iter_mut().flatten().flatten().zip(changes).for_each(|(load, (new, old))| *load += new - old);
        mended.add(&solver.respond(solver.equations.residual(&mended)));
        applied = null.rim;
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
    let outwards = Window::among(across.centres(), nearest(across.centres(), edge, 2), edge);
    let twists: Vec<f64> = (0..along.widths.len())
        .map(|k| {
            let [own, _] = outwards.apply(|line| skeleton.section(1 - side.axis(), line, k).at(0.0).m_t);
            boundary.twisting(side, k).map_or(0.0, |given| sign * (own - given))
        })
        .collect();
    let at_line = |&t: &f64| Window::among(along.centres(), nearest(along.centres(), t, 2), t).apply(|k| twists[k])[0];
    let between: Vec<f64> = along.lines.iter().map(at_line).collect();
    for (k, load) in loading.rim[side as usize].iter_mut().enumerate() {
        *load = [load[0] + between[k + 1] - between[k], load[1] + twists[k] * along.widths[k]];
    }
    for (end, force) in [between[0], -between[twists.len()]].into_iter().enumerate() {
        let corner = Corner::of(side, end);
        if !mesh.corner_borders(corner).iter().any(|&(side, k, _)| boundary.fixes(side, k)[0]) {
            loading.add(mesh, &stencil(mesh, mesh.corner(corner)), force);
        }
    }
}

/// For each axis, the rows whose shears are clear of any layer.
pub(super) fn clear_rows(mesh: &Mesh, boundary: &Boundary) -> [Range<usize>; 2] {
    [0, 1].map(|axis| {
        let count = mesh.counts()[axis];
        let skipped = |end: usize| {
            let (wanted, spare) = (count.ilog(LAYER_DECAY) as usize + 2, count.saturating_sub(LEAST_ELEMENTS) / 4);
            if has_layer(mesh, boundary, Side::new(axis, end)) { wanted.min(spare) } else { 0 }
        };
        skipped(0)..count - skipped(1)
    })
}

/// Bicubic interpolation of the values at the centres, and of the bending moments on the edges.
pub(super) fn at(skeleton: Skeleton<'_>, clear: &[Range<usize>; 2], position: [f64; 2]) -> Moments {
    let (mesh, local) = (skeleton.mesh, skeleton.mesh.local(position));
    let all = [0, 1].map(|axis| Window::around(mesh.axes[axis].centres(), local[axis]));
    let inner = [0, 1].map(|axis| Window::among(mesh.axes[axis].centres(), clear[axis].clone(), local[axis]));
    let of_centres = |windows: &[Window; 2], axis: usize, pick: fn(State) -> f64| {
        windows[1 - axis].apply(|line| windows[axis].apply(|k| pick(skeleton.section(axis, line, k).at(0.0)))[0])[0]
    };
    let [mx, my] = [0, 1].map(|axis| {
        let (stations, count) = (Window::around(&mesh.axes[axis].stations, local[axis]), mesh.counts()[axis]);
        let bending = |line: usize, station: usize| match station {
            0 => skeleton.rim(Side::new(axis, 0), line).m_n,
            _ if station > count => skeleton.rim(Side::new(axis, 1), line).m_n,
            _ => skeleton.section(axis, line, station - 1).at(0.0).m_n,
        };
        -all[1 - axis].apply(|line| stations.apply(|station| bending(line, station))[0])[0]
    });
    let [first, second] = [0, 1].map(|axis| of_centres(&all, axis, |state| state.m_t));
    let [qx, qy] = [0, 1].map(|axis| -of_centres(&inner, axis, |state| state.q));
    Moments { mx, my, mxy: -first.midpoint(second), qx, qy }
}
