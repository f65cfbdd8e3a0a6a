//! The flags that shape the surface, and the options of the fit that they come to.

use std::str::FromStr;

use fairplate::gridding::{Anisotropy, Options, Tension};

use crate::{
    Report, Result,
    length::{Ground, Length},
};

/// How near an exact fit comes to its points, as a share of their range.
const EXACT: f64 = 1e-8;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The surface")]
pub(super) struct ShapeArgs {
    /// Pass through every point, or fail and name those that can't be met [default: through each cell's mean]
    #[arg(long)]
    exact: bool,
    /// Stop when no node is further than this share of the data's range from the converged answer
    #[arg(long, value_name = "T", default_value_t = Options::default().tolerance, value_parser = tolerance)]
    tolerance: f64,
    /// Smooth, so that a wave of this length keeps half its height
    #[arg(long, value_name = "LENGTH")]
    smooth: Option<Length>,
    /// Stretch the plate so that it overshoots less: 0 to 1, as in GMT [default: 0]
    #[arg(short = 'T', long, value_name = "T", value_parser = tension)]
    tension: Option<f64>,
    /// The same, whatever the spacing: beyond this length the plate acts as a membrane
    #[arg(long, value_name = "LENGTH", conflicts_with = "tension")]
    tension_length: Option<Length>,
    /// Features are RATIO times longer along AZIMUTH, in degrees clockwise from north
    #[arg(long, value_name = "AZIMUTH,RATIO", value_parser = anisotropy)]
    anisotropy: Option<Anisotropy>,
    /// Choose by cross-validation whichever of smoothing, tension and anisotropy is not given
    #[arg(long)]
    auto: bool,
    /// Find outliers and discount them
    #[arg(long)]
    robust: bool,
    /// The least height, held in the solve; `data` is the least among the points
    #[arg(long, value_name = "Z")]
    min: Option<Bound>,
    /// The greatest height, held in the solve; `data` is the greatest among the points
    #[arg(long, value_name = "Z")]
    max: Option<Bound>,
    /// Leave nodes empty that are further than this from every point
    #[arg(long, value_name = "LENGTH")]
    max_distance: Option<Length>,
    /// The same with GMT's units: 5m is arc minutes, 10k kilometres
    #[arg(short = 'M', value_name = "LENGTH", value_parser = Length::as_in_gmt, conflicts_with = "max_distance")]
    gmt_max_distance: Option<Length>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bound {
    At(f64),
    Data,
}

impl ShapeArgs {
    /// Whether a length is written as only longitudes and latitudes have it.
    pub fn is_geographic(&self) -> bool {
        let lengths = [&self.smooth, &self.tension_length, &self.max_distance, &self.gmt_max_distance];
        lengths.into_iter().flatten().any(|length| length.is_geographic)
    }

    /// The share of the data's range to which the surface is right.
    pub fn accuracy(&self) -> f64 {
        if self.exact { self.tolerance.min(EXACT) } else { self.tolerance }
    }

    /// Whether a bound is to come from the data.
    pub fn needs_data(&self) -> bool {
        [self.min, self.max].contains(&Some(Bound::Data))
    }

    /// Sets the bounds that come from the data, whose least and greatest height these are.
    pub fn bound_by(&self, [least, greatest]: [f64; 2], options: &mut Options) {
        options.min = if self.min == Some(Bound::Data) { Some(least) } else { options.min };
        options.max = if self.max == Some(Bound::Data) { Some(greatest) } else { options.max };
    }

    /// Sets all else.
    pub fn apply(&self, options: &mut Options, ground: &Ground, report: &mut Report) -> Result {
        let mut distance = |length: Option<&Length>| length.map(|length| ground.distance(length, report)).transpose();
        let tension_length = distance(self.tension_length.as_ref())?;
        let fixed = |bound| if let Some(Bound::At(height)) = bound { Some(height) } else { None };
        options.smooth = distance(self.smooth.as_ref())?;
        options.max_distance = distance(self.max_distance.as_ref().or(self.gmt_max_distance.as_ref()))?;
        options.tension = self.tension.map(Tension::Factor).or(tension_length.map(Tension::Length));
        (options.min, options.max) = (fixed(self.min), fixed(self.max));
        (options.exact, options.auto, options.robust) = (self.exact, self.auto, self.robust);
        (options.tolerance, options.anisotropy, options.ground_scale) = (self.tolerance, self.anisotropy, ground.scale);
        Ok(())
    }
}

impl FromStr for Bound {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "data" { Ok(Self::Data) } else { finite(text).map(Self::At).ok_or("give a number, or `data`") }
    }
}

fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    finite(text).filter(|&share| share > 0.0 && share < 1.0).ok_or("give a number between 0 and 1, such as 1e-6")
}

fn tension(text: &str) -> Result<f64, &'static str> {
    finite(text).filter(|share| (0.0..=1.0).contains(share)).ok_or("give a number from 0 to 1")
}

fn anisotropy(text: &str) -> Result<Anisotropy, &'static str> {
    match text.split_once([',', '/']).map(|(azimuth, ratio)| (finite(azimuth), finite(ratio))) {
        Some((Some(azimuth), Some(ratio))) if ratio > 0.0 => Ok(Anisotropy::new(azimuth, ratio)),
        _ => Err("give an azimuth in degrees and a positive ratio, such as 45,3"),
    }
}
