//! Outputs to look at or to take to CAD: maps, profiles, the page, contours, meshes and STEP.

use std::{io::Write, path::Path};

use fairplate::{Field, contours};
use fairplate_io::{
    Crs, CsvWriter, Label,
    cad::{Face, Mesh, MeshFormat, Origin},
    vector,
};
use fairplate_plot::{Profile, Subject, Transect};

use super::{Layer, Scene, Sink, Staging, staging::unwritable};
use crate::Result;

/// The flags that shape pictures, contours and meshes.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct FigureArgs {
    /// The step between contours, on maps and in .geojson [default: a round one]
    #[arg(long, value_name = "DZ", value_parser = positive)]
    pub contour_interval: Option<f64>,
    /// Make .png, .svg and .csv a profile along y=NUMBER, x=NUMBER, or from one point to another as X,Y/X,Y
    #[arg(long, value_name = "LINE")]
    pub profile: Option<Transect>,
    /// Close .stl, .obj and .ply with walls and a floor, for printing
    #[arg(long)]
    pub solid: bool,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|step: &f64| step.is_finite() && *step > 0.0).ok_or("give a number above zero")
}

/// One of these outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Figure {
    Png,
    Svg,
    Page,
    ProfileTable,
    Contours,
    Mesh(MeshFormat),
}

impl Figure {
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "png" => Self::Png,
            "svg" => Self::Svg,
            "html" | "htm" => Self::Page,
            "geojson" => Self::Contours,
            "stl" => Self::Mesh(MeshFormat::Stl),
            "obj" => Self::Mesh(MeshFormat::Obj),
            "ply" => Self::Mesh(MeshFormat::Ply),
            _ => return None,
        })
    }
}

impl FigureArgs {
    /// Each flag, whether it was given though none of the figures heeds it, and what would.
    pub(super) fn idle(&self, figures: &[Figure]) -> [(&'static str, bool, &'static str); 3] {
        let has = |wanted: Figure| figures.contains(&wanted);
        let drawn = has(Figure::Png) || has(Figure::Svg);
        let contoured = has(Figure::Contours) || (drawn && self.profile.is_none());
        let meshed = figures.iter().any(|figure| matches!(figure, Figure::Mesh(_)));
        [
            ("--contour-interval", self.contour_interval.is_some() && !contoured, "a map or .geojson"),
            ("--profile", self.profile.is_some() && !drawn && !has(Figure::ProfileTable), ".png, .svg or .csv"),
            ("--solid", self.solid && !meshed, ".stl, .obj or .ply"),
        ]
    }

    /// What pictures show of a scene. `field` is what the layer holds, if that is one of a surface's own.
    pub(super) fn subject<'a>(&self, scene: &Scene<'a>, layer: &'a Layer, field: Option<Field>) -> Subject<'a> {
        let metadata = scene.metadata;
        let mut subject = Subject::new(&layer.grid);
        // Supplied values of the surface's own field are another surface's, such as the Coons patches'.
        subject.surface = Some(scene.surface).filter(|_| scene.supplied.is_none() || field.is_none());
        (subject.field, subject.known, subject.summary) = (field, scene.known, scene.summary);
        (subject.points, subject.data_range) = (scene.points, scene.data_range);
        (subject.geographic, subject.ground_scale) = (metadata.is_geographic(), scene.surface.ground_scale());
        subject.contour_interval = self.contour_interval;

        let unit = metadata.crs.as_ref().and_then(Crs::unit).map(|unit| unit.symbol().to_owned());
        let axis = |label: &Label, angle: &str| match metadata.is_geographic() {
            true => angle.to_owned(),
            false => label.clone().with_unit(label.unit.clone().or(unit.clone())).to_string(),
        };
        let labels = &mut subject.labels;
        labels.title = scene.title.to_owned();
        (labels.x, labels.y) = (axis(&metadata.x, "longitude"), axis(&metadata.y, "latitude"));
        labels.distance = axis(&Label::new("distance").with_unit(metadata.x.unit.clone()), "distance (m)");
        let value = layer.label.clone().with_unit(layer.label.unit.as_ref().map(|unit| unit.replace("^2", "²")));
        (labels.height, labels.value) = (metadata.z.to_string(), value.to_string());
        labels.unit = value.unit.unwrap_or_default();
        subject
    }
}

impl Staging {
    /// Writes what is to become a figure, and returns any warnings.
    pub(super) fn figure(
        &mut self,
        path: &Path,
        figure: Figure,
        args: &FigureArgs,
        subject: &Subject,
        crs: Option<&Crs>,
    ) -> Result<Vec<String>> {
        let fail = |cause| unwritable(path, cause);
        let profile = || args.profile.map(|line| Profile::new(subject, line)).transpose().map_err(fail);
        let drawing =
            || profile()?.map_or_else(|| fairplate_plot::map(subject).map_err(fail), |line| Ok(line.drawing()));
        let mut warnings = Vec::new();
        match figure {
            Figure::Png => drawing().and_then(|drawing| self.file(path, |sink| drawing.write_png(sink)))?,
            Figure::Svg => drawing().and_then(|drawing| self.file(path, |sink| drawing.write_svg(sink)))?,
            Figure::Page => {
                let page = fairplate_plot::page(subject).map_err(fail)?;
                self.file(path, |sink| sink.write_all(page.as_bytes()))?;
            }
            Figure::ProfileTable => {
                let columns = profile()?.map(|profile| profile.columns()).unwrap_or_default();
                self.file(path, |sink| write_columns(sink, &columns))?;
            }
            Figure::Contours => {
                let levels = fairplate_plot::contour_levels(subject).map_err(fail)?;
                let lines = contours::trace(subject.grid, subject.surface.and_then(|s| s.barriers()), &levels);
                self.file(path, |sink| vector::write_contours(sink, &lines, crs))?;
                if lines.is_empty() {
                    warnings.push(format!("{}: there is no contour, as the values cross no level", path.display()));
                }
            }
            Figure::Mesh(format) => {
                let mesh = Mesh::new(subject.grid, subject.ground_scale, args.solid);
                let mut mesh = mesh.map_err(|cause| unwritable(path, cause))?;
                if let (Some(surface), Some(Field::Height)) = (subject.surface, subject.field) {
                    mesh = mesh.with_normals_of(surface);
                }
                self.file(path, |sink| mesh.write(sink, format))?;
                warnings.extend(moved(path, mesh.origin()));
            }
        }
        Ok(warnings)
    }

    /// Writes what is to become a STEP file, and returns any warnings.
    pub(super) fn step(&mut self, path: &Path, scene: &Scene) -> Result<Vec<String>> {
        let face = Face::new(scene.surface, scene.lattice.region()).map_err(|cause| unwritable(path, cause))?;
        self.file(path, |sink| face.write(sink, scene.title, scene.metadata))?;
        Ok(moved(path, face.origin()).into_iter().collect())
    }
}

fn moved(path: &Path, origin: Origin) -> Option<String> {
    (!origin.is_world()).then(|| format!("{} has local coordinates, with the {origin}", path.display()))
}

fn write_columns(sink: &mut Sink, columns: &[(String, Vec<f64>)]) -> std::io::Result<()> {
    let mut csv = CsvWriter::new(sink);
    columns.iter().fold(&mut csv, |csv, (name, _)| csv.text(name)).end_row()?;
    let rows = columns.first().map_or(0, |(_, numbers)| numbers.len());
    (0..rows).try_for_each(|k| columns.iter().fold(&mut csv, |csv, (_, numbers)| csv.number(numbers[k])).end_row())
}
