//! Whole jobs: a typed request goes in, and a surface and its files come out.
//!
//! The `fairplate` command and the Python package do no more than fill these requests in, so a Rust
//! program gets what they get: default spacings, units, coordinate systems, the search for stray
//! points, and outputs chosen by their extension.
//!
//! | request | command | result |
//! |---|---|---|
//! | [`GridRequest`] | `grid` | [`Fitted`] |
//! | [`SolveRequest`] | `solve` | [`Solved`] |
//! | [`FillRequest`] | `fill` | [`LabelledGrid`] |
//! | [`CloseRequest`] | `fill`, for a mesh | [`PolygonMesh`](fairplate_io::mesh::PolygonMesh) |
//! | [`PatchRequest`] | `patch` | [`Patch`] |
//! | [`SampleRequest`] | `sample` | [`Sampled`] |
//! | [`VolumeRequest`] | `volume` | [`Volume`] |
//!
//! ```
//! use fairplate_job::{GridRequest, Report, Rows};
//!
//! let corners = [[0.0, 0.0, 1.0], [90.0, 0.0, 10.0], [0.0, 80.0, 1.0], [90.0, 80.0, 10.0]];
//! let mut request = GridRequest::new(Rows::new(corners));
//! request.nodes.spacing = Some(5.0.into());
//!
//! let mut report = Report::default();
//! let fitted = request.run(&mut report)?;
//!
//! assert!((fitted.height(40.0, 30.0) - 5.0).abs() < 1e-9);
//! assert!(report.warnings().is_empty());
//! # let folder = tempfile::tempdir().unwrap();
//! # let path = folder.path().join("ramp.tif");
//! fitted.save(path, &mut report)?;
//! # Ok::<(), fairplate_job::Error>(())
//! ```
//!
//! Each option is a field that is named like its flag, and messages name options as flags. The
//! field's description is also the flag's help, so that an option is declared in one place.
//!
//! Work runs on the current [`rayon`] pool, or on one of its own within [`on_threads`].

mod error;
mod fill;
mod fitted;
mod grid;
mod meaning;
mod nodes;
mod output;
mod reading;
mod report;
mod sample;
mod solve;
mod source;
mod space;
mod systems;
mod threads;
mod units;
mod volume;

pub use error::{Error, ErrorKind, Result};
pub use fairplate_patch::{Patch, Rim};
pub use fairplate_plot::{ColourRange, Drawing, Palette, Transect};
pub use fill::FillRequest;
pub use fitted::{Completion, Fitted};
pub use grid::{Bound, GridRequest, Lines, Rows, Shape, System};
pub use meaning::Meaning;
pub use nodes::{Area, Nodes, Size, Spacing};
pub use output::{LabelledGrid, Output, Outputs, Quantity};
pub use reading::Reading;
pub use report::Report;
pub use sample::{SampleRequest, Sampled};
pub use solve::{SolveRequest, Solved};
pub use source::Source;
pub use space::{CloseRequest, Closing, PatchRequest};
pub use systems::TargetSystem;
pub use threads::on_threads;
pub use units::Length;
pub use volume::{Heights, Volume, VolumeRequest};

/// What the command and the Python package share with this crate. It is no part of the public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        grid::{GmtAspect, Resolved, parse_anisotropy, parse_transform, parse_trend},
        reading::{parse_classes, parse_columns, parse_decimal, parse_delimiter},
        solve::{parse_coordinate, parse_probe},
        threads::MAX_THREADS,
    };
}
