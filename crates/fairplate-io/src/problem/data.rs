//! A problem's `[data]`: the points that the surface passes through.

use fairplate::plate::{DataPoint, Problem, Spread};

use super::{
    Failure, Reader,
    node::{Checked, Node},
};

impl Reader<'_> {
    pub(super) fn data(&mut self, node: &Node<'_>, problem: &mut Problem) -> Result<(), Failure> {
        let [points, file, snap, spreading] = node.entries(["points", "file", "snap", "spread"])?;
        let wanted = "[x, y, z] or [x, y]";
        for node in points.map_or(Ok(vec![]), |node| node.items("a list of [x, y, z]"))? {
            problem.points.push(point(&node.numbers(wanted)?).ok_or_else(|| node.is_not(wanted))?);
        }
        if let Some(file) = file {
            let table = self.table(&file)?;
            let names = &["x", "y", "z"][..table.layout.columns.len().clamp(2, 3)];
            for (line, numbers) in table.numbers(names)? {
                problem.points.extend(point(&numbers));
                self.point_places.push(table.place(line));
            }
        }
        problem.snap = snap.map_or(Ok(false), |node| node.flag())?;
        problem.spread = spreading.map_or(Ok(None), |node| spread(&node))?;
        Ok(())
    }
}

fn point(numbers: &[f64]) -> Option<DataPoint> {
    match *numbers {
        [x, y] => Some(DataPoint::new([x, y], None)),
        [x, y, z] => Some(DataPoint::new([x, y], Some(z))),
        _ => None,
    }
}

fn spread(node: &Node<'_>) -> Checked<Option<Spread>> {
    let mut spread = Spread::default();
    if let Some(wanted) = node.value.as_bool() {
        return Ok(wanted.then_some(spread));
    }
    let [radius, zeta] = node.entries(["radius", "zeta"])?.map(|node| node.map(|node| node.number()).transpose());
    (spread.radius, spread.zeta) = (radius?, zeta?.unwrap_or(spread.zeta));
    Ok(Some(spread))
}
