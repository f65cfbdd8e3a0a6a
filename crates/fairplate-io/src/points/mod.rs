//! Scattered points from delimited text, workbooks, lidar, vector layers and rasters.
//!
//! A [`PointFile`] hands its points on in batches, so a file of any length is read in little
//! memory, and it can be read again.

mod choice;
mod delimited;
mod features;
mod lidar;
mod options;
mod records;
mod slopes;
mod tally;

use std::{borrow::Cow, path::Path};

use fairplate::{Lattice, Point};
pub use options::{ReadOptions, Weighting};
pub use slopes::read_slopes;
pub use tally::{Skip, Tally};

use crate::{
    Crs, Error, Label, Metadata, Place, Result, Table,
    format::Format,
    raster,
    source::Source,
    table::{
        Column,
        names::{self, Role},
    },
};
use delimited::Delimited;
use lidar::Lidar;
use records::{Fields, Records};

/// Some points, in the order of their file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Batch {
    /// The points.
    pub points: Vec<Point>,
    /// The number of each one's row, for [`PointFile::place`].
    pub rows: Vec<u64>,
}

impl Batch {
    /// Keeps just the points that pass a test.
    #[doc(hidden)]
    pub fn retain(&mut self, is_kept: impl Fn(&Point) -> bool) {
        let mut points = self.points.iter();
        self.rows.retain(|_| points.next().is_some_and(&is_kept));
        self.points.retain(is_kept);
    }

    fn reserve(&mut self, count: usize) {
        self.points.reserve(count);
        self.rows.reserve(count);
    }

    #[inline]
    fn push(&mut self, point: Point, row: u64) {
        self.points.push(point);
        self.rows.push(row);
    }
}

/// One row of a file, as it stands there.
#[derive(Debug)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Row<'a> {
    /// Its number, for [`PointFile::place`].
    pub number: u64,
    /// The text of its cells.
    pub cells: &'a [Cow<'a, str>],
    /// Its point, or why it gives none.
    pub point: Result<Point, Skip>,
}

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "a file has just one")]
enum Reader {
    Table(Delimited),
    Fields(Fields),
}

/// A file of points, whose format and columns have been settled.
#[derive(Debug)]
pub struct PointFile {
    file: Place,
    /// Rows in memory have none.
    format: Option<Format>,
    reader: Reader,
    options: ReadOptions,
    metadata: Metadata,
    warnings: Vec<String>,
}

impl PointFile {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        Ok(Self::open_all(&[path], options)?.remove(0))
    }

    /// Opens files that belong together. If any lidar tile has ground returns, all give just those.
    pub fn open_all(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Vec<Self>> {
        let mut files = paths.iter().map(|path| Self::study(path.as_ref(), options)).collect::<Result<Vec<_>>>()?;
        if options.classes.is_none() {
            let mut tiles = files.iter().filter_map(Self::lidar);
            let has_ground = tiles.try_fold(false, |found, tile| Ok::<_, Error>(found || tile.has_ground()?))?;
            let is_wanted =
                |class: &u8| if has_ground { *class == lidar::GROUND } else { !lidar::NOISE.contains(class) };
            files.iter_mut().for_each(|file| file.options.classes = Some((0..=u8::MAX).filter(is_wanted).collect()));
        }
        Ok(files)
    }

    /// Rows of x, y, z and a weighting that are already in memory. Messages count them from 0.
    #[doc(hidden)]
    pub fn from_rows(rows: Vec<[f64; 4]>, metadata: Metadata, options: &ReadOptions) -> Result<Self> {
        let file = Place::file("the points");
        let reader = Reader::Fields(Fields::new(Records::Rows(rows), file.clone(), options)?);
        Ok(Self { file, format: None, reader, options: options.clone(), metadata, warnings: Vec::new() })
    }

    fn study(path: &Path, options: &ReadOptions) -> Result<Self> {
        // GMT names a variable of a netCDF file as `file.nc?name`.
        let names_variable =
            !path.exists() && path.to_str().is_some_and(|name| name.contains(".nc?") || name.contains(".grd?"));
        let source = if names_variable { Source::unchecked(path) } else { Source::new(path)? };
        let format = if names_variable { Format::Raster } else { Format::of(&source)? };
        let (file, mut metadata, mut warnings) = (Place::file(&source.name), Metadata::default(), Vec::new());
        let fields = |records| Fields::new(records, file.clone(), options).map(Reader::Fields);
        let mut tabular = |mut table: Table| {
            let (picks, warning) = choice::choose(&table, options)?;
            warnings.append(&mut table.warnings);
            warnings.extend(warning.map(|it| table.error(it).to_string()));
            Ok::<_, Error>(Reader::Table(Delimited::new(table, picks)))
        };
        let reader = match format {
            Format::Text | Format::Workbook => tabular(Table::new(source, format, &options.table)?)?,
            Format::Vector => {
                let table;
                (table, metadata.crs) = features::read(&source, &options.table)?;
                tabular(table)?
            }
            Format::Lidar => {
                let lidar = Lidar::open(source)?;
                metadata.crs =
                    lidar.crs().inspect_err(|warning| warnings.push(warning.to_string())).unwrap_or_default();
                fields(Records::Lidar(lidar))?
            }
            Format::Raster => {
                let raster = source.by_path(raster::read)?;
                (metadata, warnings) = (raster.metadata, raster.warnings);
                fields(Records::Nodes(raster.grid))?
            }
        };
        let mut opened = Self { file, format: Some(format), reader, options: options.clone(), metadata, warnings };
        opened.name_the_axes();
        Ok(opened)
    }

    /// Takes the labels from the header, and learns from it whether the coordinates are geographic.
    fn name_the_axes(&mut self) {
        let Metadata { x, y, z, crs, .. } = &mut self.metadata;
        match &self.reader {
            Reader::Fields(fields) => {
                fields.picks[2].filter(|&index| index != 2).inspect(|&index| *z = Label::new(fields.names()[index]));
            }
            Reader::Table(table) => {
                for (label, column) in [x, y, z].into_iter().zip(&table.picks) {
                    column.as_ref().filter(|it| !it.name.is_empty()).inspect(|it| *label = names::label(&it.name));
                }
                let [Some(x), Some(y), ..] = &table.picks else { return };
                let angle_axis =
                    |column: &Column| Role::of(&column.name).filter(|role| role.is_angle).map(|role| role.axis);
                let axes = [x, y].map(angle_axis);
                if axes == [Some(1), Some(0)] {
                    let warning = "--columns takes the latitude for x; name the longitude first for a true map";
                    self.warnings.push(self.file.clone().error(warning).to_string());
                } else if axes == [Some(0), Some(1)]
                    || [x, y].iter().all(|it| it.has_angles || names::is_in_degrees(&it.name))
                {
                    crs.get_or_insert_with(Crs::wgs84);
                }
            }
        }
    }

    fn lidar(&self) -> Option<&Lidar> {
        if let Reader::Fields(Fields { records: Records::Lidar(lidar), .. }) = &self.reader {
            Some(lidar)
        } else {
            None
        }
    }

    /// Hands on all the points in order, a batch at a time, and counts the rows that gave none.
    pub fn read<E: From<Error> + Send>(
        &self,
        mut take: impl FnMut(&mut Batch) -> Result<(), E> + Send,
    ) -> Result<Tally, E> {
        match &self.reader {
            Reader::Table(table) => table.read(&self.options, &mut take),
            Reader::Fields(fields) => fields.read(&self.options, &mut take),
        }
    }

    /// Visits every row with its text, which is slower than [`read`](Self::read).
    #[doc(hidden)]
    pub fn rows<E: From<Error>>(&self, mut visit: impl FnMut(Row) -> Result<(), E>) -> Result<(), E> {
        let mut visit = |row: Row| {
            if let (Err(skip), false) = (&row.point, self.options.skip_bad_rows) {
                skip.refuse_if_bad(|| self.place(row.number))?;
            }
            visit(row)
        };
        match &self.reader {
            Reader::Table(table) => table.rows(&self.options, &mut visit),
            Reader::Fields(fields) => fields.rows(&self.options, &mut visit),
        }
    }

    /// The file, for messages.
    pub fn name(&self) -> &Place {
        &self.file
    }

    /// Where the row with this number is, for messages.
    pub fn place(&self, row: u64) -> Place {
        match &self.reader {
            Reader::Table(table) => table.table.place(row),
            Reader::Fields(fields) => fields.place(row),
        }
    }

    /// The name of each column, or nothing if there is no header.
    pub fn names(&self) -> Vec<&str> {
        match &self.reader {
            Reader::Table(table) if table.table.layout.named == 0 => Vec::new(),
            Reader::Table(table) => table.table.layout.columns.iter().map(|column| column.name.as_str()).collect(),
            Reader::Fields(fields) => fields.names().to_vec(),
        }
    }

    /// How many cells a row has, as a rule.
    #[doc(hidden)]
    pub fn width(&self) -> usize {
        match &self.reader {
            Reader::Table(table) => table.table.layout.columns.len(),
            Reader::Fields(fields) => fields.names().len(),
        }
    }

    /// The columns of x, y, z and the weighting, counted from 0, as far as they are read.
    pub fn columns(&self) -> [Option<usize>; 4] {
        match &self.reader {
            Reader::Table(table) => table.picks.each_ref().map(|pick| pick.as_ref().map(|column| column.index)),
            Reader::Fields(fields) => fields.picks,
        }
    }

    /// What is taken from the file, in words: `columns "east", "north", "depth"`, `ground returns`.
    #[doc(hidden)]
    pub fn selection(&self) -> String {
        match (&self.reader, self.options.classes.as_deref().filter(|_| self.lidar().is_some())) {
            (Reader::Table(table), _) => {
                let titles: Vec<_> = table.picks.iter().flatten().map(Column::title).collect();
                format!("columns {}", titles.join(", "))
            }
            (_, None) if self.lattice().is_some() => "nodes that have a value".to_owned(),
            (_, None) => "x, y, z".to_owned(),
            (_, Some([lidar::GROUND])) => "ground returns".to_owned(),
            (_, Some(classes)) if classes.len() == 256 => "returns of every class".to_owned(),
            (_, Some(classes)) if classes.len() == 256 - lidar::NOISE.len() => {
                "all returns but noise, as none is ground".to_owned()
            }
            (_, Some(classes)) => format!("returns of the classes {classes:?}"),
        }
    }

    /// The coordinate system and the axes' names. Longitudes and latitudes with no other word are on WGS 84.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// A raster's nodes.
    pub fn lattice(&self) -> Option<&Lattice> {
        if let Reader::Fields(Fields { records: Records::Nodes(grid), .. }) = &self.reader {
            Some(grid.lattice())
        } else {
            None
        }
    }

    /// What was guessed, and may be wrong.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The flags among `options` that mean nothing to a file of this format.
    #[doc(hidden)]
    pub fn ignored_flags(&self, options: &ReadOptions) -> Vec<&'static str> {
        let is_table = matches!(self.format, Some(Format::Text | Format::Workbook));
        let flags = [
            ("--classes", options.classes.is_some(), self.format == Some(Format::Lidar)),
            ("--sheet", options.table.sheet.is_some(), self.format == Some(Format::Workbook)),
            ("--delimiter", options.table.delimiter.is_some(), self.format == Some(Format::Text)),
            ("--decimal", options.table.decimal.is_some(), is_table || self.format == Some(Format::Vector)),
            ("--skip-rows", options.table.skip_rows > 0, is_table),
            ("--y-first", options.y_first, is_table),
        ];
        flags.into_iter().filter(|&(_, given, applies)| given && !applies).map(|(flag, ..)| flag).collect()
    }
}
