//! The colours that users choose, and the values that those span.

use std::str::FromStr;

use colorous::Gradient;

use crate::{
    Error,
    colour::{Colour, Ramp, STEPS},
};

#[derive(Clone, Copy)]
enum Source {
    Own(Ramp),
    /// One of D3's, and whether it must be turned round for low values to be dark or blue.
    Known(&'static Gradient, bool),
}

const PALETTES: [(&str, Source); 13] = [
    ("terrain", Source::Own(Ramp::Rising)),
    ("blue-red", Source::Own(Ramp::Diverging)),
    ("cyclic", Source::Own(Ramp::Cyclic)),
    ("viridis", Source::Known(&colorous::VIRIDIS, false)),
    ("cividis", Source::Known(&colorous::CIVIDIS, false)),
    ("magma", Source::Known(&colorous::MAGMA, false)),
    ("inferno", Source::Known(&colorous::INFERNO, false)),
    ("plasma", Source::Known(&colorous::PLASMA, false)),
    ("turbo", Source::Known(&colorous::TURBO, false)),
    ("spectral", Source::Known(&colorous::SPECTRAL, true)),
    ("blues", Source::Known(&colorous::BLUES, true)),
    ("reds", Source::Known(&colorous::REDS, false)),
    ("grey", Source::Known(&colorous::GREYS, true)),
];

/// The colours from the least value to the greatest. A name such as `viridis` or `grey-reversed` parses into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Palette {
    index: usize,
    is_reversed: bool,
}

impl Palette {
    pub(crate) fn colours(self) -> Vec<Colour> {
        let (mut colours, is_backwards) = match PALETTES[self.index].1 {
            Source::Own(ramp) => (ramp.colours(), false),
            Source::Known(gradient, is_backwards) => {
                ((0..STEPS).map(|k| gradient.eval_rational(k, STEPS).into_array()).collect(), is_backwards)
            }
        };
        if is_backwards != self.is_reversed {
            colours.reverse();
        }
        colours
    }

    pub(crate) fn names() -> String {
        PALETTES.map(|(name, _)| name).join(", ")
    }
}

impl FromStr for Palette {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim().to_lowercase().replace("gray", "grey").replace("greys", "grey");
        let forwards = text.strip_suffix("-reversed").or(text.strip_suffix("_r"));
        let index = PALETTES.iter().position(|(name, _)| *name == forwards.unwrap_or(&text));
        Ok(Self { index: index.ok_or(Error::Palette)?, is_reversed: forwards.is_some() })
    }
}

/// How the colours are spread over the values. `LOW/HIGH`, `equalise` and `linear` parse into it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ColourRange {
    /// Evenly, from a low value to a higher one.
    Between([f64; 2]),
    /// So that each covers the same area, as histogram equalisation does.
    Equalised,
    /// Evenly over the usual range, even where most of the picture then has one colour.
    Linear,
}

impl ColourRange {
    /// Itself, unless its ends are not finite or not in order.
    #[doc(hidden)]
    pub fn checked(self) -> Result<Self, Error> {
        match self {
            Self::Between([low, high]) if !(low < high && (high - low).is_normal()) => Err(Error::ColourRange),
            _ => Ok(self),
        }
    }
}

impl FromStr for ColourRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match &*text.trim().to_lowercase() {
            "equalise" | "equalize" => Ok(Self::Equalised),
            "linear" => Ok(Self::Linear),
            ends => match ends.split_once('/').map(|(low, high)| (low.trim().parse(), high.trim().parse())) {
                Some((Ok(low), Ok(high))) => Self::Between([low, high]).checked(),
                _ => Err(Error::ColourRange),
            },
        }
    }
}
