//! Everything that outputs are made from.

use fairplate::{Derivatives, Field, Grid, Lattice, Point, Surface};
use fairplate_io::{Crs, Label, Metadata, saved::Notes};

/// A surface and what is known of it. Start from [`Scene::new`] and set fields.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    /// The surface.
    pub surface: &'a Surface,
    /// What its coordinates and heights are.
    pub metadata: &'a Metadata,
    /// The nodes of grids, pictures and meshes.
    pub lattice: Lattice,
    /// The values to write, where the surface alone can't give them, as for a plate's moments.
    pub supplied: Option<&'a Layer>,
    /// The share of the values' range that a file must keep. It decides between singles and doubles.
    pub precision: f64,
    /// The points that the surface was fitted to, or an even sample of them.
    pub points: &'a [Point],
    /// The least and greatest height among the data.
    pub data_range: Option<[f64; 2]>,
    /// The true surface, where it is known.
    pub known: Option<&'a (dyn Fn(f64, f64) -> Derivatives + Sync)>,
    /// The summary of the fit.
    pub summary: &'a [String],
    /// A title, such as the input's name.
    pub title: &'a str,
}

/// The values of one field.
#[derive(Clone, Debug)]
pub struct Layer {
    /// The values.
    pub grid: Grid,
    /// What they are.
    pub label: Label,
    /// Whether zero is their natural middle.
    pub signed: bool,
}

impl<'a> Scene<'a> {
    /// A hundredth of the default tolerance, so that storing adds nothing to a fit's error.
    pub const PRECISION: f64 = 1e-6;

    /// A surface on its own lattice, with nothing else known.
    pub fn new(surface: &'a Surface, metadata: &'a Metadata) -> Self {
        Self {
            surface,
            metadata,
            lattice: *surface.lattice(),
            supplied: None,
            precision: Self::PRECISION,
            points: &[],
            data_range: None,
            known: None,
            summary: &[],
            title: "",
        }
    }

    /// A surface that was saved, with what was saved beside it.
    pub fn saved(surface: &'a Surface, notes: &'a Notes) -> Self {
        let precision = notes.precision.unwrap_or(Self::PRECISION);
        Self { precision, data_range: notes.data_range, ..Self::new(surface, &notes.metadata) }
    }

    /// What to save beside the surface.
    pub fn notes(&self) -> Notes {
        let mut notes = Notes::default();
        (notes.metadata, notes.data_range, notes.precision) =
            (self.metadata.clone(), self.data_range, Some(self.precision));
        notes
    }

    /// A field's values on the lattice.
    pub fn layer(&self, field: Field) -> Layer {
        Layer { grid: self.surface.sample(&self.lattice, field), label: self.label(field), signed: field.is_signed() }
    }

    /// A field's name and unit.
    pub fn label(&self, field: Field) -> Label {
        Self::label_for(self.metadata, field)
    }

    /// The same, for any surface with these coordinates and heights.
    pub fn label_for(metadata: &Metadata, field: Field) -> Label {
        let Metadata { crs, x, z, .. } = metadata;
        let length = match crs.as_ref().and_then(Crs::unit) {
            _ if metadata.is_geographic() => Some("m"),
            Some(unit) => Some(unit.symbol()),
            None => x.unit.as_deref(),
        };
        let height_per = |power: &str| Some(format!("{}/{}{power}", z.unit.as_ref()?, length?));
        let unit = match field {
            Field::Height => return z.clone(),
            Field::Slope | Field::Aspect => Some("degrees".to_owned()),
            Field::Zx | Field::Zy => height_per(""),
            Field::Zxx | Field::Zxy | Field::Zyy => height_per("^2"),
            Field::GaussianCurvature => length.map(|length| format!("1/{length}^2")),
            _ => length.map(|length| format!("1/{length}")),
        };
        Label::new(field.name()).with_unit(unit)
    }
}
