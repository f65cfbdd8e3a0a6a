//! Python's keywords, put into the fields of a request.

mod values;

use fairplate_job::{
    CloseRequest, Closing, FillRequest, GridRequest, Lines, Meaning, Nodes, Outputs, PatchRequest, Reading, Shape,
    SolveRequest, VolumeRequest,
};
use pyo3::{exceptions::PyTypeError, prelude::*, types::PyDict};
use values::FromKeyword;

use crate::errors::bad_option;

/// Sets a request's fields from keywords, and gives `threads`, which every call takes.
pub fn fill_in(request: &mut impl Fields, keywords: &Bound<PyDict>) -> PyResult<Option<usize>> {
    let (keywords, mut threads) = (Keywords(keywords.copy()?), None);
    keywords.take("threads", &mut threads)?;
    keywords.rename("colors", "colours")?;
    keywords.rename("color_range", "colour_range")?;
    request.take_from(&keywords)?;
    match keywords.0.iter().find(|(_, value)| is_given(value)) {
        Some((name, _)) => Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))),
        None => Ok(threads),
    }
}

/// The keywords that have not been taken yet.
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl Keywords<'_> {
    /// Takes another spelling of a keyword for the usual one.
    fn rename(&self, other: &str, usual: &str) -> PyResult<()> {
        let Some(value) = self.0.get_item(other)?.filter(is_given) else { return Ok(()) };
        self.0.del_item(other)?;
        self.0.set_item(usual, value)
    }

    /// Moves a keyword's value into a field.
    fn take(&self, name: &str, field: &mut impl FromKeyword) -> PyResult<()> {
        let Some(value) = self.0.get_item(name)? else { return Ok(()) };
        self.0.del_item(name)?;
        if is_given(&value) {
            *field = FromKeyword::from_keyword(&value).map_err(|fault| bad_option(fault.message(name)))?;
        }
        Ok(())
    }
}

/// `None` and `False` leave an option out.
fn is_given(value: &Bound<PyAny>) -> bool {
    !value.is_none() && value.extract::<bool>().unwrap_or(true)
}

/// A request, or a part of one.
pub trait Fields {
    /// Takes the keywords that it has fields for.
    fn take_from(&mut self, keywords: &Keywords) -> PyResult<()>;
}

/// Lists a request's fields. Each takes the keyword of its own name, unless `as` gives another.
macro_rules! fields {
    ($request:ty { $($field:ident $(as $keyword:literal)?),* } $(with $($part:ident),*)?) => {
        impl Fields for $request {
            fn take_from(&mut self, keywords: &Keywords) -> PyResult<()> {
                $(keywords.take([$($keyword,)? stringify!($field)][0], &mut self.$field)?;)*
                $($(self.$part.take_from(keywords)?;)*)?
                Ok(())
            }
        }
    };
}

fields!(Nodes { region, spacing, size, pixel });
fields!(Outputs { files as "output", field, contour_interval, colours, colour_range, profile, solid, compress });
fields!(Reading { columns, y_first, skip_bad_rows, skip_rows, delimiter, decimal, sheet, layer, binary, classes });
fields!(Meaning { nodata, crs, z_unit });
fields!(Shape { exact, tolerance, smooth, tension, tension_length, foundation_length, trend, anisotropy, local_anisotropy,
    covariates as "covariate", transform, contours, auto, robust, min, max, max_distance, max_cells });
fields!(Lines { boundary, boundary_height, faults, breaklines, breakline_height, slopes });
fields!(GridRequest { error, error_files, residuals, keep_strays, weights, sigma, to_crs } with outputs, nodes, reading, meaning, shape, lines);
fields!(SolveRequest { probes as "probe", estimate_error, modes, completion } with nodes, outputs);
fields!(FillRequest { outputs as "output", compress, enclosed, max_area, tension, tension_length, min, max, tolerance, nodata });
fields!(Closing { max_size, flat, borders });
fields!(CloseRequest { outputs as "output" } with closing);
fields!(PatchRequest { outputs as "output", through, spacing });
fields!(VolumeRequest { level, base_from_boundary, boundary } with outputs, nodes, reading, meaning);
fields!(Sampling {} with nodes, outputs);

/// What to make of a surface in memory.
#[derive(Default)]
pub struct Sampling {
    pub nodes: Nodes,
    pub outputs: Outputs,
}
