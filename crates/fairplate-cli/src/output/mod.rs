//! The outputs of `grid`, `solve` and `sample`: checked before the work, and written together after it.
//!
//! [`OutputArgs::check`] gives [`Outputs`], which write a [`Scene`].

mod claims;
mod figure;
mod raster;
mod scene;
mod staging;
mod target;

use std::{
    cell::OnceCell,
    path::{Path, PathBuf},
};

pub(crate) use claims::Claims;
use fairplate::{Field, Lattice, gridding::Options, internal::memory_limit};
use fairplate_io::{cad::Face, raster::Storage, saved};
pub use figure::FigureArgs;
pub use scene::{Layer, Scene};
pub use staging::{Sink, Staging};
pub(crate) use target::{Format, Target};

use crate::{Error, Result};

/// The flags that say what to write.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Outputs")]
#[non_exhaustive]
pub struct OutputArgs {
    /// A file to write; repeat it for more. The extension picks the format: .tif .nc .asc .grd .xyz .csv for grids,
    /// .png .svg .html for pictures, .geojson for contours, .stl .obj .ply .step for CAD, .fpl for the surface itself
    #[arg(short, long = "output", value_name = "FILE")]
    pub outputs: Vec<PathBuf>,
    /// A grid to write, as in GMT: netCDF, even if it is named .grd
    #[arg(short = 'G', value_name = "FILE")]
    pub gmt_outputs: Vec<PathBuf>,
    /// What the outputs hold: height, slope, aspect, mean-curvature, gaussian-curvature, profile-curvature,
    /// plan-curvature, or a derivative zx, zy, zxx, zxy, zyy; a plate has its moments too [default: height]
    #[arg(long, value_name = "NAME")]
    pub field: Option<String>,
    /// The flags for pictures, contours and meshes.
    #[command(flatten)]
    pub figures: FigureArgs,
}

impl OutputArgs {
    /// Finds every fault in the outputs that can be found before the work. None may replace one of the `inputs`.
    pub fn check(&self, inputs: &[impl AsRef<Path>]) -> Result<Outputs> {
        self.check_with(inputs, &[])
    }

    /// The same for a command that has more fields than a surface has, and [supplies](Scene::supplied) their values.
    pub fn check_with(&self, inputs: &[impl AsRef<Path>], other_fields: &[&'static str]) -> Result<Outputs> {
        let (field, other_field) = self.chosen_field(other_fields)?;
        let by_extension = self.outputs.iter().map(|path| Target::by_extension(path));
        let as_in_gmt = self.gmt_outputs.iter().map(|path| Target::as_in_gmt(path));
        let mut targets: Vec<Target> = by_extension.chain(as_in_gmt).collect::<Result<_>>()?;
        if self.figures.profile.is_some() {
            targets = targets.into_iter().map(Target::for_profile).collect();
        }
        let mut claims = Claims::new(inputs);
        targets.iter().try_for_each(|target| claims.claim(&target.path))?;
        Ok(Outputs { args: self.clone(), targets, claims, field, other_field })
    }

    /// The flags for pictures, contours and meshes that were given.
    pub(crate) fn figure_flags(&self) -> impl Iterator<Item = &'static str> {
        self.figures.idle(&[]).into_iter().filter(|(_, given, _)| *given).map(|(flag, ..)| flag)
    }

    fn chosen_field(&self, others: &[&'static str]) -> Result<(Field, Option<&'static str>)> {
        let Some(given) = &self.field else { return Ok((Field::Height, None)) };
        let name = given.to_ascii_lowercase().replace('_', "-");
        let own = Field::ALL.iter().find(|field| field.name() == name).map(|field| (*field, None));
        own.or_else(|| others.iter().find(|other| **other == name).map(|other| (Field::Height, Some(*other))))
            .ok_or_else(|| {
                let names: Vec<&str> =
                    Field::ALL.iter().map(|field| field.name()).chain(others.iter().copied()).collect();
                Error::usage(format!("there is no --field {given}; choose from {}", names.join(", ")))
            })
    }
}

/// Outputs that have passed their checks.
#[derive(Clone, Debug)]
pub struct Outputs {
    args: OutputArgs,
    targets: Vec<Target>,
    claims: Claims,
    field: Field,
    other_field: Option<&'static str>,
}

impl Outputs {
    /// Whether there is nothing to write.
    pub fn is_empty(&self) -> bool {
        self.targets.is_empty()
    }

    /// The files, in the order given.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.targets.iter().map(|target| &*target.path)
    }

    /// The first file that holds the spline itself, if any does.
    pub(crate) fn first_of_the_spline(&self) -> Option<&Path> {
        let holds_spline = |target: &&Target| matches!(target.format, Format::Surface | Format::Step);
        self.targets.iter().find(holds_spline).map(|target| &*target.path)
    }

    /// The surface's field that the outputs hold, unless they hold [another](Self::other_field).
    pub fn field(&self) -> Field {
        self.field
    }

    /// Which of the command's own fields was asked for, if one was.
    pub fn other_field(&self) -> Option<&'static str> {
        self.other_field
    }

    /// The flags that have no effect on these outputs.
    pub fn warnings(&self) -> Vec<String> {
        let none = |heeds: fn(Format) -> bool| !self.targets.iter().any(|target| heeds(target.format));
        let flags = [("--field", self.args.field.is_some() && none(Format::shows_field), "a grid or a picture")];
        let figure = |target: &Target| if let Format::Figure(figure) = target.format { Some(figure) } else { None };
        let figures: Vec<_> = self.targets.iter().filter_map(figure).collect();
        flags
            .into_iter()
            .chain(self.args.figures.idle(&figures))
            .filter(|(_, idle, _)| *idle)
            .map(|(flag, _, needs)| format!("{flag} has no effect, because no output is {needs}"))
            .collect()
    }

    /// Checks one more file, which the command will write itself.
    pub fn also(&mut self, path: &Path) -> Result {
        self.claims.claim(path)
    }

    /// Whether any output is made from values on nodes.
    pub fn use_nodes(&self) -> bool {
        self.targets.iter().any(|target| target.format.uses_nodes())
    }

    /// Makes sure that the memory and every format can hold a grid on this lattice.
    pub fn check_lattice(&self, lattice: &Lattice) -> Result {
        if self.use_nodes() {
            Self::check_memory(lattice)?;
        }
        self.targets.iter().try_for_each(|Target { path, format }| match format {
            Format::Raster(format) => format.check(lattice).map_err(|cause| staging::unwritable(path, cause)),
            _ => Ok(()),
        })
    }

    /// Makes sure that every format can hold a surface that is fitted with these options.
    pub(crate) fn check_options(&self, options: &Options) -> Result {
        self.targets.iter().filter(|target| matches!(target.format, Format::Step)).try_for_each(|target| {
            Face::check(options.has_barriers(), options.max_distance.is_some())
                .map_err(|cause| staging::unwritable(&target.path, cause))
        })
    }

    /// Makes sure that the memory can hold a grid on this lattice.
    pub fn check_memory(lattice: &Lattice) -> Result {
        let ([columns, rows], needed) = (lattice.size(), (lattice.node_count() * size_of::<f64>()) as u64);
        if let Some(limit) = memory_limit().filter(|&limit| needed > limit) {
            let [needed, limit] = [needed, limit].map(|bytes| bytes as f64 / 1e9);
            return Err(Error::failed(format!(
                "a grid of {columns} x {rows} nodes needs {needed:.1} GB of memory, and the limit here is {limit:.1} GB; \
                 use a wider spacing or a smaller region"
            )));
        }
        Ok(())
    }

    /// Writes all the outputs or none, and returns any warnings.
    pub fn write(&self, scene: &Scene) -> Result<Vec<String>> {
        let mut staging = Staging::default();
        let warnings = self.stage(scene, &mut staging)?;
        staging.commit().map(|()| warnings)
    }

    /// The same, but leaves the commit to a command that has files of its own to add.
    pub fn stage(&self, scene: &Scene, staging: &mut Staging) -> Result<Vec<String>> {
        let sampled = OnceCell::new();
        let layer = || scene.supplied.unwrap_or_else(|| sampled.get_or_init(|| scene.layer(self.field)));
        let mut warnings = Vec::new();
        for Target { path, format } in &self.targets {
            warnings.extend(match *format {
                Format::Raster(format) => {
                    let Layer { grid, label, .. } = layer();
                    let mut metadata = scene.metadata.clone();
                    metadata.z = label.clone();
                    staging.raster(path, format, grid, &metadata, &Storage::keeping(scene.precision, grid))?
                }
                Format::Figure(figure) => {
                    let (args, field) = (&self.args.figures, self.other_field.is_none().then_some(self.field));
                    staging.figure(
                        path,
                        figure,
                        args,
                        &args.subject(scene, layer(), field),
                        scene.metadata.crs.as_ref(),
                    )?
                }
                Format::Step => staging.step(path, scene)?,
                Format::Surface => {
                    staging.file(path, |sink| saved::write(sink, scene.surface, &scene.notes()).map(|()| vec![]))?
                }
            });
        }
        Ok(warnings)
    }
}
