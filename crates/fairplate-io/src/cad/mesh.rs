//! A grid as triangles: two to a cell, a band of others along any boundary and, for a solid, walls and a floor.

use std::collections::BTreeSet;

use fairplate::{Grid, Line, Surface};

use super::{
    CadError, Origin,
    band::{Band, Corner},
};
use crate::mesh::polygon::unit;

/// A solid's floor lies this share of the region's longer side under its lowest point, but no
/// further than the surface's own relief: a plate's small deflection would be lost on a thick slab.
const BASE: f64 = 0.02;

/// Triangles that face up, or out of a solid. Cells with an empty corner have none.
#[derive(Clone, Debug)]
pub struct Mesh<'a> {
    grid: &'a Grid,
    surface: Option<&'a Surface>,
    ground_scale: [f64; 2],
    origin: Origin,
    /// Each cell, as its south-west node.
    cells: Vec<u32>,
    /// The node of each vertex of the top, and the vertex of each node. Those on a boundary come
    /// next, and a floor repeats them all.
    nodes: Vec<u32>,
    vertices: Vec<u32>,
    /// The band's vertices that are no nodes, and its triangles.
    on_boundary: Vec<[f64; 3]>,
    band: Vec<[u32; 3]>,
    /// The height of a solid's floor.
    floor: Option<f64>,
    /// The top's outer edges, which have the top on their left, if it is a solid.
    rim: Vec<[u32; 2]>,
}

impl<'a> Mesh<'a> {
    /// The most nodes: the formats count triangles in 32 bits.
    pub const MAX_NODES: usize = 500_000_000;

    /// The mesh of a grid, given the length on the ground of a unit of x and of y. A `solid` one is closed.
    pub fn new(grid: &'a Grid, ground_scale: [f64; 2], solid: bool) -> Result<Self, CadError> {
        Self::within(grid, ground_scale, solid, &[], &|_, _| f64::NAN)
    }

    /// The same, ending on the rings of a boundary instead of a staircase of cells. `value` gives
    /// the grid's quantity on them. Where it has none, that of the nearest node is taken.
    pub fn within(
        grid: &'a Grid,
        ground_scale: [f64; 2],
        solid: bool,
        boundary: &[Line],
        value: &dyn Fn(f64, f64) -> f64,
    ) -> Result<Self, CadError> {
        let (lattice, values) = (grid.lattice(), grid.values());
        if values.len() > Self::MAX_NODES {
            return Err(CadError::TooManyNodes);
        }
        let mut band = if boundary.is_empty() || lattice.size().contains(&1) {
            Band::default()
        } else {
            Band::new(lattice, boundary)
        };
        let height = |&[x, y]: &[f64; 2]| {
            Some(value(x, y))
                .filter(|z| z.is_finite())
                .or_else(|| nearest_node(grid, [x, y]).map(|[i, j]| grid.at(i, j)))
        };
        let heights: Vec<Option<f64>> = band.places.iter().map(height).collect();
        let has_value = |corner: &Corner| match *corner {
            Corner::Node(node) => values[node].is_finite(),
            Corner::OnBoundary(place) => heights[place].is_some(),
        };
        band.triangles.retain(|triangle| triangle.iter().all(has_value));

        let width = lattice.size()[0];
        let corners = |cell: usize| [cell, cell + 1, cell + width + 1, cell + width];
        let has_values = |cell: usize| corners(cell).iter().all(|&k| values.get(k).is_some_and(|z| z.is_finite()));
        let mut whole: Vec<bool> = (0..values.len()).map(|cell| cell % width + 1 < width && has_values(cell)).collect();
        if solid {
            // Cells that the band joins do not pinch.
            band.cells.iter().for_each(|&cell| whole[cell] = true);
            unpinch(&mut whole, width);
        }
        band.cells.iter().for_each(|&cell| whole[cell] = false);
        let cells: Vec<u32> = (0..values.len() as u32).filter(|&cell| whole[cell as usize]).collect();
        let range = grid.range().filter(|_| !cells.is_empty() || !band.triangles.is_empty()).ok_or(CadError::NoCell)?;
        let [low, high] = heights.iter().flatten().fold(range, |[low, high], &z| [low.min(z), high.max(z)]);

        let mut vertices = vec![u32::MAX; values.len()];
        cells.iter().flat_map(|&cell| corners(cell as usize)).for_each(|node| vertices[node] = 0);
        let mut places = BTreeSet::new();
        for corner in band.triangles.iter().flatten() {
            match *corner {
                Corner::Node(node) => vertices[node] = 0,
                Corner::OnBoundary(place) => _ = places.insert(place),
            }
        }
        let nodes: Vec<u32> = (0..values.len() as u32).filter(|&node| vertices[node as usize] == 0).collect();
        (0..).zip(&nodes).for_each(|(vertex, &node)| vertices[node as usize] = vertex);

        let places: Vec<usize> = places.into_iter().collect();
        let vertex = |corner: Corner| match corner {
            Corner::Node(node) => vertices[node],
            Corner::OnBoundary(place) => (nodes.len() + places.partition_point(|&other| other < place)) as u32,
        };
        let on_boundary =
            places.iter().map(|&k| [band.places[k][0], band.places[k][1], heights[k].unwrap_or(low)]).collect();
        let band: Vec<[u32; 3]> = band.triangles.iter().map(|triangle| triangle.map(vertex)).collect();

        let mut rim = Vec::new();
        for cell in cells.iter().filter(|_| solid).map(|&cell| cell as usize) {
            let beyond = [cell.wrapping_sub(width), cell + 1, cell + width, cell.wrapping_sub(1)];
            let open = (0..4).filter(|&side| whole.get(beyond[side]) != Some(&true));
            rim.extend(open.map(|side| [side, (side + 1) % 4].map(|k| vertices[corners(cell)[k]])));
        }
        if solid {
            rim.extend(band.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]));
            let edges: BTreeSet<[u32; 2]> = rim.iter().copied().collect();
            rim.retain(|&[from, to]| !edges.contains(&[to, from]));
        }

        let region = lattice.node_region();
        let base = BASE * (region.extent()[0] * ground_scale[0]).max(region.extent()[1] * ground_scale[1]);
        let is_level = high - low <= 1e-12 * high.max(-low);
        let floor = solid.then(|| low - if is_level { base } else { base.min(high - low) });
        let ranges = [[region.west, region.east], [region.south, region.north], [floor.unwrap_or(low), high]];
        let origin = Origin::new(ranges, ground_scale, true);
        Ok(Self { grid, surface: None, ground_scale, origin, cells, nodes, vertices, on_boundary, band, floor, rim })
    }

    /// Takes the normals from the surface whose heights the grid holds, in the unit of the ground, and not from differences.
    pub fn with_normals_of(self, surface: &'a Surface) -> Self {
        Self { surface: Some(surface), ..self }
    }

    /// Where its coordinates are measured from.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    fn sheets(&self) -> usize {
        1 + usize::from(self.floor.is_some())
    }

    /// The vertices of the top.
    fn top_count(&self) -> usize {
        self.nodes.len() + self.on_boundary.len()
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.sheets() * self.top_count()
    }

    pub(super) fn triangle_count(&self) -> usize {
        self.sheets() * (2 * self.cells.len() + self.band.len()) + 2 * self.rim.len()
    }

    /// The column and row of a vertex of the top, if it is a node.
    fn node(&self, vertex: usize) -> Option<[usize; 2]> {
        let (node, width) = (*self.nodes.get(vertex)? as usize, self.grid.lattice().size()[0]);
        Some([node % width, node / width])
    }

    /// A vertex of the top, in the world.
    fn place(&self, vertex: usize) -> [f64; 3] {
        let lattice = self.grid.lattice();
        match self.node(vertex) {
            Some([i, j]) => [lattice.x(i), lattice.y(j), self.grid.at(i, j)],
            None => self.on_boundary[vertex - self.nodes.len()],
        }
    }

    pub(super) fn position(&self, vertex: usize) -> [f64; 3] {
        let [x, y, z] = self.place(vertex % self.top_count());
        self.origin.to_model([x, y, self.floor.filter(|_| vertex >= self.top_count()).unwrap_or(z)])
    }

    pub(super) fn normal(&self, vertex: usize) -> [f64; 3] {
        if vertex >= self.top_count() {
            return [0.0, 0.0, -1.0];
        }
        let [x, y, _] = self.place(vertex);
        let exact = self.surface.map(|surface| surface.derivatives(x, y).with_height_scale(surface.height_scale()));
        let exact = exact.filter(|found| found.z.is_finite()).map(|found| [found.zx, found.zy]);
        let by_differences = || {
            let node = self.node(vertex).or_else(|| nearest_node(self.grid, [x, y]))?;
            Some([0, 1].map(|axis| self.difference(node, axis)))
        };
        let [zx, zy] = exact.or_else(by_differences).unwrap_or_default();
        unit([-zx / self.ground_scale[0], -zy / self.ground_scale[1], 1.0])
    }

    /// The slope between a node's neighbours along an axis, or to the only one that has a value.
    fn difference(&self, node: [usize; 2], axis: usize) -> f64 {
        let lattice = self.grid.lattice();
        let value = |k: usize| if axis == 0 { self.grid.at(k, node[1]) } else { self.grid.at(node[0], k) };
        let usable = |k: usize| if k < lattice.size()[axis] && value(k).is_finite() { k } else { node[axis] };
        let [from, to] = [node[axis].wrapping_sub(1), node[axis] + 1].map(usable);
        (value(to) - value(from)) / ((to - from).max(1) as f64 * lattice.spacing()[axis])
    }

    /// A triangle's vertices, anticlockwise. The top comes first, then the floor, then the walls.
    pub(super) fn triangle(&self, index: usize) -> [u32; 3] {
        let (under, width) = (self.top_count() as u32, self.grid.lattice().size()[0]);
        let (in_cells, in_sheet) = (2 * self.cells.len(), 2 * self.cells.len() + self.band.len());
        let half = |[a, b, c, d]: [u32; 4], k: usize| if k.is_multiple_of(2) { [a, b, c] } else { [a, c, d] };
        if let Some(k) = index.checked_sub(self.sheets() * in_sheet) {
            let [from, to] = self.rim[k / 2];
            return half([from, from + under, to + under, to], k);
        }
        let (is_floor, k) = (index >= in_sheet, index % in_sheet);
        let triangle = match k.checked_sub(in_cells) {
            Some(k) if is_floor => [0, 2, 1].map(|corner| self.band[k][corner]),
            Some(k) => self.band[k],
            None => {
                let steps = if is_floor { [0, width, width + 1, 1] } else { [0, 1, width + 1, width] };
                half(steps.map(|step| self.vertices[self.cells[k / 2] as usize + step]), k)
            }
        };
        triangle.map(|vertex| vertex + if is_floor { under } else { 0 })
    }
}

/// The nearest node within two cells that has a value.
fn nearest_node(grid: &Grid, at: [f64; 2]) -> Option<[usize; 2]> {
    let lattice = grid.lattice();
    let place = [0, 1].map(|axis| (at[axis] - lattice.node_region().low()[axis]) / lattice.spacing()[axis]);
    let near = |axis: usize| (place[axis] - 1.0) as usize..((place[axis] + 3.0) as usize).min(lattice.size()[axis]);
    let distance = |[i, j]: &[usize; 2]| (*i as f64 - place[0]).hypot(*j as f64 - place[1]);
    let nodes = near(1).flat_map(|j| near(0).map(move |i| [i, j]));
    nodes.filter(|&[i, j]| grid.at(i, j).is_finite()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

/// Where two cells touch only at a corner, four walls would share an edge. This leaves out one of the two.
fn unpinch(whole: &mut [bool], width: usize) {
    let mut doubtful = Vec::new();
    for first in 0..whole.len() {
        doubtful.push(first);
        while let Some(block) = doubtful.pop() {
            let is_whole = |step| block < whole.len() && whole.get(block + step) == Some(&true);
            let cell = match [0, 1, width, width + 1].map(is_whole) {
                [true, false, false, true] => block + width + 1,
                [false, true, true, false] => block + width,
                _ => continue,
            };
            whole[cell] = false;
            doubtful.extend([0, 1, width, width + 1].map(|step| cell.wrapping_sub(step)));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fairplate::{Lattice, Region};
    use proptest::prelude::*;

    use super::*;

    fn grid(size: [usize; 2], values: Vec<f64>) -> Grid {
        let region = Region::new(0.0, (size[0] - 1) as f64, 0.0, (size[1] - 1) as f64);
        Grid::new(Lattice::new(region, size).unwrap(), values)
    }

    #[test]
    fn a_bare_grid_gets_the_normals_of_its_plane() {
        let plane = grid([3, 2], vec![0.0, 2.0, 4.0, -2.0, 0.0, f64::NAN]);
        let mesh = Mesh::new(&plane, [1.0; 2], false).unwrap();
        assert_eq!((mesh.vertex_count(), mesh.triangle_count()), (4, 2));
        assert!((0..4).all(|vertex| mesh.normal(vertex) == [-2.0 / 3.0, 2.0 / 3.0, 1.0 / 3.0]));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_solid_within_a_boundary_is_watertight_and_has_its_area(radii in prop::collection::vec(3.0..9.5_f64, 5..14), is_whole in any::<bool>()) {
            let corner = |(k, radius): (usize, &f64)| {
                let (sin, cos) = (std::f64::consts::TAU * k as f64 / radii.len() as f64).sin_cos();
                [cos, sin].map(|t| 10.0 + radius * t).map(|t| if is_whole { t.round() } else { t })
            };
            let rings: [Line; 2] = [radii.iter().enumerate().map(corner).collect(), vec![[9.0, 10.0], [10.0, 11.0], [11.0, 10.0]]];
            let sides: Vec<_> = rings.iter().flat_map(|ring| (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]])).collect();
            let height = |k: usize| if super::super::band::encloses(&sides, [(k % 21) as f64, (k / 21) as f64]) { 1.0 } else { f64::NAN };
            let level = grid([21, 21], (0..21 * 21).map(height).collect());
            let mesh = Mesh::within(&level, [1.0; 2], true, &rings, &|_, _| 1.0).unwrap();
            let triangles = || (0..mesh.triangle_count()).map(|k| mesh.triangle(k));
            let edges: BTreeSet<[u32; 2]> = triangles().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
            prop_assert!(edges.len() == 3 * mesh.triangle_count() && edges.iter().all(|&[from, to]| edges.contains(&[to, from])));

            let area = |[a, b, c]: [[f64; 3]; 3]| ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).max(0.0) / 2.0;
            let found: f64 = triangles().map(|triangle| area(triangle.map(|vertex| mesh.position(vertex as usize)))).sum();
            let exact: f64 = sides.iter().map(|[a, b]| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum();
            prop_assert!((found - exact).abs() < 0.02, "{found} is not {exact}");
        }

        #[test]
        fn a_solid_is_watertight_whatever_its_holes(values in prop::collection::vec(prop::option::weighted(0.85, 0.0..1.0), 72)) {
            let holed = grid([9, 8], values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect());
            let Ok(mesh) = Mesh::new(&holed, [1.0; 2], true) else { return Ok(()) };
            let triangles = (0..mesh.triangle_count()).map(|k| mesh.triangle(k));
            let edges: BTreeSet<[u32; 2]> = triangles.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
            prop_assert_eq!(edges.len(), 3 * mesh.triangle_count(), "no edge is used twice in one direction");
            prop_assert!(edges.iter().all(|&[from, to]| edges.contains(&[to, from])));
        }
    }
}
