//! Where the plate lies, and the splines on it: the mesh, the part of it that barriers leave, and the basis.

pub mod basis;
pub mod cropping;
pub mod domain;
pub mod extension;
pub mod line_ends;
pub mod mesh;
pub mod site;
pub mod splitting;
