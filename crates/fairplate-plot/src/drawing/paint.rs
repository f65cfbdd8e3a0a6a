//! A drawing as pixels.

use ab_glyph_rasterizer::{Rasterizer, point};
use rayon::prelude::*;

use super::{
    DENSITY, Drawing, Image, Mark, Path, Pen, Rect, bounds,
    text::{Curve, HALO, Text, outline},
};
use crate::colour::{Colour, PAPER};

/// The rows that one thread paints at a time.
const BAND: usize = 128;
/// A segment is painted in pieces no longer than this many pixels, whose boxes hug it.
const PIECE: f32 = 12.0;

pub(super) fn paint(drawing: &Drawing) -> Image {
    let page = drawing.page();
    let [width, height] = page.pixels();
    let mut pixels = vec![PAPER; width * height];
    pixels.par_chunks_mut(BAND * width).enumerate().for_each(|(k, pixels)| {
        let origin = [page.left * DENSITY, page.top * DENSITY + (k * BAND) as f32];
        let size = [width, pixels.len() / width];
        let mut band = Band { origin, size, cover: vec![0; pixels.len()], covered: Vec::new(), pixels };
        for mark in &drawing.marks {
            match mark {
                Mark::Image(frame, image) => band.image(frame, image),
                Mark::Lines(paths, pen) => band.lines(paths, pen),
                Mark::Polygon(corners, colour) => {
                    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
                    band.fill(sides.map(|(&from, &to)| [from, to, to]).collect(), *colour);
                }
                Mark::Text(text) => band.text(text),
            }
        }
    });
    Image { size: [width, height], pixels }
}

/// Some rows of the picture.
struct Band<'a> {
    /// Its top left corner, in pixels from the drawing's origin.
    origin: [f32; 2],
    size: [usize; 2],
    pixels: &'a mut [Colour],
    /// How much of each pixel the current mark covers, so that its parts don't darken where they meet.
    cover: Vec<u8>,
    covered: Vec<usize>,
}

impl Band<'_> {
    fn to_pixels(&self, place: [f32; 2]) -> [f32; 2] {
        [0, 1].map(|k| place[k] * DENSITY - self.origin[k])
    }

    fn misses(&self, [low, high]: [[f32; 2]; 2], slack: f32) -> bool {
        high[1] < -slack || low[1] > self.size[1] as f32 + slack
    }

    fn image(&mut self, frame: &Rect, image: &Image) {
        let [left, top] = self.to_pixels([frame.left, frame.top]).map(|t| t.round() as isize);
        for (row, pixels) in (-top..).zip(self.pixels.chunks_mut(self.size[0])) {
            if let Some(source) = image.pixels.chunks(image.size[0]).nth(row as usize) {
                pixels[left as usize..][..source.len()].copy_from_slice(source);
            }
        }
    }

    fn lines(&mut self, paths: &[Path], pen: &Pen) {
        let reach = pen.width * DENSITY / 2.0 + 0.5;
        for path in paths {
            for k in usize::from(path.len() > 1)..path.len() {
                let [from, to] = [path[k.saturating_sub(1)], path[k]].map(|place| self.to_pixels(place));
                if !self.misses(bounds([from, to]), reach) {
                    self.segment(from, to, reach);
                }
            }
        }
        self.lay(pen.colour, pen.opacity);
    }

    /// Covers each pixel by how far within `reach` of the segment its centre lies.
    fn segment(&mut self, from: [f32; 2], to: [f32; 2], reach: f32) {
        let run = [to[0] - from[0], to[1] - from[1]];
        let square = (run[0] * run[0] + run[1] * run[1]).max(f32::MIN_POSITIVE);
        if square > PIECE * PIECE {
            let middle = [0, 1].map(|k| from[k].midpoint(to[k]));
            self.segment(from, middle, reach);
            return self.segment(middle, to, reach);
        }
        let [low, high] = bounds([from, to]);
        let [columns, rows] =
            [0, 1].map(|k| (low[k] - reach + 0.5) as usize..((high[k] + reach + 0.5) as usize).min(self.size[k]));
        for j in rows {
            for i in columns.clone() {
                let [x, y] = [i as f32 + 0.5 - from[0], j as f32 + 0.5 - from[1]];
                let along = ((x * run[0] + y * run[1]) / square).clamp(0.0, 1.0);
                let [x, y] = [x - along * run[0], y - along * run[1]];
                self.add(j * self.size[0] + i, reach - (x * x + y * y).sqrt());
            }
        }
    }

    fn text(&mut self, text: &Text) {
        if self.misses(bounds(text.corners().map(|corner| self.to_pixels(corner))), text.size * DENSITY) {
            return;
        }
        let place = text.placement();
        let mut curves = Vec::new();
        for (letter, start) in text.letters() {
            curves.extend(outline(letter).into_iter().map(|curve| curve.map(|[x, y]| place([start + x, y]))));
        }
        if text.halo {
            self.lines(&curves.iter().map(|curve| curve.to_vec()).collect::<Vec<_>>(), &HALO);
        }
        self.fill(curves, text.colour);
    }

    fn fill(&mut self, mut curves: Vec<Curve>, colour: Colour) {
        curves.iter_mut().flatten().for_each(|place| *place = self.to_pixels(*place));
        let [low, high] = bounds(curves.iter().flatten().copied());
        if self.misses([low, high], 0.0) {
            return;
        }
        let corner = low.map(|t| t.floor() - 1.0);
        let mut rasterizer = Rasterizer::new((high[0] - corner[0]) as usize + 3, (high[1] - corner[1]) as usize + 3);
        for [from, towards, to] in curves.iter().map(|curve| curve.map(|[x, y]| point(x - corner[0], y - corner[1]))) {
            rasterizer.draw_quad(from, towards, to);
        }
        rasterizer.for_each_pixel_2d(|i, j, share| {
            let [i, j] = [(i, corner[0]), (j, corner[1])].map(|(k, start)| (k as isize + start as isize) as usize);
            if i < self.size[0] && j < self.size[1] {
                self.add(j * self.size[0] + i, share);
            }
        });
        self.lay(colour, 1.0);
    }

    fn add(&mut self, pixel: usize, share: f32) {
        let (old, new) = (self.cover[pixel], (255.0 * share + 0.5) as u8);
        if old == 0 && new > 0 {
            self.covered.push(pixel);
        }
        self.cover[pixel] = old.max(new);
    }

    /// Lays a colour on all that has been covered.
    fn lay(&mut self, colour: Colour, opacity: f32) {
        for pixel in self.covered.drain(..) {
            let share = f32::from(std::mem::take(&mut self.cover[pixel])) / 255.0 * opacity;
            for (old, new) in self.pixels[pixel].iter_mut().zip(colour) {
                *old = (f32::from(*old) + share * (f32::from(new) - f32::from(*old)) + 0.5) as u8;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The area that is black, in the drawing's units.
    fn inked(draw: impl Fn(&mut Drawing)) -> f32 {
        let mut drawing = Drawing::default();
        draw(&mut drawing);
        paint(&drawing).pixels.iter().map(|pixel| 1.0 - f32::from(pixel[0]) / 255.0).sum::<f32>() / DENSITY.powi(2)
    }

    #[test]
    fn marks_cover_their_area_across_the_bands() {
        let triangle = inked(|drawing| drawing.polygon(vec![[0.3, 0.0], [90.3, 0.0], [40.0, 200.0]], [0; 3]));
        assert!((triangle - 9000.0).abs() < 1.0, "{triangle}");
        let there_and_back = vec![vec![[0.0, 0.0], [120.0, 160.0], [0.0, 0.0]]];
        let line = inked(|drawing| drawing.lines(there_and_back.clone(), Pen::new([0; 3], 2.0)));
        assert!((line - (400.0 + std::f32::consts::PI)).abs() < 1.0, "{line}");
    }
}
