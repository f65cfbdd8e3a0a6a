//! The colours of a map: by value, lit from the north-west, and faded far from the data.

use fairplate::{Grid, Lattice};
use rayon::prelude::*;

use crate::{
    Error, Subject,
    colour::PAPER,
    drawing::Image,
    fade::Fade,
    scale::{Scale, quantile},
};

/// Towards the light: north-west, and 45 degrees up.
const LIGHT: [f32; 3] = [-0.5, 0.5, std::f32::consts::FRAC_1_SQRT_2];
/// Heights are exaggerated until nineteen places in twenty are less steep than this, whatever their unit.
const STEEP: f32 = 1.0;
/// How much a slope darkens as it turns from the light, and how much it pales as it turns to it.
const SHADOW: f32 = 0.48;
const GLEAM: f32 = 0.8;
/// The grey that colours fade to, and how far. What is left tells a faded place from an empty one.
const MIST: f32 = 240.0;
const MOST_FADE: f32 = 0.85;
/// Statistics take one pixel in so many along each axis.
const STRIDE: usize = 5;

/// The values at a map's pixels, and how to colour them.
pub(super) struct Relief {
    values: Grid,
    fade: Fade,
    pub scale: Scale,
    /// The size of the gradient near the data, by pixels and shares of the scale: its mean, and what few exceed.
    pub mean_slope: f64,
    steep_slope: f64,
}

impl Relief {
    pub fn new(subject: &Subject, pixels: &Lattice) -> Result<Self, Error> {
        let (mut values, fade) = rayon::join(|| subject.sample(pixels), || Fade::new(subject));
        subject.level_if_plane(subject.field, values.values_mut());
        let size = pixels.size();
        let near: Vec<[usize; 2]> =
            some_pixels(size).filter(|&pixel| fade_at(&fade, size, pixel) < Fade::NEAR).collect();
        let extremes = if subject.is_height() { subject.grid.range() } else { values.range() };
        let trusted = near.iter().map(|&[i, j]| values.at(i, j));
        let scale = Scale::new(subject.field, extremes, subject.data_range, trusted)?;

        let slope = |&[i, j]: &[usize; 2]| {
            let [east, north] = gradient(rows_around(&values, j), i);
            east.hypot(north) / (scale.range[1] - scale.range[0])
        };
        let mut slopes: Vec<f64> = near.iter().filter(|&&[i, j]| values.at(i, j).is_finite()).map(slope).collect();
        let steep_slope = quantile(&mut slopes, 0.95);
        let mean_slope = slopes.iter().sum::<f64>() / slopes.len().max(1) as f64;
        Ok(Self { values, fade, scale, mean_slope, steep_slope })
    }

    /// Whether any place that has a value is far from the data.
    pub fn is_faded(&self) -> bool {
        let size = self.values.lattice().size();
        some_pixels(size)
            .any(|[i, j]| fade_at(&self.fade, size, [i, j]) >= Fade::NEAR && self.values.at(i, j).is_finite())
    }

    /// The values near the data, and `NaN` elsewhere.
    pub fn into_near_values(self) -> Grid {
        let Self { mut values, fade, .. } = self;
        let size = values.lattice().size();
        values.values_mut().par_chunks_mut(size[0]).enumerate().for_each(|(j, row)| {
            let far = row.iter_mut().enumerate().filter(|&(i, _)| fade_at(&fade, size, [i, j]) >= Fade::NEAR);
            far.for_each(|(_, value)| *value = f64::NAN);
        });
        values
    }

    pub fn image(&self, shaded: bool) -> Image {
        let size = self.values.lattice().size();
        // On a surface that is level for the most part, the rest must not turn into cliffs.
        let steep = self.steep_slope.max(self.mean_slope).max(0.5 / size[0].max(size[1]) as f64);
        let gain = f64::from(STEEP) / (steep * (self.scale.range[1] - self.scale.range[0]));
        let mut pixels = vec![PAPER; size[0] * size[1]];
        pixels.par_chunks_mut(size[0]).rev().enumerate().for_each(|(j, row)| {
            let rows = rows_around(&self.values, j);
            for (i, pixel) in row.iter_mut().enumerate().filter(|&(i, _)| !rows[1][i].is_nan()) {
                let light = if shaded { light(gradient(rows, i).map(|slope| (gain * slope) as f32)) } else { 0.0 };
                let fade = MOST_FADE * fade_at(&self.fade, size, [i, j]);
                *pixel = self.scale.colour(self.scale.share(rows[1][i])).map(|level| {
                    let level = f32::from(level);
                    let lit = level + light * if light < 0.0 { SHADOW * level } else { GLEAM * (255.0 - level) };
                    (lit + fade * (MIST - lit) + 0.5) as u8
                });
            }
        });
        Image { size, pixels }
    }
}

fn some_pixels([width, height]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    (0..height).step_by(STRIDE).flat_map(move |j| (0..width).step_by(STRIDE).map(move |i| [i, j]))
}

fn fade_at(fade: &Fade, size: [usize; 2], pixel: [usize; 2]) -> f32 {
    fade.at([0, 1].map(|axis| (pixel[axis] as f32 + 0.5) / size[axis] as f32))
}

/// The rows below, at and above one. Beyond the edge they are empty.
fn rows_around(values: &Grid, row: usize) -> [&[f64]; 3] {
    [row.wrapping_sub(1), row, row + 1].map(|j| if j < values.lattice().size()[1] { values.row(j) } else { &[] })
}

/// The rise from pixel to pixel. Of the two on either side it takes the gentler, so that it
/// neither sees across a fault nor fails at an edge.
fn gradient([below, row, above]: [&[f64]; 3], i: usize) -> [f64; 2] {
    [[row.get(i.wrapping_sub(1)), row.get(i + 1)], [below.get(i), above.get(i)]].map(|sides| {
        let [before, after] = sides.map(|side| side.copied().unwrap_or(f64::NAN));
        let (back, on) = (row[i] - before, after - row[i]);
        let gentler = if back.abs() < on.abs() || on.is_nan() { back } else { on };
        if gentler.is_nan() { 0.0 } else { gentler }
    })
}

/// How much more light a slope takes than level ground does.
fn light([east, north]: [f32; 2]) -> f32 {
    (LIGHT[2] - east * LIGHT[0] - north * LIGHT[1]) / (1.0 + east * east + north * north).sqrt() - LIGHT[2]
}
