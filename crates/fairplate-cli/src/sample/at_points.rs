//! Rows of points, with a saved surface's value added to each.

use std::{
    io::{self, BufWriter, Seek, Write},
    path::Path,
};

use fairplate::{Field, Surface, geographic};
use fairplate_io::{CsvWriter, Label, Metadata, points::PointFile, saved};
use tempfile::SpooledTempFile;

use super::Args;
use crate::{
    Error, Report, Result,
    input::warn_of_doubts,
    output::{Scene, Staging},
};

/// The rows are kept until all have been read, so that none appears if one is bad. More bytes than this wait on disk.
const MAX_IN_MEMORY: usize = 1 << 22;

pub(super) fn run(args: &Args, points: &Path, report: &mut Report) -> Result {
    let outputs = args.output.check(&[&args.surface, points])?;
    if let Some(other) = outputs.paths().find(|path| path.extension().is_none_or(|it| !it.eq_ignore_ascii_case("csv")))
    {
        let advice = "name a .csv, or leave out the points for a grid";
        return Err(Error::usage(format!("rows of points can't be written to {}; {advice}", other.display())));
    }
    if args.nodes.is_given() {
        report.warn("--region, --spacing, --size and --pixel have no effect with a file of points");
    }
    args.output.figure_flags().for_each(|flag| report.warn(format!("{flag} has no effect with a file of points")));
    let options = args.input.positions()?;
    let (surface, notes) = saved::read(&args.surface)?;
    let file = PointFile::open(points, &options)?;
    warn_of_doubts(std::slice::from_ref(&file), &options, report);

    let probe = Probe::new(&surface, outputs.field(), &notes.metadata, &file, report);
    let mut table = SpooledTempFile::new(MAX_IN_MEMORY);
    // Where JSON takes the place of the rows, it holds their values.
    let mut values = (outputs.is_empty() && !report.prints).then(Vec::new);
    let label = Scene::saved(&surface, &notes).label(outputs.field());
    let counts =
        probe.tabulate(&file, &label, &mut table, |value| values.iter_mut().for_each(|all| all.push(value)))?;
    counts.tell(&file, &surface, report);
    values.into_iter().for_each(|values| report.set("values", values));

    let mut copy = |out: &mut dyn Write| table.rewind().and_then(|()| io::copy(&mut table, out)).map(drop);
    if outputs.is_empty() {
        return report.print(copy);
    }
    let mut staging = Staging::default();
    outputs.paths().try_for_each(|path| staging.file(path, |sink| copy(sink)))?;
    staging.commit()
}

/// One field of a surface, at the places that a file gives.
struct Probe<'a> {
    surface: &'a Surface,
    field: Field,
    /// Whether x is a longitude, which may be counted either way.
    wraps: bool,
}

impl<'a> Probe<'a> {
    fn new(surface: &'a Surface, field: Field, own: &Metadata, file: &PointFile, report: &mut Report) -> Self {
        if let (Some(own), Some(theirs)) = (&own.crs, &file.metadata().crs)
            && !(own.same_as(theirs) || own.is_geographic() && theirs.is_geographic())
        {
            let advice = "fairplate does not convert coordinates, so convert the points first";
            report.warn(format!("the surface is in {own}, but {} is in {theirs}; {advice}", file.name()));
        }
        let wraps = own.is_geographic() || own.crs.is_none() && file.metadata().is_geographic();
        Self { surface, field, wraps }
    }

    fn at(&self, [x, y]: [f64; 2]) -> f64 {
        let x = if self.wraps { geographic::wrap(x, self.surface.region().centre()[0]) } else { x };
        self.surface.field(self.field, x, y)
    }

    /// Writes the file's header and rows with a last column added, and hands each value to `keep` too.
    fn tabulate(&self, file: &PointFile, label: &Label, out: impl Write, mut keep: impl FnMut(f64)) -> Result<Counts> {
        let no_room =
            |cause| Error::failed(format!("can't keep the rows in the temporary folder: {cause}; set TMPDIR"));
        let (mut out, mut counts) = (BufWriter::new(out), Counts::default());
        let mut csv = CsvWriter::new(&mut out);
        let names = file.names();
        if !names.is_empty() {
            let is_taken = names.iter().any(|name| name.eq_ignore_ascii_case(&label.to_string()));
            let name = format!("{}{label}", if is_taken { "surface_" } else { "" });
            names.iter().fold(&mut csv, |csv, name| csv.text(name)).text(&name).end_row().map_err(no_room)?;
        }
        file.rows(|row| {
            let value = row.point.as_ref().map_or(f64::NAN, |point| self.at(point.position()));
            counts.rows += 1;
            if value.is_nan() {
                let (count, _) = if row.point.is_ok() { &mut counts.empty } else { &mut counts.unplaced }
                    .get_or_insert((0, row.number));
                *count += 1;
            }
            keep(value);
            let cell = |index: usize| row.cells.get(index).map_or("", |cell| cell);
            let cells = (0..file.width().max(row.cells.len())).map(cell);
            cells.fold(&mut csv, |csv, cell| csv.text(cell)).number(value).end_row().map_err(no_room)
        })?;
        out.flush().map_err(no_room).map(|()| counts)
    }
}

/// How many rows there were. Those without a value are counted with the number of the first.
#[derive(Default)]
struct Counts {
    rows: u64,
    empty: Option<(u64, u64)>,
    unplaced: Option<(u64, u64)>,
}

impl Counts {
    fn tell(&self, file: &PointFile, surface: &Surface, report: &mut Report) {
        let beyond = format!("the surface, which covers {}, has no value there", surface.region());
        let mut sampled = self.rows;
        for (rows, reason) in [(self.empty, &*beyond), (self.unplaced, "no position can be read")] {
            let Some((count, first)) = rows else { continue };
            report.warn(format!(
                "NaN for {count} of {} rows: {reason}; the first is at {}",
                self.rows,
                file.place(first)
            ));
            sampled -= count;
        }
        report.say(format!("sampled {sampled} of {} rows of {}, by {}", self.rows, file.name(), file.selection()));
        report.set("points_read", self.rows);
        report.set("points_used", sampled);
    }
}
