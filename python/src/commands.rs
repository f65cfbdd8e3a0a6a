//! The commands, on data in memory.

use std::ffi::OsString;

use fairplate::{Grid, Lattice, Region};
use fairplate_io::{Label, Metadata, problem::ProblemFile};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::{
    running::{run, value_error},
    surface::Surface,
    words::{self, Filling},
};

/// Rows of `N` numbers, from an array that holds one after another.
pub fn rows<const N: usize>(numbers: &PyReadonlyArray1<f64>) -> PyResult<Vec<[f64; N]>> {
    Ok(aligned(numbers)?.as_slice()?.as_chunks().0.to_vec())
}

/// An array's numbers, for work that changes them.
pub fn copied(numbers: &PyReadonlyArray1<f64>) -> PyResult<Vec<f64>> {
    Ok(aligned(numbers)?.as_slice()?.to_vec())
}

/// The array, or a copy that Rust can read. One that came from another process may start at any byte.
pub fn aligned<'py>(numbers: &PyReadonlyArray1<'py, f64>) -> PyResult<PyReadonlyArray1<'py, f64>> {
    if numbers.as_slice().is_ok() { Ok(numbers.clone()) } else { Ok(numbers.call_method0("copy")?.extract()?) }
}

/// What x, y and z are called.
pub fn named([x, y, z]: [String; 3]) -> Metadata {
    let mut metadata = Metadata::default();
    (metadata.x, metadata.y, metadata.z) = (Label::new(x), Label::new(y), Label::new(z));
    metadata
}

/// Grids rows of x, y, z and a weighting.
#[pyfunction]
pub fn fit_rows(
    py: Python,
    words: Vec<OsString>,
    numbers: PyReadonlyArray1<f64>,
    names: [String; 3],
) -> PyResult<Surface> {
    let ((args, common), rows) = (words::of_grid(words)?, rows(&numbers)?);
    run(py, &common, |report| Ok(Surface::gridded(args.fit_rows(rows, named(names), report)?, report)))
}

/// Grids the files that the words name.
#[pyfunction]
pub fn fit_files(py: Python, words: Vec<OsString>) -> PyResult<Surface> {
    let (args, common) = words::of_grid(words)?;
    run(py, &common, |report| Ok(Surface::gridded(args.fit_files(report)?, report)))
}

/// Solves the problem that the words name or, in its place, one in JSON.
#[pyfunction]
pub fn solve(py: Python, words: Vec<OsString>, problem: Option<String>) -> PyResult<Surface> {
    let (args, common) = words::of_solve(words)?;
    run(py, &common, |report| {
        let file = match problem {
            Some(json) => ProblemFile::from_value(&serde_json::from_str(&json)?)?,
            None => ProblemFile::read(&args.problem)?,
        };
        Ok(Surface::solved(args.solve(file, report)?, report))
    })
}

/// Fills the `NaN`s among the values of some pixels, which lie row by row.
#[pyfunction]
pub fn fill<'py>(
    py: Python<'py>,
    words: Vec<OsString>,
    values: PyReadonlyArray1<f64>,
    size: [usize; 2],
    region: [f64; 4],
    crs: Option<&str>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (Filling { holes, common }, [west, east, south, north]) = (words::parse(words)?, region);
    let lattice = Lattice::of_pixels(Region::new(west, east, south, north), size).map_err(value_error)?;
    let (mut grid, mut metadata) = (Grid::new(lattice, copied(&values)?), Metadata::default());
    metadata.crs = crs.map(str::parse).transpose().map_err(value_error)?;
    run(py, &common, |report| holes.fill(&mut grid, &metadata, report))?;
    Ok(grid.into_values().into_pyarray(py))
}

/// Runs a command from files to files.
#[pyfunction]
pub fn command(py: Python, name: &str, words: Vec<OsString>) -> PyResult<()> {
    let cli = words::command(name, words)?;
    run(py, &cli.common, |report| cli.run(report))
}
