//! `.fpl`: a surface saved whole. `docs/fpl.md` gives the layout.

use std::{
    io::{self, Read, Write},
    path::Path,
};

use fairplate::{
    Barriers, Lattice, Line, Region, Surface,
    internal::{Frame, Knots, Patch, Spline},
};
use flate2::{CrcReader, CrcWriter};
use serde::{Deserialize, Serialize};

use crate::{
    Error, Metadata, Result,
    binary::{Binary, damaged},
    raster::{self, DataType, Endian},
    text,
};

/// As in PNG, these bytes show up a transfer that took the file for text.
const MAGIC: [u8; 8] = *b"\x89FPL\r\n\x1a\n";

/// The version of the format that is written, and the newest that is read.
pub const VERSION: u32 = 1;

/// What is saved with a surface.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Notes {
    /// What its coordinates and heights are.
    #[serde(flatten)]
    pub metadata: Metadata,
    /// The least and greatest height among the data that it was fitted to.
    pub data_range: Option<[f64; 2]>,
    /// The share of the range that a grid of it should keep.
    pub precision: Option<f64>,
}

/// Whether a file's first bytes are those of a saved surface.
pub(crate) fn recognise(head: &[u8]) -> bool {
    head.starts_with(&MAGIC[..4])
}

/// Writes a surface. A `Vec<u8>` is a sink too.
pub fn write(sink: impl Write, surface: &Surface, notes: &Notes) -> io::Result<()> {
    let mut out = Writer(CrcWriter::new(sink));
    out.0.write_all(&MAGIC)?;
    out.0.write_all(&VERSION.to_le_bytes())?;
    let notes = serde_json::to_vec(notes)?;
    out.counts(&[notes.len()])?;
    out.0.write_all(&notes)?;

    let (lattice, frame) = (surface.lattice(), surface.frame());
    let Region { west, east, south, north } = lattice.region();
    out.counts(&[lattice.size()[0], lattice.size()[1], lattice.is_pixel().into()])?;
    out.doubles(&[west, east, south, north])?;
    out.doubles([frame.origin(), frame.matrix()[0], frame.matrix()[1]].as_flattened())?;
    out.doubles([surface.ground_scale(), surface.bounds()].as_flattened())?;
    surface.spline().knots().iter().try_for_each(|knots| out.list(knots.as_slice()))?;
    out.list(surface.spline().coefficients())?;

    let none = Barriers::default();
    let barriers = surface.barriers().unwrap_or(&none);
    for lines in [&barriers.boundary, &barriers.faults, &barriers.creases] {
        out.counts(&[lines.len()])?;
        lines.iter().try_for_each(|line| out.list(line.as_flattened()))?;
    }
    out.counts(&[surface.patches().len()])?;
    for Patch { cell, corners, coefficients } in surface.patches() {
        out.counts(&[cell[0], cell[1], (*corners).into()])?;
        out.doubles(coefficients)?;
    }
    out.doubles(&[surface.reach().map_or(f64::NAN, |reach| reach.distance())])?;
    out.list(surface.reach().map_or(&[], |reach| reach.positions().as_flattened()))?;

    let checksum = out.0.crc().sum();
    out.0.write_all(&checksum.to_le_bytes())
}

struct Writer<W>(CrcWriter<W>);

impl<W: Write> Writer<W> {
    fn counts(&mut self, counts: &[usize]) -> io::Result<()> {
        counts.iter().try_for_each(|&count| self.0.write_all(&(count as u64).to_le_bytes()))
    }

    fn doubles(&mut self, doubles: &[f64]) -> io::Result<()> {
        const BATCH: usize = 1 << 14;
        let mut bytes = Vec::new();
        doubles.chunks(BATCH).try_for_each(|batch| {
            bytes.clear();
            DataType::F64.encode(batch.iter().copied(), Endian::Little, &mut bytes);
            self.0.write_all(&bytes)
        })
    }

    fn list(&mut self, doubles: &[f64]) -> io::Result<()> {
        self.counts(&[doubles.len()])?;
        self.doubles(doubles)
    }
}

/// Reads a saved surface from a file.
pub fn read(path: &Path) -> Result<(Surface, Notes)> {
    let file = text::open_file(path)?;
    let read = file.metadata().and_then(|about| decode(io::BufReader::new(file), about.len()));
    read.map_err(|cause| Error::io(path, &cause))
}

/// Reads a saved surface from what [`write()`] wrote.
pub fn from_bytes(bytes: &[u8]) -> Result<(Surface, Notes)> {
    decode(bytes, bytes.len() as u64).map_err(|cause| Error::io("the saved surface", &cause))
}

fn decode(source: impl Read, length: u64) -> io::Result<(Surface, Notes)> {
    let mut file = Binary::new(CrcReader::new(source), length);
    check_start(&mut file)?;
    let notes = file.u64().and_then(|length| file.bytes(length))?;
    let (size, pixel) = ([file.u64()?, file.u64()?], file.u64()? != 0);
    let [west, east, south, north] = file.doubles()?;
    let (origin, matrix) = (file.doubles()?, [file.doubles()?, file.doubles()?]);
    let (ground_scale, bounds) = (file.doubles()?, file.doubles()?);
    let (u_knots, v_knots, coefficients) = (list(&mut file)?, list(&mut file)?, list(&mut file)?);
    let mut barriers = Barriers::default();
    for lines in [&mut barriers.boundary, &mut barriers.faults, &mut barriers.creases] {
        *lines = several(&mut file, positions)?;
    }
    let patches = several(&mut file, |file| {
        Ok(Patch { cell: [file.u64()?, file.u64()?], corners: file.u64()? as u8, coefficients: file.doubles()? })
    })?;
    let ([distance], near) = (file.doubles()?, positions(&mut file)?);
    let checksum = file.source.crc().sum();
    if u32::from_le_bytes(file.array()?) != checksum || file.left() > 0 {
        return Err(damaged("its checksum does not match"));
    }

    let region = Region::new(west, east, south, north);
    let lattice = if pixel { Lattice::of_pixels(region, size) } else { Lattice::new(region, size) }.map_err(damaged)?;
    let assemble = || {
        let spline = Spline::new([Knots::new(u_knots)?, Knots::new(v_knots)?], coefficients)?;
        let mut surface = Surface::new(spline, Frame::new(origin, matrix)?, lattice);
        surface = surface.with_ground_scale(ground_scale)?.with_bounds(bounds)?;
        if !(barriers.is_empty() && patches.is_empty()) {
            surface = surface.with_cuts(barriers, patches)?;
        }
        if distance.is_nan() { Ok(surface) } else { surface.with_reach(near, distance) }
    };
    Ok((assemble().map_err(damaged)?, serde_json::from_slice(&notes).map_err(damaged)?))
}

fn check_start(file: &mut Binary<impl Read>) -> io::Result<()> {
    let magic = file.bytes(MAGIC.len().min(file.left() as usize))?;
    if !recognise(&magic) {
        let other = raster::recognise(&magic).map(|format| format!("a {format} grid, "));
        let advice = "save one with `fairplate grid POINTS -o SURFACE.fpl`";
        return Err(io::Error::other(format!("this is {}not a saved surface; {advice}", other.unwrap_or_default())));
    }
    match u32::from_le_bytes(file.array()?) {
        _ if magic != MAGIC => Err(damaged("it was copied as text")),
        VERSION => Ok(()),
        version => Err(io::Error::other(format!(
            "the file has format version {version}, and this fairplate reads version {VERSION}; update fairplate"
        ))),
    }
}

fn list(file: &mut Binary<impl Read>) -> io::Result<Vec<f64>> {
    let count = file.u64()?;
    file.numbers(DataType::F64, count)
}

fn positions(file: &mut Binary<impl Read>) -> io::Result<Line> {
    Ok(list(file)?.as_chunks().0.to_vec())
}

fn several<R: Read, T>(file: &mut Binary<R>, item: impl Fn(&mut Binary<R>) -> io::Result<T>) -> io::Result<Vec<T>> {
    (0..file.u64()?).map(|_| item(file)).collect()
}
