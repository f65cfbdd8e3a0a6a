//! One list of marks, behind both PNG and SVG.
//!
//! Lengths are in CSS pixels, with y downwards. A drawing has no size of its own: it is as large
//! as its marks, so that none is ever clipped.

mod paint;
mod svg;
mod text;

use std::io::{self, Write};

pub(crate) use text::{Align, TEXT_SIZE, Text, text_width};

use crate::colour::{Colour, GREY, INK};

/// The pixels of a PNG, and of an image in an SVG, to a unit of length.
pub(crate) const DENSITY: f32 = 2.0;
/// The blank border around the marks.
const MARGIN: f32 = 12.0;

/// The vertices of a line. A line of one vertex is a dot.
pub(crate) type Path = Vec<[f32; 2]>;

/// A finished picture.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    title: String,
    marks: Vec<Mark>,
}

#[derive(Clone, Debug)]
enum Mark {
    Image(Rect, Image),
    Lines(Vec<Path>, Pen),
    Polygon(Path, Colour),
    Text(Text),
}

/// A rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rect {
    pub left: f32,
    pub top: f32,
    pub width: f32,
    pub height: f32,
}

/// Pixels, row by row from the top.
#[derive(Clone, Debug)]
pub(crate) struct Image {
    pub size: [usize; 2],
    pub pixels: Vec<Colour>,
}

/// How lines are drawn. Their ends and corners are round.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub opacity: f32,
    pub width: f32,
}

impl Pen {
    /// For frames and ticks.
    pub const RULE: Self = Self::new(INK, 1.0);

    pub const fn new(colour: Colour, width: f32) -> Self {
        Self { colour, opacity: 1.0, width }
    }
}

/// The nearest edge of a pixel, where a rule is crisp.
pub(crate) fn snap(length: f32) -> f32 {
    (length * DENSITY).round() / DENSITY
}

impl Rect {
    /// The place at some shares of the width and height, from the lower left.
    pub fn at(&self, [across, up]: [f32; 2]) -> [f32; 2] {
        [self.left + across * self.width, self.top + (1.0 - up) * self.height]
    }

    /// Its size in pixels.
    pub fn pixels(&self) -> [usize; 2] {
        [self.width, self.height].map(|side| (side * DENSITY).round() as usize)
    }

    pub fn outline(&self) -> Path {
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]].map(|corner| self.at(corner)).to_vec()
    }

    /// The parts of a line that lie inside, given its vertices as shares. It breaks at a `NaN`.
    pub fn clip(&self, shares: &[[f64; 2]]) -> Vec<Path> {
        let mut parts: Vec<Path> = Vec::new();
        let mut joined = false;
        for ends in shares.windows(2) {
            let inside = in_unit_square([ends[0], ends[1]]);
            if let Some(cuts) = inside {
                let between = |t: f64| self.at([0, 1].map(|k| (ends[0][k] + t * (ends[1][k] - ends[0][k])) as f32));
                match parts.last_mut().filter(|_| joined) {
                    Some(part) => part.push(between(cuts[1])),
                    None => parts.push(cuts.map(between).to_vec()),
                }
            }
            joined = inside.is_some_and(|cuts| cuts[1] == 1.0);
        }
        parts
    }
}

/// The stretch of a segment that lies in the unit square, as shares of its length.
pub(crate) fn in_unit_square([from, to]: [[f64; 2]; 2]) -> Option<[f64; 2]> {
    let [mut enter, mut leave] = [0f64, 1.0];
    for (start, run) in (0..2).map(|k| (from[k], to[k] - from[k])) {
        if !run.is_finite() || (run == 0.0 && !(0.0..=1.0).contains(&start)) {
            return None;
        } else if run != 0.0 {
            let (a, b) = (-start / run, (1.0 - start) / run);
            [enter, leave] = [enter.max(a.min(b)), leave.min(a.max(b))];
        }
    }
    (enter < leave).then_some([enter, leave])
}

impl Drawing {
    /// Writes it as PNG, at twice the resolution of a screen.
    pub fn write_png(&self, out: impl Write) -> io::Result<()> {
        paint::paint(self).write_png(out)
    }

    /// Writes it as SVG. Lines and letters are outlines, and the colours of a map are an embedded image.
    pub fn write_svg(&self, out: impl Write) -> io::Result<()> {
        svg::write(self, out)
    }

    /// Puts an image in a frame that has just as many pixels.
    pub(crate) fn image(&mut self, frame: Rect, image: Image) {
        self.marks.push(Mark::Image(frame, image));
    }

    pub(crate) fn lines(&mut self, paths: Vec<Path>, pen: Pen) {
        if !paths.is_empty() {
            self.marks.push(Mark::Lines(paths, pen));
        }
    }

    pub(crate) fn polygon(&mut self, outline: Path, colour: Colour) {
        self.marks.push(Mark::Polygon(outline, colour));
    }

    pub(crate) fn text(&mut self, text: Text) {
        if !text.words.is_empty() {
            self.marks.push(Mark::Text(text));
        }
    }

    /// Puts a heading above all that has been drawn and some notes below it, each starting at `left`.
    pub(crate) fn caption(&mut self, left: f32, title: &str, notes: &[String]) {
        const LEAST_ROOM: f32 = 320.0;
        const NOTE_SIZE: f32 = 11.0;
        let page = self.page();
        let room = (page.left + page.width - MARGIN - left).max(LEAST_ROOM);
        let heading = Text { size: 15.0, ..Text::new(title, [left, page.top - 2.0]) };
        self.title.clone_from(&heading.words);
        self.text(heading.within(room));
        let mut lines: Vec<String> = Vec::new();
        for note in notes {
            match lines.last_mut().filter(|line| text_width(&format!("{line} {note}"), NOTE_SIZE) <= room) {
                Some(line) => *line += &format!(" {note}"),
                None => lines.push(note.clone()),
            }
        }
        for (k, line) in lines.iter().enumerate() {
            let at = [left, page.top + page.height + 1.4 * NOTE_SIZE * k as f32];
            self.text(Text { size: NOTE_SIZE, colour: GREY, ..Text::new(line, at) }.within(room));
        }
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &Text> {
        self.marks.iter().filter_map(|mark| if let Mark::Text(text) = mark { Some(text) } else { None })
    }

    /// The rectangle that holds every mark, with a margin.
    fn page(&self) -> Rect {
        let corners = self.marks.iter().flat_map(|mark| match mark {
            Mark::Image(frame, _) => bounds(frame.outline()),
            Mark::Lines(paths, _) => bounds(paths.iter().flatten().copied()),
            Mark::Polygon(outline, _) => bounds(outline.iter().copied()),
            Mark::Text(text) => bounds(text.corners()),
        });
        let [low, high] = bounds(corners);
        let ([left, top], [right, bottom]) = (low.map(|t| t.floor() - MARGIN), high.map(|t| t.ceil() + MARGIN));
        Rect { left, top, width: right - left, height: bottom - top }
    }
}

/// The least and the greatest coordinates among some places.
fn bounds(places: impl IntoIterator<Item = [f32; 2]>) -> [[f32; 2]; 2] {
    let widen = |[low, high]: [[f32; 2]; 2], [x, y]: [f32; 2]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    };
    places.into_iter().fold([[f32::INFINITY; 2], [f32::NEG_INFINITY; 2]], widen)
}

impl Image {
    fn write_png(&self, out: impl Write) -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.size[0] as u32, self.size[1] as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        let per_metre = (96.0 * DENSITY / 0.0254).round() as u32;
        encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        Ok(writer.finish()?)
    }
}

#[cfg(test)]
impl Drawing {
    /// Two texts of which one has a corner or its middle within the other.
    pub(crate) fn collision(&self) -> Option<[&Text; 2]> {
        let holds = |text: &Text, [x, y]: [f32; 2]| {
            let corners = text.corners();
            let sides = (0..4).map(|k| (corners[k], corners[(k + 1) % 4]));
            sides.into_iter().all(|(a, b)| (b[0] - a[0]) * (y - a[1]) > (b[1] - a[1]) * (x - a[0]))
        };
        let mut pairs = self.texts().flat_map(|a| self.texts().map(move |b| [a, b]));
        pairs.find(|&[a, b]| !std::ptr::eq(a, b) && b.corners().into_iter().chain([b.at]).any(|place| holds(a, place)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_clipped_to_its_frame_and_breaks_at_gaps() {
        let frame = Rect { left: 0.0, top: 0.0, width: 8.0, height: 8.0 };
        let line =
            [[-1.0, 0.5], [0.5, 0.5], [0.5, 1.5], [0.75, 1.5], [0.75, 0.0], [f64::NAN; 2], [0.0, 0.0], [0.0, 0.5]];
        let expected =
            [vec![[0.0, 4.0], [4.0, 4.0], [4.0, 0.0]], vec![[6.0, 0.0], [6.0, 8.0]], vec![[0.0, 8.0], [0.0, 4.0]]];
        assert_eq!(frame.clip(&line), expected);
    }
}
