//! A drawing as SVG.
//!
//! Letters are outlines, so the picture is the same whatever fonts its reader has. The words
//! themselves lie unseen on top, to be searched and copied.

use std::{
    collections::BTreeSet,
    io::{self, Write},
};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{
    Drawing, Mark, Path, Pen, Rect,
    text::{HALO, Text, outline},
};
use crate::colour::Colour;

/// The size at which letters are defined, large enough for whole numbers to describe them.
const EM: f32 = 1024.0;

pub(super) fn write(drawing: &Drawing, mut out: impl Write) -> io::Result<()> {
    let Rect { left, top, width, height } = drawing.page();
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" "#)?;
    write!(out, r#"width="{width}" height="{height}" viewBox="{left} {top} {width} {height}" "#)?;
    writeln!(out, r#"stroke-linecap="round" stroke-linejoin="round" font-family="Roboto, sans-serif">"#)?;
    writeln!(out, "<title>{}</title>", escape(&drawing.title))?;
    define_letters(drawing, &mut out)?;
    writeln!(out, r#"<rect {} fill="white"/>"#, placed(&drawing.page()))?;
    for mark in &drawing.marks {
        match mark {
            Mark::Image(frame, image) => {
                let mut png = Vec::new();
                image.write_png(&mut png)?;
                let data = BASE64_STANDARD.encode(png);
                writeln!(out, r#"<image {} xlink:href="data:image/png;base64,{data}"/>"#, placed(frame))?;
            }
            Mark::Lines(paths, pen) => {
                let data: Vec<String> = paths.iter().map(path_data).collect();
                writeln!(out, r#"<path fill="none" {} d="{}"/>"#, stroke(pen, 1.0), data.join("\n"))?;
            }
            Mark::Polygon(corners, colour) => {
                writeln!(out, r#"<path fill="{}" d="{}z"/>"#, hex(*colour), path_data(corners))?;
            }
            Mark::Text(text) => write_text(text, &mut out)?,
        }
    }
    writeln!(out, "</svg>")
}

fn define_letters(drawing: &Drawing, out: &mut impl Write) -> io::Result<()> {
    let letters: BTreeSet<char> = drawing.texts().flat_map(|text| text.words.chars()).collect();
    writeln!(out, "<defs>")?;
    for letter in letters {
        write!(out, r#"<path id="u{:x}" d=""#, u32::from(letter))?;
        let mut pen = None;
        for [from, towards, to] in outline(letter).iter().map(|curve| curve.map(|at| at.map(|t| (t * EM).round()))) {
            if pen.replace(to) != Some(from) {
                write!(out, "M{} {}", from[0], from[1])?;
            }
            write!(out, "Q{} {} {} {}", towards[0], towards[1], to[0], to[1])?;
        }
        writeln!(out, r#""/>"#)?;
    }
    writeln!(out, "</defs>")
}

fn write_text(text: &Text, out: &mut impl Write) -> io::Result<()> {
    let ([x, y], scale) = (text.placement()([0.0; 2]), text.size / EM);
    let transform = format!("translate({x:.2} {y:.2}) rotate({:.1}) scale({scale})", text.angle);
    write!(out, r#"<g fill="{}" transform="{transform}">"#, hex(text.colour))?;
    // A script that the font lacks is left to the reader's fonts.
    if text.is_in_font() {
        let link =
            |(letter, start)| format!(r##"<use xlink:href="#u{:x}" x="{:.0}"/>"##, u32::from(letter), start * EM);
        let letters: String = text.letters().map(link).collect();
        if text.halo {
            write!(out, r#"<g fill="none" {}>{letters}</g>"#, stroke(&HALO, scale))?;
        }
        write!(out, "{letters}")?;
    }
    let (length, opacity) = (text.width() / scale, u8::from(!text.is_in_font()));
    let words = escape(&text.words);
    writeln!(out, r#"<text font-size="{EM}" textLength="{length:.0}" fill-opacity="{opacity}">{words}</text></g>"#)
}

/// Steps from vertex to vertex, which are shorter to write than the vertices.
fn path_data(path: &Path) -> String {
    let hundredths = |k: usize| path[k].map(|t| (100.0 * t).round());
    let pair = |[x, y]: [f32; 2]| format!("{} {}", x / 100.0, y / 100.0);
    let step = |k: usize| pair([0, 1].map(|axis| hundredths(k)[axis] - hundredths(k.saturating_sub(1))[axis]));
    let steps: Vec<String> = (usize::from(path.len() > 1)..path.len()).map(step).collect();
    format!("M{}l{}", pair(hundredths(0)), steps.join(" "))
}

fn placed(Rect { left, top, width, height }: &Rect) -> String {
    format!(r#"x="{left}" y="{top}" width="{width}" height="{height}""#)
}

fn stroke(pen: &Pen, scale: f32) -> String {
    format!(r#"stroke="{}" opacity="{}" stroke-width="{:.2}""#, hex(pen.colour), pen.opacity, pen.width / scale)
}

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn escape(words: &str) -> String {
    words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
