//! What the grids that are text share: a header of words, then every value in turn.

use std::io::{self, Write};

use fairplate::Grid;

use super::{DataType, Storage};
use crate::{Number, parallel::write_in_order};

/// Writes the rows, each on a line, with `empty` for a node that has no value.
pub(super) fn write_rows(
    sink: &mut impl Write,
    grid: &Grid,
    storage: &Storage,
    north_first: bool,
    empty: &str,
) -> io::Result<()> {
    /// A double in full, and a space.
    const VALUE_BYTES: usize = 20;
    let [columns, rows] = grid.lattice().size();
    write_in_order(sink, rows, columns * VALUE_BYTES, |index, out| {
        for &value in grid.row(if north_first { rows - 1 - index } else { index }) {
            let stored = storage.stored(value);
            if value.is_nan() {
                out.extend_from_slice(empty.as_bytes());
            } else if storage.data_type == DataType::F32 && stored != value {
                // A value that is a single already may have been read so, and keeps all its digits.
                Number(as_printed(stored as f32)).push_to(out);
            } else {
                Number(stored).push_to(out);
            }
            out.push(b' ');
        }
        out.pop();
        out.push(b'\n');
    })
}

/// The number with the fewest digits that rounds to this single.
fn as_printed(single: f32) -> f64 {
    fast_float2::parse(zmij::Buffer::new().format(single)).unwrap_or(single.into())
}
