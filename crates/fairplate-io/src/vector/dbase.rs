//! A shapefile's table of attributes. Its cells are text already, numbers included.

use std::{fs, fs::File, io, path::Path};

use encoding_rs::Encoding;

use crate::{
    binary::{Binary, damaged},
    sibling, text,
};

/// The bytes of the table's header, and of each column's.
const BLOCK: usize = 32;

type Row = Vec<(String, String)>;

/// Each row's names and values, or `None` for a row that is marked as deleted.
pub(super) fn read(path: &Path) -> io::Result<Vec<Option<Row>>> {
    let encoding = declared_encoding(path);
    let decode = |bytes: &[u8]| {
        let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii();
        encoding.map_or_else(|| text::decode(bytes), |named| named.decode_without_bom_handling(bytes).0).into_owned()
    };
    let mut file = Binary::of_file(File::open(path)?)?;
    let _version_and_date = file.u32()?;
    let (rows, header_bytes, row_bytes) = (file.u32()?, file.u16()?, file.u16()?);
    let _reserved = file.array::<20>()?;
    let header = file.bytes(header_bytes.saturating_sub(BLOCK))?;
    let descriptors = header.as_chunks::<BLOCK>().0.iter().take_while(|block| block[0] != b'\r');
    let columns: Vec<_> = descriptors.map(|block| (decode(&block[..11]), block[11], usize::from(block[16]))).collect();
    if columns.iter().any(|column| column.2 == 0) || columns.iter().map(|column| column.2).sum::<usize>() >= row_bytes {
        return Err(damaged("its columns do not fit its rows"));
    }
    file.expect(rows, row_bytes)?;
    let row = |bytes: Vec<u8>| {
        let mut rest = &bytes[1..];
        let cell = |(name, kind, width): &(String, u8, usize)| {
            let text = decode(rest.split_off(..*width).unwrap_or_default());
            // A number that is missing is a row of stars.
            (name.clone(), if b"NF".contains(kind) && text.starts_with('*') { String::new() } else { text })
        };
        (bytes[0] != b'*').then(|| columns.iter().map(cell).collect())
    };
    (0..rows).map(|_| file.bytes(row_bytes).map(row)).collect()
}

/// The encoding that the `.cpg` file names, such as `UTF-8` or `1251`.
fn declared_encoding(path: &Path) -> Option<&'static Encoding> {
    let label = fs::read_to_string(sibling::find(path, "cpg")?).ok()?;
    let label = label.trim().trim_start_matches("ANSI ");
    Encoding::for_label(label.as_bytes()).or_else(|| Encoding::for_label(format!("windows-{label}").as_bytes()))
}
