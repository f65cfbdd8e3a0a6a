//! The lines at which a plate ends or is cut.

/// The vertices of a line, as x and y.
pub type Line = Vec<[f64; 2]>;

/// The lines at which a plate ends or is cut.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Barriers {
    /// Rings, each closed from its last vertex to its first. The plate covers what lies inside an
    /// odd number of them, so a ring within a ring is a hole. With none, it covers everything.
    pub boundary: Vec<Line>,
    /// Lines across which the height may jump.
    pub faults: Vec<Line>,
    /// Lines across which the slope may jump.
    pub creases: Vec<Line>,
}

impl Barriers {
    /// Whether there are no lines at all.
    pub fn is_empty(&self) -> bool {
        self.boundary.is_empty() && self.faults.is_empty() && self.creases.is_empty()
    }

    /// Every straight piece of every line.
    pub fn segments(&self) -> impl Iterator<Item = [[f64; 2]; 2]> + '_ {
        let open = self.faults.iter().chain(&self.creases);
        self.boundary_segments().chain(open.flat_map(|line| line.windows(2).map(|pair| [pair[0], pair[1]])))
    }

    pub(crate) fn boundary_segments(&self) -> impl Iterator<Item = [[f64; 2]; 2]> + '_ {
        (self.boundary.iter()).flat_map(|ring| (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]]))
    }
}
