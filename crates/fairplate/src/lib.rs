//! The fairest surface through scattered points and along given edges.
//!
//! This crate is the mathematics: thin plates, solved by the Method of Matched Sections (MMS) of
//! Orynyak, Danylenko and Tavrov. It reads no files and prints nothing. Every solver returns a
//! [`Surface`], which gives heights and derivatives anywhere.
//!
//! Work runs on the current [`rayon`] pool, and results are the same, bit for bit, whatever its size.

mod barriers;
pub mod contours;
mod element;
mod expression;
pub mod geographic;
mod grid;
pub mod gridding;
#[doc(hidden)]
pub mod internal;
mod lattice;
mod memory;
mod monitor;
pub mod plate;
mod point;
mod region;
mod spacing;
mod strays;
mod surface;
mod walls;
mod words;

pub use barriers::{Barriers, Line};
pub use expression::{Expression, ExpressionError};
pub use grid::Grid;
pub use lattice::{Lattice, LatticeError};
pub use monitor::Monitor;
pub use point::{Point, Slope};
pub use region::Region;
pub use surface::{Derivatives, Field, Surface};
