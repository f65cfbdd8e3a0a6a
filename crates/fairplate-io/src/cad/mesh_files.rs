//! A mesh as STL, OBJ or PLY.

use std::io::{self, Write};

use super::Mesh;
use crate::{
    Number,
    bytes::parallel::write_in_order,
    mesh::polygon::{normal, unit},
};

/// A kind of mesh file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Binary STL, in single precision, with each triangle's normal.
    Stl,
    /// Wavefront OBJ, with numbers in full and each vertex's normal.
    Obj,
    /// Binary PLY, in single precision, with each vertex's normal.
    Ply,
}

impl Mesh<'_> {
    /// Writes it. The header or first comment states the [origin](Self::origin).
    pub fn write(&self, sink: &mut impl Write, format: MeshFormat) -> io::Result<()> {
        match format {
            MeshFormat::Stl => self.write_stl(sink),
            MeshFormat::Obj => self.write_obj(sink),
            MeshFormat::Ply => self.write_ply(sink),
        }
    }

    fn write_stl(&self, sink: &mut impl Write) -> io::Result<()> {
        write!(sink, "{:80.80}", self.origin().to_string())?;
        sink.write_all(&(self.triangle_count() as u32).to_le_bytes())?;
        write_in_order(sink, self.triangle_count(), 50, |index, bytes| {
            let [a, b, c] = self.triangle(index).map(|vertex| self.position(vertex as usize));
            push_singles(bytes, &[unit(normal([a, b, c])), a, b, c]);
            bytes.extend([0, 0]);
        })
    }

    fn write_obj(&self, sink: &mut impl Write) -> io::Result<()> {
        fn push_line(text: &mut Vec<u8>, key: &str, numbers: [f64; 3]) {
            text.extend(key.bytes());
            for number in numbers {
                text.push(b' ');
                Number(number).push_to(text);
            }
            text.push(b'\n');
        }
        writeln!(sink, "# {}\n# z is up", self.origin())?;
        write_in_order(sink, self.vertex_count(), 60, |vertex, text| push_line(text, "v", self.position(vertex)))?;
        write_in_order(sink, self.vertex_count(), 40, |vertex, text| {
            push_line(text, "vn", self.normal(vertex).map(|part| (part * 1e9).round() / 1e9));
        })?;
        write_in_order(sink, self.triangle_count(), 50, |index, text| {
            let [a, b, c] = self.triangle(index).map(|vertex| vertex + 1);
            text.extend(format!("f {a}//{a} {b}//{b} {c}//{c}\n").bytes());
        })
    }

    fn write_ply(&self, sink: &mut impl Write) -> io::Result<()> {
        writeln!(sink, "ply\nformat binary_little_endian 1.0\ncomment {}", self.origin())?;
        writeln!(sink, "element vertex {}", self.vertex_count())?;
        ["x", "y", "z", "nx", "ny", "nz"].iter().try_for_each(|name| writeln!(sink, "property float {name}"))?;
        writeln!(sink, "element face {}\nproperty list uchar int vertex_indices\nend_header", self.triangle_count())?;
        write_in_order(sink, self.vertex_count(), 24, |vertex, bytes| {
            push_singles(bytes, &[self.position(vertex), self.normal(vertex)]);
        })?;
        write_in_order(sink, self.triangle_count(), 13, |index, bytes| {
            bytes.push(3);
            bytes.extend(self.triangle(index).map(u32::to_le_bytes).as_flattened());
        })
    }
}

fn push_singles(bytes: &mut Vec<u8>, vectors: &[[f64; 3]]) {
    bytes.extend(vectors.as_flattened().iter().flat_map(|&part| (part as f32).to_le_bytes()));
}
