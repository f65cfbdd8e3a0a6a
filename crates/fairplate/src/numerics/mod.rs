//! Tools of numerical work that know nothing of plates.

pub mod banded;
pub mod bitset;
pub mod conjugate_gradients;
pub mod dense;
pub mod distances;
pub mod envelope;
pub mod kd_tree;
pub mod lanes;
pub mod least_squares;
pub mod memory;
pub mod real;
pub mod sequences;
pub mod simd;
pub mod sparse;
pub mod symmetric;
pub mod union_find;
pub mod vectors;
