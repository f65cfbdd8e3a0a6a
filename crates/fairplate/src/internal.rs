//! What fairplate's own crates share. It is no part of the public API, and changes without notice.

pub use crate::{
    gridding::review::OVERSHOOT,
    memory::memory_limit,
    spacing::{round_interval, round_number, suggest_spacing},
    strays::StrayFinder,
    surface::{Frame, Knots, Patch, Reach, Spline, SurfaceError},
    words::{counted, rounded},
};
