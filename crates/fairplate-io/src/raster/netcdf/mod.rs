//! netCDF grids, by the CF conventions and GMT's.

mod classic;
mod grid_mapping;
mod write;

pub(super) use write::write;
