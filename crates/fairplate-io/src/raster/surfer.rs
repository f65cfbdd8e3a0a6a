//! Surfer's three grids. All list their nodes from the south-west, and know no cells.

use std::io::{self, Write};

use fairplate::{Grid, Lattice};

use super::{DataType, Format, Storage, placement::Placement, storage::Endian, text};
use crate::parallel::write_in_order;

/// The value of an empty node, as Surfer itself stores it.
const BLANK: f64 = 1.701_41e38_f32 as f64;

/// The bytes of version 7's section that describes the grid.
const GRID_SECTION: i32 = 72;

/// Whether a version's fields are wide enough for a lattice, and enough to tell its spacing.
pub(super) fn holds(format: Format, lattice: &Lattice) -> bool {
    let [columns, rows] = lattice.size();
    match format {
        Format::Surfer7 => i32::try_from(lattice.node_count() * size_of::<f64>()).is_ok(),
        Format::Surfer6 if i16::try_from(columns.max(rows)).is_err() => false,
        _ => columns.min(rows) > 1,
    }
}

pub(super) fn write_text(sink: &mut impl Write, grid: &Grid, storage: &Storage) -> io::Result<()> {
    let ([columns, rows], nodes) = (grid.lattice().size(), grid.lattice().node_region());
    let [low, high] = grid.range().unwrap_or_default();
    writeln!(sink, "DSAA\n{columns} {rows}\n{} {}\n{} {}", nodes.west, nodes.east, nodes.south, nodes.north)?;
    writeln!(sink, "{low:?} {high:?}")?;
    text::write_rows(sink, grid, &storage.unscaled(), false, "1.70141e+38")
}

pub(super) fn write_binary(sink: &mut impl Write, grid: &Grid, format: Format) -> io::Result<()> {
    let ([columns, rows], nodes) = (grid.lattice().size(), grid.lattice().node_region());
    let [low, high] = grid.range().unwrap_or_default();
    let mut header = Vec::new();
    let mut put = |tag: &str, data_type: DataType, numbers: &[f64]| {
        header.extend_from_slice(tag.as_bytes());
        data_type.encode(numbers.iter().copied(), Endian::Little, &mut header);
    };
    let data_type = if format == Format::Surfer6 {
        put("DSBB", DataType::I16, &[columns as f64, rows as f64]);
        put("", DataType::F64, &[nodes.west, nodes.east, nodes.south, nodes.north, low, high]);
        DataType::F32
    } else {
        let ([dx, dy], version, rotation) = (Placement::from_south(grid.lattice()).step, 1.0, 0.0);
        put("DSRB", DataType::I32, &[4.0, version]);
        put("GRID", DataType::I32, &[GRID_SECTION.into(), rows as f64, columns as f64]);
        put("", DataType::F64, &[nodes.west, nodes.south, dx, dy, low, high, rotation, BLANK]);
        put("DATA", DataType::I32, &[size_of_val(grid.values()) as f64]);
        DataType::F64
    };
    sink.write_all(&header)?;
    let storage = Storage { nodata: Some(BLANK), ..Storage::new(data_type) };
    write_in_order(sink, rows, columns * data_type.bytes(), |row, out| {
        storage.encode(grid.row(row), Endian::Little, out)
    })
}
