//! The native half of the Python package. Options arrive as the command's own words, and go through
//! its parser and its code.

mod commands;
mod running;
mod surface;
mod tiling;
mod words;

/// The native half of fairplate. Use the package's own functions instead.
#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        commands::{command, fill, fit_files, fit_rows, solve},
        surface::Surface,
        tiling::{Job, Tiling, pool},
        words::flags,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
