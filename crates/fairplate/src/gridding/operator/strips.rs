//! Values at the nodes, laid out for solving many lines side by side.
//!
//! An array is laid *along* an axis when it holds strip after strip of lines in that direction, each strip element by
//! element, with one line to a lane. Both node counts are padded to multiples of the lanes, so the two layouts are made
//! of the same square tiles, transposed.

use crate::numerics::lanes::{Lanes, MOST_LANES};

/// Copies some tiles of one strip, from the element `start` on, out of an array that is laid along the other
/// axis in lines of this `length`.
#[inline(always)]
pub fn gather_across<L: Lanes>(array: &[L], length: usize, [strip, start]: [usize; 2], out: &mut [L]) {
    let crossing = array[start / L::COUNT * length..].chunks_exact(length);
    for (tile, other) in out.chunks_exact_mut(L::COUNT).zip(crossing) {
        L::transpose(&other[strip * L::COUNT..][..L::COUNT], 1, tile);
    }
}

/// Turns a row for each lane, one after the other, into a strip along them.
#[inline(always)]
pub fn from_rows<L: Lanes>(rows: &[L], strip: &mut [L]) {
    let tiles = strip.len() / L::COUNT;
    for (k, tile) in strip.chunks_exact_mut(L::COUNT).enumerate() {
        L::transpose(&rows[k..], tiles, tile);
    }
}

/// Turns a strip along x into its rows, and adds their share of an array laid along y.
#[inline(always)]
pub fn sum_to_rows<L: Lanes>(along_x: &[L], along_y: &[L], strip: usize, rows: &mut [L]) {
    let tiles = rows.len() / L::COUNT;
    let mut turned = [L::ZERO; MOST_LANES];
    for (k, other) in along_y.chunks_exact(along_y.len() / tiles).enumerate() {
        L::transpose(&along_x[k * L::COUNT..][..L::COUNT], 1, &mut turned);
        for row in 0..L::COUNT {
            rows[row * tiles + k] = turned[row] + other[strip * L::COUNT + row];
        }
    }
}
