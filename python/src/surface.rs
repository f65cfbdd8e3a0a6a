//! A surface with all that its outputs need, wherever it came from.

use std::{borrow::Cow, ffi::OsString, path::PathBuf};

use fairplate::{Derivatives, Field, Lattice, Point, geographic, plate::Moments};
use fairplate_cli::{
    Report, Result,
    grid::Gridded,
    nodes::NodeArgs,
    output::{Layer, OutputArgs, Outputs, Scene},
    sample,
    solve::Solved,
};
use fairplate_io::{
    Crs, Label, Metadata,
    saved::{self, Notes},
};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::{
    commands::rows,
    running::{pool, run, value_error},
    words::{self, Sampling},
};

pub type Numbers<'py> = Bound<'py, PyArray1<f64>>;

/// Fewer places than this are not worth a task of their own.
const PLACES_TO_A_TASK: usize = 1024;
const NO_INPUTS: &[PathBuf] = &[];

#[pyclass(frozen, module = "fairplate._native")]
pub struct Surface {
    surface: fairplate::Surface,
    notes: Notes,
    points: Vec<Point>,
    title: String,
    summary: Vec<String>,
    /// What `--json` prints.
    #[pyo3(get)]
    report: String,
    /// Only a plate that was solved in this process has its moments and Coons patches.
    plate: Option<Solved>,
}

/// What is pickled: a saved surface, its points as x, y, z and weight, its title, summary and report.
type State<'py> = (Vec<u8>, Numbers<'py>, String, Vec<String>, String);

impl Surface {
    pub fn gridded(gridded: Gridded, report: &Report) -> Self {
        let scene = gridded.scene(report.summary());
        let (notes, title, summary) = (scene.notes(), scene.title.to_owned(), scene.summary.to_vec());
        let (surface, points) = (gridded.fit.surface, gridded.points);
        Self { surface, notes, points, title, summary, report: report.json().to_string(), plate: None }
    }

    pub fn solved(solved: Solved, report: &Report) -> Self {
        let (surface, points) = (solved.solution.surface().clone(), solved.solution.points().to_vec());
        let (title, summary, report) = (solved.title.clone(), report.summary().to_vec(), report.json().to_string());
        Self { surface, notes: Notes::default(), points, title, summary, report, plate: Some(solved) }
    }

    fn check(&self, output: &OutputArgs) -> Result<Outputs> {
        match &self.plate {
            Some(plate) => plate.completion.check(output, NO_INPUTS),
            None => output.check(NO_INPUTS),
        }
    }

    /// The nodes that some flags ask for, and the surface in their turn of the globe.
    fn on_nodes(&self, nodes: &NodeArgs, report: &mut Report) -> Result<(Cow<'_, fairplate::Surface>, Lattice)> {
        sample::on_nodes::place(&self.surface, &self.notes.metadata, nodes, report)
    }

    fn scene<'a>(&'a self, surface: &'a fairplate::Surface, lattice: Lattice) -> Scene<'a> {
        let (points, title, summary) = (&self.points, &self.title, &self.summary);
        Scene { lattice, points, title, summary, ..Scene::saved(surface, &self.notes) }
    }

    /// Beyond its domain, the surface can go on along the tangent plane at the nearest edge.
    fn derivatives_at(&self, x: f64, y: f64, extrapolates: bool) -> Derivatives {
        let (domain, is_geographic) = (self.surface.domain(), self.notes.metadata.is_geographic());
        let x = if is_geographic { geographic::wrap(x, domain.centre()[0]) } else { x };
        let at = |x, y| self.plate.as_ref().map_or_else(|| self.surface.derivatives(x, y), |it| it.derivatives(x, y));
        if !extrapolates || domain.contains(x, y) {
            return at(x, y);
        }
        let (region, [least, greatest]) = (self.surface.region(), self.surface.bounds());
        let edge = if self.plate.is_some() { region } else { domain };
        let (near_x, near_y) = (x.clamp(edge.west, edge.east), y.clamp(edge.south, edge.north));
        let mut found = at(near_x, near_y);
        found.z = (found.z + found.zx * (x - near_x) + found.zy * (y - near_y)).clamp(least, greatest);
        found
    }
}

#[pymethods]
impl Surface {
    #[new]
    fn new(
        py: Python,
        saved: &[u8],
        points: PyReadonlyArray1<f64>,
        title: String,
        summary: Vec<String>,
        report: String,
    ) -> PyResult<Self> {
        let pool = pool(py)?;
        let (surface, notes) = py.detach(|| pool.install(|| saved::from_bytes(saved))).map_err(value_error)?;
        let points =
            rows(&points)?.into_iter().map(|[x, y, z, weight]| Point::new(x, y, z).with_weight(weight)).collect();
        Ok(Self { surface, notes, points, title, summary, report, plate: None })
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<State<'py>> {
        let (mut saved, pool) = (Vec::new(), pool(py)?);
        py.detach(|| pool.install(|| saved::write(&mut saved, &self.surface, &self.notes)))?;
        let points: Vec<f64> = self.points.iter().flat_map(|it| [it.x, it.y, it.z, it.weight]).collect();
        Ok((saved, points.into_pyarray(py), self.title.clone(), self.summary.clone(), self.report.clone()))
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        let pool = pool(py)?;
        let (surface, notes) = py.detach(|| pool.install(|| saved::read(&path))).map_err(value_error)?;
        let title = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { surface, notes, points: Vec::new(), title, summary: Vec::new(), report: "{}".into(), plate: None })
    }

    /// Its own nodes, as JSON.
    fn describe(&self) -> String {
        describe(self.surface.lattice(), &self.notes.metadata, &self.notes.metadata.z).to_string()
    }

    /// Some fields at some places, which are rows of x and y. Each place's values lie together.
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        places: PyReadonlyArray1<f64>,
        names: Vec<String>,
        on_ground: bool,
        extrapolates: bool,
    ) -> PyResult<Numbers<'py>> {
        let choose = |name: String| {
            let mut output = OutputArgs::default();
            output.field = Some(name);
            let outputs = self.check(&output).map_err(value_error)?;
            Ok((outputs.field(), Moments::NAMES.iter().position(|&name| Some(name) == outputs.other_field())))
        };
        let fields: Vec<(Field, Option<usize>)> = names.into_iter().map(choose).collect::<PyResult<_>>()?;
        let scale = if on_ground { self.surface.ground_scale() } else { [1.0; 2] };
        let (places, pool) = (places.as_slice()?.as_chunks::<2>().0, pool(py)?);
        let fill = |(values, &[x, y]): (&mut [f64], &[f64; 2])| {
            let derivatives = self.derivatives_at(x, y, extrapolates).on_ground(scale);
            let moment = |k: usize| Some(self.plate.as_ref()?.solution.moments(x, y)?.to_array()[k]);
            for (value, &(field, other)) in values.iter_mut().zip(&fields) {
                *value = other.map_or_else(|| field.of(derivatives), |k| moment(k).unwrap_or(f64::NAN));
            }
        };
        let mut values = vec![0.0; places.len() * fields.len()];
        let work = values.par_chunks_mut(fields.len().max(1)).zip(places).with_min_len(PLACES_TO_A_TASK);
        py.detach(|| pool.install(|| work.for_each(fill)));
        Ok(values.into_pyarray(py))
    }

    /// A field on nodes: its values row by row, and what they are as JSON.
    fn grid<'py>(&self, py: Python<'py>, words: Vec<OsString>) -> PyResult<(Numbers<'py>, String)> {
        let Sampling { output, nodes, common } = words::parse(words)?;
        let Layer { grid, label, .. } = run(py, &common, |report| {
            let (outputs, (surface, lattice)) = (self.check(&output)?, self.on_nodes(&nodes, report)?);
            Outputs::check_memory(&lattice)?;
            let scene = self.scene(&surface, lattice);
            let own = self.plate.as_ref().and_then(|plate| plate.own_layer(&outputs, &scene));
            Ok(own.unwrap_or_else(|| scene.layer(outputs.field())))
        })?;
        let description = describe(grid.lattice(), &self.notes.metadata, &label).to_string();
        Ok((grid.into_values().into_pyarray(py), description))
    }

    fn save(&self, py: Python, words: Vec<OsString>) -> PyResult<()> {
        let Sampling { output, nodes, common } = words::parse(words)?;
        run(py, &common, |report| {
            let outputs = self.check(&output)?;
            sample::on_nodes::warn_of_idle_flags(&outputs, &nodes, report);
            let (surface, lattice) = self.on_nodes(&nodes, report)?;
            outputs.check_lattice(&lattice)?;
            let warnings = match self.plate.clone() {
                Some(mut plate) => {
                    plate.lattice = lattice;
                    plate.write(&outputs)?
                }
                None => outputs.write(&self.scene(&surface, lattice))?,
            };
            warnings.iter().for_each(|warning| report.warn(warning));
            Ok(())
        })
    }
}

/// Where some nodes lie, and what their values are.
pub fn describe(lattice: &Lattice, metadata: &Metadata, values: &Label) -> Value {
    let (region, crs) = (lattice.region(), metadata.crs.as_ref());
    let coordinates =
        [0, 1].map(|axis| (0..lattice.size()[axis]).map(|k| lattice.coordinate(axis, k)).collect::<Vec<_>>());
    json!({
        "region": [region.west, region.east, region.south, region.north],
        "spacing": lattice.spacing(),
        "coordinates": coordinates,
        "pixel": lattice.is_pixel(),
        "labels": [&metadata.x, &metadata.y, values],
        "crs": crs.map(|crs| crs.epsg().map_or_else(|| crs.wkt().map(str::to_owned), |code| Some(format!("EPSG:{code}")))),
        "wkt": crs.and_then(Crs::wkt),
        "geographic": metadata.is_geographic(),
        "unit": crs.and_then(Crs::unit).map(|unit| unit.symbol()),
    })
}
