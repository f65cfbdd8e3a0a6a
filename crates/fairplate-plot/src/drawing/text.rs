//! Words, set in the embedded font.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::Pen;
use crate::colour::{Colour, INK, PAPER};

/// The size of labels. It is 7.5 points when a map is printed 16 cm wide.
pub(crate) const TEXT_SIZE: f32 = 13.0;
/// Half the height of a digit, as a share of the size.
const MIDLINE: f32 = 0.355;
/// The rim of a text that has one.
pub(super) const HALO: Pen = Pen { colour: PAPER, opacity: 0.7, width: 2.2 };

static FONT: LazyLock<Face> =
    LazyLock::new(|| Face::parse(include_bytes!("../../font/Roboto-Regular.ttf"), 0).expect("the font is sound"));

/// Which part of a text lies at its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Align {
    Start,
    Middle,
    End,
}

/// One line of words.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub words: String,
    /// A place halfway up its digits.
    pub at: [f32; 2],
    pub align: Align,
    /// In degrees clockwise.
    pub angle: f32,
    pub size: f32,
    pub colour: Colour,
    /// Whether a pale rim sets it off from what lies under it.
    pub halo: bool,
}

/// A piece of a letter's outline: from its first point to its last, drawn towards the one between.
pub(super) type Curve = [[f32; 2]; 3];

impl Text {
    /// Control characters, which neither the font nor XML has, become spaces.
    pub fn new(words: &str, at: [f32; 2]) -> Self {
        let words = words.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ");
        Self { words, at, align: Align::Start, angle: 0.0, size: TEXT_SIZE, colour: INK, halo: false }
    }

    /// The same text, less as much of its middle as makes it fit. A name's unit is at its end.
    pub fn within(self, room: f32) -> Self {
        if self.width() <= room {
            return self;
        }
        let half = |letters: &mut dyn Iterator<Item = char>| {
            let mut left = (room - self.size) / 2.0;
            // Even letters of no width must run out.
            let fits = |&letter: &char| {
                left -= (advance(letter) * self.size).max(1.0);
                left >= 0.0
            };
            letters.take_while(fits).collect::<Vec<char>>()
        };
        let (head, tail) = (half(&mut self.words.chars()), half(&mut self.words.chars().rev()));
        Self { words: head.into_iter().chain(['…']).chain(tail.into_iter().rev()).collect(), ..self }
    }

    pub fn width(&self) -> f32 {
        text_width(&self.words, self.size)
    }

    /// The corners of the box around it, clockwise.
    pub fn corners(&self) -> [[f32; 2]; 4] {
        let length = self.width() / self.size;
        [[0.0, -0.85], [length, -0.85], [length, 0.2], [0.0, 0.2]].map(self.placement())
    }

    /// The map onto the drawing from its own frame, in which its size is 1 and its baseline starts at zero.
    pub(super) fn placement(&self) -> impl Fn([f32; 2]) -> [f32; 2] {
        let before = match self.align {
            Align::Start => 0.0,
            Align::Middle => self.width() / 2.0,
            Align::End => self.width(),
        };
        let (sin, cos) = self.angle.to_radians().sin_cos();
        move |[x, y]| {
            let [x, y] = [x * self.size - before, (y + MIDLINE) * self.size];
            [self.at[0] + cos * x - sin * y, self.at[1] + sin * x + cos * y]
        }
    }

    /// Each letter, and how far along the baseline it starts in the text's own frame.
    pub(super) fn letters(&self) -> impl Iterator<Item = (char, f32)> {
        self.words.chars().scan(0.0, |pen, letter| Some((letter, std::mem::replace(pen, *pen + advance(letter)))))
    }

    /// Whether the font has all its letters.
    pub(super) fn is_in_font(&self) -> bool {
        self.words.chars().all(|letter| FONT.glyph_index(letter).is_some())
    }
}

pub(crate) fn text_width(words: &str, size: f32) -> f32 {
    size * words.chars().map(advance).sum::<f32>()
}

/// Letters that the font lacks are mostly ideographs, which are square.
fn advance(letter: char) -> f32 {
    let units = FONT.glyph_index(letter).and_then(|glyph| FONT.glyph_hor_advance(glyph));
    units.map_or(1.0, |units| f32::from(units) / f32::from(FONT.units_per_em()))
}

/// The closed curves around a letter of size 1, or around a box if the font lacks it.
pub(super) fn outline(letter: char) -> Vec<Curve> {
    let mut tracer = Tracer::default();
    FONT.outline_glyph(FONT.glyph_index(letter).unwrap_or(GlyphId(0)), &mut tracer);
    let em = f32::from(FONT.units_per_em());
    tracer.curves.into_iter().map(|curve| curve.map(|[x, y]| [x / em, -y / em])).collect()
}

#[derive(Default)]
struct Tracer {
    pen: [f32; 2],
    curves: Vec<Curve>,
}

impl OutlineBuilder for Tracer {
    fn move_to(&mut self, x: f32, y: f32) {
        self.pen = [x, y];
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.quad_to(x, y, x, y);
    }

    fn quad_to(&mut self, towards_x: f32, towards_y: f32, x: f32, y: f32) {
        self.curves.push([self.pen, [towards_x, towards_y], [x, y]]);
        self.pen = [x, y];
    }

    fn curve_to(&mut self, _: f32, _: f32, _: f32, _: f32, _: f32, _: f32) {
        unreachable!("a TrueType font has no cubic curves");
    }

    fn close(&mut self) {}
}
