//! Lengths as users write them, and what they come to on the ground.

use std::{fmt, str::FromStr};

use fairplate::{Region, geographic};
use fairplate_io::{Crs, Metadata, Number};

use crate::{Error, Report, Result};

/// Longitudes in any way of counting them, and latitudes.
pub(crate) const GLOBE: Region = Region { west: -360.0, east: 540.0, south: -90.0, north: 90.0 };

const FOOT: f64 = fairplate_io::Unit::FOOT;
const SURVEY_FOOT: f64 = fairplate_io::Unit::SURVEY_FOOT;

const UNITS: &[(&str, Unit)] = &[
    ("", Unit::Own),
    ("m", Unit::Metres(1.0)),
    ("km", Unit::Metres(1e3)),
    ("cm", Unit::Metres(1e-2)),
    ("mm", Unit::Metres(1e-3)),
    ("ft", Unit::Metres(FOOT)),
    ("deg", Unit::PerDegree(1.0)),
    ("min", Unit::PerDegree(60.0)),
    ("sec", Unit::PerDegree(3600.0)),
];

const GMT_UNITS: &[(&str, Unit)] = &[
    ("", Unit::Own),
    ("d", Unit::PerDegree(1.0)),
    ("m", Unit::PerDegree(60.0)),
    ("s", Unit::PerDegree(3600.0)),
    ("e", Unit::Metres(1.0)),
    ("f", Unit::Metres(FOOT)),
    ("k", Unit::Metres(1e3)),
    ("M", Unit::Metres(1609.344)),
    ("n", Unit::Metres(1852.0)),
    ("u", Unit::Metres(SURVEY_FOOT)),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Unit {
    /// That of the coordinates.
    Own,
    /// This many metres.
    Metres(f64),
    /// An angle, of which this many make a degree.
    PerDegree(f64),
}

/// A length that is zero or more, in the coordinates' unit or in its own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Length {
    pub value: f64,
    unit: Unit,
    /// Whether it was written as only longitudes and latitudes have it.
    pub is_geographic: bool,
    text: String,
}

impl Length {
    /// Reads GMT's letters, all of which mean that the coordinates are geographic, and `0:30` for degrees and minutes.
    pub fn as_in_gmt(text: &str) -> Result<Self, String> {
        if let Some(value) = sexagesimal(text).filter(|_| text.contains(':')) {
            return Ok(Self { value, unit: Unit::PerDegree(1.0), is_geographic: true, text: text.to_owned() });
        }
        let length = Self::parse(text, GMT_UNITS)?;
        Ok(Self { is_geographic: length.unit != Unit::Own, ..length })
    }

    fn parse(text: &str, units: &[(&str, Unit)]) -> Result<Self, String> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        let unit = units.iter().find(|(name, _)| *name == &text.trim()[number.len()..]);
        match (number.trim().parse::<f64>(), unit) {
            (Ok(value), Some(&(_, unit))) if value.is_finite() && value >= 0.0 => {
                Ok(Self { value, unit, is_geographic: matches!(unit, Unit::PerDegree(_)), text: text.to_owned() })
            }
            (Ok(value), Some(_)) if value < 0.0 => Err("a length can't be negative".to_owned()),
            _ => {
                let names: Vec<_> = units[1..].iter().map(|(name, _)| *name).collect();
                Err(format!("give a number, alone or with one of the units {}", names.join(", ")))
            }
        }
    }

    /// This length, with the unit of the next if it has none: `10/20km`.
    pub fn with_unit_of(self, next: &Self) -> Self {
        if self.unit == Unit::Own { Self { value: self.value, text: self.text, ..*next } } else { self }
    }
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text, UNITS)
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// `12`, `12:30` or `12:30:15.5`, with no sign.
pub(crate) fn sexagesimal(text: &str) -> Option<f64> {
    let mut parts = text.split(':').map(|part| part.parse::<f64>().ok().filter(|it| it.is_finite() && *it >= 0.0));
    let degrees = parts.next()??;
    let mut sixtieths = || parts.next().map_or(Some(0.0), |part| part.filter(|&part| part < 60.0));
    let value = degrees + sixtieths()? / 60.0 + sixtieths()? / 3600.0;
    parts.next().is_none().then_some(value)
}

/// How the coordinates in a region measure the ground.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ground {
    pub is_geographic: bool,
    /// The length on the ground of a unit of x and of y: in metres if they are geographic, and otherwise 1.
    pub scale: [f64; 2],
    /// The metres in a unit of length on the ground, if that is known.
    metres: Option<f64>,
    region: Region,
}

impl Ground {
    pub fn new(metadata: &Metadata, region: Region) -> Self {
        if metadata.is_geographic() {
            let scale = geographic::ground_scale(region.centre()[1]);
            return Self { is_geographic: true, scale, metres: Some(1.0), region };
        }
        let labelled = || match metadata.x.unit.as_ref()?.to_lowercase().as_str() {
            "metre" | "metres" | "meter" | "meters" => Some(1.0),
            "feet" | "foot" => Some(FOOT),
            "usft" => Some(SURVEY_FOOT),
            name => UNITS.iter().find_map(|&(known, unit)| match unit {
                Unit::Metres(metres) if known == name => Some(metres),
                _ => None,
            }),
        };
        let metres = metadata.crs.as_ref().and_then(Crs::unit).map(|unit| unit.metres).or_else(labelled);
        Self { is_geographic: false, scale: [1.0; 2], metres, region }
    }

    /// A length on the ground. A degree is one of latitude.
    pub fn distance(&self, length: &Length, report: &mut Report) -> Result<f64> {
        match length.unit {
            Unit::Metres(metres) if self.is_geographic => Ok(length.value * metres),
            _ => Ok(self.along(1, length, report)? * self.scale[1]),
        }
    }

    /// A length as a difference in x (axis 0) or in y.
    pub fn along(&self, axis: usize, length: &Length, report: &mut Report) -> Result<f64> {
        match length.unit {
            Unit::Own => Ok(length.value),
            Unit::PerDegree(parts) if self.is_geographic => Ok(length.value / parts),
            Unit::PerDegree(_) => Err(Error::failed(format!(
                "{length} is an angle, but the coordinates are not longitudes and latitudes; give it in their own unit"
            ))),
            Unit::Metres(metres) => {
                if self.metres.is_none() {
                    let doubt = if self.may_be_degrees() { ", or --crs EPSG:4326 if they are degrees" } else { "" };
                    report.warn(format!("the coordinates were taken to be in metres; give --crs to be sure{doubt}"));
                }
                Ok(length.value * metres / self.metres.unwrap_or(1.0) / self.scale[axis])
            }
        }
    }

    /// Refuses a spacing in metres that makes sense only if the coordinates are degrees.
    pub fn check_spacing(&self, spacing: &Length) -> Result {
        let longer = self.region.extent()[0].max(self.region.extent()[1]);
        match spacing.unit {
            Unit::Metres(metres) if self.may_be_degrees() && spacing.value * metres > longer / 2.0 => {
                Err(Error::failed(format!(
                    "the spacing {spacing} is in metres or feet, but the coordinates span only {} and look like longitudes \
                 and latitudes; if they are, pass --crs EPSG:4326",
                    Number::rounded(longer, 3)
                )))
            }
            _ => Ok(()),
        }
    }

    fn may_be_degrees(&self) -> bool {
        self.metres.is_none() && fits_the_globe(self.region)
    }
}

/// Whether a region could be one of longitudes and latitudes.
pub(crate) fn fits_the_globe(region: Region) -> bool {
    region.corners().iter().all(|&[x, y]| GLOBE.contains(x, y))
}
