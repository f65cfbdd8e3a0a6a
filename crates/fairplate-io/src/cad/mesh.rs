//! A grid as triangles: two to a cell and, for a solid, walls and a floor.

use fairplate::{Grid, Surface};

use super::{CadError, Origin};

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
    /// The node of each vertex of the top, and the vertex of each node. A floor repeats the top's vertices.
    nodes: Vec<u32>,
    vertices: Vec<u32>,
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
        let (lattice, values) = (grid.lattice(), grid.values());
        if values.len() > Self::MAX_NODES {
            return Err(CadError::TooManyNodes);
        }
        let width = lattice.size()[0];
        let corners = |cell: usize| [cell, cell + 1, cell + width + 1, cell + width];
        let has_values = |cell: usize| corners(cell).iter().all(|&k| values.get(k).is_some_and(|z| z.is_finite()));
        let mut whole: Vec<bool> = (0..values.len()).map(|cell| cell % width + 1 < width && has_values(cell)).collect();
        if solid {
            unpinch(&mut whole, width);
        }
        let cells: Vec<u32> = (0..values.len() as u32).filter(|&cell| whole[cell as usize]).collect();
        let [low, high] = grid.range().filter(|_| !cells.is_empty()).ok_or(CadError::NoCell)?;

        let mut vertices = vec![u32::MAX; values.len()];
        cells.iter().flat_map(|&cell| corners(cell as usize)).for_each(|node| vertices[node] = 0);
        let nodes: Vec<u32> = (0..values.len() as u32).filter(|&node| vertices[node as usize] == 0).collect();
        (0..).zip(&nodes).for_each(|(vertex, &node)| vertices[node as usize] = vertex);

        let mut rim = Vec::new();
        for cell in cells.iter().filter(|_| solid).map(|&cell| cell as usize) {
            let beyond = [cell.wrapping_sub(width), cell + 1, cell + width, cell.wrapping_sub(1)];
            let open = (0..4).filter(|&side| whole.get(beyond[side]) != Some(&true));
            rim.extend(open.map(|side| [side, (side + 1) % 4].map(|k| vertices[corners(cell)[k]])));
        }

        let region = lattice.node_region();
        let base = BASE * (region.extent()[0] * ground_scale[0]).max(region.extent()[1] * ground_scale[1]);
        let is_level = high - low <= 1e-12 * high.max(-low);
        let floor = solid.then(|| low - if is_level { base } else { base.min(high - low) });
        let ranges = [[region.west, region.east], [region.south, region.north], [floor.unwrap_or(low), high]];
        let origin = Origin::new(ranges, ground_scale, true);
        Ok(Self { grid, surface: None, ground_scale, origin, cells, nodes, vertices, floor, rim })
    }

    /// Takes the normals from the surface whose heights the grid holds, instead of from differences.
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

    pub(super) fn vertex_count(&self) -> usize {
        self.sheets() * self.nodes.len()
    }

    pub(super) fn triangle_count(&self) -> usize {
        2 * (self.sheets() * self.cells.len() + self.rim.len())
    }

    /// The column and row of a vertex.
    fn node(&self, vertex: usize) -> [usize; 2] {
        let (node, width) = (self.nodes[vertex % self.nodes.len()] as usize, self.grid.lattice().size()[0]);
        [node % width, node / width]
    }

    pub(super) fn position(&self, vertex: usize) -> [f64; 3] {
        let ([i, j], lattice) = (self.node(vertex), self.grid.lattice());
        let z = self.floor.filter(|_| vertex >= self.nodes.len()).unwrap_or(self.grid.at(i, j));
        self.origin.to_model([lattice.x(i), lattice.y(j), z])
    }

    pub(super) fn normal(&self, vertex: usize) -> [f64; 3] {
        if vertex >= self.nodes.len() {
            return [0.0, 0.0, -1.0];
        }
        let ([i, j], lattice) = (self.node(vertex), self.grid.lattice());
        let exact = self.surface.map(|surface| surface.derivatives(lattice.x(i), lattice.y(j)));
        let exact = exact.filter(|found| found.z.is_finite()).map(|found| [found.zx, found.zy]);
        let [zx, zy] = exact.unwrap_or_else(|| [0, 1].map(|axis| self.difference([i, j], axis)));
        unit([-zx / self.ground_scale[0], -zy / self.ground_scale[1], 1.0])
    }

    /// The slope between a node's neighbours along an axis, or to the only one that has a value.
    fn difference(&self, node: [usize; 2], axis: usize) -> f64 {
        let lattice = self.grid.lattice();
        let value = |k: usize| if axis == 0 { self.grid.at(k, node[1]) } else { self.grid.at(node[0], k) };
        let usable = |k: usize| if k < lattice.size()[axis] && value(k).is_finite() { k } else { node[axis] };
        let [from, to] = [node[axis].wrapping_sub(1), node[axis] + 1].map(usable);
        (value(to) - value(from)) / ((to - from) as f64 * lattice.spacing()[axis])
    }

    /// A triangle's vertices, anticlockwise. The top comes first, then the floor, then the walls.
    pub(super) fn triangle(&self, index: usize) -> [u32; 3] {
        let (quad, under, width) = (index / 2, self.nodes.len() as u32, self.grid.lattice().size()[0]);
        let top = |cell: u32| [0, 1, width + 1, width].map(|step| self.vertices[cell as usize + step]);
        let [a, b, c, d] = match quad / self.cells.len() {
            0 => top(self.cells[quad]),
            1 => [0, 3, 2, 1].map(|k| top(self.cells[quad - self.cells.len()])[k] + under),
            _ => {
                let [from, to] = self.rim[quad - 2 * self.cells.len()];
                [from, from + under, to + under, to]
            }
        };
        if index.is_multiple_of(2) { [a, b, c] } else { [a, c, d] }
    }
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

pub(super) fn unit(vector: [f64; 3]) -> [f64; 3] {
    let length = vector.iter().map(|part| part * part).sum::<f64>().sqrt();
    vector.map(|part| part / length)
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
