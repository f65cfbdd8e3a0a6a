//! Units of length, by their names and their codes.

use serde::{Deserialize, Serialize};

use super::{close, wkt::plain};

/// A unit of length.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unit {
    /// Such as `metre` or `US survey foot`.
    pub name: String,
    /// Its length in metres.
    pub metres: f64,
}

/// Each unit's EPSG code, its name, its metres, and its spellings without blanks or a plural's `s`, the symbol first.
#[rustfmt::skip]
const UNITS: &[(u16, &str, f64, &[&str])] = &[
    (9001, "metre", 1.0, &["m", "metre", "meter", "metro", "mètre", "metri", "м"]),
    (9036, "kilometre", 1e3, &["km", "kilometre", "kilometer"]),
    (1033, "centimetre", 1e-2, &["cm", "centimetre", "centimeter"]),
    (1025, "millimetre", 1e-3, &["mm", "millimetre", "millimeter"]),
    (9002, "foot", Unit::FOOT, &[
        "ft", "foot", "feet", "ift", "intft", "intlft", "ftintl", "footintl", "internationalfoot", "internationalfeet",
        "footinternational", "feetinternational",
    ]),
    (9003, "US survey foot", Unit::SURVEY_FOOT, &[
        "ftUS", "usft", "sft", "ussft", "footus", "feetus", "usfoot", "usfeet", "ussurveyfoot", "ussurveyfeet",
        "ussurveyft", "surveyfoot", "surveyfeet", "footsurveyus",
    ]),
    (9014, "fathom", 6.0 * Unit::FOOT, &["fathom", "fm", "ftm", "fath"]),
    (9096, "yard", 3.0 * Unit::FOOT, &["yd", "yard"]),
    (9093, "mile", 5280.0 * Unit::FOOT, &["mi", "mile", "statutemile"]),
    (9030, "nautical mile", 1852.0, &["nmi", "nauticalmile"]),
    (9005, "Clarke's foot", 0.304_797_265_4, &[]),
    (9031, "German legal metre", 1.000_013_596_5, &[]),
    (9098, "link", 0.201_168, &[]),
    (0, "inch", Unit::FOOT / 12.0, &["in", "inch", "inches"]),
    (0, "decimetre", 0.1, &["dm", "decimetre", "decimeter"]),
    (0, "micrometre", 1e-6, &["µm", "μm", "um", "micron", "micrometre", "micrometer"]),
];

/// What may follow a unit to tell where heights start, as in `m a.s.l.` or `ft NAVD88`.
#[rustfmt::skip]
const LEVELS: &[&str] = &[
    "above", "below", "over", "relative", "asl", "amsl", "msl", "bsl", "bmsl", "agl", "bgl", "aod", "ahd", "nap", "navd",
    "ngvd", "nhn", "ngf", "mllw", "tvd", "subsea", "snm", "slm", "ünn", "ünhn", "üm", "egm", "lat", "cd", "od", "nn",
];

impl Unit {
    /// The metres in an international foot.
    #[doc(hidden)]
    pub const FOOT: f64 = 0.3048;
    /// The metres in a US survey foot.
    #[doc(hidden)]
    pub const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

    pub(crate) fn new(name: &str, metres: f64) -> Option<Self> {
        (metres.is_finite() && metres > 0.0).then(|| Self { name: name.to_owned(), metres })
    }

    /// The metre.
    pub fn metre() -> Self {
        Self { name: "metre".to_owned(), metres: 1.0 }
    }

    /// The unit that a header or an attribute names, such as `ft`, `Meters` or `m a.s.l.`, if it is one of length.
    pub fn named(text: &str) -> Option<Self> {
        // A header's unit may be followed by that of a row of units, as in `m) (m`.
        let text = text.split([')', ']']).next()?.to_lowercase();
        let is_level = |rest: &str| LEVELS.iter().any(|level| rest.starts_with(level));
        let is_spelt = |word: &str, spelling: &str| {
            // After a symbol an `s` makes another unit, as in `ms`.
            let rest = word.strip_prefix(&spelling.to_lowercase());
            let rest = rest.map(|rest| rest.strip_prefix('s').filter(|_| spelling.len() > 3).unwrap_or(rest));
            let is_whole = spelling.len() > 2 || text.contains(spelling);
            is_whole && rest.is_some_and(|rest| rest.is_empty() || is_level(rest))
        };
        let word = Some(plain(&text)).filter(|_| !text.contains(['/', '^', '*', '%']))?;
        let names =
            |name: &str, spellings: &[&str]| word == plain(name) || spellings.iter().any(|it| is_spelt(&word, it));
        UNITS.iter().find(|unit| names(unit.1, unit.3)).and_then(|unit| Self::new(unit.1, unit.2))
    }

    pub(super) fn from_code(code: u16) -> Option<Self> {
        UNITS.iter().find(|unit| unit.0 == code).and_then(|unit| Self::new(unit.1, unit.2))
    }

    pub(super) fn code(&self) -> Option<u16> {
        UNITS.iter().find(|unit| unit.0 != 0 && close(unit.2, self.metres)).map(|unit| unit.0)
    }

    /// Its usual abbreviation, or else its name.
    pub fn symbol(&self) -> &str {
        let known = UNITS.iter().find(|unit| close(unit.2, self.metres));
        known.and_then(|unit| unit.3.first().copied()).unwrap_or(&self.name)
    }

    /// How many of another unit this one is. The feet differ by two millionths, and a header's `ft` may mean either,
    /// so for units as near as that it is 1.
    #[doc(hidden)]
    pub fn size_in(&self, other: &Self) -> f64 {
        let size = self.metres / other.metres;
        if (size - 1.0).abs() < 2e-5 { 1.0 } else { size }
    }
}
