//! Meshes in space, as STL, OBJ, PLY and OFF.
//!
//! A mesh that is written in the format that it came in keeps all that its file held. In another
//! format it keeps its colours, texture coordinates and normals, as far as that can hold them.

mod model;
mod obj;
mod off;
mod patches;
mod ply;
pub(crate) mod polygon;
mod stl;
mod words;

use std::{
    io::{self, Read, Seek, SeekFrom, Write},
    path::Path,
    sync::Arc,
};

pub use model::PolygonMesh;
use words::Fault;

pub use crate::detect::mesh::Format;
use crate::{
    Place, Result,
    bytes::{source::Source, text},
    detect::{HEAD, foreign},
};

/// A file is held in memory, and places in it are numbered in 32 bits.
const MAX_BYTES: u64 = 4_000_000_000;

/// The file that a mesh came from, for an output of the same format to start from.
#[derive(Debug)]
struct Original {
    bytes: Vec<u8>,
    /// How many of the mesh's vertices and faces it holds.
    vertices: usize,
    faces: usize,
    layout: Layout,
}

#[derive(Debug)]
enum Layout {
    Stl(stl::Layout),
    Obj(obj::Layout),
    Ply(ply::Layout),
    Off,
}

/// Whether a file is a mesh, by its start or its name. A pipe is judged by its name, and left unread.
pub fn is_mesh(path: &Path) -> bool {
    let by_content = path.is_file().then(|| format_of(&Source::unchecked(path)).ok()).flatten();
    by_content.unwrap_or_else(|| Format::of_name(path)).is_some()
}

pub(crate) fn format_of(source: &Source) -> Result<Option<Format>> {
    let look = |mut input: Box<dyn crate::bytes::source::Input>| {
        let head = text::read_up_to(&mut text::unzipped(&mut input)?, HEAD)?;
        Ok(Format::of(&head, input.seek(SeekFrom::End(0))?, &source.name))
    };
    look(source.open()?).map_err(|cause| source.fault(&cause))
}

/// Reads a mesh, which may be gzipped. It has no faces if the file is a cloud of points.
pub fn read(path: &Path) -> Result<PolygonMesh> {
    read_from(&Source::new(path)?)
}

pub(crate) fn read_from(source: &Source) -> Result<PolygonMesh> {
    let bytes = content(source.open()?).map_err(|cause| source.fault(&cause))?;
    let head = &bytes[..bytes.len().min(HEAD as usize)];
    let read = match Format::of(head, bytes.len() as u64, &source.name) {
        _ if bytes.trim_ascii().is_empty() => Err(Fault::new("the file is empty; copy or export it again")),
        Some(Format::Stl) => stl::read(&bytes),
        Some(Format::Obj) => obj::read(&bytes),
        Some(Format::Ply) => ply::read(&bytes),
        Some(Format::Off) => off::read(&bytes),
        None => {
            let advice = foreign::recognise(head).and_then(|it| Some(it.split_once(';')?.0.to_owned()));
            let what = advice.unwrap_or("no mesh".to_owned());
            Err(Fault::new(format!("this is {what}; give an STL, OBJ, PLY or OFF file")))
        }
    };
    let (mut mesh, layout) = read.map_err(|fault| fault.in_file(Place::file(&source.name)))?;
    mesh.warnings.iter_mut().for_each(|warning| *warning = source.error(&warning).to_string());
    let bytes = if let Layout::Off = layout { Vec::new() } else { bytes };
    mesh.original = Some(Arc::new(Original { bytes, vertices: mesh.vertices.len(), faces: mesh.face_count(), layout }));
    Ok(mesh)
}

/// A file's bytes, unzipped, and as UTF-8 with no mark if they had one.
fn content(mut input: impl Read + Seek + Send) -> io::Result<Vec<u8>> {
    let too_long = || io::Error::other("the mesh is larger than the limit of 4 GB; split it");
    let length = input.seek(SeekFrom::End(0))?;
    if length > MAX_BYTES {
        return Err(too_long());
    }
    input.rewind()?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length as usize)?;
    text::unzipped(input)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    let is_marked = encoding_rs::Encoding::for_bom(&bytes).is_some();
    if is_marked && !crate::detect::mesh::is_binary_stl(&bytes, bytes.len() as u64) {
        bytes = text::read_up_to(&mut text::decoded(io::Cursor::new(bytes))?, MAX_BYTES + 1)?;
    }
    if bytes.len() as u64 > MAX_BYTES { Err(too_long()) } else { Ok(bytes) }
}

impl PolygonMesh {
    /// Writes it, and returns warnings of what the file could not hold.
    pub fn write(&self, sink: &mut impl Write, format: Format) -> io::Result<Vec<String>> {
        let sink: &mut dyn Write = sink;
        let (mut lost, mut warnings) = (Vec::new(), Vec::new());
        let mut lose = |what: &str, is_there: bool| lost.extend(is_there.then(|| what.to_owned()));
        match (format, self.original.as_deref().map(|original| (original, &original.layout))) {
            (Format::Stl, Some((original, Layout::Stl(layout)))) => stl::extend(sink, self, original, layout)?,
            (Format::Obj, Some((original, Layout::Obj(layout)))) => obj::extend(sink, self, original, layout)?,
            (Format::Ply, Some((original, Layout::Ply(layout)))) if layout.can_hold(self) => {
                ply::extend(sink, self, original, layout)?;
            }
            _ => {
                match format {
                    Format::Stl => warnings.extend(stl::write(sink, self)?),
                    Format::Obj => obj::write(sink, self)?,
                    Format::Ply => ply::write(sink, self)?,
                    Format::Off => off::write(sink, self)?,
                }
                let has_seams = || self.texture.by_vertex(self).is_none();
                let holds_texture = format != Format::Stl && !(format == Format::Off && has_seams());
                lose("vertex colours", format == Format::Stl && !self.colours.is_empty());
                lose("face colours", matches!(format, Format::Stl | Format::Obj) && !self.face_colours.is_empty());
                lose("texture coordinates", !self.texture.is_empty() && !holds_texture);
                self.extras.iter().for_each(|extra| lose(extra, true));
            }
        }
        if !lost.is_empty() {
            warnings.push(format!("this file leaves out the mesh's {}; its own format keeps them", lost.join(", ")));
        }
        Ok(warnings)
    }
}
